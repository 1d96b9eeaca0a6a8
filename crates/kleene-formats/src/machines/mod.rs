//! The Turing machines of other tools, each read and written with that tool's meaning.
//!
//! The core's transitions have no precedence, so a reader turns "otherwise" into explicit exceptions (`cases`), and a
//! writer first lowers the machine to what its tool can say (`export`).

pub mod busy_beaver;
pub mod cases;
pub mod export;
pub mod morphett;
pub mod tmio;
pub mod tmsim;
mod yaml;

use kleene_tm::{Input, Machine};

use crate::Format;

/// The starting tapes for what a user typed, one text for each tape, by the conventions of the format that `machine`
/// was read from.
///
/// For Morphett's simulator a space is a blank, and the head starts on the symbol after a `*`. For every other format
/// this is [`Input::from_texts`].
///
/// ```
/// use kleene_automata::Budget;
/// use kleene_formats::{Model, read, starting_tapes};
///
/// let document = read(b"0 1 0 r halt ; $INITIAL_TAPE: 1 *1", None, Budget::default())?;
/// let Model::Machine(machine) = &document.model else { unreachable!() };
/// let input = starting_tapes(machine, document.format, document.input.as_slice());
/// assert_eq!((input.word(0).collect::<String>(), input.head(0)), ("1_1".into(), 2));
/// # Ok::<(), kleene_formats::Error>(())
/// ```
pub fn starting_tapes(machine: &Machine, format: Format, texts: &[impl AsRef<str>]) -> Input {
    match texts {
        [text] if format == Format::Morphett => {
            let text = text.as_ref().replace(' ', machine.symbol_name(Machine::BLANK));
            let head = text.chars().position(|c| c == '*').unwrap_or(0);
            Input::from_text(machine, &text.replace('*', "")).with_head(0, head as i64)
        }
        _ => Input::from_texts(machine, texts),
    }
}
