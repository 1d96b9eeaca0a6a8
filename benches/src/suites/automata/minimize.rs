//! `kleene convert --to min` against foma, each timed as a whole process, with their states counted.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};

use crate::process::timed;
use crate::race::{median, turn_order};
use crate::report::{Report, Table, Target, duration, figure, size};
use crate::suites::{Settings, progress};
use crate::text::Random;

/// The files, in the suite's temporary folder, that each tool reads and writes.
const INPUT: &str = "input.att";
const OUTPUT: &str = "output.att";

const LIMIT: Duration = Duration::from_secs(120);

/// Something to turn into its minimal DFA.
#[derive(Clone, Copy)]
enum Work {
    /// `(a|b)*a(a|b){n}`.
    Expression(u32),
    /// A random DFA of this many states.
    Random(usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Tool {
    Kleene,
    Foma,
}

/// One tool's result on one row.
#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    peak_bytes: Option<f64>,
    states: usize,
}

pub fn run(settings: &Settings, report: &mut Report) -> Result<()> {
    let kleene = settings.race.program.with_file_name(format!("kleene{}", std::env::consts::EXE_SUFFIX));
    ensure!(kleene.is_file(), "{} is missing: run `cargo xtask bench automata`", kleene.display());
    let mut tools = vec![Tool::Kleene];
    match Command::new("foma").arg("-v").output() {
        Ok(version) => {
            report.notes.push(format!("Against {}.", String::from_utf8_lossy(&version.stdout).trim()));
            tools.push(Tool::Foma);
        }
        Err(_) => report.notes.push("Skipped foma: it is not installed.".into()),
    }
    let dir = tempfile::tempdir().context("cannot make a temporary folder")?;
    let bench = Bench { kleene, dir: dir.path(), rounds: if settings.quick { 1 } else { 5 } };

    let header = ["row", "minimal states", "kleene", "foma", "times faster", "kleene memory", "foma memory"];
    let mut table = Table::new("To the minimal DFA, written as AT&T text:", header);
    let rows = [
        ("expression/18", Work::Expression(18)),
        ("random/100k", Work::Random(100_000)),
        ("random/1m", Work::Random(1_000_000)),
    ];
    let mut results = [None; 3];
    for (result, (name, work)) in results.iter_mut().zip(rows).filter(|(_, row)| settings.wants(row.0)) {
        progress(name);
        let expected = match work {
            Work::Expression(n) => 2 << n,
            Work::Random(states) => {
                let dfa = RandomDfa::new(states);
                std::fs::write(dir.path().join(INPUT), dfa.att())?;
                dfa.minimal_states()
            }
        };
        let mut costs = [None; 2];
        for (&tool, cost) in tools.iter().zip(bench.measure(&tools, work)) {
            let cost = cost.and_then(|cost| match cost.states == expected {
                true => Ok(cost),
                false => Err(anyhow!("wrote {} states, not {expected}", cost.states)),
            });
            match (cost, tool) {
                (Ok(cost), _) => costs[tool as usize] = Some(cost),
                (Err(why), Tool::Kleene) => report.faults.push(format!("{name}: kleene {why:#}")),
                (Err(why), Tool::Foma) => report.notes.push(format!("{name}: foma {why:#}.")),
            }
        }
        let cell = |text: Option<String>| text.unwrap_or("–".into());
        let mut row = vec![name.into(), figure(expected as f64)];
        row.extend(costs.map(|cost| cell(cost.map(|cost| duration(cost.seconds)))));
        row.push(cell(speedup(costs).map(|ratio| format!("{}×", figure(ratio)))));
        row.extend(costs.map(|cost| cell(cost.and_then(|cost| cost.peak_bytes).map(size))));
        table.rows.push(row);
        *result = Some(costs);
    }
    if results.iter().flatten().flatten().flatten().any(|cost| cost.peak_bytes.is_none()) {
        report.notes.push("Skipped peak memory: it needs GNU `time`.".into());
    }
    report.tables.push(table);
    report.targets.extend(targets(results.map(Option::unwrap_or_default)));
    Ok(())
}

fn speedup([ours, theirs]: [Option<Cost>; 2]) -> Option<f64> {
    Some(theirs?.seconds / ours?.seconds)
}

/// Where a figure is missing there is no verdict.
fn targets([expression, small, large]: [[Option<Cost>; 2]; 3]) -> Vec<Target> {
    let memory = || Some(expression[0]?.peak_bytes? / expression[1]?.peak_bytes?);
    let scaling = || Some(large[0]?.seconds / small[0]?.seconds);
    let goals = [
        ("`(a|b)*a(a|b){18}`: ≥ 3× foma", speedup(expression), 3.0..=f64::INFINITY),
        ("`(a|b)*a(a|b){18}`: at most 1× foma's memory", memory(), 0.0..=1.0),
        ("a million random states: ≥ 3× foma", speedup(large), 3.0..=f64::INFINITY),
        ("ten times the states: at most 20× the time", scaling(), 0.0..=20.0),
    ];
    let targets = goals.into_iter().filter_map(|(goal, ratio, good)| {
        Some(Target { goal: goal.into(), measured: format!("{}×", figure(ratio?)), met: good.contains(&ratio?) })
    });
    targets.collect()
}

struct Bench<'a> {
    kleene: PathBuf,
    dir: &'a Path,
    rounds: usize,
}

