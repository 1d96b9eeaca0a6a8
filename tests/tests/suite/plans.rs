//! Which plan each kind of pattern gets.

use kleene_regex::plan::{Groups, Literals, Plan, Starts};
use kleene_regex::{Config, Engine, Schedule, Searcher, Tier, Tiering};

fn plan(patterns: &[&str], configure: impl FnOnce(&mut Config)) -> Plan {
    let mut config = Config::default();
    configure(&mut config);
    Searcher::new(patterns, &config).unwrap().plan().clone()
}

#[test]
fn the_patterns_choose_the_strategy() {
    for (patterns, strategy, literals) in [
        (&["Sherlock"][..], "literals", Literals::Whole),
        (&["(?i-u)watson|holmes"], "literals", Literals::Whole),
        (&["quartz", "jinx"], "literals", Literals::Whole),
        (&[r"\.(?:png|jpe?g)$"], "from the end", Literals::Factor),
        (&[r"\.png$", "^x"], "one automaton", Literals::Factor),
        (&[r"\w+@example\.\w+"], "one automaton", Literals::Factor),
        (&[r"\w+\s+\w+"], "one automaton", Literals::TooCommon),
        (&[r"^GET /\S*"], "one automaton", Literals::Needless),
    ] {
        let plan = plan(patterns, |_| ());
        assert_eq!((plan.strategy.choice, plan.facts.literals), (strategy, literals), "{patterns:?}");
    }
}

#[test]
fn one_repeated_class_is_read_off_masks() {
    let is_taken = |pattern: &str| {
        let plan = plan(&[pattern], |_| ());
        assert_eq!(
            plan.strategy.choice == "one repeated class",
            plan.facts.is_repeated_class && plan.facts.has_wide_vectors
        );
        plan.facts.is_repeated_class
    };
    for pattern in [",", r"[\s,;]+", r"(\d+)", r"\b[0-9a-f]{16,}\b", r"\<\w{3}", "(?-u)[a-z]{8,13}", "[ab]{2}?"] {
        assert!(is_taken(pattern), "{pattern}");
    }
    // In turn: it can be empty, is lazy, has boundaries inside a run, has another assertion, has no ASCII member.
    for pattern in [r"\d*", r"\d+?", r"\b[a-z-]+\b", r"\B\d+", r"\p{Greek}+", r"\d+x"] {
        assert!(!is_taken(pattern), "{pattern}");
    }
}

#[test]
fn each_strategy_that_is_passed_over_says_why() {
    let plan = plan(&["Sherlock"], |config| config.prefilter = false);
    let literals = plan.passed_over.iter().find(|passed| passed.choice == "literals").unwrap();
    assert_eq!((plan.strategy.choice, literals.why), ("one automaton", "prefilters are turned off"));
}

#[test]
fn a_forced_engine_is_the_one_that_searches() {
    for (engine, strategy, schedule, groups) in [
        (Engine::Nfa, "NFA simulation", Schedule::Never, Groups::Simulation),
        (Engine::Lazy, "one automaton", Schedule::Never, Groups::Fastest),
        (Engine::Dfa, "one automaton", Schedule::AtOnce(Tier::Table), Groups::Fastest),
        (Engine::Jit, "one automaton", Schedule::AtOnce(Tier::Native), Groups::Fastest),
        (Engine::Auto, "literals", Schedule::WhenRepaid(Tier::Native), Groups::Fastest),
    ] {
        let plan = plan(&["(Sher)lock"], |config| config.engine = engine);
        assert_eq!((plan.strategy.choice, plan.schedule.choice, plan.groups), (strategy, schedule, groups), "{engine}");
    }
}

#[test]
fn brief_tiering_stops_at_the_table() {
    let plan = plan(&[r"\w+"], |config| config.tiering = Tiering::Brief);
    assert_eq!(plan.schedule.choice, Schedule::WhenRepaid(Tier::Table));
}

#[test]
fn only_matches_of_several_lengths_are_read_backwards() {
    assert_eq!(plan(&["[0-9]{4}-[a-z]"], |_| ()).starts, Starts::FixedLength(6));
    assert_eq!(plan(&[r"\d{4}"], |_| ()).starts, Starts::BackwardScan);
    assert_eq!(plan(&["a", "bc"], |_| ()).starts, Starts::BackwardScan);
}

#[test]
fn explain_prints_the_plan() {
    for pattern in ["Sherlock", r"\.png$", r"(\w+)\s+\w+"] {
        let searcher = Searcher::new(&[pattern], &Config::default()).unwrap();
        let (plan, printed) = (searcher.plan(), format!("{:?}", searcher.explain()));
        for reasoned in plan.passed_over.iter().chain([&plan.strategy]) {
            assert!(printed.contains(reasoned.choice) && printed.contains(reasoned.why), "{reasoned:?}\n{printed}");
        }
    }
}
