//! What is selected in one small file, and how it is shown.

use std::io::Read;

use crate::{Dir, ENGINES, POEM, terminal, untimed};

fn poem() -> Dir {
    Dir::with(&[("p", POEM), ("q", b"fish\n"), ("empty", b"")])
}

#[test]
fn every_engine_selects_the_same_lines() {
    for engine in ENGINES {
        for prefilter in ["--prefilter", "--no-prefilter"] {
            let arguments = format!("--engine {engine} {prefilter} -no 'fish[a-z]*|^$|d$' p");
            poem().grep(&[(&arguments, "1:fish\n3:fishes\n5:\n6:fish\n6:fish\n7:d\n")]);
        }
    }
}

#[test]
fn pattern_flags_and_their_order() {
    poem().grep(&[
        ("fish p", "one fish\nred fishes\n  old fish, new fish\n"),
        ("-ci fish p", "4\n"),
        ("-c -i -s fish p", "3\n"),
        ("-c -s -S fish p", "4\n"),
        ("-c -i -S Fish p", "1\n"),
        ("-cw fish p", "2\n"),
        ("-w -x 'blue|one' p", "blue\n"),
        ("-x -w 'blue|one' p", "one fish\nblue\n"),
        ("-v fish p", "two Fish\nblue\n\nend\n"),
        ("-e blue -e end p", "blue\nend\n"),
        ("-c '' p", "7\n"),
        ("-c -e -x -e blue -- p", "1\n"),
    ]);
    poem().check("kleene grep -F 'f.sh' p", 1, "");
    poem().check("kleene grep '' empty", 1, "");
}

#[test]
fn counts_and_lists() {
    let dir = poem();
    dir.grep(&[
        ("-c fish p q empty", "p:3\nq:1\n"),
        ("-c --include-zero fish q empty", "q:1\nempty:0\n"),
        ("-cv fish p", "4\n"),
        ("-c -m2 fish p", "2\n"),
        ("-co fish p", "4\n"),
        ("--count-matches fish p", "4\n"),
        ("--count-matches -v fish p", "4\n"),
        ("--count-matches -m3 fish p", "4\n"),
        ("--count-matches '$' p", "7\n"),
        ("--count-matches 'x*' q", "5\n"),
        ("-c -l blue p q", "p\n"),
        ("-l -c blue p q", "p:1\n"),
        ("-l0 fish p q", "p\0q\0"),
        ("--files-without-match blue p q", "q\n"),
        ("-q fish p", ""),
    ]);
    dir.check("kleene grep --files-without-match fish p q", 1, "");
    dir.check("kleene grep -m0 fish p", 1, "");
}

#[test]
fn fields() {
    poem().grep(&[
        ("-Hnb --column lue p", "p:4:2:29:blue\n"),
        ("-n -N blue p", "blue\n"),
        ("-I blue p q", "blue\n"),
        ("-ob 'new|old' p", "37:old\n47:new\n"),
        ("-0Hn blue p", "p\x004:blue\n"),
        ("--vimgrep 'new|old' p", "p:6:3:  old fish, new fish\np:6:13:  old fish, new fish\n"),
        ("--heading -n '^(blue|fish)' p q", "p\n4:blue\n\nq\n1:fish\n"),
        ("--trim old p", "old fish, new fish\n"),
        ("-M9 'one|old' p", "one fish\n[Omitted long matching line]\n"),
        ("-M9 --column 'new|old' p", "6:3:[Omitted long line with 2 matches]\n"),
        (r"-n --field-match-separator '\t' blue p", "4\tblue\n"),
    ]);
}

