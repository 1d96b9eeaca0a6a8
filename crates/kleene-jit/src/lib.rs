//! Kleene's Cranelift backend: minimal DFAs to native kernels.
