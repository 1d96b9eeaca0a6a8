//! The CYK parser against a naive one.
