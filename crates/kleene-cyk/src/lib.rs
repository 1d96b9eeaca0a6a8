//! Kleene's parallel CYK parser: recognition, forests, counts and probabilities.
