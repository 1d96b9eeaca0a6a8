//! Printing a model as a source that every verb reads back, for `op` and `convert`.

use std::{
    io::{self, Write},
    path::PathBuf,
};

use anyhow::{Result, bail, ensure};
use kleene_automata::finite::working::Step;
use kleene_formats::{Document, Format};
use serde_json::{Value, json};

use crate::{output, show, status::warn};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct EmitFlags {
    /// Write to this file, which is replaced only once the result is whole
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// text, json or jflap; mata or att for automata; nltk for grammars; morphett, tmio, tmsim or busy-beaver for
    /// Turing machines [default: from the extension of -o, else text]
    #[arg(long, value_name = "FORMAT")]
    format: Option<Format>,
    /// Write JSON on one line
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

impl EmitFlags {
    /// The format asked for. Call it before the work, which a format that cannot be written would waste.
    pub fn format(&self) -> Result<Format> {
        let asked = self.format.or(self.json.then_some(Format::Json));
        let format = asked.or_else(|| Format::from_extension(output::file(&self.output)?)).unwrap_or(Format::Text);
        ensure!(
            format.can_write(),
            "{format} can be read but not written; use another --format, such as text, json or jflap"
        );
        Ok(format)
    }

    /// Writes the model.
    ///
    /// The working goes to standard output: as comments before the text format, as a field of the
    /// JSON, or on its own if the model goes to a file. Other formats leave it to standard error.
    pub fn emit(&self, document: &Document, working: &[Step]) -> Result<()> {
        let (format, path) = (self.format()?, output::file(&self.output));
        let write = |out: &mut dyn Write| anyhow::Ok(document.write(format, out)?);
        let steps = || working.iter().map(|step| json!({"title": step.title, "rows": step.rows})).collect::<Value>();
        let inline = path.is_none() && !working.is_empty();
        output::write(path, |out| match format {
            Format::Json if self.json || inline => {
                let mut bytes = Vec::new();
                write(&mut bytes)?;
                let mut text = String::from_utf8(bytes)?;
                if inline {
                    text.truncate(text.trim_end().trim_end_matches('}').trim_end().len());
                    text += &format!(",\n  \"working\": {}\n}}\n", steps());
                }
                // No line of JSON ends inside a string.
                let text = if self.json { text.lines().map(str::trim).chain(["\n"]).collect() } else { text };
                Ok(out.write_all(text.as_bytes())?)
            }
            Format::Text if inline => {
                writeln!(out, "{}", tables("# ", working))?;
                write(out)
            }
            _ => {
                io::stderr().write_all(tables("", if inline { working } else { &[] }).as_bytes())?;
                write(out)
            }
        })?;
        for caveat in document.caveats(format) {
            warn(format_args!("note: {caveat}"));
        }
        if path.is_some() && !working.is_empty() {
            let text = if self.json { format!("{}\n", json!({"working": steps()})) } else { tables("", working) };
            io::stdout().write_all(text.as_bytes())?;
        }
        Ok(())
    }

    /// Writes a result that is no model, and has only a text and a JSON form.
    pub fn emit_plain(&self, text: &str, json: impl FnOnce() -> Value, working: &[Step]) -> Result<()> {
        let text = match self.format()? {
            Format::Text => tables("# ", working) + text.trim_end(),
            Format::Json => json().to_string(),
            other => bail!("{other} cannot hold this; use --format text or json"),
        };
        output::write(output::file(&self.output), |out| Ok(writeln!(out, "{text}")?))
    }
}

/// Each step's title and table, with `margin` before every line.
fn tables(margin: &str, working: &[Step]) -> String {
    let step = |step: &Step| {
        format!("{margin}{}\n{}", show::printable(&step.title), show::table(&format!("{margin}  "), &step.rows))
    };
    working.iter().map(step).collect::<Vec<_>>().join(&format!("{}\n", margin.trim_end()))
}
