//! Writes a grammar in the plainest style that reads back as the same grammar, which is found by reading it back.

use kleene_automata::Budget;
use kleene_grammar::{Grammar, Nonterminal, Rule, Symbol};
use kleene_syntax::Letter;

use super::lex::{is_prime, is_word_char};
use crate::Model;
use crate::draft::is_epsilon;
use crate::sink::Sink;
use crate::text::lex::{is_invisible, quote};

/// Alternatives go on over further lines beyond this many characters.
const WIDTH: usize = 100;

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// `S -> aSb`
    Compact,
    /// `E -> E + T | id`
    Spaced,
    /// `E -> E "+" T | "id"`
    Quoted,
    /// Quoted, with every symbol declared and every nonterminal in brackets, which leaves nothing to guess.
    Declared,
}

pub fn write(grammar: &Grammar, sink: &mut Sink) {
    let is_short = |name: &str| {
        let mut chars = name.chars();
        chars.next().is_some_and(char::is_uppercase) && chars.all(|c| is_prime(c) || ('₀'..='₉').contains(&c))
    };
    let may_be_compact = grammar.nonterminals().all(|nonterminal| is_short(grammar.name(nonterminal)))
        && grammar
            .terminals()
            .iter()
            .all(|letter| matches!(letter, Letter::Char(c) if is_bare(*c) && !c.is_uppercase()));
    let styles = [Style::Compact, Style::Spaced, Style::Quoted].into_iter().skip(usize::from(!may_be_compact));
    let reads_back = |text: &String| {
        super::read(text, Budget::bytes(usize::MAX)).is_ok_and(|document| {
            let is_plain = document.warnings.iter().all(|warning| warning.to_string().starts_with("the probabilities"));
            is_plain && matches!(&document.model, Model::Grammar(again) if is_same(grammar, again))
        })
    };
    let text = styles.map(|style| spell(grammar, style)).find(reads_back);
    text.unwrap_or_else(|| spell(grammar, Style::Declared)).lines().for_each(|line| sink.line(line));
}

/// The rules of each nonterminal: the start symbol first, and the others in the order of their first rules.
pub fn by_head(grammar: &Grammar) -> Vec<(Nonterminal, Vec<&Rule>)> {
    let mut places = vec![usize::MAX; grammar.nonterminals().len()];
    let mut groups = vec![(grammar.start(), Vec::new())];
    places[grammar.start() as usize] = 0;
    for rule in grammar.rules() {
        let place = &mut places[rule.head as usize];
        if *place == usize::MAX {
            *place = groups.len();
            groups.push((rule.head, Vec::new()));
        }
        groups[*place].1.push(rule);
    }
    groups.retain(|group| !group.1.is_empty());
    groups
}

/// Whether the two differ at most in how they number their nonterminals and interleave their rules.
fn is_same(a: &Grammar, b: &Grammar) -> bool {
    let same = |x, y| a.name(x) == b.name(y) && a.is_auxiliary(x) == b.is_auxiliary(y);
    let same_symbol = |pair: (&Symbol, &Symbol)| match pair {
        (&Symbol::Nonterminal(x), &Symbol::Nonterminal(y)) => same(x, y),
        (x, y) => x == y,
    };
    let rules = |grammar| by_head(grammar).into_iter().flat_map(|group| group.1);
    (a.terminals(), a.nonterminals(), a.rules().len()) == (b.terminals(), b.nonterminals(), b.rules().len())
        && same(a.start(), b.start())
        && rules(a).zip(rules(b)).all(|(x, y)| {
            same(x.head, y.head)
                && (x.probability, x.body.len()) == (y.probability, y.body.len())
                && x.body.iter().zip(&y.body).all(same_symbol)
        })
}

fn is_bare(c: char) -> bool {
    !(c.is_whitespace()
        || is_invisible(c)
        || is_prime(c)
        || "|\"“‘\\".contains(c)
        || is_epsilon(c.encode_utf8(&mut [0; 4])))
}

/// As [`quote`], without the `"\" ` that is read as a lone backslash.
fn quoted(text: &str) -> String {
    match text.strip_prefix('"').filter(|rest| !rest.is_empty()) {
        Some(rest) => format!("\"\\u{{22}}{}", &quote(rest)[1..]),
        None => quote(text),
    }
}

