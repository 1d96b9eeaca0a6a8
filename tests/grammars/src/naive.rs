//! Slow and plain answers about a grammar, straight from its own rules.

use std::collections::{BTreeSet, HashMap};

use kleene_automata::finite::{Letters, Word};
use kleene_grammar::{Grammar, Nonterminal, Symbol};
use num_bigint::BigUint;

/// Every word over `letters` of at most `max_length` letters, in shortlex order. A class gives its first character.
pub fn all_words(letters: &Letters, max_length: usize) -> Vec<Word> {
    let (mut words, mut next) = (vec![Word::default()], 0);
    while let Some(word) = words.get(next).filter(|word| word.0.len() < max_length).cloned() {
        words.extend(letters.iter().map(|letter| Word([&word.0[..], &[letter.least()]].concat())));
        next += 1;
    }
    words
}

/// The words of at most `max_length` letters, by applying the rules until nothing is new. A class gives its first
/// character.
pub fn language(grammar: &Grammar, max_length: usize) -> BTreeSet<Word> {
    // A word is its length and its terminals as digits.
    let base = grammar.terminals().len() as u64;
    let mut sets = vec![BTreeSet::<(u32, u64)>::new(); grammar.nonterminals().len()];
    loop {
        let before: usize = sets.iter().map(BTreeSet::len).sum();
        for rule in grammar.rules() {
            let mut words = vec![(0, 0)];
            for &symbol in &rule.body {
                let ends = match symbol {
                    Symbol::Terminal(terminal) => &BTreeSet::from([(1, terminal.into())]),
                    Symbol::Nonterminal(nonterminal) => &sets[nonterminal as usize],
                };
                let longer = |&(length, digits): &(u32, u64)| {
                    let fitting = ends.iter().take_while(move |end| (length + end.0) as usize <= max_length);
                    fitting.map(move |end| (length + end.0, digits * base.pow(end.0) + end.1))
                };
                words = words.iter().flat_map(longer).collect();
                words.sort_unstable();
                words.dedup();
            }
            sets[rule.head as usize].extend(words);
        }
        if before == sets.iter().map(BTreeSet::len).sum::<usize>() {
            let letter = |digits: u64, at| grammar.terminals().get((digits / base.pow(at) % base) as u32).least();
            let word = |&(length, digits): &(u32, u64)| Word((0..length).rev().map(|at| letter(digits, at)).collect());
            return sets[grammar.start() as usize].iter().map(word).collect();
        }
    }
}

/// Whether `word` is in the language.
pub fn accepts(grammar: &Grammar, word: &Word) -> bool {
    Chart::derivable(grammar, word).get(grammar.start(), 0, word.0.len()) > 0.0
}

/// The sum of the probabilities of the trees of `word`.
pub fn total_probability(grammar: &Grammar, word: &Word) -> f64 {
    Chart::new(grammar, word, |p| p, |a, b| a + b).get(grammar.start(), 0, word.0.len())
}

/// The probability of the likeliest tree of `word`.
pub fn best_probability(grammar: &Grammar, word: &Word) -> f64 {
    Chart::new(grammar, word, |p| p, f64::max).get(grammar.start(), 0, word.0.len())
}

/// The number of trees of `word`; nothing if there are infinitely many.
pub fn count(grammar: &Grammar, word: &Word) -> Option<BigUint> {
    let chart = Chart::derivable(grammar, word);
    chart.trees(&[Symbol::Nonterminal(grammar.start())], 0, word.0.len(), &mut HashMap::new())
}

/// A value for each nonterminal and each part of a word.
pub struct Chart<'a> {
    grammar: &'a Grammar,
    word: Vec<Option<u32>>,
    plus: fn(f64, f64) -> f64,
    /// By start, end and nonterminal.
    values: Vec<Vec<Vec<f64>>>,
}

/// Tree counts so far. A part that is being counted has none, so meeting it again means infinity.
type Counts = HashMap<(Nonterminal, usize, usize), Option<BigUint>>;

impl<'a> Chart<'a> {
    /// 1 where the nonterminal derives the part, and 0 elsewhere.
    pub fn derivable(grammar: &'a Grammar, word: &Word) -> Chart<'a> {
        Chart::new(grammar, word, |_| 1.0, f64::max)
    }

    /// The value of `nonterminal` for the letters `from..to`.
    pub fn get(&self, nonterminal: Nonterminal, from: usize, to: usize) -> f64 {
        self.values[from][to][nonterminal as usize]
    }

    fn new(grammar: &'a Grammar, word: &Word, weight: fn(f64) -> f64, plus: fn(f64, f64) -> f64) -> Chart<'a> {
        let (n, zeros) = (word.0.len(), vec![0.0; grammar.nonterminals().len()]);
        let word = word.0.iter().map(|letter| grammar.terminals().symbol(letter)).collect();
        let mut chart = Chart { grammar, word, plus, values: vec![vec![zeros.clone(); n + 1]; n + 1] };
        for (from, to) in (0..=n).flat_map(|length| (0..=n - length).map(move |from| (from, from + length))) {
            for _ in 0..2000 {
                let mut next = zeros.clone();
                for rule in grammar.rules() {
                    let value = weight(rule.probability) * chart.body(&rule.body, from, to);
                    next[rule.head as usize] = plus(next[rule.head as usize], value);
                }
                if std::mem::replace(&mut chart.values[from][to], next) == chart.values[from][to] {
                    break;
                }
            }
        }
        chart
    }

    fn symbol(&self, symbol: Symbol, from: usize, to: usize) -> f64 {
        match symbol {
            Symbol::Terminal(terminal) => f64::from(to == from + 1 && self.word[from] == Some(terminal)),
            Symbol::Nonterminal(nonterminal) => self.get(nonterminal, from, to),
        }
    }

    fn body(&self, body: &[Symbol], from: usize, to: usize) -> f64 {
        let Some((&first, rest)) = body.split_first() else { return f64::from(from == to) };
        let splits = (from..=to).map(|split| (split, self.symbol(first, from, split))).filter(|split| split.1 > 0.0);
        splits.map(|(split, value)| value * self.body(rest, split, to)).fold(0.0, self.plus)
    }

    fn trees(&self, body: &[Symbol], from: usize, to: usize, counts: &mut Counts) -> Option<BigUint> {
        let Some((&first, rest)) = body.split_first() else { return Some(u32::from(from == to).into()) };
        let mut total = BigUint::ZERO;
        for split in (from..=to).filter(|&split| self.symbol(first, from, split) * self.body(rest, split, to) > 0.0) {
            let mut left = BigUint::from(1u32);
            if let Symbol::Nonterminal(head) = first {
                let key = (head, from, split);
                if !counts.contains_key(&key) {
                    counts.insert(key, None);
                    let rules = self.grammar.rules().iter().filter(|rule| rule.head == head);
                    let sum = rules.map(|rule| self.trees(&rule.body, from, split, counts)).sum();
                    counts.insert(key, sum);
                }
                left = counts[&key].clone()?;
            }
            total += left * self.trees(rest, split, to, counts)?;
        }
        Some(total)
    }
}
