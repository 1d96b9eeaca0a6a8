//! `kleene convert`: the same language or machine in another form, with the working.

mod context_free;
mod machine;

use std::{ffi::OsString, io};

use anyhow::{Context, Result, bail, ensure};
use clap::ValueEnum;
use kleene_automata::{
    Budget, OverBudget,
    finite::{
        self, Automaton, Gnfa, Letters,
        working::{self, Step},
    },
};
use kleene_formats::{Document, Format, Model};
use kleene_syntax::Term;

use crate::{
    emit::EmitFlags,
    source::{Family, Reader, Source, SourceFlags},
    status::{Status, warn},
};

const EXAMPLES: &str = r"Examples:
  kleene convert samples/ends-in-ab.txt --to dfa --steps
  kleene convert 're:(a|b)*abb' --to min --method table --steps
  kleene convert samples/even-ones.txt --to math --method arden
  kleene convert words:he,she,hers --to search
  kleene convert samples/edges.txt --to moore --format jflap
  kleene convert samples/anbn.txt --to cnf --steps
  kleene convert samples/brackets-pda.txt --to grammar
  kleene convert samples/increment-tm.txt --to universal --input 101 | kleene run -

Exit status: 0 done, 2 error, 3 a budget ran out.";

const NO_WORKING: &str = "this conversion takes one step, so there is no working to show";

/// Bring a language or machine into another form or file format, and print the result as a source
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// The machine or language
    source: OsString,
    /// What to make of it [default: change only the format]
    #[arg(long, value_name = "FORM")]
    to: Option<Target>,
    /// The algorithm [default: fast for min, elimination for regex and math]
    #[arg(long, requires = "to")]
    method: Option<Method>,
    /// Show the working, as comments before the result
    #[arg(long, requires = "to")]
    steps: bool,
    /// A Turing machine's input: for universal, mpcp and pcp, or to be its default [default: the file's own]
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    input: Option<String>,
    #[command(flatten)]
    order: machine::Order,
    #[command(flatten)]
    emit: EmitFlags,
    #[command(flatten)]
    flags: SourceFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Target {
    /// An automaton as it comes, ε-moves and all
    EpsilonNfa,
    /// An automaton without ε-moves
    #[value(alias = "epsilon-free")]
    Nfa,
    /// The complete DFA of the subset construction
    Dfa,
    /// The minimal complete DFA, in canonical order
    #[value(alias = "minimal")]
    Min,
    /// The minimal DFA with a table of its Myhill–Nerode classes
    Classes,
    /// With a dead state for the missing edges
    Complete,
    /// Without the states that lie on no accepting run
    Trim,
    /// A generalized NFA, with expressions on its edges
    Gnfa,
    /// An expression in Rust's syntax
    Regex,
    /// An expression in textbook notation
    Math,
    /// From keywords: the DFA of the texts that end in one
    Search,
    /// From a transducer: outputs on the states
    Moore,
    /// From a transducer: outputs on the edges
    Mealy,
    /// A context-free grammar; from a regular language, a right-linear one
    #[value(alias = "cfg")]
    Grammar,
    /// A grammar in Chomsky normal form
    #[value(alias = "chomsky")]
    Cnf,
    /// A grammar in Greibach normal form
    #[value(alias = "greibach")]
    Gnf,
    /// A grammar without unproductive and unreachable symbols
    NoUseless,
    /// A grammar without ε-rules, but for one at the start
    #[value(alias = "no-lambda")]
    NoEpsilon,
    /// A grammar without unit rules
    #[value(alias = "no-units")]
    NoUnit,
    /// A pushdown automaton
    Pda,
    /// A PDA that accepts by final state
    FinalState,
    /// A PDA that accepts by empty stack
    EmptyStack,
    /// A PDA that accepts by both at once
    Both,
    /// A Turing machine
    #[value(alias = "machine")]
    Tm,
    /// A Turing machine with one tape
    SingleTape,
    /// A deterministic Turing machine, or from a regular language a DFA
    Deterministic,
    /// The binary code of a Turing machine
    Code,
    /// The universal machine, with the code of this machine and --input as its default input
    Universal,
    /// Tiles with a forced first one that have a solution just if the machine accepts --input
    Mpcp,
    /// The same with no forced tile
    Pcp,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    /// For min: partition refinement
    Fast,
    /// For min: table filling, with distinguishing words
    #[value(alias = "table-filling")]
    Table,
    /// For min: reverse and determinize, twice
    Brzozowski,
    /// For regex and math: state elimination
    Elimination,
    /// For regex and math: Arden's equations
    Arden,
}

