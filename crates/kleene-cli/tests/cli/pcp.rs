//! `kleene pcp`.

use crate::Dir;

#[test]
fn the_three_answers() {
    let dir = Dir::with(&[]);
    let solved = "solvable with 4 tiles: 2 1 2 0\n|bba|ab|bba|a  |\n|bb |aa|bb |baa|\n";
    dir.check("kleene pcp a/baa ab/aa bba/bb", 0, solved);
    dir.check("kleene pcp --first 0 a/baa ab/aa bba/bb", 1, "unsolvable: no tile can come first\n");
    let unknown = dir.fails("kleene pcp 100/1 0/100 1/0 --max-steps 5000", 3, "raise it with --max-steps");
    assert!(unknown.starts_with("unknown: no solution has "), "{unknown}");
}

#[test]
fn json() {
    let dir = Dir::with(&[]);
    let fields = |arguments: &str| {
        let output = dir.run(&format!("kleene pcp --json {arguments}"));
        let object: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
        format!("{} {} {:?}", object["solvable"], object["solution"], output.status.code())
    };
    assert_eq!(fields("a/ ε/aa --first 1"), "true [1,0,0] Some(0)");
    assert_eq!(fields("aa/a"), "false null Some(1)");
    assert_eq!(fields("100/1 0/100 1/0 --max-memory 1K"), "null null Some(3)");
}

#[test]
fn tiles_come_from_files() {
    let dir = Dir::with(&[("in/tiles", b"# two tiles\nfirst: 1\nq1 x / x\nq0 / q0 q1\n"), ("bad", b"a/b\nab\n")]);
    for script in ["kleene pcp in/tiles", "kleene pcp - < in/tiles", "kleene pcp -f in/tiles"] {
        dir.check(script, 0, "solvable with 2 tiles: 1 0\n|q0   |q1 x|\n|q0 q1|x   |\n");
    }
    dir.fails("kleene pcp bad", 2, "bad:2: a tile is TOP/BOTTOM");
    dir.fails("kleene pcp missing", 2, "expected tiles as TOP/BOTTOM, or a file of them: missing");
    dir.fails("kleene pcp a/b '#'", 2, "'#': a tile is TOP/BOTTOM");
    dir.fails("kleene pcp -", 2, "there are no tiles");
    dir.fails("kleene pcp a/a --first 1", 2, "there is no tile 1");
}
