//! `draw`.

use serde_json::json;

use super::dir;

#[test]
fn every_model_in_every_format() {
    let dir = dir(&[]);
    dir.check("kleene convert even-ones.txt --to gnfa -o gnfa", 0, "");
    for (source, label) in [("even-ones.txt", "odd"), ("edges.txt", "high"), ("gnfa", "odd"), ("re:ж", "ж")] {
        for (file, mark) in [("p.svg", "<svg"), ("p.dot", "digraph"), ("p.html", "<script")] {
            let picture = dir.output(&format!("kleene draw {source} -o {file} && cat {file}"), 0);
            assert!(picture.contains(mark) && picture.contains(label), "{source} {file}");
        }
    }
}

#[test]
fn svg_goes_to_standard_output_and_shows_the_word() {
    let dir = dir(&[]);
    let plain = dir.output("kleene draw even-ones.txt", 0);
    assert!(plain.contains("<svg") && plain != dir.output("kleene draw even-ones.txt 11", 0));
    dir.json("kleene draw even-ones.txt --json", 0, &[json!({"format": "svg", "file": null, "content": plain})]);
    dir.json("kleene draw even-ones.txt --json -o p.dot", 0, &[json!({"format": "dot", "file": "p.dot"})]);
}

#[test]
fn wrong_use() {
    let dir = dir(&[("old.svg", b"old")]);
    dir.fails("kleene draw even-ones.txt -o p.png", 2, "use .svg, .dot or .html");
    dir.fails("kleene draw even-ones.txt 11 -o p.dot", 2, "DOT does not show a run");
    dir.fails("kleene draw 're:a{20000}' -o old.svg", 2, "states");
    dir.check("cat old.svg", 0, "old");
}
