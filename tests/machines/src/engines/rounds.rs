//! Machines that are built to sweep, since random ones seldom do for long or in many ways.

use kleene_choices::Choices;
use kleene_tm::{Action, Engine, Extent, Input, Machine, MachineBuilder, Move, Read, Symbol, Write};

use super::{agree, report};

/// Native code agrees on machines that are made to repeat a round of steps along their tapes, until a flaw stops them.
pub fn check_sweeps(choices: &mut impl Choices) -> Result<(), String> {
    let (tapes, letters) = (choices.pick(&[1, 1, 2, 2, 3]), choices.pick(&[2, 3, 3, 5]));
    let mut builder = MachineBuilder::new(tapes, "_");
    // Unused symbols spread the letters over the values of a byte.
    let spread = choices.pick(&[0, 0, 0, 1, 45]);
    let mut letter = |number: usize| {
        (0..spread).for_each(|unused| _ = builder.symbol(&format!("{number}.{unused}")));
        builder.symbol(&number.to_string())
    };
    let letters: Vec<Symbol> = (0..letters).map(&mut letter).chain([Machine::BLANK]).collect();
    builder.extent(choices.pick(&[Extent::TwoWay, Extent::TwoWay, Extent::OneWay, Extent::Bounded]), None, None);
    let mut ways: Vec<Move> = (0..tapes).map(|_| choices.pick(&[Move::Right, Move::Left, Move::Stay])).collect();
    ways[choices.below(tapes)] = choices.pick(&[Move::Right, Move::Left]);
    let round = Round { letters, ways, stride: choices.pick(&[1, 1, 2, 3, 4, 5, 7]) };
    let blocks =
        if choices.one_in(2) { round.zigzag(choices, &mut builder) } else { round.straight(choices, &mut builder) };
    let machine = builder.build(0);

    let length = choices.between(100, 400);
    let word = |(tape, block): (usize, &Vec<Vec<Symbol>>)| {
        let flaw = choices.below(2 * length);
        let cell = |at: usize| choices.pick(if at == flaw { &round.letters } else { &block[at % block.len()] });
        let mut word: Vec<&str> = (0..length).map(cell).map(|symbol| machine.symbol_name(symbol)).collect();
        if round.ways[tape] == Move::Left {
            word.reverse();
        }
        word
    };
    let input = Input::new(blocks.iter().enumerate().map(word).collect::<Vec<_>>());
    let leftward = (0..tapes).filter(|&tape| round.ways[tape] == Move::Left);
    let input = leftward.fold(input, |input, tape| input.with_head(tape, length as i64 - 1));
    let max_steps = choices.below(4 * length) as u64;
    report(&machine, &input, || agree(&machine, &input, Engine::Jit, max_steps, 1 << 30))
}

/// A round of steps in which each head goes `stride` cells its way. Its makers return, for each tape and each cell of
/// the stride, the symbols on which it goes on.
struct Round {
    letters: Vec<Symbol>,
    ways: Vec<Move>,
    stride: usize,
}

impl Round {
    /// One step for each cell, on many symbols. With stray targets, the state follows the tapes.
    fn straight(&self, choices: &mut impl Choices, builder: &mut MachineBuilder) -> Vec<Vec<Vec<Symbol>>> {
        let states: Vec<_> = (0..self.stride).map(|state| builder.state(&format!("q{state}"))).collect();
        let (strays, mut blocks) = (choices.one_in(3), vec![Vec::<Vec<Symbol>>::new(); self.ways.len()]);
        // Each tape is kept, filled or rewritten.
        let styles: Vec<usize> =
            self.ways.iter().map(|&way| if way == Move::Stay { 0 } else { choices.below(3) }).collect();
        for (column, &from) in states.iter().enumerate() {
            let mut cases = vec![Vec::new()];
            for (block, &way) in blocks.iter_mut().zip(&self.ways) {
                let is_settled = column > 0 && (strays || way == Move::Stay);
                let first = choices.below(self.letters.len());
                let set: Vec<Symbol> =
                    self.letters.iter().cycle().skip(first).take(choices.between(1, 3)).copied().collect();
                block.push(if is_settled { block[0].clone() } else { set });
                let longer = |&symbol: &Symbol| cases.iter().map(move |case| [&case[..], &[symbol]].concat());
                cases = block[column].iter().flat_map(longer).collect();
            }
            let filling = choices.pick(&self.letters);
            for case in cases {
                let action = |((read, &movement), &style): ((Symbol, &Move), &usize)| {
                    let write = [read, filling, choices.pick(&self.letters)][style];
                    Action { read: Read::Symbol(read), write: Write::Symbol(write), movement }
                };
                let actions = case.into_iter().zip(&self.ways).zip(&styles).map(action).collect();
                builder.transition(
                    from,
                    actions,
                    if strays { choices.pick(&states) } else { states[(column + 1) % self.stride] },
                );
            }
        }
        blocks
    }

    /// Steps on single symbols, some of which go back, also into the round before.
    fn zigzag(&self, choices: &mut impl Choices, builder: &mut MachineBuilder) -> Vec<Vec<Vec<Symbol>>> {
        let mut path = vec![1; self.stride];
        for _ in 0..choices.below(3) {
            let detour: &[i64] = choices.pick(&[&[1, -1][..], &[0], &[-1, 1], &[1, 1, -1, -1]]);
            let at = choices.between(usize::from(detour[0] < 0), path.len());
            path.splice(at..at, detour.iter().copied());
        }
        let writes: Vec<Vec<Symbol>> =
            path.iter().map(|_| self.ways.iter().map(|_| choices.pick(&self.letters)).collect()).collect();
        let mut block = |_| (0..self.stride).map(|_| vec![choices.pick(&self.letters)]).collect::<Vec<_>>();
        let blocks: Vec<_> = self.ways.iter().map(&mut block).collect();
        // The first rounds may read other symbols than the later ones, so a few are followed.
        let (mut written, mut head) = (std::collections::HashMap::new(), 0i64);
        for (step, &advance) in path.iter().enumerate().cycle().take(6 * path.len()) {
            let action = |(tape, &way): (usize, &Move)| {
                let (cell, back) = (
                    if way == Move::Stay { 0 } else { head },
                    if way == Move::Left { Move::Right } else { Move::Left },
                );
                let fresh = usize::try_from(cell).map_or(Machine::BLANK, |cell| blocks[tape][cell % self.stride][0]);
                let read = written.insert((tape, cell), writes[step][tape]).unwrap_or(fresh);
                let movement = if way == Move::Stay { way } else { [back, Move::Stay, way][(advance + 1) as usize] };
                Action { read: Read::Symbol(read), write: Write::Symbol(writes[step][tape]), movement }
            };
            let [from, to] = [step, (step + 1) % path.len()].map(|state| builder.state(&format!("q{state}")));
            builder.transition(from, self.ways.iter().enumerate().map(action).collect(), to);
            head += advance;
        }
        blocks
    }
}
