//! Pushdown automata: `δ(q, a, Z) = {(p, AZ)}`, `q a, Z -> p AZ` and `q a, Z/AZ -> p`.

use std::borrow::Cow;

use kleene_automata::Budget;
use kleene_grammar::{Acceptance, Pda, StackSymbol};
use kleene_syntax::Letter;
use rustc_hash::FxHashSet;

use super::header::{Header, Keys, declare};
use super::lex::class;
use super::piece::{Piece, Shape, lines, spell};
use crate::draft::is_epsilon;
use crate::error::{Result, Warnings, bad_expression, fail, shown};
use crate::format::Family;
use crate::pda_draft::PdaDraft;
use crate::sink::Sink;
use crate::{Document, Format, Model};

const KEYS: Keys = &[
    ("stack", &["initial stack", "start stack", "bottom", "start symbol", "stack start", "initial stack symbol"]),
    ("stack symbols", &["stack alphabet", "gamma", "γ"]),
];
const ACCEPTANCES: &[(&str, Acceptance)] = &[
    ("final state", Acceptance::FinalState),
    ("empty stack", Acceptance::EmptyStack),
    ("both", Acceptance::Both),
    ("final state and empty stack", Acceptance::Both),
];
/// What textbooks call the symbol that the stack starts with.
const BOTTOMS: &[&str] = &["Z0", "Z₀", "Z_0", "z0", "z₀", "Z", "z", "$", "⊥", "#"];
/// The longest name that is found inside a string of symbols, in bytes.
const LONGEST_PART: usize = 32;

/// The fields of a move: from, read, pop, to and push.
type Fields<'l> = [Piece<'l>; 5];

fn moves(rule: Piece) -> Result<Vec<Fields>> {
    let is_gap = |c: char| c == ',' || c.is_whitespace();
    // The state, the letters and the rest of `q a, Z`, `q, a, Z` or `q a Z`.
    let left = |left| {
        let (from, rest) = Piece::split_once(left, is_gap)?;
        let rest = if rest.mask.starts_with(',') { rest.after(1) } else { rest };
        let (read, rest) = rest.split_once(|c| c == ',').or_else(|| rest.split_once(is_gap))?;
        Some((from, read, rest))
    };
    let moves = match rule.shape() {
        Some(Shape::Function(left, tuples)) => {
            let fields =
                tuples.iter().map(|tuple| [&left[..], tuple].concat().try_into().ok().filter(|_| left.len() == 3));
            fields.collect()
        }
        Some(Shape::Arrow(before, after)) => left(before).and_then(|(from, read, pop)| {
            if after.mask.starts_with(['(', '{']) {
                let fields = |tuple: &Vec<_>| [&[from, read, pop], &tuple[..]].concat().try_into().ok();
                return after.tuples().iter().map(fields).collect();
            }
            if let Some((to, push)) = after.split_once(is_gap) {
                return Some(vec![[
                    from,
                    read,
                    pop,
                    to,
                    if push.mask.starts_with(',') { push.after(1) } else { push },
                ]]);
            }
            let (pop, push) = pop.last_arrow().or_else(|| pop.split_once(|c| c == '/' || c == ';'))?;
            Some(vec![[from, read, pop, after, push]])
        }),
        None => None,
    };
    match moves {
        Some(moves) => Ok(moves),
        None => fail!("{} is not a move; write `δ(q, a, Z) = (p, AZ)` or `q a, Z/AZ -> p`", shown(rule.text)),
    }
}

