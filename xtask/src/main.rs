//! Kleene's automation.

fn main() {}
