//! One regex in many threads, and many searches of one regex in one thread.

use std::sync::Barrier;
use std::thread;

use kleene::{Engine, Regex, RegexBuilder};
use kleene_regex::{Config, Input, Searcher};

const PATTERN: &str = r"(\w+)@([a-zé]+)";
const THREADS: usize = 6;

/// A text of its own for each thread, and the spans of its matches.
fn text(thread: usize) -> (String, Vec<(usize, usize)>) {
    let text: String = (0..600).map(|i| format!("u{}@{} @ ", i * thread, "é".repeat(i % (thread + 2)))).collect();
    let spans = regex::Regex::new(PATTERN).unwrap().find_iter(&text).map(|m| (m.start(), m.end())).collect();
    (text, spans)
}

fn together(work: impl Fn(&str, &[(usize, usize)]) + Sync) {
    let start = Barrier::new(THREADS);
    thread::scope(|scope| {
        for (text, spans) in (0..THREADS).map(text) {
            let (start, work) = (&start, &work);
            scope.spawn(move || {
                start.wait();
                (0..4).for_each(|_| work(&text, &spans));
            });
        }
    });
}

#[test]
fn threads_share_a_regex_on_every_engine() {
    for &engine in Engine::ALL {
        let regex = RegexBuilder::new(PATTERN).engine(engine).build().unwrap();
        together(|text, spans| {
            let found =
                regex.captures_iter(text).map(|groups| (groups.get(1).unwrap().start(), groups.get(2).unwrap().end()));
            assert!(found.eq(spans.iter().copied()), "{engine}");
            assert_eq!(regex.clone().find_iter(text).count(), spans.len(), "{engine}");
        });
    }
}

#[test]
fn threads_search_while_one_of_them_goes_native() {
    for native_after in [0, 5000, 20_000] {
        let config = Config { native_after: Some(native_after), prefilter: false, ..Config::default() };
        let searcher = Searcher::new(&[PATTERN], &config).unwrap();
        together(|text, spans| {
            let found = searcher.iter(Input::new(text.as_bytes())).map(|hit| (hit.start, hit.end));
            assert!(found.eq(spans.iter().copied()));
        });
        assert!(searcher.is_native());
    }
}

#[test]
fn a_callback_may_search_with_the_same_regex() {
    for &engine in Engine::ALL {
        let regex = RegexBuilder::new(PATTERN).engine(engine).build().unwrap();
        let (text, spans) = text(1);
        let inner = regex.find_iter(&text).fold(0, |sum, found| sum + regex.find_iter(found.as_str()).count());
        assert_eq!(inner, spans.len());
        assert!(regex.find_iter(&text).zip(regex.find_iter(&text)).all(|(one, other)| one == other));
        let nested =
            regex.replace_all("a@b c@d", |groups: &kleene::Captures| regex.replace(&groups[0], "$2$1").into_owned());
        assert_eq!(nested, "ba dc");
    }
}

#[test]
fn a_regex_survives_a_panic_in_a_callback() {
    let regex = Regex::new(PATTERN).unwrap();
    let (text, spans) = text(2);
    assert!(
        std::panic::catch_unwind(|| regex.find_iter(&text).for_each(|found| assert!(found.start() < 100))).is_err()
    );
    assert_eq!(regex.find_iter(&text).count(), spans.len());
}

#[test]
fn an_iterator_may_move_to_another_thread() {
    let regex = Regex::new(PATTERN).unwrap();
    let (text, spans) = text(3);
    let mut matches = regex.find_iter(&text);
    matches.next();
    thread::scope(|scope| {
        scope.spawn(|| assert!(matches.map(|m| (m.start(), m.end())).eq(spans[1..].iter().copied())));
        assert_eq!(regex.find_iter(&text).count(), spans.len());
    });
}
