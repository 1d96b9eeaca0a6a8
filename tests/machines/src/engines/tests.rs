use std::ops::ControlFlow;

use kleene_automata::Budget;
use kleene_choices::Seeded;
use kleene_tm::{
    Acceptance, Action, Engine, Extent, Input, Limit, MachineBuilder, Move, Read, Role, RunOptions, Verdict, Write,
};

fn seeds(count: u64, check: fn(&mut Seeded) -> Result<(), String>) {
    for seed in 0..count {
        check(&mut Seeded::new(seed)).unwrap_or_else(|fault| panic!("seed {seed}:\n{fault}"));
    }
}

#[test]
fn the_interpreter_agrees() {
    seeds(400, super::check_interpreter);
}

#[test]
fn native_code_agrees() {
    seeds(100, super::check_native);
}

#[test]
fn sweeps_agree() {
    seeds(250, super::check_sweeps);
}

#[test]
fn long_runs_agree() {
    seeds(25, super::check_long_runs);
}

#[test]
fn the_five_state_champion_halts_in_native_code() {
    let champion = crate::generate::busy_beaver("1RB1LC_1RC1RB_1RD0LE_1LA1LD_1RZ0LA");
    let end = champion.run(&Input::default(), RunOptions::new().engine(Engine::Jit)).unwrap().configuration;
    assert_eq!((end.steps, end.tapes[0].nonblank()), (47_176_870u32.into(), 4098u32.into()));
}

#[test]
fn traces_agree() {
    seeds(200, super::check_trace);
}

#[test]
fn conflicts_are_found() {
    seeds(500, super::check_determinism);
}

#[test]
fn searches_agree() {
    seeds(500, super::check_search);
}

#[test]
fn enumerators_agree() {
    seeds(150, super::check_enumerator);
}

/// The machine of `rules`, each two states around a `read,write,move` for each tape, with `*` for a
/// wildcard. It accepts in `yes` and prints in `print`.
fn machine(rules: &[&str]) -> MachineBuilder {
    let mut builder = MachineBuilder::new(rules[0].split(' ').count() - 2, "_");
    for rule in rules {
        let fields: Vec<&str> = rule.split(' ').collect();
        let (from, to) = (builder.state(fields[0]), builder.state(fields[fields.len() - 1]));
        let action = |field: &&str| {
            let [read, write, way] = field.split(',').collect::<Vec<_>>()[..] else { panic!("{field}") };
            Action {
                read: if read == "*" { Read::Except(Vec::new()) } else { Read::Symbol(builder.symbol(read)) },
                write: if write == "*" { Write::Same } else { Write::Symbol(builder.symbol(write)) },
                movement: [Move::Left, Move::Right, Move::Stay]["LRS".find(way).unwrap()],
            }
        };
        let actions = fields[1..fields.len() - 1].iter().map(action).collect();
        builder.transition(from, actions, to);
    }
    for (name, role) in [("yes", Role::Accept), ("print", Role::Print)] {
        if rules.iter().any(|rule| rule.ends_with(name)) {
            let state = builder.state(name);
            builder.role(state, role);
        }
    }
    builder
}

#[test]
fn text_is_cut_into_symbols() {
    let cut = |rules: &[&str], text: &str| {
        Input::from_text(&machine(rules).build(0), text).word(0).collect::<Vec<_>>().join("|")
    };
    assert_eq!(cut(&["q a,é,R q"], "aé ?"), "a|é| |?");
    let long = ["q a,ab,R q", "q bc,b,R q"];
    assert_eq!(cut(&long, "abab"), "ab|ab");
    assert_eq!(cut(&long, "abc"), "a|bc");
    assert_eq!(cut(&long, " a b\té_"), "a|b|é|_");
    assert_eq!(cut(&long, ""), "");
}

#[test]
fn an_input_that_does_not_fit_is_refused() {
    let mut builder = machine(&["q a,a,R *,*,S q"]);
    builder.extent(Extent::Bounded, None, None);
    let bounded = builder.build(0);
    let error = |input: Input| bounded.run(&input, RunOptions::new()).unwrap_err().to_string();
    let input = |texts: &[&str]| Input::from_texts(&bounded, texts);
    assert_eq!(error(input(&["a", "", ""])), "the input is for 3 tapes, but the machine has 2");
    assert_eq!(
        error(input(&["aa", "aaa"])),
        "the word on tape 2 is longer than the 2 cells that the first word allows"
    );
    assert_eq!(error(input(&["aa"]).with_head(0, 2)), "tape 1 has no cell 2 to start on");
    assert_eq!(error(input(&["aa"]).with_head(1, -1)), "tape 2 has no cell -1 to start on");
}

