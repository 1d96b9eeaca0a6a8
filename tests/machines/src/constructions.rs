//! Each construction against its original.
