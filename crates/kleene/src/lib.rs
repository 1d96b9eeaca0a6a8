//! Regular expressions compiled to native code.
