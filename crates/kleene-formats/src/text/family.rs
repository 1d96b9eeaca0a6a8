//! Tells a grammar, a pushdown automaton or a Turing machine from a finite automaton, where the file does not say.
//!
//! A declaration that only one kind has decides. Otherwise every rule must have the kind's shape, so that an automaton
//! with one odd rule stays an automaton.

use rustc_hash::FxHashSet;

use super::machine::movement;
use super::piece::{Line, Piece, Shape, lines};
use crate::format::Family;
use crate::grammar::{Arrows, left_side};

/// Only this many lines are looked at.
const MOST_LINES: usize = 500;

pub fn family(text: &str) -> Option<Family> {
    let (mut is_automaton, mut is_loose, mut first_rule) = (false, false, None);
    for line in
        crate::grammar::lines(text).map(|line| line.1.trim()).filter(|line| !line.starts_with('#')).take(MOST_LINES)
    {
        if ["//", "/*", "* "].iter().any(|mark| line.starts_with(mark))
            || line.starts_with("(*") && line.ends_with("*)") && line.matches("*)").count() == 1
        {
            continue;
        }
        let (line, beyond) = line.split_at(line.floor_char_boundary(1000));
        let plain = line.split('#').next().unwrap_or(line).trim_end();
        if let Some(family) = Family::named(plain) {
            return Some(family);
        }
        if crate::draft::Kind::parse(plain).is_some() {
            return None;
        }
        // `re ::= a` is a rule, and `re:a ::= b` a header.
        let (key, value) = plain.split_once([':', '=']).filter(|it| !it.1.starts_with(":=")).unwrap_or(("", ""));
        let is_rule = plain[key.len()..].starts_with('=') && (value.contains(['|', '"', '\'']) || value.ends_with(';'));
        match key.trim_end().to_lowercase().replace(['_', '-'], " ").as_str() {
            _ if line.starts_with("%start") => return Some(Family::Grammar),
            "kind" | "type" if !is_rule => return Family::named(value.trim()),
            "re" | "math" if !is_rule => return None,
            "nonterminals" | "non terminals" | "variables" | "terminals" | "productions" => {
                return Some(Family::Grammar);
            }
            "stack" | "initial stack" | "start stack" | "stack alphabet" | "stack symbols" if !is_rule => {
                return Some(Family::Pda);
            }
            "blank" | "tapes" | "tape alphabet" | "reject" | "reject state" if !is_rule => {
                return Some(Family::Machine);
            }
            "accept" | "accepting" | "final" | "states" | "pattern" | "expression"
                if !is_rule || value.contains('{') =>
            {
                is_automaton = true;
            }
            "name" | "title" | "alphabet" | "start" | "initial" | "outputs" if !is_rule => {}
            "p" | "r" | "rules" if value.trim_start().starts_with('{') && value.contains(['>', '→']) => {
                first_rule.get_or_insert(true);
            }
            _ => match left_side(line, Arrows::Proper) {
                Some((head, arrow, _)) => {
                    // `q0-a->q1` and `q0 a -> q1` are an automaton's.
                    let is_edge = head.text.contains(['-', '–', '—']) && line[head.text.len()..].starts_with(arrow);
                    let is_one = head.text.starts_with('[') || !head.text.contains([' ', '\t', '(']) && !is_edge;
                    first_rule.get_or_insert(head.is_bracketed || is_one || arrow == "::=");
                }
                None => {
                    let side = left_side(line, Arrows::Loose).filter(|side| !side.0.text.contains(['(', '>', '→']));
                    let body = side
                        .map_or(line.strip_prefix("| ").filter(|_| !line.ends_with('|')), |side| Some(side.2.trim()));
                    if body.is_some_and(|body| {
                        !(body.starts_with('{') && body.ends_with('}'))
                            && [body, beyond].iter().any(|part| part.contains(['|', '"', '\'']) || part.ends_with(';'))
                    }) {
                        is_loose = true;
                    } else if plain.contains("->") || plain.contains(['→', 'δ']) {
                        first_rule.get_or_insert(false);
                    }
                }
            },
        }
    }
    if !is_automaton && first_rule.unwrap_or(is_loose) {
        return Some(Family::Grammar);
    }
    let lines: Vec<Line> = lines(text).take(MOST_LINES).map_while(Result::ok).collect();
    by_shape(&lines)
}

fn by_shape(lines: &[Line]) -> Option<Family> {
    let (mut states, mut rules) = (FxHashSet::default(), Vec::new());
    let is_move = |piece: &Piece| movement(piece.mask).is_some();
    for piece in lines.iter().map(Line::piece) {
        match (piece.declaration(), piece.shape()) {
            (Some((key, value)), _) if key != "alphabet" && key != "σ" => {
                states.extend(value.list().iter().map(|it| it.text))
            }
            (Some(_), _) => {}
            (_, Some(Shape::Arrow(left, right))) => {
                states.extend([left, right].iter().filter_map(|side| Some(side.words().first()?.text)));
                rules.push(Shape::Arrow(left, right));
            }
            (_, Some(shape)) => rules.push(shape),
            // A cell of a Turing machine's table.
            _ if ["L)", "R)"].iter().any(|end| piece.mask.contains(end)) && piece.mask.contains(',') => {
                return Some(Family::Machine);
            }
            _ => {}
        }
    }
    let is_machine = |rule: &Shape| match rule {
        Shape::Function(left, tuples) => tuples.iter().all(|tuple| {
            let last = tuple.last().map(|last| last.mask.trim_end_matches(')'));
            (tuple.len() + 1 == 2 * left.len() || [left.len(), tuple.len()] == [2, 2])
                && last.and_then(movement).is_some()
        }),
        Shape::Arrow(left, right) => match right.inside('(', ')').unwrap_or(*right).words()[..] {
            [_] => {
                left.words().len() > 2
                    && left.words().last().is_some_and(is_move)
                    && left.mask.contains(['/', ';', '>', '→'])
            }
            [.., last] => is_move(&last) && !states.contains(last.text),
            [] => false,
        },
    };
    let has_stack = |rule: &Shape| match rule {
        Shape::Function(left, tuples) => left.len() == 3 && tuples.iter().all(|tuple| tuple.len() == 2),
        Shape::Arrow(left, right) => match right.words()[..] {
            [_] => left
                .last_arrow()
                .or_else(|| left.split_once(|c| c == '/' || c == ';'))
                .is_some_and(|(before, _)| before.words().len() == 3),
            _ => left.words().len() == 3 && !right.mask.starts_with('{') && !right.mask.contains('/'),
        },
    };
    // An automaton's `p a,b -> q r` and `δ(p, a, b) = q, r` have those shapes too, but name only states on the right.
    let is_sure = |rule: &Shape, line: &Line| match rule {
        Shape::Function(..) => line.piece().mask.trim_end_matches(['}', ' ']).ends_with(')'),
        Shape::Arrow(_, right) => right.words().iter().skip(1).all(|word| !states.contains(word.text)),
    };
    let is_sure = lines.iter().any(|line| line.piece().shape().is_some_and(|rule| is_sure(&rule, line)));
    let has_targets = |rule: &Shape| !matches!(rule, Shape::Function(_, tuples) if tuples.is_empty());
    match rules.iter().any(has_targets) && is_sure {
        true if rules.iter().all(is_machine) => Some(Family::Machine),
        true if rules.iter().all(has_stack) => Some(Family::Pda),
        _ => None,
    }
}
