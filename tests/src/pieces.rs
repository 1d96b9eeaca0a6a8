//! Streams, parallel searches and partial matches against one search of the whole haystack.
//!
//! Each check returns how many matches its haystacks held.

use kleene::Partial;
use kleene_regex::{Hit, Input, Searcher, Stream, StreamHit};

use crate::{Case, Choices, Goal, Setup, on_case};

/// A stream finds what one search does.
pub fn check_stream(choices: &mut impl Choices) -> Result<usize, String> {
    on_haystacks(choices, |searcher, haystack, choices| {
        let (mut stream, mut found) = (Stream::new(searcher.clone()), Vec::new());
        let mut keep = |hit: StreamHit| {
            let span = hit.start as usize..hit.start as usize + hit.bytes.len();
            assert_eq!(hit.bytes, &haystack[span.clone()]);
            found.push(Hit { start: span.start, end: span.end, pattern: hit.pattern });
        };
        let (longest, mut rest) = (if haystack.len() < 500 { 5 } else { 9000 }, haystack);
        while !rest.is_empty() {
            let (chunk, later) = rest.split_at((longest - 1 - choices.below(longest)).min(rest.len()));
            stream.feed(chunk, &mut keep).unwrap();
            rest = later;
        }
        stream.finish(&mut keep).unwrap();
        assert!(searcher.iter(Input::new(haystack)).eq(found));
    })
}

/// A parallel search finds what one thread does.
pub fn check_parallel(choices: &mut impl Choices) -> Result<usize, String> {
    on_haystacks(choices, |searcher, haystack, choices| {
        let chunk = 1 + choices.below(haystack.len() / 2 + 1).max(haystack.len() / 50);
        let expected: Vec<Hit> = searcher.iter(Input::new(haystack)).collect();
        assert!(searcher.par_iter_by(haystack, chunk).eq(expected.iter().copied()), "chunks of {chunk}");
        assert_eq!(searcher.par_iter_by(haystack, chunk).count(), expected.len(), "chunks of {chunk}");
    })
}

/// Every beginning of a match could still match.
pub fn check_partial(choices: &mut impl Choices) -> Result<usize, String> {
    on_haystacks(choices, |searcher, haystack, _| {
        for hit in searcher.iter(Input::new(haystack)).take(3).filter(|hit| hit.end - hit.start < 40) {
            // Cut out of its surroundings, it is a match only if it matches by itself.
            let text = &haystack[hit.start..hit.end];
            if searcher.find(Input::new(text)).is_some_and(|again| again.end - again.start == text.len()) {
                assert_eq!(searcher.partial(text), Partial::Complete);
                assert!((0..text.len()).all(|len| searcher.partial(&text[..len]) != Partial::Never));
            }
        }
    })
}

/// Runs `assertions` on a searcher of any setup, with each of its haystacks.
fn on_haystacks<C: Choices>(choices: &mut C, assertions: impl Fn(&Searcher, &[u8], &mut C)) -> Result<usize, String> {
    let (setup, case) = (choices.pick(&Setup::all()), Case::generate(choices));
    let subject = || format!("{setup}, {:?} with {:?}", case.patterns, case.options);
    let Ok(searcher) = on_case(subject, || Searcher::new(&case.patterns, &setup.config(&case)))? else { return Ok(0) };
    let probes = case.probes.iter().filter(|_| case.goal == Goal::Find);
    probes
        .map(|probe| {
            on_case(
                || format!("{} on {probe:?}", subject()),
                || {
                    assertions(&searcher, &probe.haystack, choices);
                    searcher.iter(Input::new(&probe.haystack)).count()
                },
            )
        })
        .sum()
}
