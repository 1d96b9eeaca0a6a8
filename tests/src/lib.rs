//! Kleene's cross-crate tests.
