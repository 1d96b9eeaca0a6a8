//! The engines against each other.
