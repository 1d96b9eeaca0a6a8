//! The flags that bound a construction, and the message when one runs out.

use kleene_automata::{Budget, OverBudget};
use kleene_tm::{Limit, RunOptions};
use num_bigint::BigUint;

use crate::units::parse_size;

#[derive(Clone, clap::Args)]
pub struct Limits {
    /// The memory that one construction may use, like 4G [default: 512M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<usize>,
    /// The steps that it may take, like 5000 or 1e30 [default: 16 for each byte of --max-memory]
    #[arg(long, value_name = "N", value_parser = Steps::parse)]
    pub max_steps: Option<Steps>,
}

impl Limits {
    pub fn budget(&self) -> Budget {
        let budget = self.memory_budget();
        Budget { steps: self.max_steps.as_ref().map_or(budget.steps, Steps::saturated), ..budget }
    }

    /// What `--max-memory` alone allows.
    pub fn memory_budget(&self) -> Budget {
        self.max_memory.map_or_else(Budget::default, Budget::bytes)
    }

    /// The limits of a Turing machine's run: exactly `--max-steps`, or else so much `work`.
    pub fn run_options(&self, work: u64) -> RunOptions<'static> {
        let bytes = self.max_memory.unwrap_or(RunOptions::DEFAULT_BUDGET.bytes);
        match self.max_steps.as_ref().map(Steps::exact) {
            None => RunOptions::new().budget(Budget { bytes, steps: work }),
            Some(None) => RunOptions::new().budget(Budget { bytes, steps: u64::MAX }),
            Some(Some(steps)) => RunOptions::new().budget(Budget { bytes, steps: u64::MAX }).max_steps(steps),
        }
    }
}

/// A whole number of any size: `digits` times ten to the power `exponent`.
#[derive(Clone, Debug)]
pub struct Steps {
    digits: String,
    exponent: u32,
}

impl Steps {
    /// Reads `5000`, `5_000`, `1e30` or `2.5e9`.
    fn parse(text: &str) -> Result<Steps, String> {
        let read = || {
            let plain = text.replace('_', "");
            let (mantissa, exponent) = plain.split_once(['e', 'E']).unwrap_or((&plain, "0"));
            let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            let fraction = fraction.trim_end_matches('0');
            let exponent = exponent.parse::<u32>().ok()?.checked_sub(fraction.len().try_into().ok()?)?;
            let digits = format!("{whole}{fraction}");
            (!whole.is_empty() && digits.bytes().all(|b| b.is_ascii_digit())).then_some(Steps { digits, exponent })
        };
        read().ok_or_else(|| format!("'{text}' is not a whole number; write it like 5000 or 1e30"))
    }

    /// The number, unless its exponent is so large that writing it out would take longer than most runs.
    fn exact(&self) -> Option<BigUint> {
        let digits: BigUint = self.digits.parse().ok()?;
        if digits == BigUint::ZERO {
            return Some(digits);
        }
        (self.exponent <= 1_000_000).then(|| digits * BigUint::from(10u8).pow(self.exponent))
    }

    /// The number, or `u64::MAX`, which no computer counts up to one step at a time.
    pub fn saturated(&self) -> u64 {
        self.digits.parse::<u64>().unwrap_or(u64::MAX).saturating_mul(10u64.saturating_pow(self.exponent))
    }
}

/// Names the limit that was passed and the flag that raises it.
pub fn describe(over: OverBudget) -> String {
    match over {
        OverBudget::Bytes(limit) => {
            let unit =
                [(30, "G"), (20, "M"), (10, "K")].into_iter().find(|unit| limit > 0 && limit % (1 << unit.0) == 0);
            let size =
                unit.map_or_else(|| format!("{limit} bytes"), |(shift, unit)| format!("{}{unit}", limit >> shift));
            format!("this needs more than the limit of {size} of memory; raise it with --max-memory")
        }
        OverBudget::Steps(limit) => {
            format!("this needs more than the limit of {limit} steps; raise it with --max-steps")
        }
        _ => format!("this {over}"),
    }
}

/// The same for the run of a Turing machine.
pub fn describe_run(limit: Limit) -> String {
    match limit {
        Limit::Steps | Limit::Work(_) => format!("{limit}; raise it with --max-steps"),
        Limit::Memory(bytes) => describe(OverBudget::Bytes(bytes)),
        _ => limit.to_string(),
    }
}

#[test]
fn steps_of_any_size_are_read() {
    let read = |text| Steps::parse(text).ok().map(|steps| steps.saturated());
    for (text, steps) in [("0", 0), ("0e99", 0), ("5_000", 5000), ("2.50E3", 2500), ("1e19", 10u64.pow(19))] {
        assert_eq!(read(text), Some(steps), "{text}");
    }
    assert_eq!([read("1e30"), read("123456789012345678901234567890")], [Some(u64::MAX); 2]);
    for bad in ["", "e3", "-1", "1.5", "1e-2", "1e", "many"] {
        assert_eq!(read(bad), None, "{bad}");
    }
}
