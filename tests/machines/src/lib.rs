//! Generated checks of Turing machines, PCP and lambda reduction.

#![forbid(unsafe_code)]

pub mod acceleration;
pub mod constructions;
pub mod engines;
pub mod generate;
pub mod lambda;
pub mod pcp;
pub mod reference;
