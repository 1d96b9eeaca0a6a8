//! Moving a run between the engines.
