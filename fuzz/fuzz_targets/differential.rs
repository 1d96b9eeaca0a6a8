//! Every engine against the `regex` crate, on the case that the input spells.

#![no_main]

libfuzzer_sys::fuzz_target!(init: let_panics_unwind(), |input: &[u8]| {
    if let Err(report) = kleene_tests::check_bytes(input, &mut kleene_tests::Tally::default()) {
        eprintln!("{report}");
        std::process::abort();
    }
});

/// Removes libFuzzer's hook, which aborts at a panic before the check can catch it and shrink the case.
fn let_panics_unwind() {
    drop(std::panic::take_hook());
}
