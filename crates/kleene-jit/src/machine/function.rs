//! The variables and blocks of the function being written, which steps, sweeps and passes all use.

use cranelift_codegen::ir::{Block, Value};
use cranelift_frontend::Variable;

use super::program::Program;
use crate::emit::Emitter;

/// What all parts of the function share.
pub(super) struct Function<'p> {
    pub program: &'p Program,
    pub frame: Value,
    /// The address under each head.
    pub heads: Vec<Variable>,
    /// The steps left. Sweeps and passes are entered only while it is not negative, and keep it so.
    pub left: Variable,
    /// For each state, the block that takes a step from it.
    pub states: Vec<Block>,
    /// For each state, the block that returns in it.
    pub exits: Vec<Block>,
    pub sweeps: Vec<Block>,
    /// Each takes the state, as from `pass::code`.
    pub passes: Vec<Block>,
}

/// Adds `amount` to `variable`.
pub(super) fn advance(e: &mut Emitter, variable: Variable, amount: i64) {
    if amount != 0 {
        let value = e.builder.use_var(variable);
        let value = e.plus(value, amount);
        e.builder.def_var(variable, value);
    }
}
