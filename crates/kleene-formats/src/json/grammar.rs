//! The `grammar` object.

use kleene_automata::Budget;
use kleene_grammar::{Grammar, Symbol};
use kleene_syntax::Letter;
use rustc_hash::FxHashSet;

use super::object::Object;
use super::write::{BY_LINES, IN_LINE, array, head, key, letter, list, names, string};
use crate::draft::is_epsilon;
use crate::error::{Error, Result, shown};
use crate::grammar_draft::{GrammarDraft, probability};
use crate::sink::Sink;
use crate::{Document, Format};

const KEYS: &[&str] = &["nonterminals", "auxiliary", "terminals", "start", "rules"];
const RULE: &str = "[head, [symbols]] or [head, [symbols], probability]";

pub fn read(object: &Object, budget: Budget) -> Result<Document> {
    let mut draft = GrammarDraft::default();
    draft.warnings = object.unknown_keys(KEYS);
    let rules = object.need("rules")?.array("a list of rules")?.into_iter().map(|node| match node.array(RULE)?[..] {
        [head, body] => Ok((head, body, None)),
        [head, body, weight] => Ok((head, body, Some(weight))),
        _ => Err(node.expected(RULE)),
    });
    let rules = rules.collect::<Result<Vec<_>>>()?;
    let start = object.get("start").or(rules.first().map(|rule| rule.0)).map_or_else(|| object.need("start"), Ok)?;
    let (declared, mut nonterminals) = (object.declared("nonterminals")?, FxHashSet::default());
    for node in object.items("nonterminals")?.into_iter().chain(rules.iter().map(|rule| rule.0)).chain([start]) {
        let name = declared.name(node)?;
        draft.builder.nonterminal(&name);
        nonterminals.insert(name);
    }
    for node in object.items("auxiliary")? {
        let name = declared.name(node)?;
        let nonterminal = draft.builder.nonterminal(&name);
        draft.builder.hide(nonterminal);
        nonterminals.insert(name);
    }
    let terminals = object.items("terminals")?.into_iter().map(|node| node.letter()).collect::<Result<Vec<_>>>()?;
    let terminals = object.get("terminals").map(|_| draft.declare_terminals(terminals));
    for (head, body, weight) in rules {
        let mut symbols = Vec::new();
        for node in body.array("a list of symbols")? {
            let name = (!node.is_object()).then(|| node.text("a symbol")).transpose()?;
            if let Some(name) = name.as_ref().filter(|&name| nonterminals.contains(name)) {
                symbols.push(draft.mention(name, node.line));
                continue;
            }
            let is_listed = |letter: &Letter| terminals.as_ref().map(|all| all.symbol(letter).is_some());
            if name.is_some_and(|name| {
                name.is_empty() || is_epsilon(&name) && is_listed(&Letter::named(&name)) != Some(true)
            }) {
                continue;
            }
            let letter = node.letter()?;
            if is_listed(&letter) == Some(false) {
                return Err(Error::at(node.line, format!("{} is neither a nonterminal nor a terminal", shown(letter))));
            }
            symbols.push(draft.terminal(letter));
        }
        let weight = weight.map(|node| probability(node.raw).map_err(|error| error.on(node.line))).transpose()?;
        let nonterminal = draft.builder.nonterminal(&head.text("a name")?);
        draft.rule(nonterminal, symbols, weight, head.line)?;
    }
    if object.get("nonterminals").is_some() {
        nonterminals.iter().for_each(|name| draft.excuse(name));
    }
    let start = draft.builder.nonterminal(&start.text("a name")?);
    draft.finish(start, Format::Json, budget)
}

pub fn write(grammar: &Grammar, sink: &mut Sink) {
    let named = |nonterminal| grammar.name(nonterminal);
    names("nonterminals", grammar.nonterminals().map(named), head("grammar", None, sink));
    if grammar.nonterminals().any(|nonterminal| grammar.is_auxiliary(nonterminal)) {
        names("auxiliary", grammar.nonterminals().filter(|&it| grammar.is_auxiliary(it)).map(named), sink);
    }
    list(key("terminals", sink), IN_LINE, grammar.terminals().iter(), |sink, item| _ = sink.put(&letter(item)));
    key("start", sink).put(&string(named(grammar.start())));
    let nonterminals: Vec<_> = grammar.nonterminals().map(|nonterminal| string(named(nonterminal))).collect();
    let taken: FxHashSet<_> = nonterminals.iter().collect();
    let spell = |text: String| if taken.contains(&text) { format!("{{\"terminal\": {text}}}") } else { text };
    let terminals: Vec<_> = grammar.terminals().iter().map(letter).map(spell).collect();
    list(key("rules", sink), BY_LINES, grammar.rules().iter(), |sink, rule| {
        let body = rule.body.iter().map(|symbol| match *symbol {
            Symbol::Terminal(terminal) => terminals[terminal as usize].clone(),
            Symbol::Nonterminal(nonterminal) => nonterminals[nonterminal as usize].clone(),
        });
        sink.put("[").put(&nonterminals[rule.head as usize]).put(", ").put(&array(body));
        if grammar.has_probabilities() {
            sink.put(&format!(", {:?}", rule.probability));
        }
        sink.put("]");
    });
}
