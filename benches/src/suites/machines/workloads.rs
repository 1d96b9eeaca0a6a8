//! The machines that are timed, each with what its run must end in.

use kleene_tm::{Acceptance, Action, Input, Machine, MachineBuilder, Move, Outcome, Read, Role, Verdict, Write};

/// A run, and its right result as far as that is known beforehand.
pub struct Workload {
    pub machine: Machine,
    pub input: Input,
    pub max_steps: Option<u64>,
    verdict: Verdict,
    /// The number of digits of the step count, and its first and last digits.
    steps: Option<(usize, String, String)>,
    nonblank: Option<u64>,
    last_tape: Option<String>,
}

impl Workload {
    fn new(machine: Machine, words: &[&str], verdict: Verdict) -> Workload {
        let input = Input::from_texts(&machine, words);
        Workload { machine, input, max_steps: None, verdict, steps: None, nonblank: None, last_tape: None }
    }

    fn taking(self, steps: u64) -> Workload {
        let steps = steps.to_string();
        Workload { steps: Some((steps.len(), steps, String::new())), ..self }
    }

    /// Whether these are known to be its steps and the cells that it leaves written.
    pub fn is_counted(&self, steps: u64, nonblank: u64) -> bool {
        self.takes(&steps.to_string()) && self.nonblank == Some(nonblank)
    }

    fn takes(&self, steps: &str) -> bool {
        self.steps.iter().all(|(n, first, last)| steps.len() == *n && steps.starts_with(first) && steps.ends_with(last))
    }

    /// Whether `outcome` has all that is known of the result.
    pub fn is_met_by(&self, outcome: &Outcome) -> bool {
        let (steps, tapes) = (outcome.configuration.steps.to_string(), &outcome.configuration.tapes);
        let last = &tapes[tapes.len() - 1];
        let written = || last.cells(1 << 24).map(|cells| cells.iter().map(|&cell| outcome.symbol_name(cell)).collect());
        outcome.verdict == self.verdict
            && self.takes(&steps)
            && self.nonblank.is_none_or(|nonblank| last.nonblank() == nonblank.into())
            && (self.last_tape.is_none() || written() == self.last_tape)
    }
}

/// A busy beaver that halts after `steps`, with `nonblank` cells written.
pub fn beaver(text: &str, steps: u64, nonblank: u64) -> Workload {
    Workload { nonblank: Some(nonblank), ..Workload::new(standard(text), &[], Verdict::Halt).taking(steps) }
}

/// A busy beaver whose step count has so many `digits`, of which these are the first and the last.
pub fn giant(text: &str, digits: usize, first: &str, last: &str) -> Workload {
    Workload { steps: Some((digits, first.into(), last.into())), ..Workload::new(standard(text), &[], Verdict::Halt) }
}

/// A machine in the standard format that is stopped after `steps`.
pub fn stopped(text: &str, steps: u64) -> Workload {
    Workload { max_steps: Some(steps), ..Workload::new(standard(text), &[], Verdict::Unknown).taking(steps) }
}

/// Two tapes: tests a random palindrome of `2 * half` letters by copying and comparing, then again without its ends, and
/// so on.
pub fn palindromes(half: u64) -> Workload {
    let rules = "copy a_ copy aa RR; copy b_ copy bb RR; copy __ back __ LL;
        back a* back ** LS; back b* back ** LS; back _* compare ** RS;
        compare aa compare a_ RL; compare bb compare b_ RL; compare __ last __ LR;
        last a* home _* LS; last b* home _* LS; last _* done ** SS;
        home a* home ** LS; home b* home ** LS; home _* first ** RS; first a* copy _* RS; first b* copy _* RS";
    let mut word: Vec<char> = bits(half, 1).iter().map(|&bit| ['a', 'b'][bit]).collect();
    word.extend(word.clone().iter().rev());
    let workload = Workload::new(machine(2, rules), &[&String::from_iter(word)], Verdict::Accept);
    Workload { nonblank: Some(0), ..workload.taking((1..=half).map(|pairs| 8 * pairs + 5).sum::<u64>() + 4) }
}