pub fn run(args: &Args) -> Result<Status> {
    let format = args.emit.format()?;
    match args.method {
        Some(Method::Fast | Method::Table | Method::Brzozowski) => {
            ensure!(args.to == Some(Target::Min), "this --method goes with --to min");
        }
        Some(Method::Elimination | Method::Arden) => {
            ensure!(
                matches!(args.to, Some(Target::Regex | Target::Math)),
                "this --method goes with --to regex or math"
            );
        }
        None => {}
    }
    let reader = args.flags.reader();
    let source = reader.read_only(&args.source)?;
    ensure!(args.order.state_order.is_empty() || args.to == Some(Target::Code), "a numbering goes with --to code");
    let to = match (args.to, source.family()) {
        (Some(Target::Deterministic), Family::Regular) => Some(Target::Dfa),
        (Some(Target::Deterministic), Family::ContextFree) => {
            bail!("not every context-free language has a deterministic PDA, and whether one has is undecidable")
        }
        (None, Family::Turing) => Some(Target::Tm),
        (None, _) if matches!(format, Format::Morphett | Format::Tmio | Format::Tmsim) => Some(Target::Tm),
        (to, _) => to,
    };
    use Target::{Code, Deterministic, Mpcp, Pcp, SingleTape, Tm, Universal};
    if let Some(target @ (Tm | SingleTape | Deterministic | Code | Universal | Mpcp | Pcp)) = to {
        if args.steps && target != Code {
            warn(NO_WORKING);
        }
        return machine::convert(args, &reader, source, target).map(|()| Status::Yes);
    }
    ensure!(args.input.is_none(), "--input is for Turing machines");
    let place = source.place();
    let mut conversion = Conversion { args, budget: reader.budget, working: Vec::new(), sigma: None };
    let model = match to {
        Some(
            target @ (Target::Grammar
            | Target::Cnf
            | Target::Gnf
            | Target::NoUseless
            | Target::NoEpsilon
            | Target::NoUnit),
        ) => conversion.grammar(&reader, source, target)?,
        Some(target @ (Target::Pda | Target::FinalState | Target::EmptyStack | Target::Both)) => {
            context_free::pda(&reader, source, target)?
        }
        None => conversion.reformat(&reader, source, format)?,
        Some(Target::Moore | Target::Mealy) => {
            let why = "only a Moore or Mealy machine has outputs to move; this accepts a language";
            let transducer = reader.transducer(&source)?.context(why).context(place)?;
            Model::Transducer(if args.to == Some(Target::Moore) {
                transducer.to_moore()
            } else {
                transducer.to_mealy()
            })
        }
        Some(Target::Search) => {
            let why = "--to search takes keywords: words:A,B,C, or a file with --from words";
            let keywords = source.keywords.clone().context(why).context(place)?;
            Model::Automaton(Automaton::keyword_search(&keywords, reader.automaton(source)?.letters()))
        }
        // JFLAP has one notation for expressions.
        Some(Target::Regex) if format == Format::Jflap => {
            conversion.convert(reader.automaton(source)?, Target::Math).context(place)?
        }
        Some(target) => conversion.convert(reader.automaton(source)?, target).context(place)?,
    };
    if args.steps && conversion.working.is_empty() {
        warn(NO_WORKING);
    }
    let mut document = Document::from(model);
    document.alphabet = conversion.sigma;
    args.emit.emit(&document, &conversion.working)?;
    Ok(Status::Yes)
}

struct Conversion<'a> {
    args: &'a Args,
    budget: Budget,
    working: Vec<Step>,
    /// The alphabet of the result, if that is made of expressions.
    sigma: Option<Letters>,
}

type Working = fn(&Automaton, Budget) -> Result<Vec<Step>, OverBudget>;

