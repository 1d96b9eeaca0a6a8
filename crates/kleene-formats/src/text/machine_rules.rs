//! The fields of a Turing machine's rules and tables, before their names have numbers.

use kleene_tm::Move;

use super::machine::movement;
use super::piece::{Piece, Shape};
use crate::error::{Error, Result, fail, shown};
use crate::machines::cases::Allowance;

pub struct Rule<'l> {
    pub from: Piece<'l>,
    pub reads: Vec<Piece<'l>>,
    pub to: Piece<'l>,
    /// Empty if the rule leaves the tapes as they are.
    pub writes: Vec<Piece<'l>>,
    pub moves: Vec<Move>,
    pub line: usize,
}

#[derive(Default)]
pub struct Rules<'l> {
    pub rules: Vec<Rule<'l>>,
    /// The states that a table marks, each with whether as the start and not as accepting, and its line.
    pub marks: Vec<(Piece<'l>, bool, usize)>,
}

impl<'l> Rules<'l> {
    pub fn of(body: &[(Piece<'l>, usize)]) -> Result<Rules<'l>> {
        let (mut all, mut allowance) = (Rules::default(), Allowance::default());
        // The header of the current table, and whether it has a row.
        let mut table: Option<(Vec<Piece>, Piece, usize, bool)> = None;
        let check = |table: &Option<(_, Piece, usize, bool)>| match *table {
            Some((_, header, line, false)) => Err(not_a_rule(header).on(line)),
            _ => Ok(()),
        };
        for &(piece, line) in body {
            let before = all.rules.len();
            let is_row = piece.mask.trim_start_matches(['|', '*', ' ']).starts_with(['-', '→']);
            match (piece.shape().filter(|_| !is_row), &mut table) {
                (Some(shape), _) => check(&table.take()).and_then(|()| all.rule(piece, shape, line)),
                (None, Some((columns, _, _, has_row))) => {
                    *has_row = true;
                    all.row(piece, columns, line)
                }
                (None, None) => {
                    table = Some((columns(piece), piece, line, false));
                    Ok(())
                }
            }
            .and_then(|()| {
                let size = all.rules[before..].iter().flat_map(|rule| &rule.reads).map(|read| read.text.len());
                allowance.spend(size.sum::<usize>().saturating_sub(piece.text.len()) / 8)
            })
            .map_err(|error| error.on(line))?;
        }
        check(&table)?;
        Ok(all)
    }

    fn rule(&mut self, whole: Piece<'l>, shape: Shape<'l>, line: usize) -> Result<()> {
        let (left, tuples) = match shape {
            Shape::Function(left, tuples) => (left, tuples),
            Shape::Arrow(left, right) if right.mask.starts_with(['(', '{']) => (left.words(), right.tuples()),
            Shape::Arrow(left, right) if right.words().len() > 1 => (left.words(), vec![right.words()]),
            Shape::Arrow(left, to) => return self.labelled(left, to, line).ok_or_else(|| not_a_rule(whole)),
        };
        let Some((&from, reads)) = left.split_first() else { return Err(not_a_rule(whole)) };
        let reads: Vec<_> = reads.iter().copied().map(unwrapped).collect();
        tuples.iter().try_for_each(|tuple| self.add(from, &reads, tuple, line).ok_or_else(|| not_a_rule(whole)))
    }

    /// `q a/b,R -> p`, with a `|` between the tapes.
    fn labelled(&mut self, left: Piece<'l>, to: Piece<'l>, line: usize) -> Option<()> {
        let (from, label) = left.split_once(|c| c == ',' || c.is_whitespace())?;
        let (mut reads, mut right) = (Vec::new(), vec![to]);
        let is_one = label.mask.matches(['/', ';']).count() < 2;
        for tape in if is_one { vec![label] } else { label.split(|c| c == '|') } {
            let (read, rest) = tape.last_arrow().or_else(|| tape.split_once(|c| c == '/' || c == ';'))?;
            reads.push(read);
            right.extend(rest.words());
        }
        self.add(from, &reads, &right, line)
    }

    /// Adds a rule whose right side is a state, then symbols and moves: first all symbols, or tape by tape, or no symbols.
    fn add(&mut self, from: Piece<'l>, reads: &[Piece<'l>], right: &[Piece<'l>], line: usize) -> Option<()> {
        let (&to, rest) = right.split_first()?;
        let rest: Vec<_> = rest.iter().copied().map(unwrapped).collect();
        let tapes = Some(reads.len()).filter(|&tapes| tapes > 0 && (rest.len() == tapes || rest.len() == 2 * tapes))?;
        let (writes, moves) = rest.split_at(rest.len() - tapes);
        let grouped =
            moves.iter().map(|it| movement(it.mask)).collect::<Option<_>>().map(|moves| (writes.to_vec(), moves));
        let paired = || {
            let pairs = rest.chunks_exact(2).map(|pair| Some((pair[0], movement(pair[1].mask)?)));
            pairs.collect::<Option<(Vec<_>, Vec<_>)>>().filter(|_| !writes.is_empty())
        };
        let (writes, moves) = grouped.or_else(paired)?;
        self.rules.push(Rule { from, reads: reads.into(), to, writes, moves, line });
        Some(())
    }

    fn row(&mut self, row: Piece<'l>, columns: &[Piece<'l>], line: usize) -> Result<()> {
        let mut rest = row.inside('|', '|').unwrap_or(row);
        let mut marks = Vec::new();
        while let Some(mark) = ["->", "→", "*"].into_iter().find(|&mark| rest.mask.starts_with(mark)) {
            marks.push(mark != "*");
            rest = rest.after(mark.len());
        }
        let (state, rest) = rest.split_once(|c| c == '|' || c.is_whitespace()).unwrap_or((rest, rest.slice(0..0)));
        self.marks.extend(marks.into_iter().map(|is_start| (state, is_start, line)));
        let rest = if rest.mask.starts_with('|') { rest.after(1) } else { rest };
        let barred = rest.split(|c| c == '|');
        let cells = if barred.len() == columns.len() { barred } else { cells(rest) };
        if cells.len() != columns.len() && !cells.is_empty() {
            fail!(
                "this row has {} cells and the header {}; write `-` where there is no move",
                cells.len(),
                columns.len()
            );
        }
        for (cell, column) in cells.into_iter().zip(columns).filter(|(cell, _)| !cell.is_nothing()) {
            let tuples = match *cell.mask.as_bytes() {
                [b'0'..=b'9', b'L' | b'R', b'A'..=b'Z'] => {
                    vec![vec![cell.after(2), cell.slice(0..1), cell.slice(1..2)]]
                }
                [b'(' | b'{', ..] => cell.tuples(),
                _ => vec![cell.words()],
            };
            let reads = column.inside('(', ')').unwrap_or(*column).words();
            if !tuples.iter().all(|tuple| self.add(state, &reads, tuple, line).is_some()) {
                fail!(
                    "{} is not a move; write the state, the symbol and L, R or S, as in `(q1, x, R)`",
                    shown(cell.text)
                );
            }
        }
        Ok(())
    }
}

fn not_a_rule(piece: Piece) -> Error {
    let advice = "write `δ(q, a) = (p, b, R)` or `q a -> p b R`, with a symbol and a move L, R or S for each tape";
    Error::new(format!("{} is not a rule; {advice}", shown(piece.text)))
}

/// A field without the bracket of an inner tuple, as in `δ(q, (a, b))`.
fn unwrapped(field: Piece) -> Piece {
    match field.mask.len() {
        2.. if field.mask.starts_with('(') && !field.mask.contains('|') => field.after(1),
        length @ 2.. if field.mask.ends_with(')') && !field.mask.contains('|') => field.slice(0..length - 1),
        _ => field,
    }
}

fn columns(header: Piece) -> Vec<Piece> {
    let mut columns = cells(header);
    let is_corner = |name: &str| super::rule::is_function(name) || ["state", "states"].contains(&&*name.to_lowercase());
    if columns.first().is_some_and(|first| is_corner(first.mask)) {
        columns.remove(0);
    }
    columns
}

/// The parts between bars and white space. A comma holds its neighbours together.
fn cells(row: Piece) -> Vec<Piece> {
    let offset = |word: Piece| word.mask.as_ptr().addr() - row.mask.as_ptr().addr();
    let mut cells: Vec<Piece> = Vec::new();
    for word in row.split(|c| c == '|' || c.is_whitespace()).into_iter().filter(|word| !word.is_empty()) {
        match cells.last_mut() {
            Some(last) if last.mask.ends_with(',') || word.mask.starts_with(',') => {
                *last = row.slice(offset(*last)..offset(word) + word.mask.len());
            }
            _ => cells.push(word),
        }
    }
    cells
}
