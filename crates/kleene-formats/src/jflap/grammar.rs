//! JFLAP's grammars, in which every character is a symbol and the capitals are the variables.

use kleene_automata::Budget;
use kleene_grammar::{Grammar, Symbol};
use kleene_syntax::Letter;
use rustc_hash::FxHashSet;

use super::write::{begin, escape};
use super::xml::Element;
use crate::error::{Result, fail, shown};
use crate::grammar::by_head;
use crate::grammar_draft::GrammarDraft;
use crate::sink::Sink;
use crate::view::spelled_out;
use crate::{Document, Format};

pub fn read(root: &Element, budget: Budget) -> Result<Document> {
    let (mut draft, mut start) = (GrammarDraft::default(), None);
    for production in root.all("production") {
        let (left, right, line) =
            (production.need("left")?, production.text_of("right").unwrap_or(""), production.line);
        let name = left.text.trim();
        if name.is_empty() && right.is_empty() {
            continue;
        }
        if name.chars().count() != 1 || !name.starts_with(char::is_uppercase) {
            let cause =
                "is not one variable, so the grammar is not context-free; Kleene reads no unrestricted grammars";
            return Err(left.error(format!("the left side {} {cause}", shown(name))));
        }
        let head = draft.builder.nonterminal(name);
        start.get_or_insert(head);
        if matches!(right, "ε" | "λ") || right.contains(['|', ' ']) {
            let advice = "each alternative needs a row of its own, spaces count, and an empty side is the empty word";
            draft.warnings.add(line, format!("{} is read literally, as JFLAP does; {advice}", shown(right)));
        }
        let symbol = |name: &str| match name.starts_with(char::is_uppercase) {
            true => draft.mention(name, line),
            false => draft.terminal(Letter::named(name)),
        };
        let body = super::characters(right).into_iter().map(symbol).collect();
        draft.rule(head, body, None, line)?;
    }
    draft.finish(start.ok_or_else(|| root.error("the grammar has no productions"))?, Format::Jflap, budget)
}

/// Gives each name a capital: its own, its initial, or the next that is free.
fn variables(names: &[&str]) -> Result<Vec<char>> {
    let own = |name: &str| name.chars().next().filter(|c| c.is_uppercase() && c.len_utf8() == name.len());
    let mut taken: FxHashSet<char> = names.iter().filter_map(|name| own(name)).collect();
    let mut spare = ('A'..='Z').chain('À'..'\u{D7FF}').filter(|c| c.is_uppercase() && c.to_lowercase().ne([*c]));
    let variable = |name: &&str| {
        let initial = name.chars().next().map(|c| c.to_ascii_uppercase()).filter(char::is_ascii_uppercase);
        match own(name).or_else(|| initial.into_iter().chain(&mut spare).find(|&c| taken.insert(c))) {
            Some(variable) => Ok(variable),
            None => fail!("JFLAP has too few capitals for {} variables; write text, json or nltk", names.len()),
        }
    };
    names.iter().map(variable).collect()
}

pub fn write(grammar: &Grammar, sink: &mut Sink) -> Result<Vec<String>> {
    let (mut names, mut choices): (Vec<_>, Vec<_>) =
        (grammar.nonterminals().map(|it| grammar.name(it)).collect(), Vec::new());
    for letter in grammar.terminals().iter() {
        let all = spelled_out(letter, "JFLAP")?;
        if let Some(name) =
            all.iter().find(|name| name.encode_utf16().count() > 1 || name.starts_with(char::is_uppercase))
        {
            fail!(
                "a terminal in JFLAP is one character and no capital, unlike {}; write text, json or nltk",
                shown(name)
            );
        }
        names.extend((all.len() > 1).then_some("Class"));
        choices.push(all.iter().map(|name| escape(name)).collect::<Result<Vec<_>>>()?);
    }
    let variables = variables(&names)?;
    let mut classes = variables[grammar.nonterminals().len()..].iter();
    let terminal = |all: &Vec<String>| if all.len() > 1 { classes.next().into_iter().collect() } else { all.concat() };
    let terminals: Vec<String> = choices.iter().map(terminal).collect();

    begin("grammar", sink);
    let mut production = |left: &str, right: &str| {
        sink.put("\t<production>\n\t\t<left>").put(left).put("</left>\n\t\t");
        (if right.is_empty() { sink.put("<right/>") } else { sink.put("<right>").put(right).put("</right>") })
            .line("\n\t</production>");
    };
    let (groups, mut caveats) = (by_head(grammar), Vec::new());
    if groups.first().is_none_or(|group| group.0 != grammar.start()) {
        let start = variables[grammar.start() as usize].to_string();
        production(&start, &start);
        caveats.push("jflap files start with the first rule, so the start symbol gets one that derives nothing".into());
    }
    for rule in groups.into_iter().flat_map(|group| group.1) {
        let right = rule.body.iter().map(|symbol| match *symbol {
            Symbol::Terminal(terminal) => terminals[terminal as usize].clone(),
            Symbol::Nonterminal(nonterminal) => variables[nonterminal as usize].into(),
        });
        production(&variables[rule.head as usize].to_string(), &right.collect::<String>());
    }
    for (class, all) in terminals.iter().zip(&choices).filter(|(_, all)| all.len() > 1) {
        all.iter().for_each(|character| production(class, character));
    }
    let renamed =
        grammar.nonterminals().zip(&variables).filter(|&(it, variable)| grammar.name(it) != variable.to_string());
    let renamed: Vec<_> =
        renamed.map(|(it, new)| format!("{} becomes {new}", shown(grammar.name(it)))).take(26).collect();
    if !renamed.is_empty() {
        caveats.push(format!("jflap files have one capital for each variable, so {}", renamed.join(", ")));
    }
    if grammar.has_probabilities() {
        caveats.push("jflap files have no probabilities, so they are left out".into());
    }
    Ok(caveats)
}
