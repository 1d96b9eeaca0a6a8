//! Affine expressions in the exponents of a rule. An operation whose numbers outgrow a word gives none.

use num_integer::Integer;

use super::count::Count;

/// `(constant + Σ coefficient · variable) / divisor`, in lowest terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Affine {
    /// Variables in order, with coefficients that are not zero.
    pub terms: Vec<(usize, i64)>,
    pub constant: i64,
    /// Positive.
    pub divisor: i64,
}

impl Affine {
    pub const fn constant(constant: i64) -> Affine {
        Affine { terms: Vec::new(), constant, divisor: 1 }
    }

    pub fn variable(variable: usize) -> Affine {
        Affine { terms: vec![(variable, 1)], constant: 0, divisor: 1 }
    }

    /// Adds a number.
    pub fn add(&mut self, number: i64) -> Option<()> {
        self.constant = self.constant.checked_add(number.checked_mul(self.divisor)?)?;
        Some(())
    }

    /// Adds `factor` times `other`.
    pub fn add_scaled(&mut self, factor: i64, other: &Affine) -> Option<()> {
        let factor = factor.checked_mul(self.divisor)?;
        if other.divisor > 1 {
            for number in self.numbers() {
                *number = number.checked_mul(other.divisor)?;
            }
        }
        self.constant = self.constant.checked_add(other.constant.checked_mul(factor)?)?;
        for &(variable, coefficient) in &other.terms {
            let term = coefficient.checked_mul(factor)?;
            match self.terms.binary_search_by_key(&variable, |term| term.0) {
                Ok(at) => self.terms[at].1 = self.terms[at].1.checked_add(term)?,
                Err(at) => self.terms.insert(at, (variable, term)),
            }
        }
        self.terms.retain(|term| term.1 != 0);
        self.divide(1)
    }

    /// Divides by a positive number.
    pub fn divide(&mut self, divisor: i64) -> Option<()> {
        self.divisor = self.divisor.checked_mul(divisor)?;
        if self.divisor > 1 {
            let common = self.numbers().fold(0, |common, number| number.unsigned_abs().gcd(&common));
            self.numbers().for_each(|number| *number /= common as i64);
        }
        Some(())
    }

    fn numbers(&mut self) -> impl Iterator<Item = &mut i64> {
        self.terms.iter_mut().map(|term| &mut term.1).chain([&mut self.constant, &mut self.divisor])
    }

    /// Itself with `arguments` for its variables.
    pub fn compose(&self, arguments: &[Affine]) -> Option<Affine> {
        let mut result = Affine::constant(self.constant);
        for &(variable, coefficient) in &self.terms {
            result.add_scaled(coefficient, &arguments[variable])?;
        }
        result.divide(self.divisor)?;
        Some(result)
    }

    /// What its numerator gains when the variables gain `deltas`.
    pub fn slope(&self, deltas: &[i64]) -> Option<i64> {
        self.terms
            .iter()
            .try_fold(0i64, |sum, &(variable, factor)| sum.checked_add(factor.checked_mul(deltas[variable])?))
    }

    /// Its value, rounded down, and whether that is exact.
    pub fn evaluate<'a>(&self, value: impl Fn(usize) -> &'a Count) -> (Count, bool) {
        let mut sum = Count::Small(self.constant);
        for &(variable, coefficient) in &self.terms {
            sum.add_scaled(coefficient, value(variable));
        }
        let (quotient, remainder) = sum.div_rem(self.divisor);
        (quotient, remainder == 0)
    }

    /// Its value, which is an integer.
    pub fn at(&self, values: &[Count]) -> Count {
        let (value, is_exact) = self.evaluate(|variable| &values[variable]);
        debug_assert!(is_exact, "{self:?} is an integer at {values:?}");
        value
    }
}
