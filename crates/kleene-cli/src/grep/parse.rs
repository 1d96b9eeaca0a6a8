//! Reads grep's command line from left to right, so that a later flag overrides an earlier one.

use std::{ffi::OsString, fmt::Write, num::IntErrorKind, os::unix::ffi::OsStringExt};

use anyhow::{Context, anyhow, bail, ensure};
use lexopt::Arg;

use super::{
    Request, Task,
    flags::{Effect, Flag, GROUPS, LACKING},
};

const USAGE: &str = "\
Print the lines that match a pattern, with ripgrep's flags and output

Usage: kleene grep [FLAGS] PATTERN [PATH...]
       kleene grep [FLAGS] -e PATTERN... | -f FILE... [PATH...]

Directories are searched recursively. With no PATH, standard input is searched if it is a pipe or a
file, and else the current directory. A later flag overrides an earlier one, and a name in brackets
undoes its flag. A SIZE is bytes, or has K, M or G after it.
";

const EXAMPLES: &str = r#"
Examples:
  kleene grep -i automaton samples
  kleene grep --engine jit -c '" 5\d\d ' samples/access.log
  kleene grep POST --and /api/ --not '" 20\d ' samples/access.log
  kleene grep -o -r '$1' '"GET (/\w+)' samples/access.log

Exit status: 0 a line was selected, 1 none was, 2 error.
"#;

pub(super) fn parse(arguments: Vec<OsString>) -> anyhow::Result<Request> {
    let mut request = Request { config: crate::pattern::defaults(), ..Request::default() };
    let mut parser = lexopt::Parser::from_args(arguments);
    while let Some(argument) = parser.next().map_err(|error| anyhow!("{error}"))? {
        let (name, known) = match argument {
            Arg::Value(value) => {
                request.positional.push(value);
                continue;
            }
            Arg::Short(short) => (format!("-{short}"), flags().find(|flag| flag.short == short).map(|f| (f, true))),
            Arg::Long(long) => {
                let named = |flag: &&Flag| flag.long == long || flag.undo() == Some(long);
                (format!("--{long}"), flags().find(named).map(|flag| (flag, flag.long == long)))
            }
        };
        let Some((flag, on)) = known else { return Err(unknown(&name)) };
        match flag.effect {
            Effect::Switch(_, set) => set(&mut request, on),
            Effect::Value(what, set) => {
                let value = parser.value().map_err(|_| anyhow!("{name} needs its {what}"))?;
                set(&mut request, value).context(name)?;
            }
        }
        if matches!(request.task, Task::Help | Task::Version) {
            break;
        }
    }
    ensure!(request.unrestricted <= 3, "-u is given more than three times");
    Ok(request)
}

pub(super) fn help() -> String {
    let mut help = USAGE.to_string();
    for (title, flags) in GROUPS {
        _ = writeln!(help, "\n{title}:");
        for flag in flags.iter().filter(|flag| !flag.help.is_empty()) {
            let short = if flag.short == ' ' { "   ".into() } else { format!("-{},", flag.short) };
            let long = match flag.effect {
                Effect::Switch(..) => flag.long.into(),
                Effect::Value(what, _) => format!("{} {what}", flag.long),
            };
            let undo = flag.undo().map(|undo| format!(" [--{undo}]")).unwrap_or_default();
            _ = writeln!(help, "  {short} --{long:28} {}{undo}", flag.help);
        }
    }
    help + EXAMPLES
}

fn flags() -> impl Iterator<Item = &'static Flag> {
    GROUPS.iter().flat_map(|(_, flags)| *flags)
}

fn unknown(name: &str) -> anyhow::Error {
    if let Some((_, advice)) = LACKING.iter().find(|(names, _)| names.contains(&name)) {
        return anyhow!("{name} is not supported: {advice}");
    }
    let nearest = name.strip_prefix("--").and_then(|name| {
        let known = flags().flat_map(|flag| [Some(flag.long), flag.undo()]).flatten();
        known.map(|known| (strsim::damerau_levenshtein(name, known), known)).min()
    });
    match nearest {
        Some((..=2, known)) => anyhow!("unknown flag {name}; did you mean --{known}?"),
        _ => anyhow!("unknown flag {name}; see --help, or put -e before a pattern that starts with -"),
    }
}

pub(super) fn string(value: OsString) -> anyhow::Result<String> {
    value.into_string().map_err(|value| anyhow!("{value:?} is not UTF-8"))
}

pub(super) fn pattern(value: OsString) -> anyhow::Result<String> {
    String::from_utf8(value.into_vec()).map_err(|error| not_utf8(error.as_bytes()[error.utf8_error().valid_up_to()]))
}

pub(super) fn not_utf8(byte: u8) -> anyhow::Error {
    anyhow!(r"the pattern is not UTF-8; write (?-u:\x{byte:02X}) to match that byte")
}

pub(super) fn number(value: OsString) -> anyhow::Result<usize> {
    let text = string(value)?;
    text.parse().or_else(|error: std::num::ParseIntError| match error.kind() {
        IntErrorKind::PosOverflow => bail!("{text} is too large"),
        _ => bail!("'{text}' is not a whole number"),
    })
}

pub(super) fn size(value: OsString) -> anyhow::Result<usize> {
    crate::units::parse_size(&string(value)?).map_err(anyhow::Error::msg)
}

pub(super) fn choice<T: Copy>(value: OsString, choices: &[(&str, T)]) -> anyhow::Result<T> {
    let text = string(value)?;
    choices.iter().find(|(name, _)| *name == text).map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<_> = choices.iter().map(|&(name, _)| name).collect();
        anyhow!("'{text}' is not one of {}", names.join(", "))
    })
}

/// Bytes, in which `\t`, `\n`, `\r`, `\0`, `\\` and `\xFF` stand for one each.
pub(super) fn escaped(value: OsString) -> anyhow::Result<Vec<u8>> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16).map(|digit| digit as u8);
    let (value, mut bytes) = (value.into_vec(), Vec::new());
    let mut rest = &value[..];
    loop {
        let (byte, length) = match rest {
            [] => return Ok(bytes),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b'r', ..] => (b'\r', 2),
            [b'\\', b'0', ..] => (0, 2),
            [b'\\', b'\\', ..] => (b'\\', 2),
            [b'\\', b'x', high, low, ..] => {
                digit(high).zip(digit(low)).map_or((b'\\', 1), |(high, low)| (high << 4 | low, 4))
            }
            [byte, ..] => (*byte, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_flags_share_a_name() {
        let mut seen = std::collections::HashSet::new();
        for flag in flags() {
            let short = (flag.short != ' ').then(|| flag.short.to_string());
            for name in [short.as_deref(), Some(flag.long), flag.undo()].into_iter().flatten() {
                assert!(seen.insert(name.to_string()), "{name}");
            }
        }
    }

    #[test]
    fn escapes_become_bytes() {
        assert_eq!(escaped(r"a\t\x7F\\\xZ1\q".into()).unwrap(), b"a\t\x7F\\\\xZ1\\q");
    }
}
