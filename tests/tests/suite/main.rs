//! The cross-crate tests, in one binary because linking Cranelift is slow.

mod formats;
mod fuzz;
#[cfg(unix)]
mod guard_pages;
mod guest;
mod imports;
mod kernels;
mod layers;
mod lexer;
mod limits;
mod parity;
mod pieces;
mod plans;
mod properties;
#[cfg(target_os = "linux")]
mod protection;
mod regressions;
mod threads;
