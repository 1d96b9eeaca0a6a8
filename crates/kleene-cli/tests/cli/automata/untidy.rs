//! A file gives every verb the same result however an editor saved it, or a message that names the cause.

use std::fs;

use super::dir;

/// A command that prints a file, and what is asked of that file, which is called `f`.
const CASES: &[(&str, &[&str])] = &[
    (
        "cat ends-in-ab.txt",
        &["info f", "run f aab", "words f --limit 3", "equiv f re:ab", "subset re:ab f", "op star f"],
    ),
    ("cat even-ones.txt", &["convert f --to min", "draw f"]),
    ("kleene convert even-ones.txt --format json", &["info f"]),
    ("kleene convert even-ones.txt --format jflap", &["info f"]),
    ("kleene convert even-ones.txt --format mata", &["info f"]),
    ("kleene convert even-ones.txt --format att", &["info f"]),
    ("cat expressions.txt", &["parse f a+a --trees 1"]),
    ("cat lists.ebnf", &["convert f --to cnf"]),
    ("cat sentences.pcfg", &["info f"]),
    ("cat brackets-pda.txt", &["words f --limit 3"]),
    ("cat increment-tm.txt", &["run f 1011"]),
    ("kleene convert increment-tm.txt --format morphett", &["run f 1011"]),
    ("kleene convert increment-tm.txt --format tmio", &["run f 1011"]),
    ("kleene convert increment-tm.txt --format tmsim", &["run f 1011"]),
    ("echo 1RB1LB_1LA1RZ", &["run f"]),
    ("kleene convert tm:1RB1LB_1LA1RZ --to code", &["run f"]),
    (r"printf 'b/ca\na/ab\nca/a\nabc/c\n'", &["pcp f"]),
    (r"printf '%s\n' '# the identity, twice' '(\x. x) (\y. y)'", &["lambda f"]),
];

/// Files in which every line is a word, so that spaces and blank lines count.
const WORDS: &[(&str, &[&str])] = &[
    (r"printf 'ab\nb\n\naab\n'", &["run ends-in-ab.txt --lines f", "words --from words f"]),
    (r"printf 'a+a\n\na*\n'", &["parse expressions.txt --lines f"]),
];

fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    vec![
        ("CR", text.replace('\n', "\r").into()),
        ("UTF-16LE with a mark", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE without one", utf16(text, u16::to_be_bytes)),
        ("UTF-8 with a mark", marked.into()),
    ]
}

fn check(cases: &[(&str, &[&str])], variants: impl Fn(&str) -> Vec<(&'static str, Vec<u8>)>) {
    let dir = dir(&[]);
    for (source, questions) in cases {
        let text = dir.output(source, 0);
        for question in *questions {
            let ask = |bytes: &[u8]| {
                fs::write(dir.path("f"), bytes).unwrap();
                let output = dir.run(&format!("kleene {question}"));
                let [out, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
                ((output.status.code(), out), said)
            };
            let (clean, said) = ask(text.as_bytes());
            assert!(matches!(clean.0, Some(0 | 1)) && !clean.1.is_empty(), "{source}, {question}: {said}");
            for (name, bytes) in variants(&text) {
                let (result, said) = ask(&bytes);
                assert_eq!(result, clean, "{source} as {name}, {question}: {said}");
            }
            let ((status, _), said) = ask(&[text.as_bytes(), b"# caf\xE9\n"].concat());
            let cause = format!("f:{}: byte 0xE9 is not UTF-8", text.lines().count() + 1);
            assert!(status == Some(2) && said.contains(&cause), "{source} as Latin-1, {question}: {said}");
        }
    }
}

#[test]
fn sources_read_the_same() {
    let padded = |text: &str| ("padded", format!("\n\n{}\n \n", text.replace('\n', " \t\n")).into());
    check(CASES, |text| [encodings(text), vec![padded(text)]].concat());
}

#[test]
fn lists_of_words_read_the_same() {
    check(WORDS, encodings);
}

#[test]
fn a_whole_file_is_one_word_with_its_line_ends() {
    let dir = dir(&[
        ("crlf.ebnf", br#"s = "a\r\nb" ;"#),
        ("marked", b"\xEF\xBB\xBFa\r\nb\r\n"),
        ("wide", b"\xFF\xFEa\0+\0a\0\r\0\n\0"),
        ("cut", b"\xFF\xFEa\0+\0a"),
    ]);
    dir.output("kleene parse crlf.ebnf --input marked", 0);
    dir.output("kleene parse expressions.txt --input wide", 0);
    dir.fails("kleene parse expressions.txt --input cut", 2, "cut:1: the file is not valid UTF-16LE");
}
