//! Every reader and parser on damaged input, and write-then-read.

use kleene::formats::Format;
use kleene_tests::{for_seeds, formats};

#[test]
fn generated_models_read_back() {
    for_seeds(0..300, formats::check_written);
}

#[test]
fn damaged_files_are_refused_at_a_line_or_read_back() {
    let mut read = for_seeds(0..1000, formats::check_damaged);
    read.extend(for_seeds(0..1000, formats::check_sample));
    read.extend(for_seeds(0..300, formats::check_bytes));
    assert!(read.iter().filter(|format| format.is_none()).count() > 500, "the damage does no harm");
    for &format in Format::ALL {
        assert!(read.contains(&Some(format)), "no file was read as {format}");
    }
}

#[test]
fn damaged_expressions_are_refused_at_a_place_or_print_back() {
    for check in [formats::check_regex, formats::check_math, formats::check_lambda] {
        let parsed = for_seeds(0..200, check).into_iter().filter(|&parsed| parsed).count();
        assert!((20..180).contains(&parsed), "{parsed} of 200 parse");
    }
}