/// A string of symbols, each the longest known name, or a character with its primes and subscripts.
fn cut<'l>(field: Piece<'l>, known: &FxHashSet<Cow<str>>) -> Vec<Cow<'l, str>> {
    let mut symbols = Vec::new();
    for mut word in field.split(char::is_whitespace) {
        if !word.is_quoted() && known.contains(word.text) && !is_epsilon(word.text) {
            symbols.push(word.text.into());
            continue;
        }
        while let Some(first) = word.text.chars().next() {
            if let Some((name, rest)) = word.quotation() {
                symbols.extend(Some(name).filter(|name| !name.is_empty()));
                word = rest;
                continue;
            }
            let near = &word.mask[..word.mask.floor_char_boundary(LONGEST_PART)];
            let bare = &word.text[..near.find('"').unwrap_or(near.len())];
            if is_epsilon(bare) {
                word = word.after(bare.len());
                continue;
            }
            let ends = (2..=bare.len()).rev();
            let longest = ends.filter_map(|end| bare.get(..end)).find(|name| known.contains(*name));
            let tail = bare[first.len_utf8()..].trim_start_matches(|c| matches!(c, '\'' | '′' | '₀'..='₉'));
            let name = longest.unwrap_or(&bare[..bare.len() - tail.len()]);
            symbols.push(name.into());
            word = word.after(name.len());
        }
    }
    symbols
}

fn letter(piece: Piece) -> Result<Option<Letter>> {
    if piece.text.len() > 2 && class(piece.text) == Some(piece.text.len()) {
        return Letter::parse_class(piece.text).map(Some).map_err(|error| bad_expression(piece.text, &error));
    }
    Ok(None)
}

pub fn read(text: &str, budget: Budget) -> Result<Document> {
    let lines = lines(text).collect::<Result<Vec<_>>>()?;
    let header = Header::of(&lines, Family::Pda, KEYS)?;
    let (mut draft, mut warnings) = (PdaDraft::default(), Warnings::default());
    let mut rules = Vec::new();
    for &(rule, line) in &header.body {
        rules.extend(moves(rule).map_err(|error| error.on(line))?.into_iter().map(|fields| (fields, line)));
    }
    let size = rules.iter().flat_map(|rule| rule.0).map(|field| field.text.len()).sum::<usize>();
    budget.check(size.saturating_mul(64), 0).map_err(|limit| crate::Error::from(limit).on(header.first_line))?;

    let (states, symbols) = (header.closed("states")?, header.closed("stack symbols")?);
    header.list("states", |state| Ok(draft.builder.state(&state.name()?)))?;
    draft.stack(header.list("stack symbols", Piece::name)?);
    let tokens = header.closed("alphabet")?.names.unwrap_or_default();
    let alphabet = header.list("alphabet", |item| match letter(item)? {
        None if is_epsilon(item.text) || item.name()?.is_empty() => Ok(None),
        None => Ok(Some(Letter::named(&item.name()?))),
        class => Ok(class),
    })?;
    draft.alphabet = header.has("alphabet").then(|| alphabet.into_iter().flatten().collect());
    // Without a list, `Z0` is one symbol if it is popped by itself, and so is a word that the stack starts with.
    let initial = header.value("stack", Ok)?;
    let known = symbols.names.clone().unwrap_or_else(|| {
        let is_indexed = |name: &&str| {
            let index = name.strip_prefix(|c: char| c.is_uppercase() || c == 'z').unwrap_or("");
            index.strip_prefix('_').unwrap_or(index).parse::<u16>().is_ok()
        };
        let word = initial.map(|it| it.text).filter(|name| name.chars().all(char::is_lowercase) && name.len() > 2);
        rules
            .iter()
            .map(|rule| rule.0[2])
            .chain(initial)
            .map(|it| it.text)
            .filter(is_indexed)
            .chain(word)
            .map(Cow::from)
            .collect()
    });
    let stack = |draft: &mut PdaDraft, field| -> Result<Vec<StackSymbol>> {
        Ok(draft.stack(cut(field, &known).into_iter().map(|name| symbols.check(name)).collect::<Result<Vec<_>>>()?))
    };
    let start = header.value("start", |state| Ok(draft.builder.state(&states.name(state)?)))?;
    let start = start.ok_or_else(|| header.no_start())?;
    let initial = header.value("stack", |field| stack(&mut draft, field))?;

    // The symbols that get on the stack without having been there, and the lowest that each move pops.
    let (mut introduced, mut names) = (FxHashSet::default(), Vec::new());
    for &([from, read, pop, to, push], line) in &rules {
        let mut add = || {
            let ends = [draft.builder.state(&states.name(from)?), draft.builder.state(&states.name(to)?)];
            let mut letters = Vec::new();
            for word in read.split(char::is_whitespace) {
                match letter(word)? {
                    Some(class) => letters.push(class),
                    None => letters.extend(cut(word, &tokens).iter().map(|name| Letter::named(name))),
                }
            }
            let (taken, put) = (stack(&mut draft, pop)?, stack(&mut draft, push)?);
            introduced.extend(put.iter().copied().filter(|symbol| taken.last() != Some(symbol)));
            names.extend(cut(pop, &known).pop().zip(taken.last().copied()).map(|(name, symbol)| (name, symbol, line)));
            draft.transition(ends, letters, [&taken, &put], line);
            Ok(())
        };
        add().map_err(|error: crate::Error| error.on(line))?;
    }
    let mut unpushed = names.iter().filter(|entry| !introduced.contains(&entry.1));
    let bottom = unpushed.clone().find(|entry| BOTTOMS.contains(&&*entry.0)).map(|entry| entry.1);
    if let Some((name, _, line)) = unpushed.find(|entry| Some(entry.1) != bottom).filter(|_| initial.is_none()) {
        let doubt = "is popped but never pushed; if the stack starts with it, declare that with `stack:`";
        warnings.add(*line, format!("{} {doubt}", shown(name)));
    }
    for state in header.list("accept", |state| Ok(draft.builder.state(&states.name(state)?)))? {
        draft.builder.accept(state);
    }
    let usual = if header.has("accept") { Acceptance::FinalState } else { Acceptance::EmptyStack };
    let acceptance = header.choice("acceptance", ACCEPTANCES)?.unwrap_or(usual);
    let pda = draft.finish(start, initial.unwrap_or(bottom.into_iter().collect()), acceptance, budget)?;
    Ok(Document::new(Model::Pda(pda), Format::Text, warnings))
}

