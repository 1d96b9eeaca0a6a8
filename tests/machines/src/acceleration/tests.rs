use std::ops::ControlFlow;

use kleene_choices::Seeded;
use kleene_tm::{Role, RunError};

use super::*;
use crate::generate::busy_beaver;

fn seeds<T>(count: u64, check: fn(&mut Seeded) -> Result<T, String>) -> Vec<T> {
    (0..count).map(|seed| check(&mut Seeded::new(seed)).unwrap_or_else(|why| panic!("seed {seed}: {why}"))).collect()
}

fn outcome(text: &str, options: RunOptions) -> Outcome {
    busy_beaver(text).run(&Input::default(), options).unwrap()
}

fn power(exponent: u32) -> BigUint {
    BigUint::from(10u8).pow(exponent)
}

#[test]
fn random_machines_stop_where_the_reference_does() {
    seeds(1000, check_macro);
}

#[test]
fn rules_lead_where_the_interpreter_goes() {
    let with_rules = seeds(300, rules_applied).into_iter().filter(|&applied| applied > 0).count();
    assert!(with_rules >= 60, "only {with_rules} cases applied a rule");
}

#[test]
fn block_sizes_agree_far_beyond_a_word() {
    let far = seeds(60, goes_far).into_iter().filter(|&is_far| is_far).count();
    assert!(far >= 5, "only {far} cases went far");
}

#[test]
fn reported_cycles_are_there() {
    let cycles = seeds(600, cycle);
    let exact = cycles.iter().filter(|cycle| matches!(cycle, Some(Cycle::Exact { .. }))).count();
    let wide =
        cycles.iter().filter(|cycle| matches!(cycle, Some(Cycle::Translated { shifts, .. }) if shifts.len() > 1));
    assert!(exact >= 30 && wide.count() >= 30);
}

#[test]
fn champions_have_their_published_figures() {
    // The leading digits and the number of digits, of the steps and of the cells that are not blank.
    let figures = [
        (BEAVERS[0], ("47176870", 8), ("4098", 4)),
        (BEAVERS[2], ("119112334170342540", 18), ("374676383", 9)),
        (BEAVERS[6], ("5366598383321904238506234609927865294538105", 43), ("2537699363594175843063", 22)),
        (BEAVERS[7], ("61969130", 926), ("64274998", 463)),
        (BEAVERS[9], ("19028291", 705), ("17808374", 353)),
        (BEAVERS[10], ("25846486", 2880), ("46409847", 1440)),
    ];
    for (text, steps, nonblank) in figures {
        let mirrored: String = text
            .chars()
            .map(|c| {
                if c == 'L' {
                    'R'
                } else if c == 'R' {
                    'L'
                } else {
                    c
                }
            })
            .collect();
        for (text, engine) in [(text, Engine::Auto), (&mirrored, Engine::Macro)] {
            let Outcome { verdict, configuration, .. } = outcome(text, RunOptions::new().engine(engine));
            assert_eq!(verdict, Verdict::Halt, "{text}");
            for (number, (leading, digits)) in
                [(configuration.steps, steps), (configuration.tapes[0].nonblank(), nonblank)]
            {
                let number = number.to_string();
                assert_eq!((&number[..leading.len()], number.len()), (leading, digits), "{text}");
            }
        }
    }
}

#[test]
fn a_champion_stops_exactly_at_any_limit() {
    let halted = outcome(BEAVERS[6], RunOptions::new());
    let all = &halted.configuration.steps;
    same(&halted, &outcome(BEAVERS[6], RunOptions::new().max_steps(all.clone()))).unwrap();
    for steps in [power(30), all - 1u8] {
        let stopped = outcome(BEAVERS[6], RunOptions::new().max_steps(steps.clone()));
        assert_eq!((stopped.limit, &stopped.configuration.steps), (Some(Limit::Steps), &steps));
        same(&stopped, &outcome(BEAVERS[6], RunOptions::new().block_size(6).max_steps(steps))).unwrap();
    }
}

#[test]
fn a_bouncer_loops_by_a_rule_unless_a_limit_says_where_to_stop() {
    let bouncer = "1RB1LA_1LA1RB";
    assert_eq!(outcome(bouncer, RunOptions::new()).cycle, Some(Cycle::Rule));
    // It writes its nth cell in step n(n - 1) / 2 + 1.
    let cells = power(500);
    let steps = &cells * (&cells - 1u8) / 2u8;
    for (steps, cells) in [(&steps + 1u8, cells.clone()), (steps, cells - 1u8)] {
        let stopped = outcome(bouncer, RunOptions::new().max_steps(steps));
        assert_eq!((stopped.limit, stopped.configuration.tapes[0].nonblank()), (Some(Limit::Steps), cells));
    }
}

