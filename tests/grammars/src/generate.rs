//! Small random grammars, and grammars written as text.

use kleene_automata::finite::{Automaton, AutomatonBuilder, Word};
use kleene_choices::Choices;
use kleene_grammar::{Grammar, GrammarBuilder, Symbol};
use kleene_syntax::Letter;

/// A grammar over `a`, `b` and sometimes `c`, often with ε-rules, unit cycles and useless symbols.
pub fn grammar(choices: &mut impl Choices) -> Grammar {
    draw(choices, false)
}

/// The same with probabilities. Those of one head add up to at most 0.9, so that every sum over trees soon converges.
pub fn weighted_grammar(choices: &mut impl Choices) -> Grammar {
    draw(choices, true)
}

fn draw(choices: &mut impl Choices, weighted: bool) -> Grammar {
    let mut builder = GrammarBuilder::default();
    // Some are names that a construction would like for itself.
    let names = choices.pick(&[["S", "A", "B", "C"], ["S", "S0", "T_a", "S_1"]]);
    let heads: Vec<_> = names[..choices.between(1, 4)].iter().map(|name| builder.nonterminal(name)).collect();
    let letters = if choices.one_in(5) { "abc" } else { "ab" };
    let terminals: Vec<_> = letters.chars().map(|letter| builder.terminal(letter.into())).collect();
    for &head in &heads {
        let count = choices.pick(&[1, 2, 2, 2, 3, 3, 3, 4, 0]);
        for _ in 0..count {
            let length = choices.pick(&[0, 1, 1, 1, 2, 2, 2, 3, 3, 4]);
            let symbol = |_| {
                if choices.one_in(2) { Symbol::Nonterminal(choices.pick(&heads)) } else { choices.pick(&terminals) }
            };
            let body = (0..length).map(symbol).collect();
            builder.rule(head, body, weighted.then(|| choices.between(2, 9) as f64 / 10.0 / f64::from(count)));
        }
    }
    builder.build(heads[0])
}

/// A word of at most `max_length` letters over the grammar's alphabet.
pub fn word(choices: &mut impl Choices, grammar: &Grammar, max_length: usize) -> Word {
    let letters = grammar.terminals();
    Word(
        (0..choices.between(0, max_length)).map(|_| letters.get(choices.below(letters.len()) as u32).least()).collect(),
    )
}

/// An ε-NFA with any number of start states, whose alphabet may differ from a grammar's and have a class.
pub fn automaton(choices: &mut impl Choices) -> Automaton {
    let mut builder = AutomatonBuilder::default();
    let states: Vec<_> = ["p", "{q,r}", "S"][..choices.between(1, 3)].iter().map(|name| builder.state(name)).collect();
    let class = Letter::parse_class("[bc]").expect("it is a class");
    let letters = [Some('a'.into()), Some('b'.into()), Some('a'.into()), None, Some(class)];
    for _ in 0..choices.below(8) {
        builder.edge(choices.pick(&states), letters[choices.below(letters.len())].clone(), choices.pick(&states));
    }
    (0..choices.pick(&[1, 1, 1, 2, 2, 0])).for_each(|_| builder.start(choices.pick(&states)));
    (0..choices.between(1, 2)).for_each(|_| builder.accept(choices.pick(&states)));
    builder.build()
}

/// Reads `S -> aSb | ε; A -> a @0.5`. Capitals are nonterminals, the first head is the start, `@` gives a probability.
///
/// # Panics
/// If the text is anything else.
pub fn written(text: &str) -> Grammar {
    let mut builder = GrammarBuilder::default();
    for line in text.split(';') {
        let (head, bodies) = line.split_once("->").expect("a rule has an arrow");
        let head = builder.nonterminal(head.trim());
        for body in bodies.split('|') {
            let (body, probability) = body.split_once('@').map_or((body, None), |(body, p)| (body, Some(p)));
            let symbol = |c: char| match c {
                'A'..='Z' => Symbol::Nonterminal(builder.nonterminal(&c.to_string())),
                _ => builder.terminal(c.into()),
            };
            let body = body.chars().filter(|c| !" ε".contains(*c)).map(symbol).collect();
            builder.rule(head, body, probability.map(|p| p.trim().parse().expect("a probability is a number")));
        }
    }
    builder.build(0)
}

/// The grammar on one line, for a failure's message.
pub fn describe(grammar: &Grammar) -> String {
    let name = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) => grammar.terminals().get(terminal).to_string(),
        Symbol::Nonterminal(nonterminal) => grammar.name(nonterminal).to_owned(),
    };
    let rules = grammar.rules().iter().map(|rule| {
        let body = if rule.body.is_empty() { vec!["ε".into()] } else { rule.body.iter().map(name).collect() };
        let probability = if grammar.has_probabilities() { format!(" @{}", rule.probability) } else { String::new() };
        format!("{} -> {}{probability}", grammar.name(rule.head), body.join(" "))
    });
    format!("start {}: {}", grammar.name(grammar.start()), rules.collect::<Vec<_>>().join("; "))
}