impl Conversion<'_> {
    /// The model as it is, unless the format or `--alphabet` calls for its automaton.
    fn reformat(&mut self, reader: &Reader, source: Source, format: Format) -> Result<Model> {
        let holds_anything = matches!(format, Format::Text | Format::Json);
        let stays = match &source.model {
            Model::Grammar(_) | Model::Pda(_) if matches!(format, Format::Mata | Format::Att) => false,
            Model::Pda(_) if format != Format::Nltk => return reader.pda(source).map(Model::Pda),
            _ if format == Format::Nltk || source.family() == Family::ContextFree => {
                return reader.grammar(source).map(Model::Grammar);
            }
            Model::Transducer(_) => reader.transducer(&source)?.is_some(),
            Model::Term(_) => {
                holds_anything || kleene_formats::write(&source.model, None, format, &mut io::sink()).is_ok()
            }
            Model::Regex(_) | Model::Gnfa(_) => holds_anything,
            _ => false,
        };
        if !stays {
            return Ok(Model::Automaton(reader.automaton(source)?));
        }
        self.sigma = source.declared.clone();
        if !matches!(source.model, Model::Transducer(_)) {
            // This also finds a wrong pattern, which would otherwise be copied.
            let language = reader.language(source.clone())?;
            if reader.alphabet.is_some() && source.declared.is_some() {
                // `Σ` ranges over the declared letters and the result over the given: one file cannot say both.
                let sigma = language.letters().clone();
                return Ok(Model::Automaton(language.into_automaton(&sigma, self.budget)?));
            }
            if reader.alphabet.is_some() {
                self.sigma = Some(language.letters().clone());
            }
        }
        Ok(source.model)
    }

    fn convert(&mut self, automaton: Automaton, target: Target) -> Result<Model> {
        let budget = self.budget;
        Ok(Model::Automaton(match target {
            Target::EpsilonNfa => automaton,
            Target::Nfa => {
                self.show(working::closures, &automaton)?;
                automaton.remove_epsilon(budget)?
            }
            Target::Dfa => {
                self.show(working::subset_construction, &automaton)?;
                automaton.determinize(budget)?
            }
            Target::Min => self.minimize(&automaton)?,
            Target::Classes => {
                self.working.extend(working::nerode(&automaton, budget)?);
                automaton.minimize(budget)?
            }
            Target::Complete => automaton.complete(budget)?,
            Target::Trim => automaton.trim(),
            Target::Gnfa => {
                let gnfa = Gnfa::from_automaton(&automaton);
                self.declare(automaton.letters(), gnfa.edges().iter().map(|edge| &edge.1));
                return Ok(Model::Gnfa(gnfa));
            }
            Target::Math => return Ok(Model::Term(self.term(&automaton)?)),
            Target::Regex => {
                let why = "Rust's syntax has no tokens; use --to math";
                ensure!(!automaton.letters().has_tokens(), why);
                return Ok(Model::Regex(self.term(&automaton)?.to_rust().context(why)?));
            }
            _ => bail!("an automaton cannot take this form"),
        }))
    }

    fn minimize(&mut self, automaton: &Automaton) -> Result<Automaton> {
        let (method, working): (_, Working) = match self.args.method {
            Some(Method::Table) => (finite::Method::TableFilling, working::table_filling),
            Some(Method::Brzozowski) => (finite::Method::Brzozowski, working::brzozowski),
            _ => (finite::Method::Fast, working::refinement),
        };
        self.show(working, automaton)?;
        Ok(automaton.minimize_by(method, self.budget)?)
    }

    fn term(&mut self, automaton: &Automaton) -> Result<Term> {
        let term = if self.args.method == Some(Method::Arden) {
            self.show(working::arden, automaton)?;
            automaton.to_term_by_arden(self.budget)?
        } else {
            self.show(working::state_elimination, automaton)?;
            automaton.to_term(self.budget)?
        };
        self.declare(automaton.letters(), [&term]);
        Ok(term)
    }

    /// Has Σ written beside the result, unless its terms name all of it.
    fn declare<'t>(&mut self, sigma: &Letters, terms: impl IntoIterator<Item = &'t Term>) {
        let named = Letters::new(terms.into_iter().flat_map(Term::letters));
        self.sigma = sigma.iter().any(|letter| named.symbol(letter).is_none()).then(|| sigma.clone());
    }

    fn show(&mut self, working: Working, automaton: &Automaton) -> Result<()> {
        if self.args.steps {
            self.working.extend(working(automaton, self.budget)?);
        }
        Ok(())
    }
}
