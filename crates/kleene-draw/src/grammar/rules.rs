//! A grammar by itself: its rules as a book sets them, and the graph of which nonterminal uses which.

use std::collections::BTreeSet;

use kleene_grammar::{Grammar, Rule, Symbol};

use crate::geometry::{Rect, point};
use crate::graph::{Edge, Graph, Node};
use crate::labels::{self, counted};
use crate::svg::{self, Picture};
use crate::text::{self, Block, FONT_SIZE, Span, Style, shortened, visible};

/// Alternatives go on to a new line at this width.
const LINE_WIDTH: f64 = 560.0;
const LEADING: f64 = 24.0;
/// Between two symbols.
const GAP: &str = "  ";
const NAME_LENGTH: usize = 32;

pub fn title(grammar: &Grammar) -> String {
    let kind = if grammar.has_probabilities() { "Probabilistic grammar" } else { "Grammar" };
    format!("{kind} with {}", counted(grammar.rules().len() as u64, "rule"))
}

/// An edge leads from the head of each rule to each nonterminal in its body.
pub fn graph(grammar: &Grammar) -> Graph {
    let node = |head| Node { name: visible(grammar.name(head)), start: head == grammar.start(), ..Node::default() };
    let mut uses = BTreeSet::new();
    for rule in grammar.rules() {
        uses.extend(rule.body.iter().filter_map(|&symbol| match symbol {
            Symbol::Nonterminal(used) => Some((rule.head as usize, used as usize)),
            Symbol::Terminal(_) => None,
        }));
    }
    let edges = uses.into_iter().map(|(from, to)| Edge { from, to, lines: Vec::new() }).collect();
    Graph { title: title(grammar), nodes: grammar.nonterminals().map(node).collect(), edges, ..Graph::default() }
}

/// Each head is a group of class `rule`, the start symbol's first. Nonterminals are italic, terminals upright.
pub fn picture(grammar: &Grammar) -> Picture {
    let mut heads: Vec<(u32, Vec<&Rule>)> = vec![(grammar.start(), Vec::new())];
    for rule in grammar.rules() {
        match heads.iter_mut().find(|head| head.0 == rule.head) {
            Some(head) => head.1.push(rule),
            None => heads.push((rule.head, vec![rule])),
        }
    }
    let (mut body, mut sentences, mut y) = (String::new(), Vec::new(), 0.0);
    let mut bounds = Rect::around(point(0.0, 0.0), point(16.0, LEADING));
    for (head, rules) in heads {
        let name = nonterminal(grammar, head);
        let alternatives: Vec<Vec<Span>> = rules.iter().map(|rule| alternative(grammar, rule)).collect();
        let said = |spans: &Vec<Span>| {
            spans.iter().map(|span| if span.text == GAP { " " } else { &span.text }).collect::<String>()
        };
        let said = if rules.is_empty() {
            "∅".to_owned()
        } else {
            alternatives.iter().map(said).collect::<Vec<_>>().join(" | ")
        };
        let sentence = format!("{} → {said}", visible(grammar.name(head)));
        body += &svg::group("rule", false, &sentence);
        sentences.push(sentence + ".");
        let mut set = |spans: Vec<Span>, x: f64, y: f64, anchor: &str| {
            let block = Block { lines: vec![spans] };
            let far = point(x + block.size().x * x.signum(), y + LEADING / 2.0);
            bounds = bounds.union(Rect::spanning(point(x, y), far));
            format!("<g text-anchor=\"{anchor}\">{}</g>", svg::block(&block, point(x, y)))
        };
        body += &set(vec![name], -14.0, y, "end");
        for (sign, line) in lines(alternatives) {
            body += &svg::written(sign, point(0.0, y - 0.5), "class=\"sign\"");
            body += &set(line, 14.0, y, "start");
            y += LEADING;
        }
        body += "</g>\n";
    }
    Picture { title: title(grammar), description: sentences.join(" "), bounds, body, legend: Vec::new(), caption: None }
}

/// Lines, each with the sign that stands before it. An alternative is broken only if it is too long by itself.
fn lines(alternatives: Vec<Vec<Span>>) -> Vec<(&'static str, Vec<Span>)> {
    let width = |span: &Span| text::width(&span.text, FONT_SIZE);
    let (mut lines, mut used) = (Vec::<(&str, Vec<Span>)>::new(), 0.0);
    for alternative in alternatives {
        match lines.last_mut() {
            Some(line) if used + alternative.iter().map(width).sum::<f64>() < LINE_WIDTH => {
                line.1.push(upright("   |   "));
                used += 29.0;
            }
            last => {
                let sign = if last.is_none() { "→" } else { "|" };
                lines.push((sign, Vec::new()));
                used = 0.0;
            }
        }
        for span in alternative {
            if used > LINE_WIDTH + 40.0 && span.text != GAP {
                lines.push(("", Vec::new()));
                used = 0.0;
            }
            used += width(&span);
            lines.last_mut().expect("a line was begun").1.push(span);
        }
    }
    if lines.is_empty() { vec![("→", vec![upright("∅")])] } else { lines }
}

fn alternative(grammar: &Grammar, rule: &Rule) -> Vec<Span> {
    let symbol = |&symbol: &Symbol| match symbol {
        Symbol::Nonterminal(used) => nonterminal(grammar, used),
        Symbol::Terminal(terminal) => match &*labels::letter(grammar.terminals().get(terminal)) {
            "," => upright(","),
            letter => upright(&shortened(&labels::symbol(letter), NAME_LENGTH)),
        },
    };
    let mut spans: Vec<Span> = rule.body.iter().flat_map(|each| [upright(GAP), symbol(each)]).skip(1).collect();
    spans.extend(rule.body.is_empty().then(|| upright("ε")));
    let probability = if rule.probability == 0.0 || (1e-6..1e6).contains(&rule.probability) {
        format!(" [{}]", rule.probability)
    } else {
        format!(" [{:e}]", rule.probability)
    };
    spans.extend(grammar.has_probabilities().then(|| upright(&probability)));
    spans
}

fn nonterminal(grammar: &Grammar, nonterminal: u32) -> Span {
    Span { text: shortened(&visible(grammar.name(nonterminal)), NAME_LENGTH), style: Style::Italic }
}

fn upright(text: &str) -> Span {
    Span { text: text.to_owned(), style: Style::Upright }
}