pub fn write(pda: &Pda, sink: &mut Sink) {
    let letter = |letter: &Letter| match letter {
        Letter::Class(_) => super::write::escaped_class(letter),
        _ => spell(&letter.to_string()),
    };
    let letters: Vec<_> = pda.letters().iter().map(letter).collect();
    let symbols: Vec<_> = pda.stack_symbols().map(|symbol| spell(pda.stack_name(symbol))).collect();
    let states: Vec<_> = pda.states().map(|state| spell(pda.name(state))).collect();
    // Single characters stand side by side, unless they spell `eps` or one is a subscript.
    let speller = |names: &[String]| {
        let is_single =
            names.iter().all(|name| name.chars().count() == 1 && !name.contains(|c| ('₀'..='₉').contains(&c)));
        let names = names.to_vec();
        move |string: &[u32]| {
            let parts: Vec<_> = string.iter().map(|&index| &*names[index as usize]).collect();
            match parts.concat() {
                text if text.is_empty() => "ε".into(),
                text if is_single && !is_epsilon(&text) => text,
                _ => parts.join(" "),
            }
        }
    };
    let (word, stack) = (speller(&letters), speller(&symbols));
    sink.line("kind: pda");
    declare("alphabet:", letters.iter(), sink);
    declare("stack symbols:", symbols.iter(), sink);
    declare("states:", states.iter(), sink);
    sink.put("start: ").line(&states[pda.start() as usize]);
    sink.put("stack: ").line(&stack(pda.initial_stack()));
    declare(
        "accept:",
        pda.states().filter(|&state| pda.is_accepting(state)).map(|state| &states[state as usize]),
        sink,
    );
    sink.put("acceptance: ")
        .line(ACCEPTANCES.iter().find(|entry| entry.1 == pda.acceptance()).map_or("", |entry| entry.0));
    for it in pda.transitions() {
        let (from, to) = (&states[it.from as usize], &states[it.to as usize]);
        sink.line(&format!("δ({from}, {}, {}) = ({to}, {})", word(&it.read), stack(&it.pop), stack(&it.push)));
    }
}
