//! The grammar itself: nonterminals, terminals and rules.

use std::ops::Range;

use kleene_automata::NameIndex;
use kleene_automata::finite::{Letters, Names};
use kleene_syntax::Letter;
use rustc_hash::FxHashMap;

/// A nonterminal, by its number.
pub type Nonterminal = u32;

/// A rule, by its place in [`Grammar::rules`].
pub type RuleId = u32;

/// One symbol of a rule's body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// An index into [`Grammar::terminals`].
    Terminal(u32),
    /// A nonterminal.
    Nonterminal(Nonterminal),
}

impl Symbol {
    pub(crate) fn nonterminal(self) -> Option<Nonterminal> {
        match self {
            Symbol::Terminal(_) => None,
            Symbol::Nonterminal(nonterminal) => Some(nonterminal),
        }
    }

    /// Whether it is one of the nonterminals marked in `set`.
    pub(crate) fn is_in(self, set: &[bool]) -> bool {
        self.nonterminal().is_some_and(|nonterminal| set[nonterminal as usize])
    }
}

/// `head → body`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// The left side.
    pub head: Nonterminal,
    /// The right side; empty for an ε-rule.
    pub body: Vec<Symbol>,
    /// Its probability: finite and not negative, and 1 in a grammar without probabilities.
    pub probability: f64,
}

impl Rule {
    /// The nonterminals of its body.
    pub(crate) fn children(&self) -> impl DoubleEndedIterator<Item = Nonterminal> + '_ {
        self.body.iter().filter_map(|symbol| symbol.nonterminal())
    }

    /// `B`, if it is `A → B`.
    pub(crate) fn unit(&self) -> Option<Nonterminal> {
        self.body.first().filter(|_| self.body.len() == 1)?.nonterminal()
    }
}

/// A context-free grammar, perhaps with probabilities. No two of its rules have the same head and body.
///
/// ```
/// use kleene_grammar::GrammarBuilder;
///
/// let mut builder = GrammarBuilder::default();
/// let (s, a) = (builder.nonterminal("S"), builder.terminal('a'.into()));
/// builder.rule(s, vec![a, kleene_grammar::Symbol::Nonterminal(s)], None);
/// builder.rule(s, vec![], None);
/// assert_eq!(builder.build(s).rules().len(), 2);
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Grammar {
    pub(crate) names: Names,
    pub(crate) auxiliary: Vec<bool>,
    pub(crate) terminals: Letters,
    pub(crate) start: Nonterminal,
    pub(crate) rules: Vec<Rule>,
    pub(crate) has_probabilities: bool,
}

// No probability is NaN.
impl Eq for Grammar {}

impl Grammar {
    /// All nonterminals.
    pub fn nonterminals(&self) -> Range<Nonterminal> {
        0..self.names.len() as Nonterminal
    }

    /// The name of `nonterminal`.
    pub fn name(&self, nonterminal: Nonterminal) -> &str {
        self.names.get(nonterminal)
    }

    /// Whether `nonterminal` stands for an EBNF group, option or repetition, and so is left out of trees.
    pub fn is_auxiliary(&self, nonterminal: Nonterminal) -> bool {
        self.auxiliary[nonterminal as usize]
    }

    /// The alphabet.
    pub fn terminals(&self) -> &Letters {
        &self.terminals
    }

    /// The start symbol.
    pub fn start(&self) -> Nonterminal {
        self.start
    }

    /// The rules, in the order they were given.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// Whether it is a PCFG.
    pub fn has_probabilities(&self) -> bool {
        self.has_probabilities
    }

    /// The name of a nonterminal, or the text of a terminal.
    pub(crate) fn symbol_name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Terminal(terminal) => self.terminals.get(terminal).to_string(),
            Symbol::Nonterminal(nonterminal) => self.name(nonterminal).to_owned(),
        }
    }

    /// The rules of each nonterminal.
    pub(crate) fn by_head(&self) -> Vec<Vec<&Rule>> {
        let mut rules = vec![Vec::new(); self.names.len()];
        self.rules.iter().for_each(|rule| rules[rule.head as usize].push(rule));
        rules
    }

    /// The same rules without probabilities.
    pub(crate) fn unweighted(&self) -> Grammar {
        let mut plain = Grammar { has_probabilities: false, ..self.clone() };
        plain.rules.iter_mut().for_each(|rule| rule.probability = 1.0);
        plain
    }
}

