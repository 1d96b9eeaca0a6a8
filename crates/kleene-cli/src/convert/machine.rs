//! Conversions that give a Turing machine, its code, or a correspondence problem.

use anyhow::{Result, ensure};
use kleene_automata::finite::working::Step;
use kleene_formats::{Document, Format, Model};
use kleene_tm::{
    Machine, Move,
    construct::{self, Numbering},
};
use serde_json::json;

use super::{Args, Target};
use crate::source::{Reader, Source, machine::built};

/// The numbering of `--to code`, where it is to be a textbook's.
#[derive(clap::Args)]
#[command(next_help_heading = "Numbering for --to code [default: one that code:BITS reads back]")]
pub struct Order {
    /// The states, from number 1 on
    #[arg(long, value_name = "Q,…", value_delimiter = ',', requires = "symbol_order")]
    pub state_order: Vec<String>,
    /// The tape symbols
    #[arg(long, value_name = "S,…", value_delimiter = ',', requires = "state_order", allow_hyphen_values = true)]
    symbol_order: Vec<String>,
    /// The moves [default: L,R,S]
    #[arg(long, value_name = "M,…", value_delimiter = ',', requires = "state_order", value_parser = ["L", "R", "S"])]
    move_order: Vec<String>,
}

pub fn convert(args: &Args, reader: &Reader, source: Source, target: Target) -> Result<()> {
    let (machine, budget) = (reader.machine(source.clone())?, reader.budget);
    let text = args.input.as_deref().or(source.default_input.as_deref());
    let input = source.input(&machine, text.unwrap_or_default(), &[]);
    let word = || {
        ensure!(input.head(0) == 0, "this needs an input with the head on its first cell; give one with --input");
        Ok(input.word(0).collect::<Vec<_>>())
    };
    let mut document = match target {
        Target::Code => return code(args, reader, &machine),
        Target::Mpcp | Target::Pcp => {
            let modified = built(construct::to_pcp(&machine, &word()?, budget))?;
            let problem = if target == Target::Pcp { modified.to_plain() } else { modified };
            let tiles = || (0..problem.len()).map(|tile| problem.tile(tile)).collect::<Vec<_>>();
            return args.emit.emit_plain(
                &problem.to_string(),
                || json!({"tiles": tiles(), "first_tile": problem.first()}),
                &[],
            );
        }
        Target::Universal => {
            let mut document = Document::from(Model::Machine(construct::universal()));
            document.input = Some(built(construct::universal_input(&machine, &word()?, budget))?);
            return args.emit.emit(&document, &[]);
        }
        Target::SingleTape => Document::from(Model::Machine(built(construct::single_tape(&machine, budget))?)),
        Target::Deterministic => Document::from(Model::Machine(built(construct::determinize(&machine, budget))?)),
        _ => Document::from(Model::Machine(machine)),
    };
    (document.format, document.input) = (source.format.unwrap_or(Format::Text), text.map(String::from));
    args.emit.emit(&document, &[])
}

fn code(args: &Args, reader: &Reader, machine: &Machine) -> Result<()> {
    fn names(list: &[String]) -> Vec<&str> {
        list.iter().map(String::as_str).collect()
    }
    let Order { state_order, symbol_order, move_order } = &args.order;
    let (code, numbering) = if state_order.is_empty() {
        built(construct::encode(machine, reader.budget))?
    } else {
        let moves = if move_order.is_empty() { vec!["L", "R", "S"] } else { names(move_order) };
        let moves = moves.into_iter().map(|name| match name {
            "L" => Move::Left,
            "R" => Move::Right,
            _ => Move::Stay,
        });
        let numbering =
            built(Numbering::new(machine, &names(state_order), &names(symbol_order), &moves.collect::<Vec<_>>()))?;
        (built(numbering.encode(machine, reader.budget))?, numbering)
    };
    let (states, symbols): (Vec<_>, Vec<_>) = (numbering.states().collect(), numbering.symbols().collect());
    let table = |noun: &str, names: &[&str]| {
        let rows = (1..).zip(names).map(|(number, name): (usize, _)| vec![number.to_string(), name.to_string()]);
        Step {
            title: format!("Number the {noun}s"),
            rows: [vec!["number".into(), noun.into()]].into_iter().chain(rows).collect(),
        }
    };
    let working = if args.steps { vec![table("state", &states), table("symbol", &symbols)] } else { Vec::new() };
    args.emit.emit_plain(&code, || json!({"code": code, "states": states, "symbols": symbols}), &working)
}
