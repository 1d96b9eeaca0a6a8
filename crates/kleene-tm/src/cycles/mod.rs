//! Proofs that a machine repeats itself forever.