impl Bench<'_> {
    /// The tools take turns. Memory has a run of its own, so that no wrapper is timed.
    fn measure(&self, tools: &[Tool], work: Work) -> Vec<Result<Cost>> {
        let mut runs: Vec<Result<Vec<(f64, usize)>>> = tools.iter().map(|_| Ok(Vec::new())).collect();
        for side in (0..self.rounds).flat_map(|round| turn_order(tools.len(), round)) {
            if let Ok(done) = &mut runs[side] {
                match self.once(&mut self.command(&[], tools[side], work)) {
                    Ok(run) => done.push(run),
                    Err(why) => runs[side] = Err(why),
                }
            }
        }
        let costs = tools.iter().zip(runs).map(|(&tool, runs)| {
            let (times, states): (Vec<_>, Vec<_>) = runs?.into_iter().unzip();
            ensure!(states.iter().all(|&count| count == states[0]), "wrote {states:?} states in its runs");
            Ok(Cost { seconds: median(&times), peak_bytes: self.peak_bytes(tool, work), states: states[0] })
        });
        costs.collect()
    }

    fn command(&self, wrapper: &[&str], tool: Tool, work: Work) -> Command {
        let program = if tool == Tool::Kleene { self.kleene.as_os_str() } else { "foma".as_ref() };
        let mut words = wrapper.iter().map(AsRef::as_ref).chain([program]);
        let mut command = Command::new(words.next().expect("there is a program"));
        command.args(words).current_dir(self.dir).stdout(Stdio::null());
        let write = format!("write att > {OUTPUT}");
        match (tool, work) {
            (Tool::Kleene, Work::Expression(n)) => command.args(["convert", &format!("re:(a|b)*a(a|b){{{n}}}")]),
            (Tool::Kleene, Work::Random(_)) => command.args(["convert", INPUT]),
            (Tool::Foma, Work::Expression(n)) => command.args(["-q", "-e", &format!("regex [a|b]* a [a|b]^{n};")]),
            (Tool::Foma, Work::Random(_)) => {
                command.args(["-q", "-e", &format!("read att {INPUT}"), "-e", "minimize net"])
            }
        };
        match tool {
            Tool::Kleene => command.args(["--to", "min", "-o", OUTPUT]),
            Tool::Foma => command.args(["-e", &write, "-s"]),
        };
        command
    }

    /// The seconds that a run took, and the states that it wrote.
    fn once(&self, command: &mut Command) -> Result<(f64, usize)> {
        let (seconds, status) = timed(command, LIMIT)?;
        ensure!(status == 0, "ended with status {status}");
        let path = self.dir.join(OUTPUT);
        let text = std::fs::read_to_string(&path).context("wrote nothing")?;
        // Removed at once, the output never reaches the disk.
        std::fs::remove_file(&path)?;
        Ok((seconds, count_states(&text)?))
    }

    fn peak_bytes(&self, tool: Tool, work: Work) -> Option<f64> {
        self.once(&mut self.command(&["time", "-f", "%M", "-o", "peak"], tool, work)).ok()?;
        let kibibytes: f64 = std::fs::read_to_string(self.dir.join("peak")).ok()?.trim().parse().ok()?;
        Some(kibibytes * 1024.0)
    }
}

