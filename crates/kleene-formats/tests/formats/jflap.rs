use kleene_formats::Format;

use crate::{automaton, cannot_write, check, fails, read, warns, write};

/// Two states on lines 2 and 3, and `rest` from line 4.
fn file(kind: &str, rest: &str) -> String {
    format!(
        "<structure><type>{kind}</type><automaton>\n\
         <state id='5' name='p'><x>1.0</x><y>2.0</y><initial/><output>x</output></state>&#13;\n\
         <state id='2' name='q'><x>3.0</x><y>4.0</y><final/></state>\n{rest}</automaton></structure>"
    )
}

fn reads(label: &str) -> String {
    format!("<transition><from>5</from><to>2</to><read>{label}</read><transout>y</transout></transition>\n")
}

fn fa(label: &str) -> String {
    file("fa", &reads(label))
}

fn re(expression: &str) -> String {
    format!("<structure><type>re</type>\n<expression>{expression}</expression></structure>")
}

/// A JFLAP 8 file over `a` and `if`, with one transition on line 2.
pub fn eight(label: &str) -> String {
    let [p, q] = ["<name>p</name><id>0</id>", "<name>q</name><id>1</id>"];
    format!(
        "<structure type='editor_panel'><structure type='transition_graph'><structure type='fsa'>\
         <structure type='transition_set'>\n<fsa_trans><input>{label}</input><from>{p}</from><to>{q}</to></fsa_trans></structure>\
         <structure type='input_alph'><symbol>a</symbol><symbol>if</symbol></structure>\
         <structure type='state_set'><state>{p}</state><state>{q}</state></structure>\
         <structure type='start_state'><state>{p}</state></structure>\
         <structure type='final_states'><state>{q}</state></structure></structure></structure></structure>"
    )
}

#[test]
fn labels_mean_what_they_do_in_jflap() {
    check(&fa(""), ">p *q ; p--q");
    check(&fa("&lt;"), ">p *q ; p-<-q");
    check(&fa("<![CDATA[&]]>"), ">p *q ; p-&-q");
    check(&fa(" "), ">p *q ; p- -q");
    check(&fa("ab"), ">p *q p.1 ; p-a-p.1 p.1-b-q");
    check(&fa("[0-9]"), ">p *q ; p-[0-9]-q");
    warns(&fa("a,b"), ">p *q p.1 p.2 ; p-a-p.1 p.1-,-p.2 p.2-b-q", 4, "one transition for each letter");
    warns(&fa("λ"), ">p *q ; p-λ-q", 4, "leave the label empty");
    warns(&fa("[a-cx-z]"), ">p *q ; p-[a-c]-q", 4, "read as `[a-c]`");
    warns(&fa("[9-0]"), ">p *q ;", 4, "backwards");
}

#[test]
fn states() {
    check("<structure><type>fa</type><state id='3'><initial/><final/></state></structure>", ">*q3 ;");
    warns(&file("fa", "<state id='7' name='p'/>"), ">p *q p.1 ;", 4, "two states are called `p`");
    warns(&file("fa", "<state id='7'><initial/></state>"), "p *q >q7 ;", 4, "one initial state");
    assert_eq!(read(fa("a")).unwrap().positions, Some(vec![(1.0, 2.0), (3.0, 4.0)]));
    assert_eq!(read(fa("ab")).unwrap().positions, None);
}

#[test]
fn other_kinds() {
    check(&file("moore", &reads("a")), ">p/x *q/ ; p-a-q");
    check(&file("mealy", &reads("coin")), ">p *q ; p-coin/y-q");
    warns(&file("mealy", &(reads("a") + &reads("a").replace('y', "z"))), ">p *q ; p-a/y-q", 5, "only the first");
    check(&re("(a+b)**c+!"), "math:(a+b)*c+ε");
    warns(&re("a|b"), "math:a\\|b", 2, "`|` is read as a letter");
    check(&eight("ifa"), ">p *q p.1 ; p-if-p.1 p.1-a-q");
    check(&eight(""), ">p *q ; p--q");
    warns(&eight("a*"), ">p *q p.1 ; p-a-p.1 p.1-*-q", 2, "not a regular expression");
    assert_eq!(read(eight("a")).unwrap().format, Format::Jflap8);
}

#[test]
fn errors() {
    fails(file("lsystem", ""), 1, "not `lsystem`");
    fails(eight("a").replace("'fsa'", "'pda'"), 1, "a pushdown automaton");
    fails("<html></html>", 1, "not JFLAP's");
    fails(fa("a").replace("<initial/>", ""), 1, "no initial state");
    fails(fa("a").replace("<to>2", "<to>9"), 4, "no state has the id `9`");
    fails(fa("a").replace("</read>", ""), 4, "not valid XML");
    fails(file("fa", "<state id='2'/>"), 4, "two states have the id");
    fails(file("mealy", &reads("")), 4, "ε-move");
    fails(format!("<!DOCTYPE structure [<!ENTITY e 'a'>]>{}", fa("&e;")), 4, "entity `e`");
    fails(fa("<state id='7' name='&e;'/>"), 4, "entity `e`");
    fails("<a>".repeat(100_000), 1, "nested");
    fails(re("a+"), 2, "operand is missing");
    fails(re(&"(".repeat(100_000)), 2, "nested");
    cannot_write("-> p\np if -> p", Format::Jflap, "string of letters");
    cannot_write("-> p\np \"\\u{1}\" -> p", Format::Jflap, "XML");
    cannot_write("math:a&b", Format::Jflap, "intersection");
}

#[test]
fn written_states_stand_apart_from_left_to_right() {
    let model = read("start: a\naccept: d\nstates: a b c d e\na 0 -> b c\nc 0 -> d").unwrap().model;
    let document = read(write(&model, Format::Jflap).unwrap()).unwrap();
    let at = document.positions.unwrap();
    assert!(at[0].0 < at[1].0.min(at[2].0) && at[2].0 < at[3].0 && automaton(document.model).state_count() == 5);
    assert!((0..5).all(|a| (0..a).all(|b| (at[a].0 - at[b].0).hypot(at[a].1 - at[b].1) >= 100.0)));
}
