//! Removing unit rules: each nonterminal takes the other rules of all that it leads to by unit rules.
//!
//! The result may be quadratic in size, so it is counted before it is built. With probabilities, a rule is multiplied by
//! the sum over all chains of unit rules that lead to it.

use kleene_automata::Budget;
use kleene_automata::graph::Components;

use super::series::Star;
use super::{FormError, Formed};
use crate::draft::{Draft, rule_bytes};
use crate::working::Sheet;
use crate::{Built, Grammar, Meter, Nonterminal, Rule};

impl Grammar {
    /// The same language with no rule `A → B`.
    ///
    /// # Errors
    /// If it outgrows `budget`, or the probabilities round a cycle of unit rules have no finite sum.
    pub fn remove_units(&self, budget: Budget) -> Formed {
        self.remove_units_on(false, &mut Sheet::unseen(budget))
    }

    /// With `trim`, the nonterminals that only unit rules led to get no rules.
    pub(crate) fn remove_units_on(&self, trim: bool, sheet: &mut Sheet) -> Formed {
        let (mut units, mut others) = (vec![Vec::new(); self.names.len()], self.by_head());
        self.rules
            .iter()
            .for_each(|rule| units[rule.head as usize].extend(rule.unit().map(|to| (to, rule.probability))));
        others.iter_mut().for_each(|rules| rules.retain(|rule| rule.unit().is_none()));
        let mut needed = vec![!trim; units.len()];
        needed[self.start as usize] = true;
        others.iter().flatten().flat_map(|rule| rule.children()).for_each(|child| needed[child as usize] = true);
        let mut meter = Meter::new(sheet.budget());
        let closures = closures(&units, &others, &needed, &mut meter)?;
        sheet.unit_pairs(self, &closures);

        let mut chains = self.has_probabilities.then(|| Chains::new(self, &units, &mut meter)).transpose()?;
        let mut draft = Draft::like(self, sheet.budget());
        for (head, closure) in (0..).zip(&closures).filter(|(_, closure)| !closure.is_empty()) {
            let sums = chains.as_mut().map(|chains| chains.sums(closure, &mut meter)).transpose()?;
            for rule in closure.iter().flat_map(|&member| &others[member as usize]) {
                let sum = sums.map_or(1.0, |sums| sums[rule.head as usize]);
                draft.rule(head, rule.body.clone(), sum * rule.probability);
            }
        }
        let result = draft.finish(self.start);
        sheet.change("Replace each unit rule by the other rules that it leads to", self, &result);
        Ok(result)
    }
}

type Units = [Vec<(Nonterminal, f64)>];

/// For each needed nonterminal, itself and then all that it leads to by unit rules.
fn closures(units: &Units, others: &[Vec<&Rule>], needed: &[bool], meter: &mut Meter) -> Built<Vec<Vec<Nonterminal>>> {
    let bytes: Vec<usize> = others.iter().map(|own| own.iter().map(|rule| rule_bytes(rule.body.len())).sum()).collect();
    let mut seen_from = vec![Nonterminal::MAX; units.len()];
    let closure = |(head, &needed): (Nonterminal, &bool)| {
        let (mut closure, mut next) = (Vec::from_iter(needed.then_some(head)), 0);
        seen_from[head as usize] = head;
        while let Some(&member) = closure.get(next) {
            next += 1;
            let targets = units[member as usize].iter().map(|unit| unit.0);
            closure.extend(targets.filter(|&to| std::mem::replace(&mut seen_from[to as usize], head) != head));
            meter.spend(8 + bytes[member as usize], 4 * units[member as usize].len())?;
        }
        Ok(closure)
    };
    (0..).zip(needed).map(closure).collect()
}

/// Sums of probabilities over chains of unit rules.
struct Chains {
    /// The unit rules that can lead to a word of positive probability. Other cycles add nothing, even if they diverge.
    units: Vec<Vec<(Nonterminal, f64)>>,
    components: Components,
    stars: Vec<Star>,
    sums: Vec<f64>,
}

impl Chains {
    fn new(grammar: &Grammar, units: &Units, meter: &mut Meter) -> Formed<Chains> {
        let (positive, mut units) = (grammar.derivable(|rule| rule.probability > 0.0), units.to_vec());
        units.iter_mut().for_each(|own| own.retain(|&(to, probability)| probability > 0.0 && positive[to as usize]));
        let targets: Vec<Vec<_>> = units.iter().map(|own| own.iter().map(|unit| unit.0).collect()).collect();
        let (components, mut stars) = (Components::new(&targets), Vec::new());
        for members in &components.members {
            let mut entries = Vec::new();
            for (place, &from) in members.iter().enumerate() {
                let inside = units[from as usize].iter().filter(|unit| components.together(from, unit.0));
                entries.extend(inside.map(|&(to, probability)| (components.place[to as usize], place, probability)));
            }
            let star = Star::new(members.len(), &entries, meter)?;
            stars.push(star.ok_or_else(|| FormError::Diverges(grammar.name(members[0]).to_owned()))?);
            meter.spend(8 * members.len() * members.len(), 0)?;
        }
        Ok(Chains { units, components, stars, sums: vec![0.0; positive.len()] })
    }

    /// By nonterminal of `closure`, the sum over the chains that lead there from its first.
    fn sums(&mut self, closure: &[Nonterminal], meter: &mut Meter) -> Built<&[f64]> {
        closure.iter().for_each(|&member| self.sums[member as usize] = 0.0);
        self.sums[closure[0] as usize] = 1.0;
        let mut order: Vec<usize> = closure.iter().map(|&member| self.components.of[member as usize]).collect();
        order.sort_unstable();
        order.dedup();
        for &component in order.iter().rev() {
            let members = &self.components.members[component];
            meter.spend(0, 32 + members.len() * members.len())?;
            let mut sums: Vec<f64> = members.iter().map(|&member| self.sums[member as usize]).collect();
            self.stars[component].apply(&mut sums);
            for (&from, sum) in members.iter().zip(sums) {
                self.sums[from as usize] = sum;
                let leaving = self.units[from as usize].iter().filter(|unit| !self.components.together(from, unit.0));
                leaving.for_each(|&(to, probability)| self.sums[to as usize] += sum * probability);
            }
        }
        Ok(&self.sums)
    }
}