/// How many different states begin a line of AT&T text: all but a dead one without edges.
fn count_states(att: &str) -> Result<usize> {
    let firsts = att.lines().filter_map(|line| line.split_whitespace().next());
    let mut states = firsts.map(str::parse).collect::<Result<Vec<u32>, _>>().context("wrote a wrong line")?;
    states.sort_unstable();
    states.dedup();
    Ok(states.len())
}

/// A complete DFA over `a` and `b` that starts in state 0.
struct RandomDfa {
    next: Vec<[usize; 2]>,
    accepting: Vec<bool>,
}

impl RandomDfa {
    /// A random tree reaches every state, so that neither tool has less to do than it is given. The
    /// other edges lead anywhere, half of the states accept, and the numbering is shuffled.
    fn new(states: usize) -> RandomDfa {
        let mut random = Random::default();
        let mut order: Vec<usize> = (0..states).collect();
        for last in (2..states).rev() {
            order.swap(last, 1 + random.below(last));
        }
        let mut next: Vec<_> = (0..states).map(|_| [random.below(states), random.below(states)]).collect();
        let mut free = vec![(0, 0), (0, 1)];
        for &state in &order[1..] {
            let (parent, letter) = free.swap_remove(random.below(free.len()));
            next[parent][letter] = state;
            free.extend([(state, 0), (state, 1)]);
        }
        RandomDfa { next, accepting: (0..states).map(|_| random.one_in(2)).collect() }
    }

    fn att(&self) -> String {
        let mut text = String::new();
        for (state, [a, b]) in self.next.iter().enumerate() {
            let _ = write!(text, "{state}\t{a}\ta\ta\n{state}\t{b}\tb\tb\n");
        }
        for state in (0..self.next.len()).filter(|&state| self.accepting[state]) {
            let _ = writeln!(text, "{state}");
        }
        text
    }

    /// Moore's rounds, done plainly, as a check that owes nothing to either tool.
    fn minimal_states(&self) -> usize {
        let mut class: Vec<usize> = self.accepting.iter().map(|&accepts| accepts.into()).collect();
        let mut count = 0;
        loop {
            let mut ids = std::collections::HashMap::new();
            let rows = self.next.iter().zip(&class).map(|(&[a, b], &own)| {
                let fresh = ids.len();
                *ids.entry([own, class[a], class[b]]).or_insert(fresh)
            });
            class = rows.collect();
            if std::mem::replace(&mut count, ids.len()) == ids.len() {
                return count;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use kleene_automata::Budget;
    use kleene_formats::Model;

    use super::*;

    #[test]
    fn the_random_dfa_is_all_reachable_and_minimizes_as_counted() {
        for states in [2, 5, 9, 3000] {
            let dfa = RandomDfa::new(states);
            assert_eq!(count_states(&dfa.att()).unwrap(), states);
            let document = kleene_formats::read(dfa.att().as_bytes(), None, Budget::default()).unwrap();
            let Model::Automaton(automaton) = document.model else { panic!("not an automaton") };
            assert_eq!(automaton.determinize(Budget::default()).unwrap().state_count(), states);
            assert_eq!(automaton.minimize(Budget::default()).unwrap().state_count(), dfa.minimal_states());
        }
    }

    #[test]
    fn verdicts_follow_the_figures() {
        let cost = |seconds, bytes| Some(Cost { seconds, peak_bytes: Some(bytes), states: 0 });
        let verdicts = |rows| targets(rows).iter().map(|target| target.met).collect::<Vec<_>>();
        let row = |ours, theirs| [cost(ours, ours), cost(theirs, 1.0)];
        assert_eq!(verdicts([row(1.0, 3.0), row(1.0, 1.0), row(20.0, 60.0)]), [true; 4]);
        assert_eq!(verdicts([row(1.1, 3.0), row(1.0, 1.0), row(21.0, 60.0)]), [false; 4]);
        assert_eq!(verdicts([[cost(1.0, 1.0), None]; 3]), [true]);
    }
}
