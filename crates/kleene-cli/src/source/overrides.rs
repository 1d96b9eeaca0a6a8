//! The flags that change how a PDA or a Turing machine works, as many files do not say.

use anyhow::{Result, ensure};
use clap::ValueEnum;
use kleene_formats::Model;
use kleene_grammar::Acceptance as ByStack;
use kleene_tm::{Acceptance as ByState, Extent};

#[derive(Clone, Copy, clap::Args)]
pub struct Overrides {
    /// How a PDA or a Turing machine accepts [default: as its file says]
    #[arg(long, value_name = "HOW")]
    accept: Option<Accept>,
    /// How far the tapes of a Turing machine reach [default: as its file says]
    #[arg(long)]
    extent: Option<Reach>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Accept {
    /// In a final state
    FinalState,
    /// A PDA, with an empty stack
    EmptyStack,
    /// A PDA, in a final state with an empty stack
    Both,
    /// A Turing machine, as soon as it enters an accepting state
    OnEntry,
    /// A Turing machine, if it halts in an accepting state
    OnHalt,
    /// A Turing machine only halts, and its language is the words that it halts on
    #[value(alias = "halting")]
    Never,
}

#[derive(Clone, Copy, ValueEnum)]
enum Reach {
    /// Without end
    TwoWay,
    /// From the input's first cell, or the left marker
    OneWay,
    /// Only over the input and its markers
    Bounded,
}

impl Overrides {
    /// Changes the models that the flags are for.
    pub fn apply(self, model: Model) -> Model {
        match (model, self.for_pda()) {
            (Model::Pda(pda), Some(acceptance)) => Model::Pda(pda.with_acceptance(acceptance)),
            (Model::Machine(machine), _) if self.for_machine().is_some() || self.extent.is_some() => {
                let mut builder = machine.to_builder();
                builder.acceptance(self.for_machine().unwrap_or(machine.acceptance()));
                let (left, right) = (machine.left_marker(), machine.right_marker());
                let extent = self.extent.map_or(machine.extent(), |reach| match reach {
                    Reach::TwoWay => Extent::TwoWay,
                    Reach::OneWay => Extent::OneWay,
                    Reach::Bounded => Extent::Bounded,
                });
                builder.extent(extent, left, right);
                Model::Machine(builder.build(machine.start()))
            }
            (model, _) => model,
        }
    }

    /// Fails if a flag means nothing for a verb's only source.
    pub fn check(self, model: &Model) -> Result<()> {
        let (is_pda, is_machine) = (matches!(model, Model::Pda(_)), matches!(model, Model::Machine(_)));
        let needs_stack = matches!(self.accept, Some(Accept::EmptyStack | Accept::Both));
        ensure!(is_pda || !needs_stack, "this --accept is for pushdown automata");
        ensure!(is_machine || self.for_machine().is_none(), "this --accept is for Turing machines");
        ensure!(is_machine || self.extent.is_none(), "--extent is for Turing machines");
        Ok(())
    }

    fn for_pda(self) -> Option<ByStack> {
        match self.accept? {
            Accept::FinalState => Some(ByStack::FinalState),
            Accept::EmptyStack => Some(ByStack::EmptyStack),
            Accept::Both => Some(ByStack::Both),
            _ => None,
        }
    }

    fn for_machine(self) -> Option<ByState> {
        match self.accept? {
            Accept::OnEntry => Some(ByState::OnEntry),
            Accept::OnHalt => Some(ByState::OnHalt),
            Accept::Never => Some(ByState::Never),
            _ => None,
        }
    }
}
