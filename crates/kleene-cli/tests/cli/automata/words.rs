//! `words`.

use serde_json::json;

use super::dir;

#[test]
fn listing() {
    let dir = dir(&[]);
    dir.check("kleene words even-ones.txt --max-length 2", 0, "\n0\n00\n11\n");
    dir.check("kleene words even-ones.txt --length 2", 0, "00\n11\n");
    dir.check("kleene words 're:[a-z]*' --length 30 --limit 1", 0, "a".repeat(30) + "\n");
    dir.check("kleene words 're:[x-z]+' --limit 4", 0, "x\ny\nz\nxx\n");
    dir.check("kleene words words:b,ab,a", 0, "a\nb\nab\n");
    dir.check("kleene words 'math:<if><fi>'", 0, "if fi\n");
    dir.check(r"kleene words 're:a\nb'", 0, "\"a\\nb\"\n");
    dir.check("kleene words math:∅ --max-length 1000000000000", 0, "");
    dir.json(r"kleene words --json 're:|\n'", 0, &[json!({"word": ""}), json!({"word": "\n"})]);
    dir.fails("kleene words even-ones.txt", 2, "infinite; give --max-length");
}

#[test]
fn a_closed_pipe_is_quiet() {
    dir(&[]).check("kleene words 're:[a-z]+' --max-length 50 | head -n 2", 0, "a\nb\n");
}

#[test]
fn counting() {
    let dir = dir(&[]);
    dir.check("kleene words even-ones.txt --count --length 101", 0, format!("{}\n", 1u128 << 100));
    dir.check("kleene words even-ones.txt --count --max-length 3", 0, "8\n");
    dir.check("kleene words 're:a{0,100}|a' --count", 0, "101\n");
    dir.json("kleene words even-ones.txt --count --json", 0, &[json!({"count": "infinite"})]);
    dir.fails("kleene words even-ones.txt --count --length 1000000000000 --max-memory 1M", 3, "--max-");
}

#[test]
fn sampling_is_even_and_repeatable() {
    let dir = dir(&[]);
    let sample = |seed| dir.output(&format!("kleene words 're:a[a-c]|bb' --sample 4000 --length 2 --seed {seed}"), 0);
    let words = sample(7);
    assert!(words == sample(7) && words != sample(8));
    let counts = ["aa", "ab", "ac", "bb"].map(|word| words.lines().filter(|&line| line == word).count());
    assert!(counts.iter().sum::<usize>() == 4000 && counts.iter().all(|n| (850..1150).contains(n)), "{counts:?}");
    dir.fails("kleene words re:aa --sample 1 --length 3", 1, "no word of length 3");
    dir.fails("kleene words re:aa --sample 1", 2, "--length");
}
