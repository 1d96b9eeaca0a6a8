//! Sizes and times, as people write them.

use std::time::Duration;

/// Reads a number of bytes, optionally followed by K, M or G for powers of 1024.
pub fn parse_size(text: &str) -> Result<usize, String> {
    let (digits, suffix) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let shift = ["", "K", "M", "G"].iter().position(|unit| unit.eq_ignore_ascii_case(suffix));
    let Some(shift) = shift.filter(|_| !digits.is_empty()) else {
        return Err(format!("'{text}' is not a size; write it like 4096, 64K, 10M or 1G"));
    };
    let size = digits.parse::<usize>().ok().and_then(|n| n.checked_mul(1 << (10 * shift)));
    size.ok_or_else(|| format!("the size '{text}' is too large"))
}

/// A number of bytes in powers of 1000.
pub fn bytes(count: f64) -> String {
    match count < 999.5 {
        true => format!("{count:.0} B"),
        false => scaled(count / 1e3, &["KB", "MB", "GB", "TB"]),
    }
}

pub fn time(time: Duration) -> String {
    scaled(time.as_secs_f64() * 1e6, &["µs", "ms", "s"])
}

/// Three significant digits of `value`, which is in the first of `units`; each is 1000 of the last.
fn scaled(value: f64, units: &[&str]) -> String {
    if value >= 999.5 && units.len() > 1 {
        return scaled(value / 1e3, &units[1..]);
    }
    let decimals = usize::from(value < 99.95) + usize::from(value < 9.995);
    format!("{value:.decimals$} {}", units[0])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read() {
        assert_eq!(parse_size("12"), Ok(12));
        assert_eq!(parse_size("2K"), Ok(2048));
        assert_eq!(parse_size("3m"), Ok(3 << 20));
        for bad in ["", "K", "-1", "1.5M", "1T", "99999999999999G"] {
            assert!(parse_size(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn three_digits_are_shown() {
        assert_eq!(bytes(999.0), "999 B");
        assert_eq!(bytes(999_700.0), "1.00 MB");
        assert_eq!(bytes(12.34e9), "12.3 GB");
        assert_eq!(time(Duration::from_micros(1500)), "1.50 ms");
        assert_eq!(time(Duration::from_secs(2000)), "2000 s");
    }
}
