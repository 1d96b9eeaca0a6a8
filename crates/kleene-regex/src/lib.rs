//! Kleene's regex search: planner, engines and prefilters.
