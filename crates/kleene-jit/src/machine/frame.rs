//! The words that the generated function reads and writes, by index.

/// The machine's state.
pub const STATE: usize = 0;
/// The steps left.
pub const LEFT: usize = 1;
/// The steps taken in sweeps.
pub const SWEPT: usize = 2;
/// The address under the first head. Those of the others follow.
pub const HEADS: usize = 3;
