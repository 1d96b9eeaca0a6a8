//! Kleene's lambda calculus.
