//! NLTK's `.cfg` and `.pcfg`: every bare word is a nonterminal, and every terminal is quoted, without escapes.

use kleene_automata::Budget;
use kleene_grammar::{Grammar, Symbol};
use kleene_syntax::Letter;
use rustc_hash::{FxHashMap, FxHashSet};

use super::write::by_head;
use crate::error::{Error, Result, fail, shown};
use crate::grammar_draft::{GrammarDraft, probability};
use crate::sink::Sink;
use crate::view::{Renamed, spelled_out};
use crate::{Document, Format, Model};

pub fn read(text: &str, budget: Budget) -> Result<Document> {
    Reader::of(text)?.finish(budget)
}

/// The grammar, if the text is NLTK's and not a textbook's: it parses, and two of these hold: it quotes a terminal, it
/// has a `%start`, and every bare word has a rule.
pub fn read_if_meant(text: &str, budget: Budget) -> Option<Result<Document>> {
    let reader = Reader::of(text).ok()?;
    let signs = [!reader.terminals.is_empty(), reader.declared_start.is_some(), !reader.draft.has_ruleless()];
    let is_meant = signs.into_iter().filter(|&sign| sign).count() >= 2;
    (is_meant && !reader.has_escapes).then(|| reader.finish(budget))
}

#[derive(Default)]
struct Reader<'t> {
    draft: GrammarDraft,
    terminals: FxHashMap<&'t str, Symbol>,
    /// Whether a terminal holds what Kleene's text takes for an escape, in a file with no `%start`.
    has_escapes: bool,
    declared_start: Option<Symbol>,
    first_head: Option<u32>,
    /// The rule being read, which a final backslash carries over to the next line.
    rule: Option<(u32, Vec<Symbol>, Option<f64>)>,
}

fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '/' | '^' | '<' | '>' | '-')
}

fn is_name_start(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '/')
}

/// The name that `text` begins with, and the rest. A name ends before an arrow.
fn name(text: &str) -> Result<(&str, &str)> {
    if !text.starts_with(is_name_start) {
        fail!("expected a nonterminal or a quoted terminal, found {}", shown(text));
    }
    let plain = text.bytes().position(|byte| !byte.is_ascii_alphanumeric() && byte != b'_').unwrap_or(text.len());
    let rest = &text[plain..];
    let more = &rest[..rest.find(|c| !is_name_char(c)).unwrap_or(rest.len())];
    let end = plain + if more.is_empty() { 0 } else { more.find("->").unwrap_or(more.len()) };
    Ok((&text[..end], text[end..].trim_start()))
}

