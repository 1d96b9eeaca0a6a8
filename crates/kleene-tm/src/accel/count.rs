//! Integers of any size that cost next to nothing while they fit a word.

use std::cmp::Ordering;
use std::ops::{AddAssign, Mul, Sub};

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::ToPrimitive;

/// An integer. It is `Big` only if it does not fit `Small`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Count {
    Small(i64),
    Big(Box<BigInt>),
}

use Count::{Big, Small};

impl Count {
    pub const ZERO: Count = Small(0);
    pub const ONE: Count = Small(1);

    pub fn small(&self) -> Option<i64> {
        match self {
            Small(value) => Some(*value),
            Big(_) => None,
        }
    }

    pub fn big(&self) -> BigInt {
        match self {
            Small(value) => (*value).into(),
            Big(value) => (**value).clone(),
        }
    }

    /// Itself, which must not be negative.
    pub fn natural(&self) -> BigUint {
        self.big().try_into().expect("not negative")
    }

    pub fn bits(&self) -> u64 {
        match self {
            Small(value) => (i64::BITS - value.unsigned_abs().leading_zeros()).into(),
            Big(value) => value.bits(),
        }
    }

    /// About the ticks that it takes to add it to something.
    pub fn ticks(&self) -> u64 {
        match self {
            Small(_) => 0,
            Big(value) => 2 + value.bits() / 1024,
        }
    }

    /// Adds `factor` times `other`.
    #[inline]
    pub fn add_scaled(&mut self, factor: i64, other: &Count) {
        if let (Small(sum), Small(other)) = (&mut *self, other)
            && let Some(new) = other.checked_mul(factor).and_then(|term| term.checked_add(*sum))
        {
            *sum = new;
        } else if factor != 0 {
            self.add_large(factor, other);
        }
    }

    fn add_large(&mut self, factor: i64, other: &Count) {
        match (&mut *self, other) {
            (Small(sum), Small(other)) => {
                *self = BigInt::from(i128::from(*sum) + i128::from(*other) * i128::from(factor)).into();
            }
            (Small(sum), Big(other)) => *self = (&**other * factor + *sum).into(),
            (Big(sum), _) => {
                match (other, factor) {
                    (Small(other), 1) => **sum += *other,
                    (Small(other), _) => **sum += i128::from(*other) * i128::from(factor),
                    (Big(other), 1) => **sum += &**other,
                    (Big(other), -1) => **sum -= &**other,
                    (Big(other), _) => **sum += &**other * factor,
                }
                if let Some(small) = sum.to_i64() {
                    *self = Small(small);
                }
            }
        }
    }

    /// The quotient rounded down and the remainder, for a positive `divisor`.
    pub fn div_rem(self, divisor: i64) -> (Count, i64) {
        match self {
            _ if divisor == 1 => (self, 0),
            Small(value) => (Small(value.div_euclid(divisor)), value.rem_euclid(divisor)),
            Big(value) if divisor.count_ones() == 1 && value.sign() == Sign::Plus => {
                let lowest = value.iter_u64_digits().next().unwrap_or(0) as i64;
                ((*value >> divisor.trailing_zeros()).into(), lowest & (divisor - 1))
            }
            Big(value) => {
                let (quotient, remainder) = value.div_mod_floor(&divisor.into());
                (quotient.into(), remainder.to_i64().expect("less than the divisor"))
            }
        }
    }

    /// The quotient of two positive numbers, rounded down.
    pub fn over(&self, divisor: &Count) -> Count {
        match (self, divisor) {
            (Small(a), Small(b)) => Small(a / b),
            _ => (self.big() / divisor.big()).into(),
        }
    }
}

impl Default for Count {
    fn default() -> Count {
        Count::ZERO
    }
}

impl From<BigInt> for Count {
    fn from(value: BigInt) -> Count {
        value.to_i64().map_or_else(|| Big(Box::new(value)), Small)
    }
}

impl From<&BigUint> for Count {
    fn from(value: &BigUint) -> Count {
        value.to_i64().map_or_else(|| Big(Box::new(value.clone().into())), Small)
    }
}

impl AddAssign<&Count> for Count {
    #[inline]
    fn add_assign(&mut self, other: &Count) {
        self.add_scaled(1, other);
    }
}

impl AddAssign<i64> for Count {
    #[inline]
    fn add_assign(&mut self, other: i64) {
        self.add_scaled(1, &Small(other));
    }
}

impl Sub for &Count {
    type Output = Count;

    fn sub(self, other: &Count) -> Count {
        let mut difference = self.clone();
        difference.add_scaled(-1, other);
        difference
    }
}

impl Mul for &Count {
    type Output = Count;

    #[inline]
    fn mul(self, other: &Count) -> Count {
        match (self, other) {
            (Small(a), Small(b)) => a.checked_mul(*b).map_or_else(|| (BigInt::from(*a) * b).into(), Small),
            (Small(a), Big(b)) | (Big(b), Small(a)) => (&**b * a).into(),
            (Big(a), Big(b)) => (&**a * &**b).into(),
        }
    }
}

impl Ord for Count {
    fn cmp(&self, other: &Count) -> Ordering {
        match (self, other) {
            (Small(a), Small(b)) => a.cmp(b),
            (Big(a), Small(_)) => a.sign().cmp(&Sign::NoSign),
            (Small(_), Big(b)) => Sign::NoSign.cmp(&b.sign()),
            (Big(a), Big(b)) => a.cmp(b),
        }
    }
}

impl PartialOrd for Count {
    fn partial_cmp(&self, other: &Count) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_is_exact_around_the_size_of_a_word() {
        let edges = [0, 1, 3, 1 << 32, i128::from(i64::MAX), 1 << 63, (1 << 63) + 1, 1 << 100];
        let values: Vec<BigInt> = edges.into_iter().flat_map(|edge| [edge.into(), (-edge).into()]).collect();
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (x, y) = (Count::from(a.clone()), Count::from(b.clone()));
            assert_eq!((&x * &y, &x - &y, x.cmp(&y)), ((a * b).into(), (a - b).into(), a.cmp(b)));
            for factor in [0, 1, -7, i64::MAX] {
                let mut sum = x.clone();
                sum.add_scaled(factor, &y);
                assert_eq!(sum, (a + b * factor).into());
            }
            for divisor in [1, 4, 7] {
                let (quotient, remainder) = x.clone().div_rem(divisor);
                assert!(quotient.big() * divisor + remainder == *a && (0..divisor).contains(&remainder));
            }
        }
    }
}
