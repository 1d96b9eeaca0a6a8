//! Results as JSON, one object a line, with ripgrep's fields in ripgrep's order.

use std::{ops::Range, time::Duration};

use super::Line;
use crate::{output::Buffer, report::Stats};

pub(crate) fn begin(out: &mut Buffer, path: &[u8]) {
    open(out, "begin", path);
    out.put(b"}}\n");
}

/// `replaced` is the line after replacement, with the place of each span's replacement.
pub(super) fn line(
    out: &mut Buffer,
    path: &[u8],
    line: &Line,
    numbered: bool,
    replaced: Option<(&[u8], &[Range<usize>])>,
) {
    open(out, if line.selected { "match" } else { "context" }, path);
    out.put(br#","lines":"#);
    data(&mut out.bytes, &line.text[line.range.clone()]);
    out.put(br#","line_number":"#);
    optional(out, numbered.then_some(line.number));
    out.put(br#","absolute_offset":"#);
    out.number(line.offset);
    out.put(br#","submatches":["#);
    for (i, span) in line.spans.iter().enumerate() {
        out.put(if i == 0 { br#"{"match":"# } else { br#",{"match":"# });
        data(&mut out.bytes, &line.text[span.clone()]);
        if let Some((text, spans)) = replaced {
            out.put(br#","replacement":"#);
            data(&mut out.bytes, &text[spans[i].clone()]);
        }
        out.put(br#","start":"#);
        out.number((span.start - line.range.start) as u64);
        out.put(br#","end":"#);
        out.number((span.end - line.range.start) as u64);
        out.put(b"}");
        out.relieve();
    }
    out.put(b"]}}\n");
    out.relieve();
}

pub(crate) fn end(out: &mut Buffer, path: &[u8], binary_offset: Option<u64>, stats: &Stats) {
    open(out, "end", path);
    out.put(br#","binary_offset":"#);
    optional(out, binary_offset);
    let Stats { elapsed, files, files_with_match, searched, printed, lines, matches } = stats;
    let (secs, nanos, human) = (elapsed.as_secs(), elapsed.subsec_nanos(), elapsed.as_secs_f64());
    let text = format!(
        concat!(
            r#","stats":{{"elapsed":{{"secs":{},"nanos":{},"human":"{:.6}s"}},"searches":{},"#,
            r#""searches_with_match":{},"bytes_searched":{},"bytes_printed":{},"#,
            r#""matched_lines":{},"matches":{}}}}}}}"#,
            "\n"
        ),
        secs, nanos, human, files, files_with_match, searched, printed, lines, matches
    );
    out.put(text.as_bytes());
}

pub(crate) fn summary(out: &mut Buffer, stats: &Stats, total: Duration) {
    let time = |time: Duration| {
        let human = format!("{:.6}s", time.as_secs_f64());
        serde_json::json!({"human": human, "nanos": time.subsec_nanos(), "secs": time.as_secs()})
    };
    let summary = serde_json::json!({
        "data": {
            "elapsed_total": time(total),
            "stats": {
                "bytes_printed": stats.printed,
                "bytes_searched": stats.searched,
                "elapsed": time(stats.elapsed),
                "matched_lines": stats.lines,
                "matches": stats.matches,
                "searches": stats.files,
                "searches_with_match": stats.files_with_match,
            },
        },
        "type": "summary",
    });
    out.put(format!("{summary}\n").as_bytes());
}

/// Writes `{"text":…}` for UTF-8, and `{"bytes":…}` in base64 for anything else.
pub(super) fn data(out: &mut Vec<u8>, bytes: &[u8]) {
    match std::str::from_utf8(bytes) {
        Ok(text) => {
            out.extend_from_slice(br#"{"text":"#);
            serde_json::to_writer(&mut *out, text).expect("a string can be written to memory");
            out.push(b'}');
        }
        Err(_) => {
            out.extend_from_slice(br#"{"bytes":""#);
            base64(out, bytes);
            out.extend_from_slice(br#""}"#);
        }
    }
}

#[inline(always)]
fn open(out: &mut Buffer, kind: &str, path: &[u8]) {
    out.put(br#"{"type":""#);
    out.put(kind.as_bytes());
    out.put(br#"","data":{"path":"#);
    out.put(path);
}

fn optional(out: &mut Buffer, number: Option<u64>) {
    match number {
        Some(number) => out.number(number),
        None => out.put(b"null"),
    }
}

fn base64(out: &mut Vec<u8>, bytes: &[u8]) {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for group in bytes.chunks(3) {
        let mut word = [0; 4];
        word[..group.len()].copy_from_slice(group);
        let bits = u32::from_be_bytes(word) as usize;
        out.extend((0..4).map(|i| match i <= group.len() {
            true => DIGITS[(bits >> (26 - 6 * i)) & 63],
            false => b'=',
        }));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_is_escaped_and_other_bytes_are_base64() {
        let check = |bytes: &[u8], expected: &str| {
            let mut out = Vec::new();
            super::data(&mut out, bytes);
            assert_eq!(String::from_utf8(out).unwrap(), expected);
        };
        check(b"\"a\\\x01\n", r#"{"text":"\"a\\\u0001\n"}"#);
        check(b"\xff", r#"{"bytes":"/w=="}"#);
        check(b"\xffa", r#"{"bytes":"/2E="}"#);
        check(b"\xffab", r#"{"bytes":"/2Fi"}"#);
    }
}
