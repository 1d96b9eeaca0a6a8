//! Reads the lines of either kind of Mata file: a header, `%` keys, and transitions.

use std::borrow::Cow;

use kleene_automata::Budget;
use kleene_automata::finite::EPSILON;
use rustc_hash::FxHashSet;

use super::bits::{Bits, Formulas};
use super::formula::{self, Op, is_operator, pop};
use crate::draft::Draft;
use crate::error::{Error, Result, fail, shown};
use crate::states::Key;
use crate::{Document, Format, Model};

pub enum File {
    Explicit(Body),
    Bits(Bits),
}

pub struct Body {
    pub draft: Draft,
    /// The line of the header.
    pub line: usize,
}

impl Body {
    pub fn finish(mut self, format: Format, budget: Budget) -> Result<Document> {
        Ok(Document::new(Model::Automaton(self.draft.automaton(budget)?), format, self.draft.warnings))
    }
}

/// Some states, or all but some.
#[derive(Default)]
struct StateSet {
    inverted: bool,
    listed: FxHashSet<Key>,
}

impl StateSet {
    fn not(self) -> StateSet {
        StateSet { inverted: !self.inverted, ..self }
    }

    /// Takes time in proportion to the shorter list.
    fn and(self, other: StateSet) -> StateSet {
        let (mut short, mut long) = if self.listed.len() < other.listed.len() { (self, other) } else { (other, self) };
        if !short.inverted {
            short.listed.retain(|state| long.listed.contains(state) != long.inverted);
            return short;
        }
        for state in short.listed {
            if long.inverted {
                long.listed.insert(state)
            } else {
                long.listed.remove(&state)
            };
        }
        long
    }

    fn or(self, other: StateSet) -> StateSet {
        self.not().and(other.not()).not()
    }
}

struct Reader {
    draft: Draft,
    /// Present in a bits file.
    formulas: Option<Formulas>,
    initial: Option<StateSet>,
    accepting: Option<StateSet>,
    epsilons: FxHashSet<String>,
}

pub fn read(text: &str) -> Result<File> {
    let mut lines = logical_lines(text);
    let (header, line) = lines.next().ok_or_else(|| Error::at(1, "the file is empty"))?;
    let formulas = match header.split('#').next().unwrap_or("").trim() {
        "@NFA-explicit" | "@DFA-explicit" | "@NFA" => None,
        "@NFA-bits" | "@DFA-bits" => Some(Formulas::default()),
        other => {
            return Err(Error::at(line, format!("expected `@NFA-explicit` or `@NFA-bits`, found {}", shown(other))));
        }
    };
    let draft = Draft::new(text.len());
    let mut reader = Reader { draft, formulas, initial: None, accepting: None, epsilons: FxHashSet::default() };
    // Keys hold for the whole file, and `%Epsilon` changes what a transition means, so they go first.
    for (text, line) in lines.filter(|(text, _)| text.starts_with(['%', '@'])) {
        reader.key(&text, line).map_err(|error| error.on(line))?;
    }
    for (text, line) in logical_lines(text).filter(|(text, _)| !text.starts_with(['%', '@'])) {
        reader.transition(&text, line).map_err(|error| error.on(line))?;
    }
    let Reader { mut draft, formulas, initial, accepting, .. } = reader;
    if accepting.is_none() {
        draft.warnings.add(line, "there is no `%Final` line, so nothing is accepted");
    }
    let initial = initial.ok_or_else(|| Error::at(line, "there is no `%Initial` line"))?;
    let members = |set: StateSet| draft.states.keys().filter(|key| set.listed.contains(key) != set.inverted).collect();
    (draft.starts, draft.accepting) = (members(initial), members(accepting.unwrap_or_default()));
    let body = Body { draft, line };
    Ok(match formulas {
        Some(formulas) => File::Bits(Bits { body, formulas }),
        None => File::Explicit(body),
    })
}

/// The lines that say something, trimmed, each joined to the next if it ends in a backslash, with their numbers.
fn logical_lines(text: &str) -> impl Iterator<Item = (Cow<'_, str>, usize)> {
    let mut lines = text.lines().map(str::trim).zip(1..);
    std::iter::from_fn(move || {
        let (first, number) = lines.find(|(line, _)| !line.is_empty() && !line.starts_with('#'))?;
        let mut line = Cow::Borrowed(first);
        while line.ends_with('\\') {
            let joined = line.to_mut();
            joined.pop();
            joined.push(' ');
            joined.push_str(lines.next().map_or("", |(next, _)| next));
        }
        Some((line, number))
    })
}

/// Takes the next token off `rest`, unless only a comment is left.
fn token<'t>(rest: &mut &'t str) -> Result<Option<Cow<'t, str>>> {
    let text = rest.trim_start();
    let Some(quoted) = text.strip_prefix('"') else {
        let (token, after) = text.split_at(text.find(char::is_whitespace).unwrap_or(text.len()));
        *rest = after;
        return Ok((!token.is_empty() && !token.starts_with('#')).then_some(token.into()));
    };
    let (mut content, mut chars) = (String::new(), quoted.chars());
    while let Some(c) = chars.next() {
        match c {
            '"' => {
                *rest = chars.as_str();
                return Ok(Some(content.into()));
            }
            '\\' if chars.as_str().starts_with(['"', '\\']) => content.extend(chars.next()),
            _ => content.push(c),
        }
    }
    fail!("the quotation {} is never closed", shown(text))
}

