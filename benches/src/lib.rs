//! Kleene's benchmarks.
