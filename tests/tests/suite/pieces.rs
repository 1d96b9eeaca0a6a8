//! Streams, parallel searches and partial matches against one search of the whole haystack.

use std::io::{self, Read};

use kleene::{Partial, Regex};
use kleene_regex::{Hit, Input, Searcher, Stream, StreamHit};
use kleene_tests::{Case, Choices, Goal, Seeded, Setup};

/// Calls `check` with generated searchers and haystacks, taking the setups in turn.
fn for_each_case(seeds: std::ops::Range<u64>, mut check: impl FnMut(&Searcher, &[u8], &mut Seeded, &str)) {
    let (setups, mut matches) = (Setup::all(), 0);
    for seed in seeds.clone() {
        let choices = &mut Seeded::new(seed);
        let (case, setup) = (Case::generate(choices), setups[seed as usize % setups.len()]);
        let Ok(searcher) = Searcher::new(&case.patterns, &setup.config(&case)) else { continue };
        for probe in case.probes.iter().filter(|_| case.goal == Goal::Find) {
            matches += searcher.iter(Input::new(&probe.haystack)).count();
            let shown = probe.haystack[..probe.haystack.len().min(200)].escape_ascii();
            check(
                &searcher,
                &probe.haystack,
                choices,
                &format!("seed {seed}, {setup}, {:?} on {shown}", case.patterns),
            );
        }
    }
    assert!(matches > 10 * seeds.count(), "the haystacks hardly match");
}

#[test]
fn a_stream_finds_what_one_search_does() {
    for_each_case(0..700, |searcher, haystack, choices, what| {
        let (mut stream, mut found) = (Stream::new(searcher.clone()), Vec::new());
        let mut keep = |hit: StreamHit| {
            let span = hit.start as usize..hit.start as usize + hit.bytes.len();
            assert_eq!(hit.bytes, &haystack[span.clone()], "{what}");
            found.push(Hit { start: span.start, end: span.end, pattern: hit.pattern });
        };
        let (longest, mut rest) = (if haystack.len() < 500 { 5 } else { 9000 }, haystack);
        while !rest.is_empty() {
            let (chunk, later) = rest.split_at(choices.below(longest).min(rest.len()));
            stream.feed(chunk, &mut keep).unwrap();
            rest = later;
        }
        stream.finish(&mut keep).unwrap();
        assert!(searcher.iter(Input::new(haystack)).eq(found), "{what}");
    });
}

#[test]
fn a_parallel_search_finds_what_one_thread_does() {
    for_each_case(1000..1700, |searcher, haystack, choices, what| {
        let chunk = 1 + choices.below(haystack.len() / 2 + 1).max(haystack.len() / 50);
        let expected: Vec<Hit> = searcher.iter(Input::new(haystack)).collect();
        assert!(searcher.par_iter_by(haystack, chunk).eq(expected.iter().copied()), "chunks of {chunk}, {what}");
        assert_eq!(searcher.par_iter_by(haystack, chunk).count(), expected.len(), "chunks of {chunk}, {what}");
    });
}

#[test]
fn every_beginning_of_a_match_could_still_match() {
    for_each_case(2000..2500, |searcher, haystack, _, what| {
        for hit in searcher.iter(Input::new(haystack)).take(3).filter(|hit| hit.end - hit.start < 40) {
            // Cut out of its surroundings, it is a match only if it matches by itself.
            let text = &haystack[hit.start..hit.end];
            if searcher.find(Input::new(text)).is_some_and(|again| again.end - again.start == text.len()) {
                assert_eq!(searcher.partial(text), Partial::Complete, "{what}");
                assert!((0..text.len()).all(|len| searcher.partial(&text[..len]) != Partial::Never), "{what}");
            }
        }
    });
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
