//! `op`.

use super::{HUGE, dir};

#[test]
fn every_operation() {
    let dir = dir(&[("x", b"not a source")]);
    for (arguments, expected) in [
        ("union re:a re:b", "re:a|b"),
        ("intersection 're:a.' 're:.b'", "re:ab"),
        ("difference 're:a*' 're:(aa)*'", "re:a(aa)*"),
        ("symmetric-difference 're:a|b' 're:b|c'", "re:a|c"),
        ("concat 're:a*' re:b", "re:a*b"),
        ("left-quotient 're:abc|bd' re:a", "re:bc"),
        ("right-quotient 're:abc|bd' re:c", "re:ab"),
        ("complement even-ones.txt", "re:0*1(0|10*1)*"),
        ("complement --alphabet ab 'math:a*'", "re:a*b[ab]*"),
        ("star re:ab", "re:(ab)*"),
        ("reverse ends-in-ab.txt", "re:ba[ab]*"),
        ("prefixes re:abc", "re:|a|ab|abc"),
        ("suffixes re:abc", "re:|c|bc|abc"),
        ("homomorphism 're:a*bc=' --map a=xy --map b= --map ==ε", "re:(xy)*c"),
        ("homomorphism 'math:<if><fi>' --map 'if=do it'", "math:<do><it><fi>"),
        ("inverse-homomorphism 're:(01)*' --map a=0 --map b=1 --map c=01", "re:(ab|c)*"),
        ("substitution math:abcd --map 'a=x' --map 'b=re:z+' --map c=ends-in-ab.txt --map d=", "re:xz+[ab]*ab"),
        ("substitution --alphabet ab math:ab --map 'a=0*+1'", "re:(0*|1)b"),
        ("intersection 'math:~a' 're:a|b'", "re:b"),
    ] {
        dir.language(&format!("kleene op {arguments}"), expected);
    }
}

#[test]
fn wrong_use() {
    let dir = dir(&[]);
    for (arguments, words) in [
        ("union re:a", "union takes two operands"),
        ("star re:a re:b", "star takes one operand"),
        ("star re:a --map a=b", "star takes no --map"),
        ("homomorphism re:a", "needs a --map"),
        ("homomorphism re:a --map a", "like a=xy"),
        ("homomorphism re:a --map a=b --map a=c", "two images"),
        ("substitution re:a --map a=absent.txt", "absent.txt: No such file"),
        ("onion re:a re:b", "union"),
        ("reverse edges.txt", "accepts no language"),
        ("union - -", "only once"),
    ] {
        assert_eq!(dir.fails(&format!("kleene op {arguments}"), 2, words), "");
    }
    dir.fails("kleene op homomorphism re:ab --map a=x,b=y", 0, "repeat --map");
    dir.fails("kleene op homomorphism re:ab --map c=x", 0, "not in the alphabet");
    dir.fails(&format!("kleene op complement {HUGE} --max-steps 1e5"), 3, "100000 steps; raise it with --max-steps");
}
