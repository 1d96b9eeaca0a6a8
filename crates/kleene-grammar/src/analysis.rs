//! Nullable, productive and reachable nonterminals, and the removal of useless ones. All take linear time.

use kleene_automata::graph::reach;

use crate::{Grammar, Nonterminal, Rule, RuleId, Symbol};

impl Grammar {
    /// The nonterminals that derive ε, in order.
    pub fn nullable(&self) -> Vec<Nonterminal> {
        members(&self.nullable_set())
    }

    /// The nonterminals that derive some word, in order.
    pub fn productive(&self) -> Vec<Nonterminal> {
        members(&self.productive_set())
    }

    /// The nonterminals that stand in some sentential form, in order.
    pub fn reachable(&self) -> Vec<Nonterminal> {
        members(&reach(&self.successors(), [self.start]))
    }

    /// Whether its language is empty.
    pub fn is_empty(&self) -> bool {
        !self.productive_set()[self.start as usize]
    }

    /// The same language without the unproductive nonterminals, and then without the unreachable ones. The start symbol
    /// and the alphabet stay.
    #[must_use]
    pub fn remove_useless(&self) -> Grammar {
        let productive = self.productive_set();
        let is_productive = |rule: &&Rule| rule.children().all(|child| productive[child as usize]);
        let mut successors = vec![Vec::new(); productive.len()];
        self.rules.iter().filter(is_productive).for_each(|rule| successors[rule.head as usize].extend(rule.children()));
        let useful = reach(&successors, [self.start]);
        let (kept, mut numbers) = (members(&useful), vec![0; useful.len()]);
        (0..).zip(&kept).for_each(|(number, &old)| numbers[old as usize] = number);
        let symbol = |&old: &Symbol| old.nonterminal().map_or(old, |old| Symbol::Nonterminal(numbers[old as usize]));
        let rule = |old: &Rule| Rule {
            head: numbers[old.head as usize],
            body: old.body.iter().map(symbol).collect(),
            probability: old.probability,
        };
        Grammar {
            names: kept.iter().map(|&old| self.name(old)).collect(),
            auxiliary: kept.iter().map(|&old| self.is_auxiliary(old)).collect(),
            terminals: self.terminals.clone(),
            start: numbers[self.start as usize],
            rules: self.rules.iter().filter(|old| useful[old.head as usize]).filter(is_productive).map(rule).collect(),
            has_probabilities: self.has_probabilities,
        }
    }

    pub(crate) fn nullable_set(&self) -> Vec<bool> {
        self.derivable(has_no_terminal)
    }

    pub(crate) fn productive_set(&self) -> Vec<bool> {
        self.derivable(|_| true)
    }

    /// Which nonterminals have a tree of `allowed` rules.
    pub(crate) fn derivable(&self, allowed: impl Fn(&Rule) -> bool) -> Vec<bool> {
        let mut set = vec![false; self.names.len()];
        self.grounds(allowed).iter().for_each(|rule| set[rule.head as usize] = true);
        set
    }

    /// For each such nonterminal a rule whose own nonterminals have all come before.
    pub(crate) fn grounds(&self, allowed: impl Fn(&Rule) -> bool) -> Vec<&Rule> {
        let (uses, mut missing) = self.uses();
        let mut ready: Vec<usize> = (0..missing.len()).filter(|&rule| missing[rule] == 0).collect();
        let (mut found, mut grounds, mut next) = (vec![false; uses.len()], Vec::new(), 0);
        while let Some(rule) = ready.get(next).map(|&rule| &self.rules[rule]) {
            next += 1;
            if allowed(rule) && !std::mem::replace(&mut found[rule.head as usize], true) {
                grounds.push(rule);
                for &user in &uses[rule.head as usize] {
                    missing[user as usize] -= 1;
                    ready.extend((missing[user as usize] == 0).then_some(user as usize));
                }
            }
        }
        grounds
    }

    /// For each nonterminal the rules it stands in, as often as it does; and for each rule how many stand in it.
    pub(crate) fn uses(&self) -> (Vec<Vec<RuleId>>, Vec<usize>) {
        let mut uses = vec![Vec::new(); self.names.len()];
        (0..).zip(&self.rules).for_each(|(id, rule)| rule.children().for_each(|child| uses[child as usize].push(id)));
        (uses, self.rules.iter().map(|rule| rule.children().count()).collect())
    }

    /// For each nonterminal, those in the bodies of its rules.
    pub(crate) fn successors(&self) -> Vec<Vec<Nonterminal>> {
        self.by_head().iter().map(|rules| rules.iter().flat_map(|rule| rule.children()).collect()).collect()
    }

    /// Whether the start symbol stands in a body.
    pub(crate) fn start_recurs(&self) -> bool {
        self.rules.iter().any(|rule| rule.body.contains(&Symbol::Nonterminal(self.start)))
    }
}

pub(crate) fn has_no_terminal(rule: &Rule) -> bool {
    rule.children().count() == rule.body.len()
}

pub(crate) fn members(set: &[bool]) -> Vec<Nonterminal> {
    (0..).zip(set).filter(|member| *member.1).map(|member| member.0).collect()
}
