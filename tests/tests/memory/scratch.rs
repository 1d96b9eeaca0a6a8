//! What searches leave behind in a regex, and what they build on the caller's thread.

use std::sync::{Barrier, Mutex};
use std::thread;

use kleene::{Engine, Regex, RegexBuilder, Tiering};
use kleene_tests::{Choices, Seeded};

use crate::counting::{growth, peak};

const CACHE_BYTES: usize = 1 << 20;
const THREADS: usize = 24;

fn random_text(len: usize) -> String {
    let mut choices = Seeded::new(1);
    (0..len).map(|_| choices.pick(&['a', 'b'])).collect()
}

/// The bytes that a regex has grown by once each of many threads, all still alive, has filled a lazy DFA's cache.
fn growth_over_threads(take_turns: bool) -> usize {
    let mut builder = RegexBuilder::new("a[ab]{18}c");
    let regex = builder.engine(Engine::Lazy).prefilter(false).dfa_size_limit(CACHE_BYTES).build().unwrap();
    let (text, turn, all) = (random_text(100_000), Mutex::new(()), Barrier::new(THREADS));
    let search = || {
        all.wait();
        let turn = take_turns.then(|| turn.lock().unwrap());
        let grown = growth(|| assert!(!regex.is_match(&text)));
        drop(turn);
        all.wait();
        grown
    };
    let total: isize = thread::scope(|scope| {
        let threads: Vec<_> = (0..THREADS).map(|_| scope.spawn(search)).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).sum()
    });
    total.try_into().unwrap()
}

#[test]
fn threads_that_take_turns_leave_one_cache() {
    let bytes = growth_over_threads(true);
    assert!((CACHE_BYTES / 4..2 * CACHE_BYTES).contains(&bytes), "{bytes}");
}

#[test]
fn threads_that_search_at_once_leave_at_most_three() {
    let bytes = growth_over_threads(false);
    assert!(bytes < 4 * CACHE_BYTES, "{bytes}");
}

/// How long a build holds up a search is for a benchmark to say. Where it is done shows in whose memory it takes.
#[test]
fn a_large_dfa_is_not_built_by_the_search_that_earns_it() {
    // The text takes few of the DFA's 8,192 states, so the lazy DFA stays small.
    let text = "abbabbabba ".repeat(100_000);
    let peak_until_native = |tiering| {
        let regex: Regex = RegexBuilder::new("a[ab]{12}c").prefilter(false).tiering(tiering).build().unwrap();
        peak(|| {
            while !regex.is_native() {
                assert!(!regex.is_match(&text));
            }
        })
        .1
    };
    let (inline, background) = (peak_until_native(Tiering::Inline), peak_until_native(Tiering::Background));
    assert!(inline > 500_000 && background < inline / 4, "{inline} and {background} bytes");
}