fn tokens(mut text: &str) -> Result<Vec<Cow<'_, str>>> {
    std::iter::from_fn(|| token(&mut text).transpose()).collect()
}

fn without_comment(text: &str) -> &str {
    memchr::memchr(b'#', text.as_bytes()).map_or(text, |at| &text[..at]).trim()
}

impl Reader {
    fn key(&mut self, text: &str, line: usize) -> Result<()> {
        let (key, values) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        match key {
            _ if key.starts_with('@') => fail!("a second machine begins here; put each in a file of its own"),
            "%Initial" | "%Final" => {
                let set = self.state_set(values)?;
                let slot = if key == "%Initial" { &mut self.initial } else { &mut self.accepting };
                *slot = Some(slot.take().unwrap_or_default().or(set));
            }
            "%States-enum" | "%States" => tokens(values)?.iter().for_each(|name| _ = self.draft.states.declare(name)),
            "%Alphabet-enum" | "%Alphabet" if self.formulas.is_none() => {
                let names = tokens(values)?;
                let labels: Vec<_> =
                    names.iter().filter(|name| !name.is_empty()).map(|name| self.draft.named(name, line)).collect();
                self.draft.alphabet.get_or_insert_default().extend(labels);
            }
            "%Epsilon" if self.formulas.is_none() => {
                self.epsilons.extend(tokens(values)?.into_iter().map(String::from))
            }
            "%Epsilon" => fail!("ε-moves are not read in a bits file"),
            "%Alphabet-auto" | "%Alphabet-marked" | "%Alphabet-numbers" | "%Alphabet-chars" | "%Alphabet-utf" => {}
            "%States-auto" | "%States-marked" | "%Name" => {}
            _ => self.draft.warnings.add(line, format!("the key {} is ignored", shown(key))),
        }
        Ok(())
    }

    /// A list of states, or a formula that holds for a state when it alone is true.
    fn state_set(&mut self, text: &str) -> Result<StateSet> {
        let states = &mut self.draft.states;
        let bare = without_comment(text);
        if text.contains('"') || !bare.contains(is_operator) && !matches!(bare, "\\true" | "\\false") {
            return Ok(StateSet {
                inverted: false,
                listed: tokens(text)?.iter().map(|name| states.key(name)).collect(),
            });
        }
        let mut stack = Vec::<StateSet>::new();
        for op in formula::parse(bare)? {
            let set = match op {
                Op::Constant(inverted) => StateSet { inverted, ..StateSet::default() },
                Op::Name(name) => StateSet { inverted: false, listed: [states.key(name)].into_iter().collect() },
                Op::Not => pop(&mut stack).not(),
                Op::Or => pop(&mut stack).or(pop(&mut stack)),
                Op::And => match (pop(&mut stack), pop(&mut stack)) {
                    (a, b) if a.inverted || b.inverted => a.and(b),
                    _ => fail!("a conjunction of states belongs to an alternating automaton, not an NFA"),
                },
            };
            stack.push(set);
        }
        Ok(pop(&mut stack))
    }

    fn transition(&mut self, mut text: &str, line: usize) -> Result<()> {
        let (draft, whole) = (&mut self.draft, text);
        let malformed = || Error::new(format!("expected a state, a label and a state, found {}", shown(whole)));
        let from = draft.states.key(&token(&mut text)?.ok_or_else(malformed)?);
        let (label, to) = if let Some(formulas) = &mut self.formulas {
            let (formula, to) = without_comment(text).rsplit_once(char::is_whitespace).ok_or_else(malformed)?;
            match (formula.trim_end(), to) {
                // How Mata's converters list a state that has no moves.
                ("\\false", "\\true") | (_, "\\false") => return Ok(()),
                _ if to.contains(is_operator) || to == "\\true" => {
                    fail!("expected a target state, found {}", shown(to))
                }
                (formula, _) => (formulas.index(formula)?, token(&mut &*to)?.ok_or_else(malformed)?),
            }
        } else {
            match (token(&mut text)?, token(&mut text)?, token(&mut text)?) {
                (Some(name), Some(to), None) if name.is_empty() || self.epsilons.contains(&*name) => (EPSILON, to),
                (Some(name), Some(to), None) => {
                    if draft.find(&name).is_none() && crate::draft::is_epsilon(&name) {
                        draft.warnings.add(
                            line,
                            format!("{} is read as a letter; for ε-moves, name it after `%Epsilon`", shown(&name)),
                        );
                    }
                    (draft.named(&name, line), to)
                }
                _ => return Err(malformed()),
            }
        };
        let to = draft.states.key(&to);
        draft.edges.push((from, label, to));
        Ok(())
    }
}
