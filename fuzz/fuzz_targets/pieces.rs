//! The `pieces` target, on the case that the input spells.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| kleene_tests::fuzz::guided("pieces", input));
