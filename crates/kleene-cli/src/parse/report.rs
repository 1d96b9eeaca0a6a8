//! The answers about one text, for people or as JSON.

use kleene_automata::{Budget, OverBudget, finite::Word};
use kleene_cyk::{Chart, Probability, Rejection};
use kleene_grammar::{Grammar, Symbol, Tree};
use kleene_syntax::Letter;
use serde_json::{Map, Value, json};
use unicode_width::UnicodeWidthStr;

use super::{Args, Order};
use crate::{
    limits,
    show::{self, printable, quoted},
    source::spelling::{Spelling, stranger},
};

pub struct Reporter<'a> {
    pub args: &'a Args,
    pub grammar: &'a Grammar,
    pub spelling: &'a Spelling<'a>,
    pub budget: Budget,
}

/// What has been found out so far. Only the form that will be printed need be whole.
#[derive(Default)]
struct Report {
    /// The end of the first line, and the lines after it.
    summary: String,
    lines: String,
    fields: Map<String, Value>,
    /// JSON fields with numbers that no `f64` holds.
    numbers: String,
    /// The size of the trees and derivations in it.
    bytes: usize,
}

impl Reporter<'_> {
    /// What to print, and whether the text is accepted. The answers that fit in the budget are printed in any case.
    pub fn report(
        &self,
        text: &str,
        word: &Word,
        chart: Result<&Chart, OverBudget>,
    ) -> (String, Result<bool, OverBudget>) {
        let mut report = Report::default();
        let accept = chart.map(Chart::accepts).ok();
        let answer = chart.and_then(|chart| self.ask(text, word, chart, &mut report).map(|()| chart.accepts()));
        if !self.args.json {
            let verdict = accept.map_or("unknown", |accept| if accept { "accept" } else { "reject" });
            return (
                format!("{verdict} {}{}\n{}", quoted(&show::clipped(text, 100)), report.summary, report.lines),
                answer,
            );
        }
        report.fields.extend([("input".into(), text.into()), ("accept".into(), accept.into())]);
        if let Err(over) = answer {
            report.fields.insert("error".into(), limits::describe(over).into());
            if self.args.count {
                report.fields.entry("parses").or_insert(Value::Null);
            }
            if self.args.best && report.numbers.is_empty() {
                report.numbers = r#","best_probability":null,"total_probability":null"#.into();
            }
        }
        let mut object = Value::from(report.fields).to_string();
        object.pop();
        (object + &report.numbers + "}\n", answer)
    }

    fn ask(&self, text: &str, word: &Word, chart: &Chart, report: &mut Report) -> Result<(), OverBudget> {
        if let Some(rejection) = chart.rejection() {
            self.reject(text, word, &rejection, report);
        }
        if self.args.table {
            self.table(word, chart, report)?;
        }
        // The forest is made only as questions are put to it.
        let forest = chart.forest(self.budget);
        if self.args.count {
            let count = forest.count()?.to_string();
            report.summary = match &*count {
                "infinite" => ": infinitely many parses".into(),
                count => format!(": {}", show::counted(count, "parse")),
            };
            report.fields.insert("parses".into(), count.into());
        }
        if self.args.best {
            let (best, total) = (forest.best()?, forest.probability()?);
            let most = best.as_ref().map_or_else(Probability::default, |best| best.1);
            for (name, probability) in [("best", most), ("total", total)] {
                let number = if probability.is_infinite() { r#""infinite""#.into() } else { probability.to_string() };
                report.numbers += &format!(r#","{name}_probability":{number}"#);
                report.fields.insert(format!("{name}_log_probability"), probability.ln().into());
                if best.is_some() {
                    report.lines += &format!("  {name} probability {}\n", number.trim_matches('"'));
                }
            }
            let shown = best.map(|best| self.tree(word, &best.0, report)).transpose()?;
            let (tree, derivation) = shown.unzip();
            report.fields.insert("best_tree".into(), tree.into());
            if self.args.derivation.is_some() {
                report.fields.insert("best_derivation".into(), derivation.into());
            }
        }
        if let Some(count) = self.args.trees.or(self.args.derivation.filter(|_| !self.args.best).map(|_| 1)) {
            let (mut trees, mut derivations) = (Vec::new(), Vec::new());
            for tree in forest.trees().take(count) {
                if self.args.best || !trees.is_empty() {
                    report.lines.push('\n');
                }
                let (tree, derivation) = self.tree(word, &tree?, report)?;
                trees.push(tree);
                derivations.push(derivation);
            }
            report.fields.insert("trees".into(), trees.into());
            if self.args.derivation.is_some() {
                report.fields.insert("derivations".into(), derivations.into());
            }
        }
        Ok(())
    }

    /// Adds the lines of a tree and its derivation, and returns both as JSON wants them.
    fn tree(&self, word: &Word, tree: &Tree, report: &mut Report) -> Result<(String, Vec<String>), OverBudget> {
        let mut spend = |text: &str| {
            // Each is held in up to four copies on its way out.
            report.bytes += 4 * (text.len() + size_of::<Value>());
            self.budget.check(report.bytes, 0)
        };
        let bracketed = tree.bracketed(self.grammar, word).to_string();
        spend(&bracketed)?;
        let outline = match !self.args.json && (self.args.best || self.args.trees.is_some()) {
            true => show::tree("  ", self.grammar, word, tree),
            false => String::new(),
        };
        spend(&outline)?;
        let forms: Box<dyn Iterator<Item = Vec<Symbol>>> = match self.args.derivation {
            Some(Order::Leftmost) => Box::new(tree.leftmost(self.grammar)),
            Some(Order::Rightmost) => Box::new(tree.rightmost(self.grammar)),
            None => Box::new(std::iter::empty()),
        };
        let forms = forms.map(|form| show::form(self.grammar, word, &form)).map(|form| spend(&form).map(|()| form));
        let forms = forms.collect::<Result<Vec<_>, _>>()?;
        report.lines += &outline;
        for (step, form) in forms.iter().enumerate().filter(|_| !self.args.json) {
            report.lines += &format!("  {} {}\n", if step == 0 { ' ' } else { '⇒' }, printable(form));
        }
        Ok((bracketed, forms))
    }

    /// Row `n - 1` has the nonterminals that derive `n` letters, by where they start. People read it upside down.
    fn table(&self, word: &Word, chart: &Chart, report: &mut Report) -> Result<(), OverBudget> {
        let letters = word.0.len();
        self.budget.check(letters.saturating_mul(letters).saturating_mul(2 * size_of::<Value>()), 0)?;
        let mut table: Vec<Vec<Vec<&str>>> = Vec::new();
        for length in 1..=letters {
            let cell = |start| chart.cell(start, length).into_iter().map(|name| self.grammar.name(name)).collect();
            let row: Vec<Vec<&str>> = (0..=letters - length).map(cell).collect();
            report.bytes += row.iter().flatten().map(|name| 3 * (name.len() + size_of::<Value>())).sum::<usize>();
            self.budget.check(report.bytes, 0)?;
            table.push(row);
        }
        if self.args.json {
            report.fields.insert("table".into(), json!(table));
        } else if letters > 0 {
            let cell = |names: &Vec<&str>| if names.is_empty() { "·".into() } else { names.join(",") };
            let row =
                |length: usize| [length.to_string()].into_iter().chain(table[length - 1].iter().map(cell)).collect();
            let mut rows: Vec<Vec<String>> = (1..=letters).rev().map(row).collect();
            rows.push([String::new()].into_iter().chain(word.0.iter().map(Letter::to_string)).collect());
            report.lines += &show::table("  ", &rows);
        }
        Ok(())
    }

    fn reject(&self, text: &str, word: &Word, rejection: &Rejection, report: &mut Report) {
        const SHOWN: usize = 12;
        let letters = self.grammar.terminals();
        let offset = self.spelling.offset(text, rejection.position);
        if self.args.json {
            let names = |letters: Vec<&Letter>| letters.into_iter().map(Letter::to_string).collect::<Value>();
            let mut unknown: Vec<_> = word.0.iter().filter(|letter| letters.symbol(letter).is_none()).collect();
            unknown.sort();
            unknown.dedup();
            let fields = [
                ("position", rejection.position.into()),
                ("offset", offset.into()),
                ("expected", names(rejection.expected.iter().collect())),
                ("could_end", rejection.could_end.into()),
                ("unknown", names(unknown)),
            ];
            return report.fields.extend(fields.map(|(name, value)| (name.into(), value)));
        }
        let name = |letter: &Letter| match letter {
            Letter::Class(_) => show::clipped(&letter.to_string(), 30),
            _ => quoted(&letter.to_string()),
        };
        let mut choices: Vec<_> = rejection.expected.iter().take(SHOWN).map(name).collect();
        choices
            .extend((rejection.expected.len() > SHOWN).then(|| format!("{} more", rejection.expected.len() - SHOWN)));
        choices.extend(rejection.could_end.then(|| "the end".into()));
        let expected = match &choices[..] {
            [] => "the language is empty".into(),
            [only] => format!("expected {only}"),
            [others @ .., last] => format!("expected {} or {last}", others.join(", ")),
        };
        report.lines += &caret(text, offset, &expected);
        if let Some(note) = stranger(letters, word) {
            report.lines += &format!("  {note}\n");
        }
    }
}

/// The part of the text round `offset`, and under it a caret with `message`.
fn caret(text: &str, offset: usize, message: &str) -> String {
    const AROUND: usize = 50;
    let (before, after) = text.split_at(offset);
    let line_start = before.rsplit('\n').next().unwrap_or_default();
    let column = line_start.chars().count();
    let cut = if column > AROUND { "…" } else { "" };
    let left = cut.to_owned() + &printable(&line_start.chars().skip(column.saturating_sub(AROUND)).collect::<String>());
    let right = printable(&show::clipped(after.lines().next().unwrap_or_default(), AROUND));
    let place = match text.contains('\n') {
        true => format!("line {}, column {}: ", before.matches('\n').count() + 1, column + 1),
        false if column > AROUND => format!("column {}: ", column + 1),
        false => String::new(),
    };
    let line = if text.is_empty() { String::new() } else { format!("  {left}{right}\n") };
    format!("{line}  {}^ {place}{message}\n", " ".repeat(left.width()))
}