/// Gathers named symbols and rules in any order.
#[derive(Clone, Debug, Default)]
pub struct GrammarBuilder {
    names: Names,
    auxiliary: Vec<bool>,
    nonterminals: NameIndex,
    /// The letters as given, numbered in the order they came. Classes may overlap.
    letters: FxHashMap<Letter, u32>,
    rules: Vec<Rule>,
    has_probabilities: bool,
}

impl GrammarBuilder {
    /// The nonterminal of this name, made if there is none.
    pub fn nonterminal(&mut self, name: &str) -> Nonterminal {
        let nonterminal = self.nonterminals.number(&mut self.names, name);
        self.auxiliary.resize(self.names.len(), false);
        nonterminal
    }

    /// A new nonterminal named `hint`, or after it if that name is taken.
    pub fn fresh_nonterminal(&mut self, hint: &str) -> Nonterminal {
        self.nonterminal(&self.nonterminals.unused(hint, '_'))
    }

    /// Marks `nonterminal` as [auxiliary](Grammar::is_auxiliary).
    pub fn hide(&mut self, nonterminal: Nonterminal) {
        self.auxiliary[nonterminal as usize] = true;
    }

    /// Puts `letter` in the alphabet. The symbol is for this builder's rules: the grammar numbers its terminals anew.
    pub fn terminal(&mut self, letter: Letter) -> Symbol {
        let next = self.letters.len() as u32;
        Symbol::Terminal(*self.letters.entry(letter).or_insert(next))
    }

    /// Adds a rule. One that is given again counts once, with the sum of its probabilities.
    ///
    /// # Panics
    /// If the probability is negative or not finite.
    pub fn rule(&mut self, head: Nonterminal, body: Vec<Symbol>, probability: Option<f64>) {
        assert!(probability.is_none_or(|p| p.is_finite() && p >= 0.0), "a probability is finite and not negative");
        self.has_probabilities |= probability.is_some();
        self.rules.push(Rule { head, body, probability: probability.unwrap_or(1.0) });
    }

    /// The grammar. A class that others cut into parts becomes an auxiliary nonterminal with a rule for each part.
    ///
    /// # Panics
    /// If `start`, or a symbol of a rule, is not from this builder.
    pub fn build(mut self, start: Nonterminal) -> Grammar {
        let terminals = Letters::new(self.letters.keys().cloned());
        let mut letters: Vec<_> = std::mem::take(&mut self.letters).into_iter().collect();
        letters.sort_unstable_by_key(|letter| letter.1);
        let mut given = std::mem::take(&mut self.rules);
        let renumber = |(letter, _): &(Letter, u32)| match terminals.symbols(letter)[..] {
            [only] => Symbol::Terminal(only),
            ref parts => {
                let class = self.fresh_nonterminal("Class");
                self.hide(class);
                parts.iter().for_each(|&part| self.rule(class, vec![Symbol::Terminal(part)], None));
                Symbol::Nonterminal(class)
            }
        };
        let symbols: Vec<Symbol> = letters.iter().map(renumber).collect();
        let known = |nonterminal| assert!((nonterminal as usize) < self.names.len(), "every nonterminal is named");
        known(start);
        for rule in &mut given {
            known(rule.head);
            for symbol in &mut rule.body {
                match *symbol {
                    Symbol::Terminal(number) => *symbol = symbols[number as usize],
                    Symbol::Nonterminal(nonterminal) => known(nonterminal),
                }
            }
        }
        given.append(&mut self.rules);
        let GrammarBuilder { names, auxiliary, has_probabilities, .. } = self;
        Grammar { names, auxiliary, terminals, start, rules: distinct(given, has_probabilities), has_probabilities }
    }
}

/// Each rule once, where it first stood.
pub(crate) fn distinct(mut rules: Vec<Rule>, has_probabilities: bool) -> Vec<Rule> {
    let mut seen = FxHashMap::with_capacity_and_hasher(rules.len(), Default::default());
    let first: Vec<usize> =
        rules.iter().enumerate().map(|(at, rule)| *seen.entry((rule.head, &rule.body[..])).or_insert(at)).collect();
    for (at, &first) in first.iter().enumerate().filter(|&(at, &first)| has_probabilities && first != at) {
        rules[first].probability = (rules[first].probability + rules[at].probability).min(f64::MAX);
    }
    rules.into_iter().zip(first).enumerate().filter(|(at, (_, first))| at == first).map(|(_, (rule, _))| rule).collect()
}
