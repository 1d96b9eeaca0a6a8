//! Greibach normal form, by the left-corner transformation.
//!
//! Without ε-rules and unit rules, a leftmost derivation from `A` goes down first symbols to a rule `B → aβ`. Read upwards
//! that is `A → aβ A_B`, where `A_B` derives the rest of an `A` that begins with a `B`: `A_B → γ A_C` for each `C → Bγ`, and
//! `A_A` may be left out. Where `γ` begins with a nonterminal, its new bodies are put in its place, once. So the result is
//! polynomial in size, where the usual substitutions are exponential. An `A_B` with only one rule is written out instead.

use kleene_automata::Budget;
use rustc_hash::FxHashMap;

use super::Formed;
use crate::draft::{Draft, rule_bytes};
use crate::working::Sheet;
use crate::{Built, Grammar, Nonterminal, Rule, Symbol};

impl Grammar {
    /// Whether every rule is a terminal and then nonterminals, but for `S → ε` where the start symbol stands in no body.
    pub fn is_greibach_form(&self) -> bool {
        self.has_bodies(|body| body.iter().enumerate().all(|(at, symbol)| symbol.nonterminal().is_some() == (at > 0)))
    }

    /// The same language in [Greibach form](Grammar::is_greibach_form), without probabilities.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn greibach_form(&self, budget: Budget) -> Formed {
        self.greibach_form_on(&mut Sheet::unseen(budget))
    }

    pub(crate) fn greibach_form_on(&self, sheet: &mut Sheet) -> Formed {
        let mut grammar = sheet.trim(&self.unweighted()).remove_epsilon_cutting(3, sheet)?;
        grammar = sheet.trim(&grammar).remove_units_on(true, sheet)?;
        grammar = sheet.trim(&grammar);
        let turned = grammar.left_corner_form(sheet.budget())?;
        let title = "Begin each nonterminal at its first terminal; A_B is the rest of an A that begins with a B";
        sheet.change(title, &grammar, &turned);
        grammar = turned.expand_first_symbols(sheet.budget())?;
        sheet.change("Replace each nonterminal that begins a body by its own bodies", &turned, &grammar);
        grammar = sheet.trim(&grammar);
        let title = "Give each terminal after the first place a nonterminal";
        Ok(sheet.apply(title, &grammar, |grammar| grammar.wrap_terminals(1)).all_shown())
    }

    /// Only new nonterminals have bodies that begin with a nonterminal, and that is an old one.
    fn left_corner_form(&self, budget: Budget) -> Built {
        let (rules, mut draft) = (self.by_head(), Draft::like(self, budget));
        let mut needed = vec![false; rules.len()];
        needed[self.start as usize] = true;
        let later = self.rules.iter().flat_map(|rule| rule.body.iter().skip(1));
        later.filter_map(|symbol| symbol.nonterminal()).for_each(|child| needed[child as usize] = true);
        for goal in self.nonterminals().filter(|&goal| needed[goal as usize]) {
            let corners = Corners::new(goal, &rules);
            let is_named = |&&corner: &&Nonterminal| corners.above[&corner].len() > usize::from(corner != goal);
            let named: Vec<Nonterminal> = corners.order.iter().filter(is_named).copied().collect();
            let name =
                |&corner: &Nonterminal| (corner, draft.fresh(&format!("{}_{}", self.name(goal), self.name(corner))));
            let rests: FxHashMap<_, _> = named.iter().map(name).collect();
            let climbing =
                named.iter().flat_map(|corner| corners.above[corner].iter().map(|&rule| (rests[corner], rule, 1)));
            for (head, rule, skip) in corners.bottom.iter().map(|&rule| (goal, rule, 0)).chain(climbing) {
                let (mut body, mut corner) = (rule.body[skip..].to_vec(), rule.head);
                while corner != goal && !rests.contains_key(&corner) {
                    let only = corners.above[&corner][0];
                    body.extend(&only.body[1..]);
                    corner = only.head;
                }
                let longer = rests.get(&corner).map(|&rest| [&body[..], &[Symbol::Nonterminal(rest)]].concat());
                (corner == goal).then_some(body).into_iter().chain(longer).for_each(|body| draft.rule(head, body, 1.0));
                draft.check()?;
            }
        }
        Ok(draft.finish(self.start))
    }

    fn expand_first_symbols(&self, budget: Budget) -> Built {
        let (rules, mut draft) = (self.by_head(), Draft::like(self, budget));
        let first = |rule: &Rule| Some(rule.body.first()?.nonterminal()? as usize);
        let bytes: Vec<usize> =
            rules.iter().map(|own| own.iter().map(|rule| rule_bytes(rule.body.len())).sum()).collect();
        let size = |rule| first(rule).map_or(0, |at| bytes[at] + 16 * rules[at].len() * rule.body.len());
        draft.meter.afford(self.rules.iter().map(size).fold(bytes.iter().sum(), usize::saturating_add))?;
        for rule in &self.rules {
            let Some(first) = first(rule) else {
                draft.rule(rule.head, rule.body.clone(), 1.0);
                continue;
            };
            rules[first].iter().for_each(|own| draft.rule(rule.head, [&own.body, &rule.body[1..]].concat(), 1.0));
        }
        Ok(draft.finish(self.start))
    }
}

/// The nonterminals that a goal can begin with, itself first, and their rules.
struct Corners<'a> {
    order: Vec<Nonterminal>,
    /// For each of them, the rules that begin with it.
    above: FxHashMap<Nonterminal, Vec<&'a Rule>>,
    /// The rules that begin with no nonterminal.
    bottom: Vec<&'a Rule>,
}

impl<'a> Corners<'a> {
    fn new(goal: Nonterminal, rules: &[Vec<&'a Rule>]) -> Corners<'a> {
        let (mut order, mut above, mut bottom) = (vec![goal], FxHashMap::from_iter([(goal, Vec::new())]), Vec::new());
        let mut next = 0;
        while let Some(&corner) = order.get(next) {
            next += 1;
            for &rule in &rules[corner as usize] {
                let Some(&Symbol::Nonterminal(first)) = rule.body.first() else {
                    bottom.push(rule);
                    continue;
                };
                order.extend((!above.contains_key(&first)).then_some(first));
                above.entry(first).or_default().push(rule);
            }
        }
        Corners { order, above, bottom }
    }
}
