//! Inputs that are not plain UTF-8 lines.

use std::{ffi::OsStr, os::unix::ffi::OsStrExt};

use crate::Dir;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn byte_order_marks_and_encodings() {
    let long = format!("\u{feff}{}café\n", "😀 x\n".repeat(30_000));
    let dir = Dir::with(&[
        ("utf8", "\u{feff}café\n".as_bytes()),
        ("le", &utf16("\u{feff}x\ncafé\n", u16::to_le_bytes)),
        ("be", &utf16(&long, u16::to_be_bytes)),
        ("bare", &utf16("café\n", u16::to_le_bytes)),
        ("latin", b"caf\xe9\n"),
        ("patterns", &utf16("\u{feff}^café\r\n", u16::to_le_bytes)),
    ]);
    dir.grep(&[
        ("-b ^café utf8 le", "utf8:0:café\nle:2:café\n"),
        ("-n é be", "30001:café\n"),
        ("-cx '😀 x' < be", "30000\n"),
        ("-E utf-16le é bare", "café\n"),
        ("-E latin1 é latin le", "latin:café\nle:café\n"),
        ("-E none caf utf8", "\u{feff}café\n"),
        // ripgrep does not decode files of patterns.
        ("-f patterns utf8", "café\n"),
    ]);
}

#[test]
fn invalid_utf8_is_searched_and_printed_as_it_is() {
    let dir = Dir::with(&[("f", b"a\xffb\n")]);
    dir.check("kleene grep b f", 0, b"a\xffb\n");
    dir.check("kleene grep a.b f", 1, "");
    dir.check("kleene grep --no-unicode -c a.b f", 0, "1\n");
    dir.check(r"kleene grep -o '(?-u:\xFF)' f", 0, b"\xff\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_path_need_not_be_utf8() {
    let dir = Dir::with(&[]);
    std::fs::write(dir.path(OsStr::from_bytes(b"n\xff")), "x\n").unwrap();
    dir.check("kleene grep x", 0, b"n\xff:x\n");
    dir.check("kleene grep -f n* -H n*", 0, b"n\xff:x\n");
    dir.check("kleene grep --json x | head -n1", 0, "{\"type\":\"begin\",\"data\":{\"path\":{\"bytes\":\"bv8=\"}}}\n");
}

#[test]
fn crlf() {
    let dir = Dir::with(&[("f", b"ab\r\n\r\nb\nb")]);
    dir.grep(&[
        ("-n 'b$' f", "3:b\n4:b\n"),
        ("--crlf -n 'b$' f", "1:ab\r\n3:b\n4:b\r\n"),
        ("--crlf -n '^$' f", "2:\r\n"),
        ("--crlf -o 'a.*' f", "ab\r\n"),
        ("--crlf -bo -m2 '' f", "0:\r\n1:\r\n2:\r\n4:\r\n"),
        ("--crlf -c b f", "3\r\n"),
    ]);
}

#[test]
fn binary_files() {
    let late = ["first hit\n", &"filler\n".repeat(20_000), "\0\nlast hit\n"].concat();
    let dir = Dir::with(&[("d/early", b"one hit\nhit\0hit\n"), ("d/late", late.as_bytes())]);
    let notice = |offset| format!("binary file matches (found \"\\0\" byte around offset {offset})\n");
    let warning = "WARNING: stopped searching binary file after match (found \"\\0\" byte around offset 140010)\n";
    dir.grep(&[
        ("hit d/early", &notice(11)),
        ("hit < d/early", &notice(11)),
        ("-a hit d/early", "one hit\nhit\0hit\n"),
        ("-c hit d/early", "2\n"),
        ("-c hit < d/early", "3\n"),
        ("hit d/late", "first hit\nlast hit\n"),
        ("hit < d/late", &format!("first hit\n{}", notice(140_010))),
        ("hit d", &format!("d/late:first hit\nd/late: {warning}")),
        ("-l hit d", "d/late\n"),
        ("--binary one d", &format!("d/early: {}", notice(11))),
        (r"-ac '\x00' d/early", "1\n"),
        // ripgrep stops at the context line and reports no match.
        ("-B1 ^hit d/early", &notice(11)),
    ]);
    dir.check("kleene grep -c hit d", 1, "");
    dir.check("kleene grep miss d/early", 1, "");
    dir.fails(r"kleene grep 'a\x00' d/early", 2, "--text");
}
