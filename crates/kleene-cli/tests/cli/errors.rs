//! Bad arguments, bad patterns and bad files.

use crate::{Dir, POEM};

#[test]
fn bad_arguments_are_named() {
    let dir = Dir::with(&[("p", POEM), ("latin", b"a\ncaf\xe9\n")]);
    for (arguments, words) in [
        ("", "no pattern given"),
        ("--ignore-cse a p", "did you mean --ignore-case?"),
        ("-Y a p", "unknown flag -Y"),
        ("-P a p", "-P is not supported"),
        ("a p -m", "-m needs its NUM"),
        ("-A x a p", "-A: 'x' is not a whole number"),
        ("--count=3 a p", "--count"),
        ("--color red a p", "auto, always"),
        ("--engine fast a p", "--engine"),
        ("--dfa-size-limit 1X a p", "not a size"),
        ("-E klingon a p", "'klingon' is no encoding"),
        ("-g '{' a p", "'{'"),
        ("-t cobra a", "cobra"),
        ("-f absent p", "absent: No such file"),
        ("-f latin p", r"latin:2: the pattern is not UTF-8; write (?-u:\xE9)"),
        ("\"$(tail -n1 latin)\" p", r"(?-u:\xE9)"),
        ("-f - - < p", "standard input cannot give both"),
        (r"--regex-size-limit 1K 'a{5000}' p", "--regex-size-limit"),
    ] {
        assert_eq!(dir.fails(&format!("kleene grep {arguments}"), 2, words), "");
    }
}

#[test]
fn a_bad_pattern_gets_a_caret_from_every_verb() {
    let dir = Dir::with(&[("p", POEM)]);
    for script in ["kleene grep 'ab(c' p", "kleene explain 'ab(c'", "kleene compare 'ab(c' p"] {
        let output = dir.run(script);
        let message = String::from_utf8(output.stderr).unwrap();
        let column = |sign| message.lines().find_map(|line| line.find(sign)).unwrap();
        assert_eq!((output.status.code(), column("^")), (Some(2), column("ab(c") + 2), "{message}");
    }
}

#[test]
fn a_forced_engine_refuses_and_auto_does_not() {
    let dir = Dir::with(&[("p", b"abbbbbbbbbbbbbbbbbbbbbbbbc\n")]);
    let search = "--native-size-limit 64K '[ab]*a[ab]{24}c' p";
    assert_eq!(dir.fails(&format!("kleene grep --engine dfa {search}"), 2, "--engine auto"), "");
    dir.check(&format!("kleene grep -c {search}"), 0, "1\n");
}

#[test]
fn files_of_patterns() {
    let dir = Dir::with(&[("p", POEM), ("none", b""), ("blank", b"\n"), ("two", b"blue\r\nend")]);
    dir.grep(&[
        ("-f two p", "blue\nend\n"),
        ("-f - p < two", "blue\nend\n"),
        ("-f none -e blue p", "blue\n"),
        ("-c -f blank p", "7\n"),
        ("-cv -f none p", "7\n"),
    ]);
    dir.check("kleene grep -f none p", 1, "");
}

#[test]
fn an_unreadable_file_spoils_only_the_status() {
    let dir = Dir::with(&[("p", POEM)]);
    assert_eq!(dir.fails("kleene grep blue absent p", 2, "kleene: absent: No such file"), "p:blue\n");
    assert_eq!(dir.fails("ln -s nowhere link; kleene grep -L blue", 2, "link"), "p:blue\n");
    dir.check("kleene grep --no-messages blue absent p", 2, "p:blue\n");
    dir.fails("kleene grep -q blue absent p", 0, "absent");
}

#[test]
#[cfg(target_os = "linux")]
fn failures_to_read_and_to_write_are_reported() {
    let dir = Dir::with(&[("p", POEM)]);
    assert_eq!(dir.fails("kleene grep blue /proc/self/mem p", 2, "/proc/self/mem: "), "p:blue\n");
    dir.fails("kleene grep blue p > /dev/full", 2, "cannot write the results");
}
