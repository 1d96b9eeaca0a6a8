//! `kleene lambda`.

use crate::Dir;

#[test]
fn normal_forms_read_back() {
    let dir = Dir::with(&[("double.lambda", "double = λn.\n  add n n\ndouble 1\n".as_bytes())]);
    dir.check("kleene lambda double.lambda", 0, "λf.λx.f (f x)\n# 7 steps; the numeral 2\n");
    dir.check("kleene lambda --trace 'K a b' | kleene lambda -", 0, "a\n# 0 steps\n");
    dir.check("kleene lambda 'I false'", 0, "λt.λf.f\n# 1 step; the numeral 0; the boolean false\n");
    dir.check("kleene lambda --no-prelude 'K a b'", 0, "K a b\n# 0 steps\n");
    dir.check("kleene lambda --show-prelude | head -n 1", 0, "I = λx. x\n");
}

#[test]
fn orders_and_traces() {
    let dir = Dir::with(&[]);
    let trace = "# 0: (λx.y) ((λx.x) z)\n# 1: (λx.y) z\n# 2: y\ny\n# 2 steps\n";
    dir.check(r"kleene lambda --trace --order applicative '(\x.y) (I z)'", 0, trace);
    let output = dir.run(r"kleene lambda --trace --json '(\x y.x) y'");
    let object: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!([&object["normal_form"], &object["steps"], &object["trace"][1]], [r"\y1.y", "1", r"\y1.y"]);
}

#[test]
fn errors_and_budgets() {
    let dir = Dir::with(&[("bad", b"a = b\n(a\n")]);
    dir.fails("kleene lambda 'λx. x)'", 2, "<term>:1: column 6: this ) closes nothing\n  λx. x)\n       ^");
    dir.fails("kleene lambda bad", 2, "bad:2: column 1: this ( is never closed");
    dir.fails("kleene lambda missing.lambda", 2, "missing.lambda: No such file");
    dir.fails("kleene lambda 'λx.xx'", 0, "warning: xx is one free variable");
    let json = dir.fails("kleene lambda 'Y f' --json --max-steps 50", 3, "no normal form after 50 steps");
    assert!(json.contains(r#""normal_form":null"#) && json.contains(r#""steps":"50""#), "{json}");
    dir.fails("kleene lambda '9 9' --max-memory 1M", 3, "limit of 1M of memory");
    dir.fails("kleene lambda 99999999999", 3, "raise it with --max-memory");
}
