//! Reduction against plain substitution.
