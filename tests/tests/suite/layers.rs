//! No module imports one that imports it, directly or round a longer loop.
//!
//! Within each folder, its files and its subfolders, each taken as a whole, must have an order. The code in a `mod.rs`
//! counts as one more file of its folder. That also rules out a loop among files anywhere, since it would be one in the
//! smallest folder that holds them all.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use crate::imports::{Import, imports};

#[test]
fn kleene_automata_has_no_import_cycle() {
    check_crate("kleene-automata");
}

#[test]
fn kleene_jit_has_no_import_cycle() {
    check_crate("kleene-jit");
}

#[test]
fn kleene_regex_has_no_import_cycle() {
    check_crate("kleene-regex");
}

fn check_crate(name: &str) {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates").join(name).join("src");
    let imports = imports(&|file| std::fs::read_to_string(source.join(file)).ok());
    assert!(!imports.is_empty(), "no imports were found in {name}");
    let cycles = cycles(&imports);
    assert!(cycles.is_empty(), "modules of {name} import each other:\n\n{}\n", cycles.join("\n\n"));
}

/// For each file or folder, the others in its folder that it imports, each with one import that shows it.
type Graph<'i> = BTreeMap<PathBuf, BTreeMap<PathBuf, &'i Import>>;

/// Loops, with a line for each import. Every file or folder that is on any loop is on one of these.
fn cycles(imports: &BTreeSet<Import>) -> Vec<String> {
    let mut graph = Graph::new();
    for import in imports {
        let shared = import.from.iter().zip(&import.to).take_while(|(from, to)| from == to).count();
        let sibling = |file: &Path| file.iter().take(shared + 1).collect::<PathBuf>();
        graph.entry(sibling(&import.from)).or_default().entry(sibling(&import.to)).or_insert(import);
    }
    let (mut cycles, mut reported) = (Vec::new(), BTreeSet::new());
    for start in graph.keys() {
        if !reported.contains(start)
            && let Some(cycle) = shortest_cycle(&graph, start)
        {
            let names: Vec<String> = cycle.iter().map(|node| node.display().to_string()).collect();
            let steps = cycle.windows(2).map(|step| format!("\n    {}", graph[step[0]][step[1]]));
            cycles.push(names.join(" -> ") + &steps.collect::<String>());
            reported.extend(cycle);
        }
    }
    cycles
}

/// A shortest way from `start` back to it, with both ends.
fn shortest_cycle<'g>(graph: &'g Graph, start: &'g PathBuf) -> Option<Vec<&'g PathBuf>> {
    let (mut ways, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(way) = ways.pop_front() {
        for next in graph.get(way[way.len() - 1]).into_iter().flat_map(BTreeMap::keys) {
            let longer = [&way[..], &[next]].concat();
            if next == start {
                return Some(longer);
            }
            if seen.insert(next) {
                ways.push_back(longer);
            }
        }
    }
    None
}

fn cycles_of(files: &[(&str, &str)]) -> Vec<String> {
    cycles(&imports(&|path| files.iter().find(|file| Path::new(file.0) == path).map(|file| file.1.to_owned())))
}

#[test]
fn an_import_counts_however_it_is_written() {
    let check = |b: &str, is_cycle: bool| {
        let lib = "mod a; mod b; pub use a::{A, A as Renamed, a}; pub use b::*;";
        let cycles = cycles_of(&[("lib.rs", lib), ("a.rs", "pub struct A(crate::B); pub fn a() {}"), ("b.rs", b)]);
        assert_eq!(cycles.len(), usize::from(is_cycle), "{b}: {cycles:?}");
    };
    for (code, is_cycle) in [
        ("use crate::a::A;", true),
        ("use crate::{A};", true),
        ("use super::Renamed;", true),
        ("use crate::a;", true),
        ("pub use crate::A as _;", true),
        ("use crate::a::*; fn f(_: A) {}", true),
        ("use crate::a::{self as other}; fn f(_: other::A) {}", true),
        ("fn f() { use crate::A; }", true),
        ("fn f() { crate::A::new(); }", true),
        ("fn f() { vec![(1, crate::A::new())]; }", true),
        ("mod inner { use super::super::A; }", true),
        ("#[cfg(not(test))] use crate::A;", true),
        ("#[cfg(test)] use crate::A;", false),
        ("#[cfg(all(test, unix))] mod tests { use crate::A; }", false),
        ("#[test] fn f() { crate::a(); }", false),
        ("impl B { #[cfg(test)] fn f(_: crate::A) {} }", false),
        ("/// See [`crate::A`].\nfn f() {}", false),
        ("use a_library::A; use memchr::memchr; fn f(_: A) { memchr(); }", false),
    ] {
        check(&format!("pub struct B; {code}"), is_cycle);
    }
}

#[test]
fn a_longer_loop_is_spelled_out() {
    let cycles = cycles_of(&[
        ("lib.rs", "mod a; mod b; mod c; pub use c::C;"),
        ("a.rs", "pub struct A(crate::b::B);"),
        ("b.rs", "pub struct B(crate::C);"),
        ("c.rs", "pub struct C(super::a::A);"),
    ]);
    let expected = "a.rs -> b.rs -> c.rs -> a.rs
    a.rs takes B from b.rs
    b.rs takes C from c.rs
    c.rs takes A from a.rs";
    assert_eq!(cycles, [expected]);
}

#[test]
fn a_parent_may_re_export_a_child_that_imports_it_but_not_use_it() {
    let cycles = |parent| {
        cycles_of(&[("lib.rs", "mod a;"), ("a/mod.rs", parent), ("a/child.rs", "pub struct Child(super::Parent);")])
    };
    assert_eq!(cycles("mod child; pub use child::Child; pub struct Parent;"), [""; 0]);
    let expected = "a/child.rs -> a/mod.rs -> a/child.rs
    a/child.rs takes Parent from a/mod.rs
    a/mod.rs takes Child from a/child.rs";
    assert_eq!(cycles("mod child; pub use child::Child; pub struct Parent(Box<Child>);"), [expected]);
}

#[test]
fn a_folder_counts_as_a_whole() {
    let cycles = cycles_of(&[
        ("lib.rs", "mod a; mod b;"),
        ("a/mod.rs", "pub mod high; pub mod low;"),
        ("a/high.rs", "use crate::b::B;"),
        ("a/low.rs", "pub struct Low;"),
        ("b.rs", "pub struct B(crate::a::low::Low);"),
    ]);
    assert_eq!(cycles, ["a -> b.rs -> a\n    a/high.rs takes B from b.rs\n    b.rs takes Low from a/low.rs"]);
}
