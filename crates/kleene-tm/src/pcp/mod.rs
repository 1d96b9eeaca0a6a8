//! Post's correspondence problem.