/// Three tapes: multiplies two random numbers of `length` bits by shifting and adding. The lowest bit comes first.
pub fn multiplication(length: u64) -> Workload {
    let mut rules = String::from(
        "bit 0*_ bit 0*0 RSR; bit 0*0 bit *** RSR; bit 0*1 bit *** RSR; bit 1** add0 *** SSS; bit _** done *** SSS;
        back *0* back *** SLL; back *1* back *** SLL; back *_* shift *** RRR; shift *** bit *** SSR",
    );
    for carry in 0..2 {
        rules += &format!("; add{carry} *_* back **{carry} SLL");
        for (bit, (cell, value)) in (0..2).flat_map(|bit| [('_', 0), ('0', 0), ('1', 1)].map(|cell| (bit, cell))) {
            let sum = carry + bit + value;
            rules += &format!("; add{carry} *{bit}{cell} add{} **{} SRR", sum / 2, sum % 2);
        }
    }
    let [x, y] = [2, 3].map(|seed| [bits(length - 1, seed), vec![1]].concat());
    let mut product = vec![0; x.len() + y.len()];
    for shift in (0..x.len()).filter(|&shift| x[shift] == 1) {
        product[shift..].iter_mut().zip(&y).for_each(|(column, bit)| *column += bit);
    }
    let mut carry = 0;
    for column in &mut product {
        (*column, carry) = ((*column + carry) % 2, (*column + carry) / 2);
    }
    let workload = Workload::new(machine(3, &rules), &[&digits(&x), &digits(&y)], Verdict::Accept);
    Workload { last_tape: Some(digits(&product)), ..workload }
}

/// Two tapes: counts down from `number` on one and up on the other, in binary. Carries are short, so sweeps cannot help.
pub fn counter(number: u64) -> Workload {
    let rules = "down 0* down 1* RS; down 1* back 0* LS; down _* done ** SS; back 1* back ** LS; back _* up ** RS;
        up *1 up *0 SR; up *0 home *1 SL; up *_ home *1 SL; home *0 home ** SL; home *_ down ** SR";
    let word: String = format!("{number:b}").chars().rev().collect();
    Workload { last_tape: Some(word.clone()), ..Workload::new(machine(2, rules), &[&word], Verdict::Accept) }
}

fn bits(length: u64, seed: u64) -> Vec<usize> {
    let next = |state: &u64| Some(state.wrapping_mul(0x5851_F42D_4C95_7F2D).wrapping_add(0x1405_7B7E_F767_814F));
    std::iter::successors(Some(seed), next).skip(1).take(length as usize).map(|state| (state >> 63) as usize).collect()
}

fn digits(bits: &[usize]) -> String {
    bits.iter().map(|&bit| ['0', '1'][bit]).collect()
}

/// The machine of rules like `from reads to writes moves`, with `*` for any or the same symbol. It accepts in `done`.
fn machine(tapes: usize, rules: &str) -> Machine {
    let mut builder = MachineBuilder::new(tapes, "_");
    add(&mut builder, rules.split(';'));
    let done = builder.state("done");
    builder.role(done, Role::Accept);
    builder.build(0)
}

fn standard(text: &str) -> Machine {
    let mut builder = MachineBuilder::new(1, "0");
    builder.acceptance(Acceptance::Never);
    for (from, row) in ('A'..).zip(text.split('_')) {
        let cells = (0..).zip(row.as_bytes().as_chunks().0).map(|(read, cell)| (read, cell.map(char::from)));
        add(&mut builder, cells.map(|(read, [write, way, to])| format!("{from} {read} {to} {write} {way}")));
    }
    builder.build(0)
}

fn add(builder: &mut MachineBuilder, rules: impl Iterator<Item = impl AsRef<str>>) {
    for rule in rules {
        let fields: Vec<&str> = rule.as_ref().split_whitespace().collect();
        let [from, reads, to, writes, moves] = fields[..] else { panic!("a rule has five fields") };
        let (from, to) = (builder.state(from), builder.state(to));
        let mut symbol = |name: char| (name != '*').then(|| builder.symbol(&name.to_string()));
        let action = |((read, write), way)| Action {
            read: symbol(read).map_or(Read::Except(Vec::new()), Read::Symbol),
            write: symbol(write).map_or(Write::Same, Write::Symbol),
            movement: match way {
                'L' => Move::Left,
                'R' => Move::Right,
                _ => Move::Stay,
            },
        };
        let actions = reads.chars().zip(writes.chars()).zip(moves.chars()).map(action).collect();
        builder.transition(from, actions, to);
    }
}
