//! Haystacks that touch unreadable pages: a search that reads one byte outside its haystack dies of a fault.

use std::ptr;

use kleene_regex::syntax::Options;
use kleene_regex::{Engine, Error, Input, Kernel, Searcher};
use kleene_tests::{Case, Goal, Seeded, Setup, Variant, Watchdog};

/// Between them these reach each prefilter, vector loop and look at a neighbouring character.
const PATTERNS: &[&[&str]] = &[
    &["x"],
    &["[xk@]"],
    &["absinthe"],
    &["(?i)kiosk"],
    &["cab|back|axe|Zack"],
    &["[a-z]+ack"],
    &[r"([a-z]+)@([a-z]+)\.cc"],
    &["[A-Za-z]{8,13}"],
    &[r#""[^"\n]*""#],
    &[r"[0-9]+\.[0-9]+"],
    &[r"\b\w+\b"],
    &["(?m)^[ab].*c$"],
    &["[а-я]{2}😀?"],
    &["a*"],
    &["[0-9]+$"],
    &["^[^Z]*Z"],
    &["[a-c]+", "[0-9]{2}", "x@"],
];
const LONG: [usize; 7] = [511, 1024, 4095, 4097, 16_389, 33_333, CAPACITY];
const CAPACITY: usize = 1 << 16;

#[test]
fn finding_stays_inside_the_haystack() {
    check(Goal::Find, PATTERNS);
}

#[test]
fn lines_and_sets_stay_inside_the_haystack() {
    check(Goal::Lines, &[PATTERNS[2], PATTERNS[4], PATTERNS[5], PATTERNS[7], PATTERNS[10], PATTERNS[11]]);
    check(Goal::Set, &[PATTERNS[16], &["cab", "back", r"\bx"]]);
}

fn check(goal: Goal, cases: &[&[&str]]) {
    let mut fence = Fence::new();
    let setups: Vec<Setup> = Setup::all()
        .into_iter()
        .filter(|setup| matches!(setup.engine, Engine::Lazy | Engine::Dfa | Engine::Jit))
        .filter(|setup| setup.variant != Variant::Cramped)
        .collect();
    let mut taken = vec![0; setups.len()];
    for patterns in cases {
        let options = Options { utf8: false, per_line: goal == Goal::Lines, ..Options::default() };
        let case = Case::new(patterns.iter().map(|&pattern| pattern.to_owned()).collect(), options, goal);
        let (writer, choices) = (case.haystacks().unwrap(), &mut Seeded::new(1));
        let mut texts = Vec::new();
        for len in (0..=300).chain(LONG) {
            // One text that matches now and then, and one that a loop can run through from edge to edge.
            let mut text = writer.long(choices, len);
            text.drain(..text.len().saturating_sub(len));
            text.resize(len, b' ');
            texts.extend([text, vec![b"a~\xD0\x80"[len / 64 % 4]; len]]);
        }
        let nfa = Setup { engine: Engine::Nfa, variant: Variant::Plain, prefilter: false };
        let nfa = Searcher::new(patterns, &nfa.config(&case)).unwrap();
        let expected: Vec<_> = texts.iter().map(|text| search(&nfa, goal, text)).collect();

        let watchdog = Watchdog::new(format!("{goal:?} of {patterns:?} between guard pages"));
        for (setup, taken) in setups.iter().zip(&mut taken) {
            watchdog.starting(*setup);
            let searcher = match Searcher::new(patterns, &setup.config(&case)) {
                Err(Error::Unsupported { .. }) if matches!(setup.variant, Variant::Kernel(_)) => {
                    continue;
                }
                built => built.unwrap(),
            };
            *taken += 1;
            for (text, expected) in texts.iter().zip(&expected) {
                for offset in [0, CAPACITY - text.len()] {
                    let found = search(&searcher, goal, fence.place(text, offset));
                    assert!(found == *expected, "{patterns:?} on {setup}: {}", text.escape_ascii());
                }
            }
        }
    }
    for (setup, taken) in setups.iter().zip(taken) {
        let declines = goal == Goal::Set && setup.variant == Variant::Kernel(Kernel::Lanes);
        assert!(declines || 2 * taken >= cases.len(), "{setup} took only {taken} of the patterns");
    }
}

/// The results of every search for `goal`, as one list of numbers.
fn search(searcher: &Searcher, goal: Goal, text: &[u8]) -> Vec<usize> {
    let input = Input::new(text);
    let mut results = vec![usize::from(searcher.is_match(input))];
    match goal {
        Goal::Find => {
            let mut slots = vec![0; searcher.slot_count()];
            for input in [input, input.anchored(true), input.span(text.len().min(1)..text.len())] {
                results.extend(searcher.find(input).map(|hit| hit.end));
                results.extend(searcher.captures(input, &mut slots).map(|_| &slots).into_iter().flatten());
            }
            results.extend(searcher.iter(input).flat_map(|hit| [hit.start, hit.end]));
            results.push(searcher.iter(input).count());
        }
        Goal::Set => {
            let mut matched = vec![false; searcher.pattern_count()];
            searcher.which(input, &mut matched);
            results.extend(matched.into_iter().map(usize::from));
        }
        Goal::Lines => results.extend(searcher.line_ends(text).chain([searcher.line_ends(text).count()])),
    }
    results
}

/// `CAPACITY` usable bytes between two unreadable stretches as long, which is whole pages on every system.
struct Fence(*mut u8);

impl Fence {
    fn new() -> Fence {
        // SAFETY: a new anonymous mapping overlaps nothing, and only its own middle third is made accessible.
        unsafe {
            let base =
                libc::mmap(ptr::null_mut(), 3 * CAPACITY, libc::PROT_NONE, libc::MAP_PRIVATE | libc::MAP_ANON, -1, 0);
            assert_ne!(base, libc::MAP_FAILED);
            assert_eq!(libc::mprotect(base.add(CAPACITY), CAPACITY, libc::PROT_READ | libc::PROT_WRITE), 0);
            Fence(base.cast())
        }
    }

    fn place(&mut self, text: &[u8], offset: usize) -> &[u8] {
        // SAFETY: the middle third is readable, writable and initialised, and is borrowed only through `self`.
        let usable = unsafe { std::slice::from_raw_parts_mut(self.0.add(CAPACITY), CAPACITY) };
        let placed = &mut usable[offset..offset + text.len()];
        placed.copy_from_slice(text);
        placed
    }
}

impl Drop for Fence {
    fn drop(&mut self) {
        // SAFETY: this is the mapping made in `new`, and no borrow of it outlives `self`.
        unsafe { libc::munmap(self.0.cast(), 3 * CAPACITY) };
    }
}
