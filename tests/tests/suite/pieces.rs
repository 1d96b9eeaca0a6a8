//! Streams, parallel searches and partial matches against one search of the whole haystack.

use std::io::{self, Read};

use kleene::Regex;
use kleene_tests::{for_seeds, pieces};

fn assert_many(matches: &[usize]) {
    assert!(matches.iter().sum::<usize>() > 10 * matches.len(), "the haystacks hardly match");
}

#[test]
fn a_stream_finds_what_one_search_does() {
    assert_many(&for_seeds(0..700, pieces::check_stream));
}

#[test]
fn a_parallel_search_finds_what_one_thread_does() {
    assert_many(&for_seeds(1000..1700, pieces::check_parallel));
}

#[test]
fn every_beginning_of_a_match_could_still_match() {
    assert_many(&for_seeds(2000..2500, pieces::check_partial));
}

#[test]
fn chunks_that_never_fall_in_step_still_give_the_same_matches() {
    let (quoted, text) = (Regex::new("'[^']*'").unwrap(), "'ab' c ".repeat(100_000));
    assert!(quoted.par_find_iter(&text).eq(quoted.find_iter(&text)));
    assert_eq!(quoted.par_find_iter(&text).count(), 100_000);
}

#[test]
fn a_match_that_never_ends_is_an_error_with_its_offset() {
    let (endless, mut found) = (b"<a> <".chain(io::repeat(b'x')), Vec::new());
    let stream = Regex::new("<[^>]*>").unwrap().stream().limit(100_000);
    let error = stream.read(endless, |tag| found.push(tag.range())).unwrap_err();
    assert_eq!(error.get_ref().and_then(|inner| inner.downcast_ref::<kleene::StreamError>()).unwrap().offset(), 4);
    assert!(found.into_iter().eq(std::iter::once(0..3)));
}

#[test]
fn attempts_that_overlap_for_ever_stay_within_the_limit() {
    let mut found = Vec::new();
    let stream = Regex::new("aab+").unwrap().stream().limit(1000);
    stream.read(io::repeat(b'a').take(1 << 20).chain(&b"bb"[..]), |hit| found.push(hit.start())).unwrap();
    assert_eq!(found, [(1 << 20) - 2]);
}
