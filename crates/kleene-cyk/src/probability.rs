//! Numbers with the precision of an `f64` and an exponent that a long sentence does not exhaust.

use std::f64::consts::{LN_2, LOG10_2};
use std::fmt;

/// A probability that does not underflow. Where a grammar's weights add up to more than 1, it may too, or be infinite.
///
/// It prints as a decimal number, such as `0.25` or `7.0710678e-3011`.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Probability {
    /// Of two. Zero and infinity have the least and the greatest, so that numbers are ordered as their fields are.
    exponent: i64,
    /// In `[1, 2)`.
    mantissa: f64,
}

/// Past this exponent a number is zero or infinite. The sum of two does not overflow.
const RANGE: i64 = 1 << 60;

/// Two to the power `exponent`, which is at most 1023; 0 below the normal range.
#[inline(always)]
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.max(-1023) + 1023) as u64) << 52)
}

impl Probability {
    pub(crate) const ZERO: Probability = Probability { exponent: -RANGE, mantissa: 1.0 };
    pub(crate) const ONE: Probability = Probability { exponent: 0, mantissa: 1.0 };
    pub(crate) const INFINITY: Probability = Probability { exponent: RANGE, mantissa: 1.0 };

    /// `value` is finite and not negative.
    pub(crate) fn new(value: f64) -> Probability {
        match value.is_subnormal() {
            true => Probability::scaled(value * power_of_two(64), -64),
            false => Probability::scaled(value, 0),
        }
    }

    /// `value` times two to the power `exponent`. `value` is normal, or not positive and then taken as 0.
    #[inline]
    fn scaled(value: f64, exponent: i64) -> Probability {
        let (bits, fraction) = (value.to_bits(), (1 << 52) - 1);
        match exponent + (bits >> 52) as i64 - 1023 {
            exponent if value <= 0.0 || exponent <= -RANGE => Probability::ZERO,
            RANGE.. => Probability::INFINITY,
            exponent => Probability { exponent, mantissa: f64::from_bits(bits & fraction | 1f64.to_bits()) },
        }
    }

    /// Whether it is exactly 0.
    pub fn is_zero(self) -> bool {
        self.exponent == -RANGE
    }

    /// Whether it is a sum that diverges.
    pub fn is_infinite(self) -> bool {
        self.exponent == RANGE
    }

    /// The nearest `f64`, which is 0 below about 5e-324.
    pub fn to_f64(self) -> f64 {
        let exponent = self.exponent.clamp(-2000, 2000);
        self.mantissa * power_of_two(exponent / 2) * power_of_two(exponent - exponent / 2)
    }

    /// Its natural logarithm.
    pub fn ln(self) -> f64 {
        match self.to_f64() {
            value if value.is_normal() || self.is_zero() || self.is_infinite() => value.ln(),
            _ => self.mantissa.ln() + self.exponent as f64 * LN_2,
        }
    }

    /// Zero times infinity is zero.
    #[inline]
    pub(crate) fn times(self, other: Probability) -> Probability {
        if self.is_zero() || other.is_zero() {
            Probability::ZERO
        } else if self.is_infinite() || other.is_infinite() {
            Probability::INFINITY
        } else {
            Probability::scaled(self.mantissa * other.mantissa, self.exponent + other.exponent)
        }
    }

    #[inline]
    pub(crate) fn plus(self, other: Probability) -> Probability {
        let (low, high) = if self.exponent < other.exponent { (self, other) } else { (other, self) };
        if low.is_zero() {
            return high;
        }
        Probability::scaled(high.mantissa + low.mantissa * power_of_two(low.exponent - high.exponent), high.exponent)
    }

    /// The difference, or 0 if `other` is the greater.
    pub(crate) fn minus(self, other: Probability) -> Probability {
        if self <= other {
            Probability::ZERO
        } else if other.is_zero() || self.is_infinite() {
            self
        } else {
            let other = other.mantissa * power_of_two(other.exponent - self.exponent);
            Probability::scaled(self.mantissa - other, self.exponent)
        }
    }

    /// `1 + p + p² + …`
    pub(crate) fn star(self) -> Probability {
        if self < Probability::ONE { Probability::new(1.0 / (1.0 - self.to_f64())) } else { Probability::INFINITY }
    }
}

impl Default for Probability {
    /// Zero.
    fn default() -> Probability {
        Probability::ZERO
    }
}

impl fmt::Display for Probability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Fewer digits than an `f64` has, so that 0.1 × 0.3 prints as 0.03.
        let rounded = |value: f64, places: usize| format!("{value:.places$e}").parse().unwrap_or(value);
        let value = self.to_f64();
        f.pad(&if self.is_zero() || self.is_infinite() || (1e-4..1e15).contains(&value) {
            rounded(value, 13).to_string()
        } else if value.is_normal() {
            format!("{:e}", rounded(value, 13))
        } else {
            let logarithm = self.exponent as f64 * LOG10_2 + self.mantissa.log10();
            let digits = rounded(10f64.powf(logarithm - logarithm.floor()), 8);
            let (digits, carry) = if digits >= 10.0 { (1.0, 1) } else { (digits, 0) };
            format!("{digits}e{}", logarithm.floor() as i64 + carry)
        })
    }
}

#[test]
fn arithmetic_reaches_past_the_range_of_a_float() {
    let p = Probability::new;
    let tiny = (0..2000).fold(Probability::ONE, |product, _| product.times(p(0.01)));
    let shown =
        [p(0.0), p(0.1).times(p(0.3)), p(5.25e-5), p(5e-324), tiny, tiny.plus(tiny), p(0.75).star(), p(1.0).star()];
    let expected = ["0", "0.03", "5.25e-5", "4.94065646e-324", "1e-4000", "2e-4000", "4", "inf"];
    assert_eq!(shown.map(|p| p.to_string()), expected);
    assert!((tiny.ln() / 0.01f64.ln() - 2000.0).abs() < 1e-9 && tiny.to_f64() == 0.0 && tiny > Probability::ZERO);
    assert_eq!([p(0.75).minus(p(0.25)), p(0.25).minus(p(0.75)), p(0.5).minus(p(0.0))], [p(0.5), p(0.0), p(0.5)]);
    assert_eq!([p(0.0).times(Probability::INFINITY), tiny.times(Probability::INFINITY)], [p(0.0), p(1.0).star()]);
}
