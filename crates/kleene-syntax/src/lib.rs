//! Kleene's regex frontend: patterns to expression trees.
