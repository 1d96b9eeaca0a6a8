//! How far a kernel gets in one call, and by which instructions. Its caller finishes whatever it leaves, so the checks
//! of results cannot see either.

use std::sync::Arc;

use kleene_automata::search::table::{IDLE, RESTART};
use kleene_automata::search::{Cursor, Goal, SearchDfa, Table, tagged::TaggedDfa};
use kleene_automata::{Budget, Nfa, thompson};
use kleene_syntax::{Options, parse};

use crate::{Captures, Listing, Scan, Shape, Style};

const STYLES: [Style; 2] = [Style::Branch, Style::Skip];

fn nfa(pattern: &str) -> Nfa {
    let options = Options { utf8: false, ..Options::default() };
    thompson(&parse(&[&format!("(?-u){pattern}")], &options).unwrap(), &options, 1 << 20).unwrap()
}

/// The kernel, and a cursor at the start of a text.
fn scan(pattern: &str, anchored: bool, style: Style) -> (Scan, Cursor) {
    let search = SearchDfa::build(&nfa(pattern), Goal::Spans, anchored, Budget::default()).unwrap();
    let table = Arc::new(Table::new(search));
    let (shape, start) = (Shape::choose(&table, None, false, Some(style)), Cursor::new(0, table.starts()[0]));
    (Scan::compile(table, &shape, Some(Listing::Clif)).unwrap(), start)
}

/// The ends of the matches that one call finds, and where it leaves the cursor.
fn call((scan, mut cursor): (Scan, Cursor), text: &str, mask: u32, want: usize) -> (Vec<usize>, Cursor) {
    let mut hits = Vec::new();
    scan.run(&mut cursor, text.as_bytes(), mask, &mut hits, want);
    (hits.iter().map(|hit| hit.end).collect(), cursor)
}

#[test]
fn one_call_finds_matches_until_it_has_enough() {
    for (style, pattern) in STYLES.into_iter().flat_map(|style| [(style, "ab"), (style, "ab+(cd)?")]) {
        let text = "ab abc.ab ab..";
        let (ends, cursor) = call(scan(pattern, false, style), text, 0, 9);
        assert_eq!((ends, cursor.at), (vec![2, 5, 9, 12], text.len()), "{pattern} by {style:?}");
        let (ends, cursor) = call(scan(pattern, false, style), text, 0, 2);
        assert_eq!((ends, cursor.at, cursor.state), (vec![2, 5], 5, RESTART));
        let (ends, cursor) = call(scan(pattern, true, style), text, 0, 9);
        assert_eq!((ends, cursor.match_end), (vec![], 2));
    }
}

#[test]
fn a_kernel_returns_where_its_caller_is_faster() {
    for style in STYLES {
        let run = |length| format!("a{}x.", "b".repeat(length));
        assert_eq!(call(scan("a[^x]*x", false, style), &run(100), 0, 9).0, [102]);
        let (ends, cursor) = call(scan("a[^x]*x", false, style), &run(1000), 0, 9);
        assert!(ends.is_empty() && (128..132).contains(&cursor.at), "{style:?} went on to {}", cursor.at);
        assert_eq!(call(scan("abc", false, style), "ab.abc.", IDLE, 9).1.at, 3);
    }
}

#[test]
fn only_a_match_that_can_grow_is_noted_on_every_byte() {
    let selects = |pattern| {
        let (scan, _) = scan(pattern, false, Style::Skip);
        let listing = scan.listing().unwrap();
        let table_loop = listing.split("\n\n").find(|block| block.contains("uload8")).unwrap();
        table_loop.matches(" select ").count()
    };
    assert_eq!([selects("ab"), selects("a(bc)*")], [0, 3]);
}

#[test]
fn a_loop_gets_the_cheapest_vector_test() {
    let kernel = |pattern: &str| {
        let tagged = TaggedDfa::build(&nfa(pattern), Budget::default()).unwrap();
        Captures::compile(Arc::new(tagged), Some(Listing::Clif)).unwrap()
    };
    let (plain, looping) = (kernel("(a)b"), kernel("([^ab]*)[ab]"));
    assert!(0 < plain.bytes() && plain.bytes() < looping.bytes());
    assert!(!plain.listing().unwrap().contains("vhigh_bits"));
    // The mask that folds two bytes into one, the comparison for a range, and the shuffle for any set.
    let signs = ["0xdfdfdfdf", "icmp sgt", if cfg!(target_arch = "x86_64") { "pshufb" } else { "swizzle" }];
    for (exits, expected) in [("ab", None), ("aA", Some(signs[0])), ("a-k", Some(signs[1])), ("aeiou", Some(signs[2]))]
    {
        let kernel = kernel(&format!("x([^{exits}]+)"));
        let used = signs.into_iter().filter(|sign| kernel.listing().unwrap().contains(sign));
        assert_eq!(Vec::from_iter(used), Vec::from_iter(expected), "{exits}");
    }
}