#[test]
fn rules_call_rules_at_every_block_size() {
    // The round with n marks takes n² + 5n + 4 steps.
    let n = power(20) + 7u8;
    let steps = &n * (&n - 1u8) * (&n * 2u8 - 1u8) / 6u8 + &n * (&n - 1u8) * 5u8 / 2u8 + &n * 4u8;
    let plain = outcome(CUBIC, RunOptions::new().engine(Engine::Interp).max_steps(5_000_001u32));
    for size in 1..=4 {
        let options = || RunOptions::new().block_size(size).budget(Budget { steps: 1 << 25, ..Budget::default() });
        assert_eq!(outcome(CUBIC, options()).cycle, Some(Cycle::Rule), "blocks of {size}");
        same(&plain, &outcome(CUBIC, options().max_steps(5_000_001u32))).unwrap();
        let far = outcome(CUBIC, options().max_steps(steps.clone())).configuration;
        let tape = &far.tapes[0];
        assert_eq!(tape.compact(|symbol| ["0", "1", "2"][symbol as usize]), format!("1^{n}"), "blocks of {size}");
        assert_eq!((far.state, tape.head()), (0, tape.start()));
    }
}

#[test]
fn cycles_that_are_long_or_begin_late_are_proved() {
    let translated = |period: u32, shift: i32| Cycle::Translated { period: period.into(), shifts: vec![shift.into()] };
    let late = outcome("1RB1LC_1RD1RB_0RD0RC_1LD1LA", RunOptions::new());
    assert_eq!((late.cycle, late.configuration.steps), (Some(translated(1, -1)), BigUint::from(1u32 << 25)));
    let long = outcome("1RB0RC_1LB1LD_0RA0LD_1LA1RC", RunOptions::new().engine(Engine::Macro));
    assert_eq!(long.cycle, Some(translated(17_620, 118)));
    // This champion runs off to the right where it would halt, long after the last checkpoint.
    let latest = outcome(&format!("{}_0RG1RG", BEAVERS[6].replace('Z', "G")), RunOptions::new().max_steps(power(50)));
    assert!(matches!(latest.cycle, Some(Cycle::Translated { .. })) && latest.configuration.steps > power(42));
}

#[test]
fn a_sweep_towards_an_end_is_no_cycle() {
    let mut builder = MachineBuilder::new(1, "_");
    let (sweep, _) = (builder.state("sweep"), builder.symbol("a"));
    builder.extent(Extent::Bounded, None, None);
    builder.transition(
        sweep,
        vec![Action { read: Read::Symbol(0), write: Write::Symbol(1), movement: Move::Right }],
        sweep,
    );
    let machine = builder.build(sweep);
    for engine in [Engine::Interp, Engine::Macro] {
        let ended =
            machine.run(&Input::from_text(&machine, &"_".repeat(5000)), RunOptions::new().engine(engine)).unwrap();
        assert_eq!((ended.verdict, ended.configuration.steps), (Verdict::Reject, 5000u32.into()));
    }
}

#[test]
fn an_enumerator_in_a_cycle_keeps_printing() {
    let mut builder = MachineBuilder::new(1, "_");
    let (print, a) = (builder.state("print"), builder.symbol("a"));
    builder.role(print, Role::Print);
    builder.transition(
        print,
        vec![Action { read: Read::Except(Vec::new()), write: Write::Symbol(a), movement: Move::Stay }],
        print,
    );
    let machine = builder.build(print);
    assert_eq!(machine.enumerate(&Input::default(), RunOptions::new()).unwrap().take(5000).flatten().count(), 5000);
}

#[test]
fn a_machine_beyond_reach_ends_at_its_budget_or_when_cancelled() {
    let (antihydra, chaotic) =
        ("1RB1RA_0LC1LE_1LD1LC_1LA0LB_1LF1RE_---0RA", "1RB0RF_1LC1RA_0RD0LC_0LB1RE_0RA1RZ_1RA0RD");
    let budget = Budget { steps: 1 << 20, ..RunOptions::DEFAULT_BUDGET };
    for engine in [Engine::Auto, Engine::Macro] {
        let options = || RunOptions::new().engine(engine);
        assert_eq!(outcome(antihydra, options().budget(budget)).limit, Some(Limit::Work(1 << 20)));
        assert_eq!(outcome(chaotic, options().budget(budget).max_steps(power(30))).limit, Some(Limit::Work(1 << 20)));
        assert_eq!(outcome(antihydra, options().progress(|_| ControlFlow::Break(()))).limit, Some(Limit::Cancelled));
    }
    let cramped = RunOptions::new().block_size(24).budget(Budget { bytes: 1 << 14, steps: 1 << 30 });
    assert_eq!(outcome(chaotic, cramped).limit, Some(Limit::Memory(1 << 14)));
}

#[test]
fn the_macro_engine_refuses_what_it_cannot_run() {
    let mut builder = MachineBuilder::new(2, "_");
    let start = builder.state("start");
    for (machine, size) in [(builder.build(start), 1), (busy_beaver(BEAVERS[0]), 0), (busy_beaver(BEAVERS[0]), 1 << 30)]
    {
        let refusal = machine.run(&Input::default(), RunOptions::new().block_size(size));
        assert!(matches!(refusal, Err(RunError::Engine(Engine::Macro, _))));
    }
}