fn nonterminal(name: &str, style: Style) -> String {
    let is_word = name.starts_with(char::is_alphabetic) && name.chars().all(is_word_char) && !is_epsilon(name);
    let is_tame = |c: char| is_word_char(c) || "-,.+/()[]{}$".contains(c);
    let is_triple = name.starts_with('[') && name.ends_with(']') && name.chars().all(is_tame);
    let is_phrase = name.starts_with(char::is_alphabetic)
        && name.trim() == name
        && name.chars().all(|c| is_word_char(c) && !is_prime(c) || "- ".contains(c));
    match style {
        Style::Compact | Style::Spaced if is_word || is_triple => name.into(),
        Style::Quoted if is_word => name.into(),
        _ if is_phrase => format!("<{name}>"),
        _ => format!("<{}>", quoted(name)),
    }
}

fn terminal(letter: &Letter, style: Style) -> String {
    let text = letter.to_string();
    let is_plain = match letter {
        Letter::Class(_) => {
            // A range or an escape tells a class from a symbol in brackets.
            let class = crate::text::escaped_class(letter);
            return match class.as_bytes()[1] {
                first if first != b'\\' && (style == Style::Declared || !class.contains(['-', '\\'])) => {
                    format!("[\\x{{{first:X}}}{}", &class[2..])
                }
                _ => class,
            };
        }
        Letter::Char(c) => is_bare(*c) && !c.is_uppercase(),
        Letter::Token(name) => {
            name.starts_with(char::is_lowercase) && name.chars().all(is_word_char) && !is_epsilon(name)
        }
    };
    if is_plain && matches!(style, Style::Compact | Style::Spaced) { text } else { quoted(&text) }
}

fn spell(grammar: &Grammar, style: Style) -> String {
    let names: Vec<_> = grammar.nonterminals().map(|it| nonterminal(grammar.name(it), style)).collect();
    let terminals: Vec<_> = grammar.terminals().iter().map(|letter| terminal(letter, style)).collect();
    let groups = by_head(grammar);
    let mut is_used = vec![false; terminals.len()];
    for symbol in grammar.rules().iter().flat_map(|rule| &rule.body) {
        if let Symbol::Terminal(terminal) = *symbol {
            is_used[terminal as usize] = true;
        }
    }

    let mut text = format!("kind: {}\n", if grammar.has_probabilities() { "pcfg" } else { "grammar" });
    let mut declare = |field: &str, items: Vec<&str>| {
        items.chunks(16).for_each(|items| text += &format!("{field}: {}\n", items.join(" ")));
    };
    if style == Style::Declared || groups.len() < names.len() {
        declare("nonterminals", names.iter().map(String::as_str).collect());
    }
    declare(
        "auxiliary",
        grammar.nonterminals().filter(|&it| grammar.is_auxiliary(it)).map(|it| &*names[it as usize]).collect(),
    );
    if style == Style::Declared || is_used.contains(&false) {
        declare("terminals", terminals.iter().map(String::as_str).collect());
    }
    if groups.first().is_none_or(|group| group.0 != grammar.start()) {
        declare("start", vec![&names[grammar.start() as usize]]);
    }
    for (head, rules) in groups {
        let head = &names[head as usize];
        let indent = head.chars().count().min(WIDTH / 4) + 2;
        text += &format!("{head} ->");
        let mut width = indent + 1;
        for (count, rule) in rules.iter().enumerate() {
            let symbols = rule.body.iter().map(|symbol| match *symbol {
                Symbol::Terminal(terminal) => &*terminals[terminal as usize],
                Symbol::Nonterminal(nonterminal) => &*names[nonterminal as usize],
            });
            let mut body = symbols.collect::<Vec<_>>().join(if style == Style::Compact { "" } else { " " });
            if body.is_empty() {
                body += if style == Style::Declared { "\"\"" } else { "ε" };
            }
            if grammar.has_probabilities() {
                body += &format!(" [{:?}]", rule.probability);
            }
            let length = body.chars().count() + 3;
            if count > 0 && width + length > WIDTH {
                (text, width) = (text + &format!("\n{:1$}", "", indent - 1), indent);
            }
            text += if count > 0 { " | " } else { " " };
            text += &body;
            width += length;
        }
        text.push('\n');
    }
    text
}
