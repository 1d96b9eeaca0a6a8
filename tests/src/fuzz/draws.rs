//! Choices from any source, recorded as they are made.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Choices, Recorded, Seeded};

/// More choices than any case needs. A generator that waits for something other than zeros ends here.
const MOST: usize = 1 << 24;

static TRACING: AtomicBool = AtomicBool::new(false);

/// Where the choices of a case come from.
#[derive(Clone, Copy, Debug)]
pub enum Source<'a> {
    /// A seed.
    Seed(u64),
    /// An input of libFuzzer's.
    Bytes(&'a [u8]),
    /// The choices themselves, then zeros. One that is too large stands for the largest.
    List(&'a [usize]),
}

impl Source<'_> {
    /// The options of `cargo xtask fuzz` that name this case.
    pub fn flags(&self) -> String {
        match self {
            Source::Seed(seed) => format!("--seed {seed} --cases 1"),
            Source::Bytes(_) => "--replay FILE".to_owned(),
            Source::List(list) => {
                let len = list.iter().rposition(|&choice| choice != 0).map_or(1, |last| last + 1);
                let numbers: Vec<_> = list.iter().chain(&[0]).take(len).map(usize::to_string).collect();
                format!("--case {}", numbers.join(","))
            }
        }
    }
}

/// The choices of one case.
pub struct Draws<'a> {
    stream: Stream<'a>,
    made: Vec<usize>,
}

enum Stream<'a> {
    Seeded(Seeded),
    Recorded(Recorded<'a>),
    Listed(&'a [usize]),
}

impl<'a> Draws<'a> {
    /// Starts at the first choice of `source`.
    pub fn new(source: &Source<'a>) -> Draws<'a> {
        let stream = match *source {
            Source::Seed(seed) => Stream::Seeded(Seeded::new(seed)),
            Source::Bytes(input) => Stream::Recorded(Recorded::new(input)),
            Source::List(list) => Stream::Listed(list),
        };
        Draws { stream, made: Vec::new() }
    }

    /// The choices that were made.
    pub fn finish(self) -> Vec<usize> {
        self.made
    }
}

impl Choices for Draws<'_> {
    fn below(&mut self, bound: usize) -> usize {
        assert!(self.made.len() < MOST, "the generator draws without end");
        let choice = match &mut self.stream {
            Stream::Seeded(stream) => stream.below(bound),
            Stream::Recorded(stream) => stream.below(bound),
            Stream::Listed(list) => list.get(self.made.len()).map_or(0, |&choice| choice.min(bound - 1)),
        };
        if TRACING.load(Ordering::Relaxed) {
            println!("@draw {choice}");
        }
        self.made.push(choice);
        choice
    }
}

/// From now on, prints `@draw N` for each choice and `@subject TEXT` for each case that describes itself, with `\0`
/// for its line ends. So they are known even if the process does not survive the case.
pub fn trace() {
    TRACING.store(true, Ordering::Relaxed);
}

/// Prints the case in hand, if tracing.
pub(crate) fn announce(subject: &dyn Fn() -> String) {
    if TRACING.load(Ordering::Relaxed) {
        println!("@subject {}", subject().replace('\n', "\0"));
    }
}
