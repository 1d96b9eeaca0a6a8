//! Files that are cut into chunks, and lines longer than a chunk.

use crate::{Dir, untimed};

const WAYS: [&str; 4] = ["-j1 --mmap", "-j1 --no-mmap", "-j3 --mmap", "-j4 --no-mmap"];

/// Over 4 MB of lines of many lengths. Some end exactly at a multiple of 256 KB, and one covers several.
fn text() -> String {
    let mut text = String::new();
    let mut state = 1_u64;
    while text.len() < 4_400_000 {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let (chunk, to_seam) = (text.len() >> 18, (1 << 18) - text.len() % (1 << 18));
        let length = match chunk {
            9 => 700_000,
            ..6 if (20..200).contains(&to_seam) => to_seam - 2 + chunk % 3,
            _ => (state >> 40) as usize % 150,
        };
        let word = ["", "", "", "", "", "ab", "ab ab", "cd"][(state >> 61) as usize];
        let rare = if (state >> 20).is_multiple_of(5000) { "rare" } else { word };
        text += rare;
        text += &".".repeat(length.saturating_sub(rare.len()));
        text.push('\n');
    }
    text + "ab"
}

#[test]
fn lines_numbers_and_offsets_are_those_of_a_plain_loop() {
    let text = text();
    let (mut expected, mut offset) = (String::new(), 0);
    for (index, line) in text.split('\n').enumerate() {
        if line.contains("ab") {
            expected += &format!("{}:{offset}:{line}\n", index + 1);
        }
        offset += line.len() + 1;
    }
    let dir = Dir::with(&[("plain", text.as_bytes()), ("marked", format!("\u{feff}{text}").as_bytes())]);
    for way in WAYS {
        for input in ["plain", "marked", "< plain"] {
            assert!(
                dir.run(&format!("kleene grep -nb {way} ab {input}")).stdout == expected.as_bytes(),
                "{way} {input}"
            );
        }
    }
}

#[test]
fn every_way_to_read_a_file_prints_what_a_pipe_does() {
    let dir = Dir::with(&[("f", text().as_bytes())]);
    for flags in [
        "ab",
        "-c ab",
        "-cv ab",
        "--count-matches ab",
        "-nv ab",
        "-nob ab",
        "-n -C2 cd",
        "-nb -B9000 rare",
        "-n -A5000 rare",
        "-n -m7000 -A1 ab",
        "-nv -m20000 ab",
        "-n --passthru rare",
        "--color always -n 'ab|cd' --not 'b a'",
        "-r '$1' '(a)b' --and '\\.'",
        "--json cd",
        "--json -m3000 -B1 cd",
        "-l rare",
    ] {
        let run = |script: String| untimed(&dir.run(&script).stdout);
        let expected = run(format!("cat f | kleene grep {flags}"));
        assert!(!expected.is_empty(), "{flags}");
        for way in WAYS {
            assert!(run(format!("kleene grep {flags} {way} < f")) == expected, "{flags} {way}");
        }
    }
}

#[test]
fn a_late_nul_is_noticed_by_any_number_of_threads() {
    let text = ["hit\n", &"filler\n".repeat(700_000), "hit\0hit\n", &"hit\n".repeat(100_000)].concat();
    let dir = Dir::with(&[("d/f", text.as_bytes())]);
    let found = "(found \"\\0\" byte around offset 4900007)\n";
    for way in WAYS {
        dir.grep(&[
            (&format!("{way} hit d/f"), &format!("hit\nbinary file matches {found}")),
            (&format!("{way} -I hit d"), &format!("hit\nWARNING: stopped searching binary file after match {found}")),
            (&format!("{way} -c hit < d/f"), "100003\n"),
        ]);
    }
}

#[test]
fn one_very_long_line() {
    let text = ["short\n", &"y".repeat(40 << 20), "needle\nafter needle"].concat();
    let dir = Dir::with(&[("f", text.as_bytes())]);
    let expected = "2:41943046:needle\n3:41943059:needle\n";
    dir.check("cat f | kleene grep -nob needle", 0, expected);
    for way in WAYS {
        dir.check(&format!("kleene grep {way} -nob needle f"), 0, expected);
    }
}
