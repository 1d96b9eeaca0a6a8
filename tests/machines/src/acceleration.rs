//! The macro engine, `auto` and the proofs of looping against the interpreter.
