//! A universal machine.
//!
//! Its first tape holds the code. The second holds the simulated tape from the head rightwards, each symbol as `0…01`, and
//! the third what is left of the head, mirrored. The fourth holds the state. A step searches the code from its beginning.

use kleene_automata::Budget;

use super::encoding::numbers;
use super::{Error, determinize, encode};
use crate::{Action, Machine, MachineBuilder, Move, Read, Role, Write};

/// A state, what is read, written and moved on each tape, and the next state. `.` is any symbol, the same one or no move;
/// `+` is any but the blank.
const TRANSITIONS: &str = "
    code       0... .... R... code
    code       1... .... R... code.1
    code.1     0... .... R... code
    code.1     1... .... R... code.11
    code.11    0... .... R... code
    code.11    1... _..0 R... load
    load       0... _0.. RR.. load
    load       1... _1.. RR.. load
    load       _... .... .... loaded
    loaded     _... .... L... loaded
    loaded     +... .... .L.. unwind
    unwind     .+.. .... .L.. unwind
    unwind     ._.. .... .R.. rewind

    rewind     +... .... L... rewind
    rewind     _... .... R... fetch
    fetch      .+.. .... ...R state.1
    fetch      ._.. .1.. .L.. blank.1
    blank.1    .... .0.. .L.. blank.2
    blank.2    .... .0.. .L.. blank.3
    blank.3    .... .0.. .... fetch
    state.1    ..._ .... ...L from
    state.1    ...0 .... ...R state.2
    state.2    ..._ .... .... accept
    state.2    ...0 .... ...L state.3
    state.3    .... .... ...L from

    from       0..0 .... R..R from
    from       1.._ .... R... read
    from       0.._ .... .L.L miss
    from       1..0 .... .L.L miss
    from       _... .... .... reject
    read       00.. .... RR.. read
    read       11.. .... RL.L clear
    read       01.. .... .L.L miss
    read       10.. .... .L.L miss
    miss       ...0 .... ...L miss
    miss       .+._ .... .L.. miss
    miss       ._._ .... .R.R skip
    skip       0... .... R... skip
    skip       1... .... R... skip.1
    skip.1     0... .... R... skip
    skip.1     1... .... R... from

    clear      ...0 ..._ ...L clear
    clear      .0._ ._.. .L.. clear
    clear      ._._ .... .R.. cleared
    cleared    ._.. .... .R.. cleared
    cleared    .1.. .... .L.. to
    to         0... ...0 R..L to
    to         1... .... R..R write
    write      0... .0.. RL.. write
    write      1... .... RR.. move
    move       0... .... R... move.1
    move.1     1... .... ..L. left
    move.1     0... .... R... move.2
    move.2     1... ..1. ..R. right
    move.2     0... .... .... rewind

    right      .0.. ._0. .RR. right
    right      .1.. ._.. .R.. rewind
    left       ..0. .... .L.. left.end
    left.end   .... .1.. .... left.copy
    left.copy  ..0. .... .L.. left.zero
    left.zero  .... .0_. ..L. left.copy
    left.copy  ..1. .._. .... rewind
    left       .._. .... .L.. left.new
    left.new   .... .1.. .L.. blank.l
    blank.l    .... .0.. .L.. blank.m
    blank.m    .... .0.. .L.. blank.n
    blank.n    .... .0.. .... rewind";

/// A deterministic machine with four tapes that reads the code of a deterministic machine, `111`, and a word with each
/// symbol as its run of `0` and a `1`. It accepts, rejects or runs on as that machine does on that word. The numbering is
/// that of [`encode`].
pub fn universal() -> Machine {
    let mut builder = MachineBuilder::new(4, "_");
    let digits = vec![builder.symbol("0"), builder.symbol("1")];
    builder.input_symbols(digits);
    let start = builder.state("code");
    let words: Vec<&str> = TRANSITIONS.split_whitespace().collect();
    for row in words.chunks(5) {
        let action = |tape: usize| Action {
            read: match &row[1][tape..=tape] {
                "." => Read::Except(vec![]),
                "+" => Read::Except(vec![Machine::BLANK]),
                name => Read::Symbol(builder.symbol(name)),
            },
            write: match &row[2][tape..=tape] {
                "." => Write::Same,
                name => Write::Symbol(builder.symbol(name)),
            },
            movement: match &row[3][tape..=tape] {
                "L" => Move::Left,
                "R" => Move::Right,
                _ => Move::Stay,
            },
        };
        let actions = (0..4).map(action).collect();
        let (from, to) = (builder.state(row[0]), builder.state(row[4]));
        builder.transition(from, actions, to);
    }
    for (name, role) in [("accept", Role::Accept), ("reject", Role::Reject)] {
        let state = builder.state(name);
        builder.role(state, role);
    }
    builder.build(start)
}

/// The input on which [`universal`] does what `machine` does on `word`, a list of the names of symbols. A nondeterministic
/// machine is [determinized](determinize) first; one with no notion of accepting is accepted when it halts.
///
/// # Errors
/// If `machine` is a nondeterministic enumerator, or the budget runs out.
pub fn universal_input(machine: &Machine, word: &[&str], budget: Budget) -> Result<String, Error> {
    let (mut text, numbering) = encode(&determinize(machine, budget)?, budget)?;
    let numbers = numbers(numbering.symbols());
    text += "111";
    for name in word {
        let number = numbers.get(name).copied().unwrap_or(numbers.len());
        budget.check(text.len() + number, text.len() as u64)?;
        text.extend(std::iter::repeat_n('0', number).chain(['1']));
    }
    Ok(text)
}
