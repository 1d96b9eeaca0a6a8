//! The operations on context-free languages. Each gives a grammar.

use anyhow::{Context, Result, bail};
use kleene_automata::finite::{Automaton, Letters, Word};
use kleene_formats::Model;
use kleene_grammar::Grammar;
use kleene_syntax::Letter;

use super::{Operation, images, read_image, warn_of_unused};
use crate::{
    decide,
    source::{Reader, Source, context_free},
};

/// An operand in both of the forms that operations take.
struct Operand {
    grammar: Grammar,
    automaton: Option<Automaton>,
}

pub fn apply(operation: Operation, reader: &Reader, sources: Vec<Source>, map: &[(Letter, &str)]) -> Result<Model> {
    use Operation::*;
    let budget = reader.budget;
    let mut operands = operands(reader, sources, operation == Substitution)?;
    if operation == Substitution {
        let images = map.iter().zip(operands.split_off(1)).map(|(entry, image)| (entry.0.clone(), image.grammar));
        warn_of_unused(map, operands[0].grammar.terminals());
        return Ok(Model::Grammar(operands[0].grammar.substitute(&images.collect::<Vec<_>>())));
    }
    let (first, last) = (&operands[0], &operands[operands.len() - 1]);
    let (a, b) = (&first.grammar, &last.grammar);
    let regular = |operand: &Operand, name: &str| {
        let automaton = match &operand.automaton {
            Some(automaton) => Some(automaton.clone()),
            None => context_free::automaton(&operand.grammar, budget)?,
        };
        let need = match operation {
            Complement | SymmetricDifference => "the language must be regular in form",
            Intersection => "one operand must be regular in form",
            _ => "the second operand must be regular in form",
        };
        let automaton =
            automaton.with_context(|| format!("the context-free languages are not closed under {name}; {need}"))?;
        anyhow::Ok(reader.alphabet.map_or(automaton.clone(), |sigma| automaton.over(sigma)))
    };
    Ok(Model::Grammar(match operation {
        Union => a.union(b),
        Concat => a.concat(b),
        Star => a.star(),
        Reverse => a.reverse(),
        Prefixes => a.prefixes(budget)?,
        Suffixes => a.suffixes(budget)?,
        Intersection => match first.automaton.clone().map_or_else(|| regular(last, "intersection"), Ok) {
            Ok(automaton) if first.automaton.is_some() => b.intersection(&automaton, budget)?,
            Ok(automaton) => a.intersection(&automaton, budget)?,
            Err(_) => b.intersection(&regular(first, "intersection")?, budget)?,
        },
        Difference => a.difference(&regular(last, "difference")?, budget)?,
        LeftQuotient => a.left_quotient(&regular(last, "quotient")?, budget)?,
        RightQuotient => a.right_quotient(&regular(last, "quotient")?, budget)?,
        Complement => Grammar::from_automaton(&regular(first, "complement")?.complement(budget)?),
        SymmetricDifference => {
            let name = "symmetric difference";
            Grammar::from_automaton(&regular(first, name)?.symmetric_difference(&regular(last, name)?, budget)?)
        }
        Homomorphism => {
            warn_of_unused(map, a.terminals());
            let only = |word: Word| Grammar::from_automaton(&Automaton::from_keywords(&[word]));
            let images = images(map, |image| read_image(a.terminals(), image)).into_iter();
            a.substitute(&images.map(|(letter, word)| (letter, only(word))).collect::<Vec<_>>())
        }
        InverseHomomorphism => a.inverse_homomorphism(&images(map, |image| a.terminals().word(image)), budget)?,
        Substitution | Compose => unreachable!("done before"),
    }))
}

/// `Σ` in an expression ranges over the letters of all. `--alphabet` is not that of the images of a substitution.
fn operands(reader: &Reader, sources: Vec<Source>, has_images: bool) -> Result<Vec<Operand>> {
    let readers =
        [*reader].into_iter().chain(std::iter::repeat(if has_images { reader.without_alphabet() } else { *reader }));
    let read = readers.zip(sources).map(|(reader, source)| decide::Operand::of(&reader, source));
    let read = read.collect::<Result<Vec<_>>>()?;
    let sigma = read.iter().filter_map(|operand| operand.letters(reader)).fold(Letters::default(), |a, b| a.union(&b));
    let operand = |operand| match operand {
        decide::Operand::ContextFree(grammar) => Ok(Operand { grammar, automaton: None }),
        decide::Operand::Regular(language) => {
            let automaton = language.into_automaton(&sigma, reader.budget)?;
            Ok(Operand { grammar: Grammar::from_automaton(&automaton), automaton: Some(automaton) })
        }
        decide::Operand::Machine(_) => bail!("a Turing machine has no grammar"),
    };
    read.into_iter().map(operand).collect()
}
