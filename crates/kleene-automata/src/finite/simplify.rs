//! Building terms by the laws of regular algebra, so that what state elimination makes can be read.
//!
//! Each function takes terms that these functions made, and applies only rules that shorten. Lists stay flat.

use kleene_syntax::{Class, Letter, Term};

use super::Built;
use crate::{Budget, OverBudget};

/// The deepest term that is made. It leaves room under the parser's limit, so that any term made reads back.
const DEEPEST: usize = 240;

/// The cost of a node, in bytes: it is copied several times while a larger term is simplified.
const NODE_BYTES: usize = 8 * size_of::<Term>();

/// The work that one conversion has done, counted in the nodes of the terms it made.
pub(super) struct Work {
    budget: Budget,
    nodes: usize,
}

impl Work {
    pub fn new(budget: Budget) -> Work {
        Work { budget, nodes: 0 }
    }

    /// `term`, if it and all before it are within the budget.
    pub fn count(&mut self, term: Term) -> Built<Term> {
        self.nodes += term.size();
        self.budget.check(NODE_BYTES * self.nodes, 256 * self.nodes as u64)?;
        if term.depth() > DEEPEST { Err(OverBudget::Nesting(DEEPEST)) } else { Ok(term) }
    }
}

fn factors(term: &Term) -> &[Term] {
    match term {
        Term::Concat(factors) => factors,
        Term::Epsilon => &[],
        _ => std::slice::from_ref(term),
    }
}

fn alternatives(term: &Term) -> &[Term] {
    match term {
        Term::Union(alternatives) => alternatives,
        Term::Nothing => &[],
        _ => std::slice::from_ref(term),
    }
}

fn listed(mut terms: Vec<Term>, none: Term, many: fn(Vec<Term>) -> Term) -> Term {
    if terms.len() > 1 { many(terms) } else { terms.pop().unwrap_or(none) }
}

/// Whether every word of `small` is plainly one of `large`.
fn is_within(small: &Term, large: &Term) -> bool {
    match (small, large) {
        _ if small == large => true,
        (Term::Epsilon, _) => large.is_nullable(),
        (Term::Union(subs), _) => subs.iter().all(|sub| is_within(sub, large)),
        (_, Term::Union(subs)) => subs.contains(small),
        (_, Term::Star(sub) | Term::Plus(sub)) if is_within(small, sub) => true,
        (Term::Star(_) | Term::Plus(_) | Term::Concat(_), Term::Star(_)) => {
            small.children().iter().all(|sub| is_within(sub, large))
        }
        _ => false,
    }
}

pub(super) fn concat<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Term {
    let mut all: Vec<Term> = Vec::new();
    for factor in terms.into_iter().flat_map(factors) {
        // A star swallows an optional neighbour that it includes: r*r* = r*(ε+r) = r*.
        let swallows =
            |star: &Term, other: &Term| matches!(star, Term::Star(_)) && other.is_nullable() && is_within(other, star);
        if *factor == Term::Nothing {
            return Term::Nothing;
        }
        while all.pop_if(|last| swallows(factor, last)).is_some() {}
        if !all.last().is_some_and(|last| swallows(last, factor)) {
            all.push(factor.clone());
        }
    }
    listed(all, Term::Epsilon, Term::Concat)
}

/// The `r*` of a term that is `rr*` or `r*r`.
fn as_plus(term: &Term) -> Option<&Term> {
    let repeats = |(star, rest): &(&Term, &[Term])| matches!(star, Term::Star(sub) if factors(sub) == *rest);
    [factors(term).split_last(), factors(term).split_first()].into_iter().flatten().find(repeats).map(|parts| parts.0)
}

pub(super) fn union(left: &Term, right: &Term) -> Term {
    let mut all = alternatives(left).to_vec();
    let mut pending: Vec<Term> = alternatives(right).iter().rev().cloned().collect();
    while let Some(new) = pending.pop() {
        if all.iter().any(|known| is_within(&new, known)) {
            continue;
        }
        all.retain(|known| !is_within(known, &new));
        match all.iter().enumerate().find_map(|(index, known)| Some((index, merged(known, &new)?))) {
            Some((index, both)) => {
                all.remove(index);
                pending.push(both);
            }
            None => all.push(new),
        }
    }
    if all.len() > 1 {
        all.sort_by_cached_key(|term| (term.size(), first_letter(term).cloned()));
    }
    listed(all, Term::Nothing, Term::Union)
}

fn first_letter(term: &Term) -> Option<&Letter> {
    if let Term::Letter(letter) = term { Some(letter) } else { term.children().iter().find_map(first_letter) }
}

/// Two alternatives as one, if that is no longer.
fn merged(a: &Term, b: &Term) -> Option<Term> {
    match (a, b) {
        (Term::Epsilon, other) | (other, Term::Epsilon) => return as_plus(other).cloned(),
        (Term::Letter(x), Term::Letter(y)) if matches!((x, y), (Letter::Class(_), _) | (_, Letter::Class(_))) => {
            let (x, y) = (x.ranges(), y.ranges());
            return Letter::of_class(Class::of([&x[..], &y].concat()))
                .filter(|_| !x.is_empty() && !y.is_empty())
                .map(Term::Letter);
        }
        _ => {}
    }
    let (a, b) = (factors(a), factors(b));
    let head = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let tail = a[head..].iter().rev().zip(b[head..].iter().rev()).take_while(|(a, b)| a == b).count();
    if head + tail == 0 {
        return None;
    }
    let middle = union(&concat(&a[head..a.len() - tail]), &concat(&b[head..b.len() - tail]));
    Some(concat(a[..head].iter().chain([&middle]).chain(&a[a.len() - tail..])))
}

pub(super) fn star(term: &Term) -> Term {
    // Under a star, ε is idle and so are inner stars: (ε + r* + s)* = (r*s*)* = (r + s)*.
    fn bare(term: &Term) -> Term {
        match term {
            Term::Epsilon => Term::Nothing,
            Term::Star(sub) | Term::Plus(sub) => bare(sub),
            Term::Concat(_) if !term.is_nullable() => as_plus(term).map_or_else(|| term.clone(), bare),
            Term::Union(subs) | Term::Concat(subs) => {
                subs.iter().fold(Term::Nothing, |all, sub| union(&all, &bare(sub)))
            }
            _ => term.clone(),
        }
    }
    match bare(term) {
        Term::Nothing => Term::Epsilon,
        sub => Term::Star(Box::new(sub)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rebuild(term: &Term) -> Term {
        let subs: Vec<Term> = term.children().iter().map(rebuild).collect();
        match term {
            Term::Union(_) => subs.iter().fold(Term::Nothing, |all, sub| union(&all, sub)),
            Term::Concat(_) => concat(&subs),
            Term::Star(_) => star(&subs[0]),
            _ => term.clone(),
        }
    }

    #[test]
    fn the_usual_laws_are_applied() {
        let check =
            |text: &str, simple: &str| assert_eq!(rebuild(&Term::parse(text).unwrap()).to_string(), simple, "{text}");
        check("b+∅+a+b", "a+b");
        check("εa∅+bε", "b");
        check("ε+ab(ab)*", "(ab)*");
        check("(ε+a*+b)*", "(a+b)*");
        check("(a*b*)*a*(ε+b)", "(a+b)*");
        check("abc+adc", "a(b+d)c");
        check("b+aa*b", "a*b");
        check("∅*", "ε");
        check("[a-c]+d+e", "[a-e]");
    }
}
