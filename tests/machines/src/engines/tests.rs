use kleene_choices::Seeded;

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
    seeds(120, super::check_native);
}

#[test]
fn sweeps_agree() {
    seeds(250, super::check_sweeps);
}

#[test]
fn long_runs_agree() {
    seeds(40, super::check_long_runs);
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
