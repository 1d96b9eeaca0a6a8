//! Constructions that make machines from machines.
