//! Turing machines in Kleene's text and JSON, and in the files of five other tools.

use kleene_formats::{Format, Model, starting_tapes};
use kleene_tm::{Extent, Machine, Read, Role, RunOptions, Write};

use crate::{cannot_write, check, fails, read, warns};

/// The start, the blank, the way to accept and the states with roles, then the transitions.
pub fn describe(machine: &Machine) -> String {
    let symbol = |it| machine.symbol_name(it);
    let mut text = format!("{} [{}] {:?}", machine.name(machine.start()), symbol(0), machine.acceptance());
    if machine.extent() != Extent::TwoWay {
        text += &format!(" {:?}", machine.extent());
    }
    text.extend(
        [machine.left_marker(), machine.right_marker()].into_iter().flatten().map(|it| format!(" {}", symbol(it))),
    );
    let roles = machine.states().filter(|&it| machine.role(it) != Role::Plain);
    text.extend(roles.map(|it| format!(" {}={:?}", machine.name(it), machine.role(it))));
    for it in machine.transitions() {
        text += &format!("; {}", machine.name(it.from));
        for action in &it.actions {
            let read = match &action.read {
                Read::Symbol(only) => symbol(*only).into(),
                Read::Except(others) => format!("!{}", others.iter().map(|&it| symbol(it)).collect::<String>()),
            };
            let write = if let Write::Symbol(written) = action.write { symbol(written) } else { "=" };
            text += &format!(" {read}/{write}{}", &format!("{:?}", action.movement)[..1]);
        }
        text += &format!(" {}", machine.name(it.to));
    }
    text
}

/// The verdict, state, steps and first tape on an input as a user would type it.
fn run(file: &str, input: &str) -> String {
    let document = read(file).unwrap();
    let Model::Machine(machine) = &document.model else { panic!("not a machine") };
    let input = starting_tapes(machine, document.format, &[input]);
    let outcome = machine.run(&input, RunOptions::new().max_steps(1000_u32)).unwrap();
    let at = &outcome.configuration;
    let cells = at.tapes[0].cells(1000).unwrap();
    let tape: String = cells
        .into_iter()
        .map(|it| if machine.symbols().contains(&it) { machine.symbol_name(it) } else { "?" })
        .collect();
    format!("{} {} {} {tape}", outcome.verdict, machine.name(at.state), at.steps)
}