impl<'t> Reader<'t> {
    fn of(text: &'t str) -> Result<Reader<'t>> {
        let (mut reader, mut count) = (Reader::default(), 0);
        for line in text.lines().map(str::trim) {
            count += 1;
            if !line.is_empty() && !line.starts_with('#') {
                reader.read_line(line, count).map_err(|error| error.on(count))?;
            }
        }
        reader.end_rule(count)?;
        Ok(reader)
    }

    fn read_line(&mut self, text: &'t str, line: usize) -> Result<()> {
        let mut rest = text;
        if let Some(directive) = text.strip_prefix('%') {
            let Some(start) = directive.trim_start().strip_prefix("start") else {
                fail!("the only directive is `%start`")
            };
            self.declared_start = Some(self.draft.mention(name(start.trim_start())?.0, line));
            return Ok(());
        }
        if self.rule.is_none() {
            let (head, after) = name(text)?;
            let Some(after) = after.strip_prefix("->") else { fail!("expected `->` after {}", shown(head)) };
            let head = self.draft.builder.nonterminal(head);
            self.first_head.get_or_insert(head);
            (self.rule, rest) = (Some((head, Vec::new(), None)), after.trim_start());
        }
        while let Some((head, body, weight)) = &mut self.rule {
            rest = match rest.as_bytes() {
                [] => return self.end_rule(line),
                [b'\\'] => break,
                [b'#', b' ', ..] if !body.is_empty() && !self.terminals.is_empty() => "",
                [b'|', ..] => {
                    self.draft.rule(*head, std::mem::take(body), weight.take(), line)?;
                    &rest[1..]
                }
                [b'[', ..] => {
                    let Some((number, after)) = rest[1..].split_once(']') else { fail!("a `[` is never closed") };
                    *weight = Some(probability(number)?);
                    after
                }
                [quote @ (b'\'' | b'"'), ..] => {
                    let Some((word, after)) = rest[1..].split_once(char::from(*quote)) else {
                        fail!("the quotation {} is never closed", shown(rest))
                    };
                    self.has_escapes |= word.len() > 1 && word.contains('\\') && self.declared_start.is_none();
                    if !word.is_empty() {
                        body.push(
                            *self.terminals.entry(word).or_insert_with(|| self.draft.terminal(Letter::named(word))),
                        );
                    }
                    after
                }
                _ => {
                    let (word, after) = name(rest)?;
                    body.push(self.draft.mention(word, line));
                    after
                }
            }
            .trim_start();
        }
        Ok(())
    }

    fn end_rule(&mut self, line: usize) -> Result<()> {
        self.rule.take().map_or(Ok(()), |(head, body, weight)| self.draft.rule(head, body, weight, line))
    }

    fn finish(self, budget: Budget) -> Result<Document> {
        match (self.declared_start, self.first_head) {
            (Some(Symbol::Nonterminal(start)), _) | (_, Some(start)) => self.draft.finish(start, Format::Nltk, budget),
            _ => Err(Error::at(1, "the grammar has no rules")),
        }
    }
}

/// The nonterminals under names that NLTK reads.
fn names(grammar: &Grammar) -> Renamed {
    let fits = |name: &str| name.starts_with(is_name_start) && name.chars().all(is_name_char) && !name.contains("->");
    let mend = |name: &str| name.replace(|c: char| !c.is_alphanumeric(), "_") + if name.is_empty() { "_" } else { "" };
    Renamed::new(grammar.nonterminals().map(|it| grammar.name(it)), fits, mend)
}

pub fn write(model: &Model, sink: &mut Sink) -> Result<Vec<String>> {
    let Model::Grammar(grammar) = model else { return Err(crate::view::cannot_hold("nltk", model)) };
    let quoted = |word: &String| match ['\'', '"'].into_iter().find(|&quote| !word.contains(quote)) {
        Some(quote) if !word.contains(|c: char| c.is_control() || c == '\u{2028}') => {
            Ok(format!("{quote}{word}{quote}"))
        }
        _ => fail!("NLTK has no escapes, so it cannot quote the terminal {}; write text or json", shown(word)),
    };
    let mut names = names(grammar);
    let (mut terminals, mut classes) = (Vec::new(), Vec::new());
    for letter in grammar.terminals().iter() {
        let mut words = spelled_out(letter, "NLTK")?.iter().map(quoted).collect::<Result<Vec<_>>>()?;
        if words.len() > 1 && grammar.has_probabilities() {
            fail!("NLTK has no classes, and spelling out {} would change the probabilities", shown(letter));
        } else if words.len() > 1 {
            let class = names.fresh("Class");
            classes.push(format!("{class} -> {}", words.join(" | ")));
            words = vec![class];
        }
        terminals.push(words.swap_remove(0));
    }
    let start = names.get(grammar.start());
    sink.put("%start ").line(start);
    // NLTK refuses a file without rules, and in one without terminals a name without rules would pass for one.
    if grammar.rules().iter().flat_map(|rule| &rule.body).all(|symbol| matches!(symbol, Symbol::Nonterminal(_))) {
        let heads: FxHashSet<_> = grammar.rules().iter().map(|rule| rule.head).collect();
        for name in grammar.nonterminals().filter(|it| !heads.contains(it)).map(|it| names.get(it)) {
            sink.line(&format!("{name} -> {name}{}", if grammar.has_probabilities() { " [1]" } else { "" }));
        }
    }
    for (head, rules) in by_head(grammar) {
        sink.put(names.get(head)).put(" ->");
        for (count, rule) in rules.iter().enumerate() {
            sink.put(if count > 0 { " |" } else { "" });
            for symbol in &rule.body {
                sink.put(" ").put(match *symbol {
                    Symbol::Terminal(terminal) => &terminals[terminal as usize],
                    Symbol::Nonterminal(nonterminal) => names.get(nonterminal),
                });
            }
            if grammar.has_probabilities() {
                sink.put(&format!(" [{}]", rule.probability));
            }
        }
        sink.end_line();
    }
    classes.iter().for_each(|line| sink.line(line));
    let renamed =
        |(old, new)| format!("nltk files have rules for names, so some change: {} becomes {}", shown(old), shown(new));
    Ok(names.change.map(renamed).into_iter().collect())
}