#[test]
fn context() {
    poem().grep(&[
        ("-nC1 'one|end' p", "1:one fish\n2-two Fish\n--\n6-  old fish, new fish\n7:end\n"),
        ("-A0 -C1 blue p", "red fishes\nblue\n"),
        ("-B9 two p", "one fish\ntwo Fish\n"),
        ("-n -m1 -A2 fish p", "1:one fish\n2-two Fish\n3:red fishes\n"),
        ("-nv -A1 'e|^$' p", "2:two Fish\n3-red fishes\n"),
        ("-A1 '^(blue|fish)' p q", "p:blue\np-\n--\nq:fish\n"),
        ("-B1 --no-context-separator 'two|end' p", "one fish\ntwo Fish\n  old fish, new fish\nend\n"),
        (
            "--passthru -n blue q p -I -m1 -o",
            "1-fish\n1-one fish\n2-two Fish\n3-red fishes\n4:blue\n5-\n6-  old fish, new fish\n7-end\n",
        ),
        ("--passthru -A0 blue p", "blue\n"),
    ]);
}

#[test]
fn replacements() {
    poem().grep(&[
        (r"-r '$2 $1' '(\w+) (Fish)' p", "Fish two\n"),
        (r"-or '${n}s $$ $9 $nx $ ${' '(?<n>b\w+)' p", "blues $   $ ${\n"),
        ("-r '[$1|$2]' -e '(b)lue' -e 'e(n)d' p", "[b|]\n[|n]\n"),
        ("-r '' fish q", "\n"),
        ("-r - 'x*' q", "-f-i-s-h-\n"),
    ]);
}

#[test]
fn colours() {
    poem().grep(&[
        (
            "--color always -Hnb '[lu]' p -m1",
            "\x1b[0m\x1b[35mp\x1b[0m:\x1b[0m\x1b[32m4\x1b[0m:\x1b[0m29\x1b[0m:b\x1b[0m\x1b[1m\x1b[31mlu\x1b[0me\n",
        ),
        ("--color always '^' q", "fish\n"),
        ("-p --color never fish q", "1:fish\n"),
    ]);
}

#[test]
fn a_terminal_gets_headings_numbers_and_colours() {
    let dir = poem();
    let on_terminal = |script: &str| {
        let (mut screen, terminal) = terminal();
        assert!(dir.command(script).stdout(terminal).status().unwrap().success());
        let mut shown = Vec::new();
        // Reading ends in an error once the other side is closed.
        _ = screen.read_to_end(&mut shown);
        String::from_utf8(shown).unwrap().replace("\r\n", "\n")
    };
    assert_eq!(
        on_terminal("kleene grep blue p q"),
        "\x1b[0m\x1b[35mp\x1b[0m\n\x1b[0m\x1b[32m4\x1b[0m:\x1b[0m\x1b[1m\x1b[31mblue\x1b[0m\n"
    );
    assert_eq!(on_terminal("NO_COLOR=1 kleene grep '^(blue|fish)' p q"), "p\n4:blue\n\nq\n1:fish\n");
    assert_eq!(on_terminal("TERM=dumb kleene grep blue < p"), "blue\n");
}

#[test]
fn json() {
    let dir = Dir::with(&[("j", b"a \"b\"\n\xff\nc\n")]);
    let expected = [
        r#"{"type":"begin","data":{"path":{"text":"j"}}}"#,
        r#"{"type":"match","data":{"path":{"text":"j"},"lines":{"text":"a \"b\"\n"},"line_number":1,"absolute_offset":0,"submatches":[{"match":{"text":"b"},"replacement":{"text":"bb"},"start":3,"end":4}]}}"#,
        r#"{"type":"context","data":{"path":{"text":"j"},"lines":{"bytes":"/wo="},"line_number":2,"absolute_offset":6,"submatches":[]}}"#,
        r#"{"type":"end","data":{"path":{"text":"j"},"binary_offset":null,"stats":{"searches":1,"searches_with_match":1,"bytes_searched":10,"bytes_printed":366,"matched_lines":1,"matches":1}}}"#,
        r#"{"data":{"stats":{"bytes_printed":366,"bytes_searched":10,"matched_lines":1,"matches":1,"searches":1,"searches_with_match":1}},"type":"summary"}"#,
    ];
    let output = untimed(&dir.run("kleene grep --json -A1 -r '$0$0' b j").stdout);
    assert_eq!(output.lines().collect::<Vec<_>>(), expected);
}
