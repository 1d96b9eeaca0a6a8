//! `--and` and `--not`, which ripgrep lacks.

use crate::{Dir, POEM};

#[test]
fn a_line_must_meet_every_condition() {
    let dir = Dir::with(&[("p", POEM)]);
    dir.grep(&[
        ("fish --and ne p", "one fish\n  old fish, new fish\n"),
        ("fish --and ne --and old p", "  old fish, new fish\n"),
        ("fish --not one --not old p", "red fishes\n"),
        ("-e fish -e blue --and l --not , p", "blue\n"),
        ("-c e --and 'd$' p", "1\n"),
        ("'' --not . -n p", "5:\n"),
        ("-n -A1 fish --and red p", "3:red fishes\n4-blue\n"),
    ]);
    dir.check("kleene grep -q fish --and blue p", 1, "");
    dir.fails("kleene grep fish --not '(' p", 2, "^");
}

#[test]
fn other_flags_apply_as_documented() {
    Dir::with(&[("p", POEM)]).grep(&[
        ("-nv fish --not red p", "2:two Fish\n3:red fishes\n4:blue\n5:\n7:end\n"),
        ("-cv fish --not red p", "5\n"),
        ("-o fish --and old p", "fish\nfish\n"),
        ("--count-matches fish --and old p", "2\n"),
        ("--color always one --and fish p", "\x1b[0m\x1b[1m\x1b[31mone\x1b[0m fish\n"),
        ("-i two --and FISH p", "two Fish\n"),
        ("-S Fish --and 'two fish' p", "two Fish\n"),
        ("-w red --not fish p", "red fishes\n"),
        ("-cF fish --not . p", "3\n"),
    ]);
}
