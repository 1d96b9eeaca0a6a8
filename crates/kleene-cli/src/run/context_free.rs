//! Runs of grammars and pushdown automata.

use anyhow::{Result, ensure};
use kleene_automata::{Budget, OverBudget, finite::Word};
use kleene_cyk::Parser;
use kleene_formats::Model;
use kleene_grammar::Pda;
use kleene_syntax::Letter;
use kleene_tm::Verdict;

use super::{Args, Engine, Outcome, print_each, verdict};
use crate::{
    limits, show,
    source::{
        Reader, Source,
        spelling::{Spelling, stranger},
    },
    status::Status,
    threads,
};

pub fn run(args: &Args, reader: &Reader, source: Source, inputs: &[&str]) -> Result<Status> {
    ensure!(args.engine != Engine::Jit, "--engine jit is for finite automata and Turing machines");
    let (cut, budget) = (source.cut(true), reader.budget);
    if matches!(source.model, Model::Pda(_)) {
        ensure!(!args.pump, "--pump needs a parse tree; use it on the result of convert --to grammar");
        let pda = reader.pda(source)?;
        let spelling = Spelling::new(pda.letters(), cut);
        return print_each(args, inputs, |input| Ok(or_unknown(run_pda(args, &pda, spelling.word(input), budget))));
    }
    let grammar = reader.grammar(source)?;
    let (parser, spelling) = (Parser::new(&grammar), Spelling::new(grammar.terminals(), cut));
    threads::start_for(inputs.iter().map(|input| input.len()).max().unwrap_or(0), 0)?;
    print_each(args, inputs, |input| Ok(or_unknown(derive(args, &parser, spelling.word(input), budget))))
}

fn or_unknown(outcome: Result<Outcome, OverBudget>) -> Outcome {
    let unknown = || Outcome { steps: None, ..Outcome::new(Verdict::Unknown, 0) };
    outcome.unwrap_or_else(|over| Outcome { note: Some(limits::describe(over)), ..unknown() })
}

fn derive<'a>(args: &Args, parser: &Parser<'a>, word: Word, budget: Budget) -> Result<Outcome<'a>, OverBudget> {
    if let Some(outcome) = Outcome::over_limit(args, word.0.len() as u64) {
        return Ok(outcome);
    }
    let (grammar, chart) = (parser.grammar(), parser.chart(&word, budget)?);
    let mut outcome = Outcome::new(verdict(chart.accepts()), word.0.len());
    outcome.note = stranger(grammar.terminals(), &word);
    let tree = if args.trace || args.pump { chart.forest(budget).trees().next().transpose()? } else { None };
    if args.pump {
        let pumping = tree.as_ref().and_then(|tree| tree.pump(grammar, &word));
        let shown = pumping.map(|pumping| show::pumping_in_two(grammar.terminals(), &pumping));
        outcome.lines = match &shown {
            Some((text, _)) => format!("  {text}\n"),
            None if chart.accepts() => "  too short to pump: no nonterminal repeats\n".into(),
            None => String::new(),
        };
        outcome.fields.insert("pump".into(), shown.map(|shown| shown.1).into());
    }
    if args.trace {
        let forms = tree.map(|tree| tree.leftmost(grammar)).into_iter().flatten();
        outcome.trace = Some(Box::new(forms.map(move |form| show::form(grammar, &word, &form))));
    }
    Ok(outcome)
}

fn run_pda<'a>(args: &Args, pda: &'a Pda, word: Word, budget: Budget) -> Result<Outcome<'a>, OverBudget> {
    let run = pda.run(&word, budget)?;
    let mut outcome = Outcome { steps: None, ..Outcome::new(verdict(run.accepted), 0) };
    outcome.note = stranger(pda.letters(), &word).or(run.loops.then(|| "it makes ε-moves for ever".into()));
    let moves = match run.moves {
        Ok(moves) => moves,
        Err(over) => {
            outcome.note = Some(format!("the moves are not shown: {}", limits::describe(over)));
            return Ok(outcome);
        }
    };
    if let Some(outcome) = Outcome::over_limit(args, moves.len() as u64) {
        return Ok(outcome);
    }
    outcome.steps = Some(moves.len().to_string());
    let last = moves.last().map_or(pda.start(), |&last| pda.transitions()[last as usize].to);
    outcome.state = Some(pda.name(last).into());
    if args.trace {
        // Each configuration has a whole stack and a whole rest of the input.
        let mut bytes = 0;
        let lines = pda.replay(&moves).map(|moment| {
            let rest: Vec<_> = word.0[moment.position..].iter().map(Letter::to_string).collect();
            let stack: Vec<_> = moment.stack.iter().map(|&symbol| pda.stack_name(symbol)).collect();
            let line = format!("({}, {}, {})", pda.name(moment.state), show::or_empty(&rest), show::or_empty(&stack));
            bytes += line.len();
            budget.check(bytes, 0).map(|()| line)
        });
        outcome.trace = Some(Box::new(lines.collect::<Result<Vec<_>, _>>()?.into_iter()));
    }
    Ok(outcome)
}
