//! The working of each transformation of a grammar, as tables in the user's own names.
//!
//! The steps are written down by the transformation itself, and one that changes nothing is left out. Each function fails
//! as its transformation does, or if the text outgrows the budget.

use kleene_automata::Budget;
use kleene_automata::finite::working::Step;

use crate::analysis::has_no_terminal;
use crate::normal::Formed;
use crate::{Grammar, Meter, Nonterminal, Rule};

/// The productive nonterminals, the reachable ones, and the rules that remain.
///
/// # Errors
/// If the text outgrows `budget`.
pub fn remove_useless(grammar: &Grammar, budget: Budget) -> Formed<Vec<Step>> {
    written(grammar, budget, |sheet| {
        sheet.grounds("Productive nonterminals", grammar, |_| true);
        Ok(sheet.trim(grammar))
    })
}

/// The nullable nonterminals, and the rules without them.
///
/// # Errors
/// As for [`Grammar::remove_epsilon`].
pub fn remove_epsilon(grammar: &Grammar, budget: Budget) -> Formed<Vec<Step>> {
    written(grammar, budget, |sheet| grammar.remove_epsilon_on(sheet))
}

/// What each nonterminal leads to by unit rules, and the rules that it takes from there.
///
/// # Errors
/// As for [`Grammar::remove_units`].
pub fn remove_units(grammar: &Grammar, budget: Budget) -> Formed<Vec<Step>> {
    written(grammar, budget, |sheet| grammar.remove_units_on(false, sheet))
}

/// The grammar after each step towards Chomsky form.
///
/// # Errors
/// As for [`Grammar::chomsky_form`].
pub fn chomsky_form(grammar: &Grammar, budget: Budget) -> Formed<Vec<Step>> {
    written(grammar, budget, |sheet| grammar.chomsky_form_on(sheet))
}

/// The grammar after each step towards Greibach form.
///
/// # Errors
/// As for [`Grammar::greibach_form`].
pub fn greibach_form(grammar: &Grammar, budget: Budget) -> Formed<Vec<Step>> {
    written(grammar, budget, |sheet| grammar.greibach_form_on(sheet))
}

fn written(grammar: &Grammar, budget: Budget, work: impl FnOnce(&mut Sheet) -> Formed) -> Formed<Vec<Step>> {
    let mut sheet = Sheet { steps: Some(Vec::new()), meter: Meter::new(budget) };
    if same_rules(&work(&mut sheet)?, grammar) {
        sheet.note(|| "No rule needs to change".into());
    }
    sheet.meter.afford(0)?;
    Ok(sheet.steps.unwrap_or_default())
}

/// Where a transformation writes its steps, if anybody is to read them.
pub(crate) struct Sheet {
    steps: Option<Vec<Step>>,
    meter: Meter,
}

impl Sheet {
    pub fn unseen(budget: Budget) -> Sheet {
        Sheet { steps: None, meter: Meter::new(budget) }
    }

    pub fn budget(&self) -> Budget {
        self.meter.budget
    }

    /// Shows the rules of `after`, if they differ from those of `before`.
    pub fn change(&mut self, title: &str, before: &Grammar, after: &Grammar) {
        if self.steps.is_some() && !same_rules(before, after) {
            let mut rules = after.by_head();
            rules[..=after.start as usize].rotate_right(1);
            let row = |own: &Vec<&Rule>| {
                let bodies: Vec<String> = own.iter().map(|rule| body(after, rule)).collect();
                Some([after.name(own.first()?.head).to_owned(), bodies.join(" | ")])
            };
            self.table(title, ["nonterminal", "bodies"], rules.iter().filter_map(row));
        }
    }

    pub fn apply(&mut self, title: &str, before: &Grammar, step: impl FnOnce(&Grammar) -> Grammar) -> Grammar {
        let after = step(before);
        self.change(title, before, &after);
        after
    }

    /// Removes the useless symbols, and says which they are.
    pub fn trim(&mut self, before: &Grammar) -> Grammar {
        let after = before.remove_useless();
        if self.steps.is_some() {
            let (productive, kept) =
                (before.productive_set(), after.names.iter().collect::<rustc_hash::FxHashSet<_>>());
            let is_lost = |&at: &Nonterminal| !productive[at as usize] || !kept.contains(before.name(at));
            let (unreachable, unproductive): (Vec<_>, Vec<_>) =
                before.nonterminals().filter(is_lost).partition(|&at| productive[at as usize]);
            for (why, lost) in [("Unproductive", unproductive), ("Unreachable", unreachable)] {
                if !lost.is_empty() {
                    self.note(|| format!("{why}, and so dropped: {}", list(before, &lost)));
                }
            }
        }
        self.change("The useful rules", before, &after);
        after
    }

    pub fn nullable(&mut self, grammar: &Grammar) {
        self.grounds("Nullable nonterminals", grammar, has_no_terminal);
    }

    pub fn unit_pairs(&mut self, grammar: &Grammar, closures: &[Vec<Nonterminal>]) {
        let rows = closures.iter().filter(|closure| closure.len() > 1);
        let rows = rows.map(|closure| [grammar.name(closure[0]).to_owned(), list(grammar, &closure[1..])]);
        self.table("Unit pairs", ["nonterminal", "leads by unit rules to"], rows);
    }

    /// The nonterminals with a tree of `allowed` rules, in the order they are found.
    fn grounds(&mut self, title: &str, grammar: &Grammar, allowed: fn(&Rule) -> bool) {
        if self.steps.is_some() {
            let row = |rule: &Rule| {
                let name = grammar.name(rule.head);
                [name.to_owned(), format!("{name} → {}", body(grammar, rule))]
            };
            self.table(title, ["nonterminal", "because of"], grammar.grounds(allowed).into_iter().map(row));
        }
    }

    fn note(&mut self, title: impl FnOnce() -> String) {
        if let Some(steps) = &mut self.steps {
            steps.push(Step { title: title(), rows: Vec::new() });
        }
    }

    /// Stops adding rows once the budget is spent. A table with no rows is left out.
    fn table(&mut self, title: &str, header: [&str; 2], rows: impl Iterator<Item = [String; 2]>) {
        let Some(steps) = &mut self.steps else { return };
        let fits = |row: &[String; 2]| self.meter.spend(128 + 2 * (row[0].len() + row[1].len()), 0).is_ok();
        let rows: Vec<_> = [header.map(String::from)].into_iter().chain(rows).take_while(fits).map(Vec::from).collect();
        steps.extend((rows.len() > 1).then(|| Step { title: title.into(), rows }));
    }
}

fn same_rules(a: &Grammar, b: &Grammar) -> bool {
    let texts = |grammar: &Grammar| {
        let mut texts: Vec<_> =
            grammar.rules.iter().map(|rule| (grammar.name(rule.head).to_owned(), body(grammar, rule))).collect();
        texts.sort_unstable();
        texts
    };
    a.rules.len() == b.rules.len() && texts(a) == texts(b)
}

fn body(grammar: &Grammar, rule: &Rule) -> String {
    let names: Vec<String> = rule.body.iter().map(|&symbol| grammar.symbol_name(symbol)).collect();
    let text = if names.is_empty() { "ε".into() } else { names.join(" ") };
    if grammar.has_probabilities { format!("{text} [{}]", rule.probability as f32) } else { text }
}

fn list(grammar: &Grammar, nonterminals: &[Nonterminal]) -> String {
    nonterminals.iter().map(|&nonterminal| grammar.name(nonterminal)).collect::<Vec<_>>().join(", ")
}
