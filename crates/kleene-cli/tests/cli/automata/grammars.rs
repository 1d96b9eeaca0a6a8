use serde_json::json;

use super::dir;

#[test]
fn every_conversion_reads_back_as_the_same_language() {
    let dir = dir(&[("dyck", "S -> aSbS | T\nT -> ε | U\nU -> aU".as_bytes())]);
    let words = "\nab\naabb\nabab\n";
    for target in
        ["grammar", "cnf", "gnf", "no-useless", "no-epsilon", "no-unit", "pda", "final-state", "empty-stack", "both"]
    {
        for format in ["text", "json"] {
            let script = format!("kleene convert dyck --to {target} --format {format} | kleene words - --max-length 4");
            dir.check(&script, 0, words);
        }
    }
    for flags in ["--to cnf --steps", "--to gnf --steps --json", "--format nltk", "--format jflap"] {
        dir.check(&format!("kleene convert dyck {flags} 2>notes | kleene words - --max-length 4"), 0, words);
    }
    dir.language(
        "kleene convert ends-in-ab.txt --to cnf | kleene op intersection - 're:a?b?' | kleene convert - --to regex",
        "re:ab",
    );
    dir.language("kleene convert 're:(ab)*c' --to grammar | kleene convert - --to min", "re:(ab)*c");
    dir.fails("kleene convert dyck --to dfa", 2, "undecidable");
}

#[test]
fn operations_give_grammars_or_name_the_closure_property() {
    let dir = dir(&[]);
    for (operation, words) in [
        ("union anbn.txt re:c", ",c,ab,aabb"),
        ("concat re:c anbn.txt", "c,cab"),
        ("star anbn.txt", ",ab,aabb,abab"),
        ("reverse anbn.txt", ",ba,bbaa"),
        ("intersection 'math:ΣΣ' anbn.txt", "ab"),
        ("difference anbn.txt re:ab", ",aabb"),
        ("right-quotient anbn.txt re:b", "a,aab"),
        ("left-quotient anbn.txt re:aa", "bb,abbb"),
        ("prefixes anbn.txt", ",a,aa,ab,aaa,aab,aaaa,aaab,aabb"),
        ("homomorphism anbn.txt --map a=xyz --map b=", ",xyz"),
        ("inverse-homomorphism anbn.txt --map x=aa --map y=b", ",xyy"),
        ("substitution re:xc --map x=anbn.txt", "c,abc"),
    ] {
        dir.check(
            &format!("kleene op {operation} | kleene words - --max-length 4"),
            0,
            words.replace(',', "\n") + "\n",
        );
    }
    dir.fails("kleene op intersection anbn.txt brackets-pda.txt", 2, "not closed under intersection");
    dir.fails("kleene op difference 're:a*' anbn.txt", 2, "not closed under difference");
}

#[test]
fn comparisons_are_exact_where_they_can_be() {
    let finite = "S -> AA | SE\nA -> a | b\nE -> ε";
    let dir = dir(&[("right", b"S -> aS | b"), ("left", b"S -> Ab | b\nA -> Aa | a"), ("finite", finite.as_bytes())]);
    let long = "'re:[ab]{0,38}'";
    for (script, status, holds, witness) in [
        ("equiv right left", 0, json!(true), json!(null)),
        ("equiv finite 're:[ab]{2}'", 0, json!(true), json!(null)),
        ("subset words:ab,aabb anbn.txt", 0, json!(true), json!(null)),
        ("subset finite anbn.txt", 1, json!(false), json!("aa")),
        (&format!("subset anbn.txt {long}"), 1, json!(false), json!("a".repeat(20) + &"b".repeat(20))),
        (&format!("equiv anbn.txt {long}"), 1, json!(false), json!("a")),
        ("equiv anbn.txt brackets-pda.txt", 1, json!(false), json!("()")),
        ("equiv anbn.txt anbn.txt --max-length 9", 3, json!(null), json!(null)),
    ] {
        dir.json(&format!("kleene {script} --json"), status, &[json!({"holds": holds, "witness": witness})]);
    }
}

#[test]
fn facts_and_runs() {
    let endless = "kind: pda\nstart: p\nstack: Z\naccept: q\nδ(p, ε, ε) = (p, A)\nδ(p, a, A) = (q, ε)";
    let dir = dir(&[("endless", endless.as_bytes()), ("useless", b"S -> AB | a\nA -> aA\nB -> b\nC -> c")]);
    let facts = json!({"kind": "grammar", "empty": false, "finite": true, "unproductive": ["A"], "unreachable": ["C"]});
    dir.json("kleene info useless --json", 0, &[facts]);
    dir.json("kleene info useless --json --ambiguity", 0, &[json!({"ambiguous": false})]);
    dir.json("kleene info anbn.txt --json --ambiguity", 3, &[json!({"ambiguous": null, "max_length": 16})]);
    dir.json("kleene info endless --json", 0, &[json!({"kind": "pda", "states": 2, "deterministic": false})]);
    let verdicts = ["accept", "reject"].map(|verdict| json!({"verdict": verdict}));
    dir.json("kleene run endless a aa --json", 1, &verdicts);
    dir.json("kleene run endless a --accept empty-stack --json", 1, &verdicts[1..]);
    dir.fails("kleene run anbn.txt --accept empty-stack", 2, "pushdown");
    dir.fails("kleene words anbn.txt", 2, "infinite");
    for (arguments, start) in
        [("anbn.txt ab --trees 1", "<svg"), ("anbn.txt ab --format dot", "graph"), ("endless a", "<svg")]
    {
        assert!(dir.output(&format!("kleene draw {arguments}"), 0).contains(start), "{arguments}");
    }
}