#[test]
fn spellings_of_one_machine() {
    for rules in [
        "δ(p, a) = (p, b, R)\nδ(p, _) = {(q, _, L)}",
        "(p,a) -> (p,b,R)\n(p,_) -> (q,L)",
        "p a -> p b R  # on we go\np _ -> q L",
        "p, a → p, b, >\np, _ → q, ⊔, <",
        "p a/b,R -> p\np _ ; _ , L -> q",
        "δ  a  _\np (p, b, R) (q,_,L)\nq - -",
        "| state | a | _ |\n|---|---|---|\n| p | p b R | (q, _, L) |",
    ] {
        check(&format!("start: p\naccept: q\n{rules}"), "p [_] OnEntry q=Accept; p a/bR p; p _/_L q");
    }
    for rule in [
        "δ(p, a, _) = (q, x, y, R, S)",
        "δ(p, (a, _)) = (q, (x, R), (y, S))",
        "p a _ -> q x y R S",
        "p a/x,R | _/y,S -> q",
    ] {
        check(&format!("start: p\n{rule}"), "p [_] Never; p a/xR _/yS q");
    }
    check(r#"{"start": "p", "transitions": [["p", [null], "q", [null], ["S"]]]}"#, "p [_] Never; p !/=S q");
}

#[test]
fn symbols_wildcards_and_defaults() {
    check("start: p\nδ(p, #) = (q_accept, (, R)", "p [_] OnEntry q_accept=Accept; p #/(R q_accept");
    check("start: p\np # -> p # R", "p [_] Never; p #/#R p");
    check("start: p\np * -> p R\np a|b -> q x L", "p [_] Never; p !ab/=R p; p a/xL q; p b/xL q");
    check("start: p\np [^a _] -> p * R\np b -> q L", "p [_] Never; p !_a/=R p; p b/bL q");
    check("start: p\nalphabet: 1 *\np * -> p * R", "p [_] Never; p */*R p");
    check("kind: lba\nstart: p\nleft marker: ⊢\nright marker: ⊣\nprint: p", "p [_] Never Bounded ⊢ ⊣ p=Print");
    warns("start: p\nδ(p, B) = (p, 1, R)", "p [B] Never; p B/1R p", 2, "taken for the blank");
    warns("start: p\nδ(p, 1) = (p, *, R)", "p [_] Never; p 1/1R p", 2, "writes back");
    fails("kind: tm\nstart: p\np a -> q b X", 3, "not a rule");
    fails("start: p\ntapes: 2\np a -> q b R", 3, "number of tapes is 2");
    fails("start: p\naccept: q\nreject: q", 3, "only one of");
    fails("start: p\ntapes: 99999999999", 1, "from 1 to 1024");
    fails(format!("kind: tm\nstart: p\np {}-> p {}", "a|b ".repeat(40), "R ".repeat(40)), 3, "spelling out");
    // An automaton may have states that are called like moves.
    check("start: S\naccept: R\nS a -> S L R", ">S *R L ; S-a-S S-a-R S-a-L");
}

#[test]
fn the_samples_do_what_they_say() {
    let sample =
        |name| std::fs::read_to_string(format!("{}/../../samples/{name}.txt", env!("CARGO_MANIFEST_DIR"))).unwrap();
    assert_eq!(run(&sample("increment-tm"), "1011"), "accept done 8 1100");
    for (name, yes, no) in [("palindromes-tm", "abba", "abab"), ("squares-ntm", "abab", "abba")] {
        assert!(
            run(&sample(name), yes).starts_with("accept") && run(&sample(name), no).starts_with("reject"),
            "{name}"
        );
    }
}

#[test]
fn morphett() {
    let file = "; $INITIAL_TAPE: a b\n0 a x r *\n* b y r 1\n1 * * l 2 !\n2 y z * HALT-ok\nHALT-ok * * r 0\n";
    assert_eq!(read(file).unwrap().input.as_deref(), Some("a b"));
    assert_eq!(run(file, "abb"), "halt HALT-ok 4 xzb");
    assert_eq!(run(file, "a b"), "halt halt 2 x_b");
    assert_eq!(run(file, "a *b"), "halt HALT-ok 3 a_z");
    warns("0 a a r halt\n0 a b l halt", "0 [_] Never; 0 a/bL halt; 0 !a/=S halt", 2, "replaces");
    fails("; c\n0 a a r 0\n0 b b", 3, "not a rule");
}

#[test]
fn turingmachine_io() {
    let head = "blank: ' '\nstart state: a\n";
    let table = "synonyms:\n  stop: {L: c}\ntable:\n  a: &row\n    [0, ',']: R\n    1: {write: 0, R}\n  b:\n    <<: *row\n    1: stop\n  c:\n";
    let expected = "a [ ] Never; a 1/0R a; a 0/0R a; a ,/,R a; b 1/1L c; b 0/0R b; b ,/,R b";
    check(&format!("{head}{table}"), expected);
    let saved = |program: &str| format!("name: n\nsource code: |\n  {}\n", program.replace('\n', "\n  "));
    check(&saved(&format!("{head}{table}")), expected);
    assert_eq!(read(format!("input: 0101\n{head}{table}")).unwrap().input.as_deref(), Some("0101"));
    fails(saved(&format!("{head}table:\n  a:\n    0: {{R: b}}")), 7, "`b` is not in the table");
    fails(format!("{head}table:\n  a:\n    ab: R"), 5, "not one character");
    let levels = (1..30).map(|n| format!("k{n}: &k{n} [{}]\n", format!("*k{}, ", n - 1).repeat(9)));
    fails(format!("{head}table:\nk0: &k0 x\n{}", levels.collect::<String>()), 11, "aliases");
    fails(format!("{head}table:\n  {}", "- ".repeat(100_000)), 4, "nested");
    assert!(read(format!("{head}table: {}", "[".repeat(100_000))).is_err());
}

#[test]
fn turingmachinesimulator_com() {
    let file = "// c\nname: n\ninit: p\naccept: p, q\n\np,a,_\np,b,a,>,-  // on\np,c,a\nr,c,a,<,<\n";
    check(file, "p [_] OnHalt p=Accept q=Accept; p a/bR _/aS p; p c/cL a/aL r");
    assert_eq!([run(file, "a"), run(file, "ac")], ["accept p 1 b", "reject r 2 bc"]);
    fails("init: p\np,a\np,a,R", 3, "not a move");
    fails("init: p\np,a", 2, "second line");
}

#[test]
fn busy_beavers() {
    assert_eq!(run("1RB1LB_1LA1RZ", ""), "halt Z 6 1111");
    check("# c\n1RB---_0LA1RH  a remark", "A [0] Never; A 0/1R B; B 0/0L A; B 1/1R H");
    fails("1RB1LB_1LA1RZ\n1RZ1RZ", 2, "lists 2 machines");
    fails("1RB1LB_1LA", 1, "state B");
    fails("1RB2LB_1LA1RZ", 1, "writes 2");
}

/// Copies the first symbol over the first `c`, inside a block, and leaves the block where the block has no move.
pub const BLOCKS: &str = "<structure><type>turingbb</type><automaton>
<block id='0' name='copy'><tag>Copy</tag><initial/></block>
<block id='1' name='end'><tag>Machine1</tag><final/></block>
<transition block='true'><from>0</from><to>1</to><read/></transition>
<Copy><state id='0'><initial/></state><state id='1'/><state id='2'><final/></state>
<transition><from>0</from><to>1</to><read>a,b}w</read><write>~</write><move>R</move></transition>
<transition><from>1</from><to>1</to><read>!c</read><write>~</write><move>R</move></transition>
<transition><from>1</from><to>2</to><read>c</read><write>w</write><move>R</move></transition>
</Copy><Machine1/></automaton></structure>
";

