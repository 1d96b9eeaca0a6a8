//! The facts about a grammar or a pushdown automaton.

use anyhow::Result;
use kleene_automata::{Budget, OverBudget};
use kleene_grammar::{Acceptance, Grammar, Nonterminal, Pda, Search, StackSymbol};
use serde_json::{Value, json};

use super::Facts;
use crate::{
    decide::Bound,
    limits,
    show::{self, quoted},
    source::context_free::small_automaton,
    status::OutOfBudget,
};

pub fn grammar(grammar: &Grammar, budget: Budget, facts: &mut Facts) -> Result<(), OverBudget> {
    let named = |nonterminals: Vec<Nonterminal>| -> Vec<String> {
        let own = nonterminals.into_iter().filter(|&nonterminal| !grammar.is_auxiliary(nonterminal));
        own.map(|nonterminal| grammar.name(nonterminal).into()).collect()
    };
    facts.count("nonterminals", named(grammar.nonterminals().collect()).len());
    facts.count("rules", grammar.rules().len());
    facts.alphabet(grammar.terminals());
    facts.text("start", grammar.name(grammar.start()));
    facts.flag("probabilities", grammar.has_probabilities());
    facts.list("nullable", named(grammar.nullable()));
    for (name, opposite, some) in
        [("productive", "unproductive", grammar.productive()), ("reachable", "unreachable", grammar.reachable())]
    {
        facts
            .list(opposite, named(grammar.nonterminals().filter(|other| some.binary_search(other).is_err()).collect()));
        facts.fields.insert(name.into(), named(some).into());
    }
    let forms = [
        ("chomsky", grammar.is_chomsky_form()),
        ("greibach", grammar.is_greibach_form()),
        ("right-linear", grammar.is_right_linear()),
        ("left-linear", grammar.is_left_linear()),
    ];
    facts.list("forms", forms.iter().filter(|form| form.1).map(|form| form.0.into()).collect());
    language(grammar, budget, facts)
}

pub fn pda(pda: &Pda, budget: Budget, facts: &mut Facts) -> Result<(), OverBudget> {
    facts.count("states", pda.states().len());
    facts.count("transitions", pda.transitions().len());
    facts.alphabet(pda.letters());
    facts.list("stack_alphabet", pda.stack_symbols().map(|symbol| pda.stack_name(symbol).into()).collect());
    let acceptance = match pda.acceptance() {
        Acceptance::FinalState => "final-state",
        Acceptance::EmptyStack => "empty-stack",
        Acceptance::Both => "both",
    };
    facts.text("acceptance", acceptance);
    let describe = |number: u32| {
        let it = &pda.transitions()[number as usize];
        let read: Vec<_> = it.read.iter().map(|&symbol| pda.letters().get(symbol).to_string()).collect();
        let stack = |symbols: &[StackSymbol]| {
            show::or_empty(&symbols.iter().map(|&symbol| pda.stack_name(symbol)).collect::<Vec<_>>())
        };
        let (from, to) = (pda.name(it.from), pda.name(it.to));
        format!("δ({from}, {}, {}) = ({to}, {})", show::or_empty(&read), stack(&it.pop), stack(&it.push))
    };
    facts.deterministic(pda.conflict().map(|(a, b)| format!("{} and {} can both apply", describe(a), describe(b))));
    language(&pda.to_grammar(budget)?, budget, facts)
}

fn language(grammar: &Grammar, budget: Budget, facts: &mut Facts) -> Result<(), OverBudget> {
    let letters = grammar.terminals();
    // What is known of a regular language is more, but may cost far more.
    let is_linear = grammar.is_right_linear() || grammar.is_left_linear();
    let small = if is_linear { budget } else { Budget { steps: budget.steps.min(1 << 24), ..budget } };
    let minimal = small_automaton(grammar, small).and_then(|automaton| automaton.minimize(small).ok());
    if let Some(minimal) = &minimal {
        facts.count("minimal_states", minimal.state_count());
    }
    let shortest = grammar.shortest_word(budget);
    match &shortest {
        Ok(word) => facts.unless("empty", "shortest", "accepts", letters, word.clone()),
        Err(_) => facts.flag("empty", false),
    }
    let pumping = grammar.pump_witness(budget);
    match &pumping {
        Ok(Some(pumping)) => {
            let (text, json) = show::pumping_in_two(letters, pumping);
            facts.add("finite", false, format!("no: accepts every uvⁿxyⁿz with {text}"));
            facts.fields.extend([("pump".into(), json), ("words".into(), "infinite".into())]);
        }
        _ => facts.flag("finite", pumping.is_ok()),
    }
    if let Some(minimal) = &minimal {
        if let Some(count) = minimal.word_count(budget)? {
            facts.text("words", &count.to_string());
        }
        facts.unless("universal", "missing", "rejects", letters, minimal.missing_word(budget)?);
    }
    shortest.and(pumping).map(drop)
}

/// Fails, after adding what it found, if the search leaves the question open.
pub fn ambiguity(grammar: &Grammar, bound: Bound, budget: Budget, facts: &mut Facts) -> Result<()> {
    let (max_length, budget) = bound.for_grammars(budget);
    let (searched, cause) = match grammar.ambiguity(max_length, budget) {
        Search::Found(found) => {
            let word = grammar.terminals().spell(&found.word);
            facts.add("ambiguous", true, format!("yes: {} has two trees", quoted(&word)));
            let trees = found.trees.each_ref().map(|tree| tree.bracketed(grammar, &found.word).to_string());
            facts.fields.insert("ambiguity".into(), json!({"word": word, "trees": trees}));
            facts.after =
                found.trees.map(|tree| format!("\n{}", show::tree("  ", grammar, &found.word, &tree))).concat();
            return Ok(());
        }
        Search::Never => {
            facts.flag("ambiguous", false);
            return Ok(());
        }
        Search::NoneUpTo(length) => (Some(length), None),
        Search::OverBudget { length, limit } => (length.checked_sub(1), bound.max_length.map(|_| limit)),
    };
    let text = searched.map_or("unknown".into(), |length| format!("unknown: not in words of up to {length} letters"));
    facts.add("ambiguous", Value::Null, text);
    facts.fields.insert("max_length".into(), searched.into());
    let open = "ambiguity is undecidable, so the search is bounded; --max-length takes it further";
    Err(OutOfBudget(cause.map_or(open.into(), limits::describe)).into())
}
