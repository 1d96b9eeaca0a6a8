//! Directories, and the filters on their files.

use crate::Dir;

#[test]
fn filters() {
    let hit: &[u8] = b"hit\n";
    let dir = Dir::with(&[
        (".git/config", b""),
        (".gitignore", b"*.log\n"),
        (".rgignore", b"skipped\n"),
        (".secret", hit),
        ("a.rs", hit),
        ("b.log", hit),
        ("skipped", hit),
        ("sub/c.py", hit),
        ("z.bin", b"\0hit\n"),
    ]);
    std::os::unix::fs::symlink("a.rs", dir.path("link")).unwrap();
    for (flags, expected) in [
        ("", "a.rs sub/c.py"),
        (".", "./a.rs ./sub/c.py"),
        ("--hidden", ".secret a.rs sub/c.py"),
        ("--no-ignore", "a.rs b.log skipped sub/c.py"),
        ("--no-ignore --ignore", "a.rs sub/c.py"),
        ("--no-ignore-vcs", "a.rs b.log sub/c.py"),
        ("-uuu", ".secret a.rs b.log skipped sub/c.py z.bin"),
        ("-g '*.py'", "sub/c.py"),
        ("-g '!sub'", "a.rs"),
        ("--iglob '*.RS'", "a.rs"),
        ("-t py", "sub/c.py"),
        ("-T py", "a.rs"),
        ("--type-add 'mine:a.*' -t mine", "a.rs"),
        ("--max-depth 1", "a.rs"),
        ("-L", "a.rs link sub/c.py"),
        ("--sortr path", "sub/c.py a.rs"),
        ("b.log sub", "b.log sub/c.py"),
    ] {
        dir.check(&format!("kleene grep -l --sort path hit {flags}"), 0, expected.replace(' ', "\n") + "\n");
    }
    dir.check("kleene grep --files --sort path", 0, "a.rs\nsub/c.py\nz.bin\n");
    dir.fails("kleene grep -g '*.none' hit", 2, "no file was searched");
    dir.check("kleene grep hit > out; sort out", 0, "a.rs:hit\nsub/c.py:hit\n");
}

#[test]
fn threads_keep_each_file_together() {
    let dir = Dir::with(&[]);
    let mut expected = Vec::new();
    // Among them a file whose results outgrow a thread's buffer, and one large enough for all threads.
    for (file, lines) in (1..40).chain([600_000, 1_100_000]).enumerate() {
        std::fs::write(dir.path(format!("{file}")), "hit\n".repeat(lines)).unwrap();
        expected.push((1..=lines).fold(format!("{file}"), |text, line| text + &format!("\n{line}:hit")));
    }
    let output = String::from_utf8(dir.run("kleene grep -j4 --heading -n hit").stdout).unwrap();
    let mut files: Vec<_> = output.trim_end().split("\n\n").collect();
    files.sort();
    expected.sort();
    assert!(files == expected);
}
