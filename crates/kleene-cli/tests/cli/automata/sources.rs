//! What all the verbs share: sources, Σ and messages.

use serde_json::json;

use super::dir;

#[test]
fn every_verb_names_the_file_and_the_line() {
    let dir = dir(&[]);
    for verb in ["run", "info", "equiv re:a", "subset re:a", "op star", "convert", "words", "draw"] {
        let output = dir.run(&format!("kleene {verb} submissions/03.txt"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.starts_with("submissions/03.txt:5: "), "{verb}: {message}");
    }
    dir.fails("kleene info - < submissions/03.txt", 2, "<stdin>:5: ");
    dir.fails("kleene info submissions", 2, "submissions: Is a directory");
    dir.fails("kleene info 'math:(a'", 2, "^");
}

#[test]
fn a_warning_has_its_place_and_does_not_stop_the_verb() {
    let jflap = "<structure><type>fa</type><automaton>\n<state id='0' name='q'><initial/><final/></state>\n\
                 <transition><from>0</from><to>0</to><read>a,b</read></transition>\n</automaton></structure>";
    let output = dir(&[("w.jff", jflap.as_bytes())]).fails("kleene run w.jff a,b", 0, "w.jff:3: warning: ");
    assert_eq!(output, "accept \"a,b\"\n");
}

#[test]
fn an_expression_without_its_prefix_gets_a_hint() {
    let dir = dir(&[]);
    dir.fails("kleene info '(a|b)*.'", 2, "write 're:(a|b)*.' (Rust syntax) or 'math:(a|b)*.'");
    dir.fails("kleene info regex:ab", 2, "write 're:ab'");
    dir.fails("kleene info 1RB1LB_1LA1RZ", 2, "for a Turing machine write tm:1RB");
    dir.fails("kleene info absent.jff", 2, "absent.jff: No such file");
}

#[test]
fn from_forces_the_format() {
    let dir = dir(&[]);
    dir.json("kleene info --json --from text even-ones.txt", 0, &[json!({"states": 2})]);
    dir.fails("kleene info --from json even-ones.txt", 2, "even-ones.txt:");
    dir.fails("kleene info --from pdf even-ones.txt", 2, "jflap");
}

#[test]
fn sigma_is_given_or_named_by_the_operands() {
    let dir = dir(&[]);
    dir.check("kleene words 'math:~a' --max-length 2", 0, "\naa\n");
    dir.check("kleene words 'math:~a' --max-length 1 --alphabet ab", 0, "\nb\n");
    dir.check("kleene words math:Σ --alphabet 'if,[0-1]' | sort", 0, "0\n1\nif\n");
    dir.check("kleene words 're:[^a]b' --alphabet abc", 0, "bb\ncb\n");
    dir.check("kleene words 're:.' --alphabet ab", 0, "a\nb\n");
    dir.check("kleene words 'math:Σ&~b' --alphabet '[a-c]'", 0, "a\nc\n");
    dir.check("kleene subset even-ones.txt 'math:Σ*'", 0, "subset\n");
    dir.json("kleene equiv --json 'math:¬∅' 're:a*|b'", 1, &[json!({"witness": "ab"})]);
}

#[test]
fn sigma_on_the_edges_of_a_gnfa() {
    let gnfa = "kind: gnfa\nstart: p\naccept: q\np aΣ -> q\n";
    let dir = dir(&[("open", gnfa.as_bytes()), ("declared", format!("alphabet: a c\n{gnfa}").as_bytes())]);
    dir.check("kleene words open --alphabet ab", 0, "aa\nab\n");
    dir.check("kleene equiv open 're:a[ab]'", 0, "re:a[ab]: equivalent\n");
    dir.check("kleene words declared", 0, "aa\nac\n");
    dir.check("kleene convert declared --alphabet abc | kleene words -", 0, "aa\nac\n");
}

#[test]
fn a_letter_outside_the_given_alphabet_is_an_error() {
    let dir = dir(&[]);
    for source in ["math:01", "'math:~1'", "re:01", "even-ones.txt", "edges.txt", "words:01"] {
        assert_eq!(dir.fails(&format!("kleene info --alphabet 0 {source}"), 2, "\"1\" is not in the --alphabet"), "");
    }
}
