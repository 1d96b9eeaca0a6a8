//! Printing a term so that it reads back, in linear time.
//!
//! An abstraction keeps its name unless the variable that so far has that name occurs in its body. Then it takes the name
//! with a number that nothing else in the term has.

use std::fmt::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Item, Name, Term};

const NOWHERE: u32 = u32::MAX;

/// Where each subterm ends.
fn ends(items: &[Item]) -> Vec<u32> {
    let mut ends = vec![0; items.len()];
    for (at, item) in items.iter().enumerate().rev() {
        ends[at] = match item {
            Item::Bound(_) | Item::Free(_) => at as u32 + 1,
            Item::Abstraction(_) => ends[at + 1],
            Item::Application => ends[ends[at + 1] as usize],
        };
    }
    ends
}

/// For each abstraction and variable, where that variable next occurs; and for each name, where it is first free.
fn occurrences(term: &Term, ends: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let (mut next, mut first_free) = (vec![NOWHERE; term.size()], vec![NOWHERE; term.names.len()]);
    let mut last_free = first_free.clone();
    // The end and the last occurrence of each abstraction around.
    let mut scope = Vec::<(u32, u32)>::new();
    for (at, &item) in (0..).zip(&term.items) {
        while scope.pop_if(|binder| binder.0 <= at).is_some() {}
        let depth = scope.len();
        match item {
            Item::Application => {}
            Item::Abstraction(_) => scope.push((ends[at as usize], at)),
            Item::Bound(index) => next[std::mem::replace(&mut scope[depth - 1 - index as usize].1, at) as usize] = at,
            Item::Free(name) => match std::mem::replace(&mut last_free[name as usize], at) {
                NOWHERE => first_free[name as usize] = at,
                last => next[last as usize] = at,
            },
        }
    }
    (next, first_free)
}

/// The numbered variants of one name.
#[derive(Default)]
struct Variants {
    names: Vec<String>,
    in_scope: usize,
    last_number: usize,
}

struct Binder {
    name: Name,
    /// Which variant of the name it prints as, if not as the name itself.
    variant: Option<usize>,
    /// The next occurrence of the variable that it hides.
    hidden: u32,
    end: u32,
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ends = ends(&self.items);
        // `upcoming` has, for each name, the next occurrence of the variable that now prints as it.
        let (next, mut upcoming) = occurrences(self, &ends);
        let mut taken: FxHashSet<String> = self.names.iter().map(|name| name.to_string()).collect();
        let mut variants = FxHashMap::<Name, Variants>::default();
        let (mut scope, mut closings, mut arguments) = (Vec::<Binder>::new(), Vec::new(), Vec::new());
        for (at, &item) in self.items.iter().enumerate() {
            let is_argument = arguments.pop_if(|start| *start == at as u32).is_some();
            let is_function = at > 0 && self.items[at - 1] == Item::Application;
            if is_argument {
                f.write_char(' ')?;
            }
            if item == Item::Application && is_argument
                || matches!(item, Item::Abstraction(_)) && (is_argument || is_function)
            {
                f.write_char('(')?;
                closings.push(ends[at]);
            }
            let (name, variant) = match item {
                Item::Application => {
                    arguments.push(ends[at + 1]);
                    continue;
                }
                Item::Free(name) => (name, None),
                Item::Bound(index) => {
                    let binder = &scope[scope.len() - 1 - index as usize];
                    (binder.name, binder.variant)
                }
                Item::Abstraction(name) => {
                    let hidden = upcoming[name as usize];
                    let variant = (hidden < ends[at]).then(|| {
                        let variants = variants.entry(name).or_default();
                        while variants.names.len() == variants.in_scope {
                            variants.last_number += 1;
                            let numbered = format!("{}{}", self.names[name as usize], variants.last_number);
                            variants.names.extend(taken.insert(numbered.clone()).then_some(numbered));
                        }
                        variants.in_scope += 1;
                        variants.in_scope - 1
                    });
                    scope.push(Binder { name, variant, hidden, end: ends[at] });
                    f.write_char(if f.alternate() { '\\' } else { 'λ' })?;
                    (name, variant)
                }
            };
            match variant {
                Some(variant) => f.write_str(&variants[&name].names[variant])?,
                None => {
                    upcoming[name as usize] = next[at];
                    f.write_str(&self.names[name as usize])?;
                }
            }
            if matches!(item, Item::Abstraction(_)) {
                f.write_char('.')?;
            }
            while closings.pop_if(|end| *end == at as u32 + 1).is_some() {
                f.write_char(')')?;
            }
            while let Some(binder) = scope.pop_if(|binder| binder.end == at as u32 + 1) {
                match binder.variant {
                    Some(variant) => variants.entry(binder.name).or_default().in_scope = variant,
                    None => upcoming[binder.name as usize] = binder.hidden,
                }
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
