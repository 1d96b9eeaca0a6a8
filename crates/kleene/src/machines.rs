//! Turing machines with any number of tapes, their constructions, and Post's correspondence problem.
//!
//! [`Machine::run`] interprets, compiles or accelerates a machine, with the same [`Outcome`] on every [`Engine`].
//!
//! ```
//! use kleene::machines::{Action, Input, MachineBuilder, Move, Read, RunOptions, Verdict, Write};
//!
//! let mut builder = MachineBuilder::new(1, "_");
//! let (fill, one) = (builder.state("fill"), builder.symbol("1"));
//! let action = Action { read: Read::Except(vec![]), write: Write::Symbol(one), movement: Move::Right };
//! builder.transition(fill, vec![action], fill);
//! let machine = builder.build(fill);
//!
//! let outcome = machine.run(&Input::from_text(&machine, ""), RunOptions::new())?;
//! assert_eq!(outcome.verdict, Verdict::Loops);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use kleene_tm::{
    Acceleration, Acceptance, Action, Configuration, Conflict, Cycle, Engine, Extent, Input, Limit, Machine,
    MachineBuilder, Move, Outcome, Progress, Read, Role, RunError, RunOptions, Segment, Step, Symbol, Tape, Trace,
    Transition, Verdict, Words, Write, construct, pcp,
};
pub use num_bigint::{BigInt, BigUint};