#[test]
fn jflap_blocks_and_variables() {
    assert_eq!(run(BLOCKS, "bac"), "accept end 4 bab");
    assert_eq!(run(BLOCKS, "acc"), "reject copy.q2[w=a] 2 aac");
    assert_eq!(run(BLOCKS, ""), "accept end 1 ");
    fails(BLOCKS.replace("<state id='1'/>", "<block id='1'><tag>Copy</tag></block>"), 5, "contains itself");
    let uses = |n: u32| format!("<block id='0'><tag>B{n}</tag><initial/></block><block id='1'><tag>B{n}</tag></block>");
    let doubling = (0..40).rev().fold(String::new(), |inner, n| format!("{}<B{n}>{inner}</B{n}>", uses(n)));
    fails(format!("<structure><type>turing</type>{doubling}</structure>"), 1, "more than 100000 states");
    fails(BLOCKS.replace("<move>R</move>", ""), 6, "needs a move");
}

#[test]
fn conversions_carry_the_input_and_the_positions() {
    let convert = |file: &str, format| {
        let (document, mut written) = (read(file).unwrap(), Vec::new());
        document.write(format, &mut written).unwrap();
        (read(written).unwrap(), document.caveats(format).join("\n"))
    };
    let file = "; $INITIAL_TAPE: 1 1\n0 1 1 r 0\n0 _ 1 l halt";
    for format in [Format::Text, Format::Json, Format::Morphett, Format::Tmio] {
        assert_eq!(convert(file, format).0.input.as_deref(), Some("1_1"), "{format}");
    }
    assert!(convert(file, Format::Tmsim).1.contains("no default input"));
    assert!(convert(&file.replace("1 1\n", "1*1\n"), Format::Text).1.contains("left out"));
    let drawn = "<structure><type>turing</type><state id='0'><x>1.5</x><y>2</y><initial/></state></structure>";
    assert_eq!(convert(drawn, Format::Jflap).0.positions, Some(vec![(1.5, 2.0)]));
    cannot_write("start: p\np a b -> p R R", Format::Morphett, "2 tapes");
    cannot_write("start: p\np a -> p R\np a -> p L", Format::Tmio, "nondeterministic");
    cannot_write("start: p\ntape: one-way\np a -> p R", Format::Jflap, "two-way");
}