#[test]
fn a_trace_is_in_the_notation_of_textbooks() {
    let lines = |rules: &[&str], text: &str| {
        let machine = machine(rules).build(0);
        machine.trace(&Input::from_text(&machine, text)).unwrap().map(|step| step.to_string()).collect::<Vec<_>>()
    };
    let two = ["p a,x,L _,y,R q", "q _,_,L *,*,R r"];
    assert_eq!(lines(&two, "a?"), ["p a? | p _", "q _x? | y q _", "r __x? | y_ r _"]);
    assert_eq!(lines(&["p if,fi,R p"], "ifif"), ["p if if", "fi p if", "fi fi p _"]);
}

#[test]
fn a_trace_passes_over_steps_without_copying_the_tapes() {
    let machine = machine(&["p a,x,R p"]).build(0);
    let trace = || machine.trace(&Input::from_text(&machine, &"a".repeat(300_000))).unwrap();
    let heads: Vec<_> = trace().step_by(150_000).map(|step| step.configuration.tapes[0].head().to_string()).collect();
    assert_eq!((heads.join(" "), trace().nth(300_001).is_none()), ("0 150000 300000".into(), true));
}

#[test]
fn a_conflict_is_named() {
    let describe = |rules: &[&str]| {
        let machine = machine(rules).build(0);
        machine.conflict().map(|conflict| conflict.describe(&machine))
    };
    let expected = "state q has more than one transition on a, b";
    assert_eq!(describe(&["q a,a,R *,*,S q", "q *,*,R b,b,S q"]).as_deref(), Some(expected));
    assert_eq!(describe(&["q a,a,R yes", "yes a,a,R q", "yes a,a,L q"]), None);
}

/// A binary counter that prints each number, and a machine that guesses an ever longer word.
const COUNTER: [&str; 5] = ["up 1,0,R up", "up 0,1,L back", "up _,1,L back", "back 0,0,L back", "back _,_,R print"];
const GUESSER: [&str; 2] = ["q _,a,R q", "q _,b,R q"];

#[test]
fn a_spent_budget_is_unknown() {
    let counter = machine(&[&COUNTER[..], &["print *,*,S up"]].concat()).build(0);
    let guesser = machine(&GUESSER).build(0);
    for (machine, engine) in [(&counter, Engine::Interp), (&counter, Engine::Jit), (&guesser, Engine::Auto)] {
        let end = |options: RunOptions| {
            let outcome = machine.run(&Input::default(), options.engine(engine)).unwrap();
            assert_eq!(outcome.verdict, Verdict::Unknown);
            outcome.limit.unwrap()
        };
        assert_eq!(end(RunOptions::new().budget(Budget { bytes: 1 << 30, steps: 5000 })), Limit::Work(5000));
        assert_eq!(end(RunOptions::new().budget(Budget { bytes: 1 << 30, steps: 5 }).max_steps(9u8)), Limit::Steps);
        assert_eq!(end(RunOptions::new().budget(Budget::bytes(10))), Limit::Memory(10));
        assert_eq!(end(RunOptions::new().progress(|_| ControlFlow::Break(()))), Limit::Cancelled);
    }
    let outcome = guesser.run(&Input::default(), RunOptions::new().budget(Budget::bytes(50_000))).unwrap();
    assert_eq!(outcome.limit, Some(Limit::Memory(50_000)));
    let far = Input::from_text(&counter, "1").with_head(0, i64::MAX);
    assert_eq!(counter.run(&far, RunOptions::new()).unwrap().limit, Some(Limit::Memory(512 << 20)));
}

#[test]
fn a_search_in_which_every_path_cycles_rejects() {
    let rules = ["p _,_,R q", "p _,_,S p", "q _,_,L p", "q a,a,S yes"];
    let verdict = |acceptance| {
        let mut builder = machine(&rules);
        builder.acceptance(acceptance);
        builder.build(0).run(&Input::default(), RunOptions::new()).unwrap().verdict
    };
    assert_eq!([Acceptance::OnEntry, Acceptance::Never].map(verdict), [Verdict::Reject, Verdict::Loops]);
}

#[test]
fn an_endless_enumerator_runs_only_as_far_as_asked() {
    let counter = machine(&[&COUNTER[..], &["print *,*,S up"]].concat()).build(0);
    assert!(counter.is_enumerator() && !machine(&GUESSER).build(0).is_enumerator());
    let words =
        |options| counter.enumerate(&Input::default(), options).unwrap().map(|word| word.map(|word| word.concat()));
    assert_eq!(Result::<Vec<_>, _>::from_iter(words(RunOptions::new()).take(4)).unwrap(), ["1", "01", "11", "001"]);
    let within = RunOptions::new().budget(Budget { bytes: 1 << 20, steps: 500 });
    assert_eq!(words(within).last(), Some(Err(Limit::Work(500))));
}
