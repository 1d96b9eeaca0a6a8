//! Files as editors save them read like clean ones, and damaged files never panic.

use kleene_formats::Format;

use crate::{Random, check, describe, fails, golden, jflap, read, write};

fn samples() -> Vec<String> {
    let model = read("start: q0\naccept: q1\nq0 é -> q0 q1\nq1 ε -> q0\nq1 b -> q1").unwrap().model;
    let later = ["S -> aSé | A\nA -> ε", "start: p\naccept: p\nδ(p, é, Z) = (p, AZ)", "1RB1LB_1LA1RZ"];
    let models = later.into_iter().map(|text| read(text).unwrap().model).chain([model]);
    let written = models.flat_map(|model| Format::ALL.iter().filter_map(move |&format| write(&model, format).ok()));
    let others = [
        "@NFA-bits\n%Initial q0\n%Final !q0 & !q2\nq0 (a1 & !a2 | \\false) q1\nq1 \\true q2\n",
        "<structure><type>re</type><expression>(a+b)*c+!</expression></structure>\n",
        "(* c *) a = \"x\", { b | [ 'y' ] } ;\nb = \"0\"..\"9\"+ ; (* d *)\n",
        "<a b> ::= <c> if | ε  # a remark\n  | 0 | ... | 3\n<c> ::= [a-z] <= <a b>\n",
        "start: p\np a, Z/AZ -> q\nq (, A -> q ε\n",
        "δ  0  _\n-> p (q, 1, R) -\n*q {(p,0,L), (q,_,S)} p,1,L\n",
        "start: p\np a|b/x,R -> q\nq * -> p L\nq [^a x] -> q y S\n",
        "name: n\nsource code: |\n  blank: ' '\n  start state: a\n  table:\n    a: &r\n      [0,1]: {write: 1, R: b}\n    b: *r\n",
        crate::machines::BLOCKS,
        "Q = {p, q}\n-> p\n*q\nδ(p, a) = {p, q}\np-b,c->q\nq -[x-z]-> \"p\"\n",
    ];
    let golden = golden::FILES.iter().map(|file| file.0);
    written.chain(others.into_iter().chain(golden).map(String::from)).chain([jflap::eight("ifa")]).collect()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn encodings_and_white_space_change_nothing() {
    for clean in samples() {
        let (marked, crlf) = (format!("\u{FEFF}{clean}"), clean.replace('\n', "\r\n"));
        let texts = [
            marked.clone(),
            crlf.clone(),
            format!("{crlf}\x1A"),
            clean.replace('\n', "\r"),
            clean.replace('\n', " \t\n"),
            // In YAML the indentation means something.
            clean.replace('\n', if clean.contains("table:") { "\n\n" } else { "\n\n  " }),
            format!("\n\n{clean}"),
            clean.trim_end().into(),
        ];
        let wide = [&clean, &marked, &crlf]
            .into_iter()
            .flat_map(|text| [utf16(text, u16::to_le_bytes), utf16(text, u16::to_be_bytes)]);
        let expected = describe(&read(&clean).unwrap().model);
        for (index, variant) in texts.map(String::into_bytes).into_iter().chain(wide).enumerate() {
            assert_eq!(
                read(variant).map(|document| describe(&document.model)),
                Ok(expected.clone()),
                "variant {index} of\n{clean}"
            );
        }
    }
}

#[test]
fn an_encoding_is_declared_or_refused() {
    let xml = |name: &str| format!("<?xml version='1.0' encoding='{name}'?><structure><type>re</type><expression>");
    let latin = [xml("ISO-8859-1").as_bytes(), b"\xE9</expression></structure>"].concat();
    assert_eq!(describe(&read(latin).unwrap().model), "math:é");
    check(&(xml("UTF-16") + "é</expression></structure>"), "math:é");
    fails(xml("runes"), 1, "`runes` is unknown");
    fails(b"start: p\r\n\rp \xE9 -> p", 3, "legacy code page");
    fails(b"\xFF\xFEa\0\n\0b", 2, "UTF-16");
    fails(b"start: p\naccept: p\0", 2, "NUL");
    fails(b"\xD6\xFD\xB2\x7E", 1, "fstprint");
}

/// An error has a line of the file, and a machine can be written and read again.
fn survives(bytes: &[u8]) {
    let shown = String::from_utf8_lossy(bytes);
    match std::panic::catch_unwind(|| read(bytes)).unwrap_or_else(|_| panic!("on\n{shown}")) {
        Ok(document) => {
            let again = read(write(&document.model, Format::Text).unwrap()).map(|again| describe(&again.model));
            assert_eq!(again, Ok(describe(&document.model)), "{shown}");
        }
        Err(error) => {
            let lines = bytes.iter().filter(|byte| b"\r\n".contains(byte)).count() + 1;
            assert!(error.line().is_some_and(|line| (1..=lines).contains(&line)), "{error:?} on\n{shown}");
        }
    }
}

#[test]
fn every_truncation_survives() {
    for sample in samples() {
        (0..sample.len()).for_each(|length| survives(&sample.as_bytes()[..length]));
    }
}

#[test]
fn mutations_survive() {
    let pieces: Vec<_> =
        "\n¦ ¦\t¦\"¦'¦\\¦->¦-¦*¦{¦}¦(¦)¦[¦]¦,¦/¦|¦:¦=¦#¦<¦>¦&¦!¦%¦@¦0¦99999999999999¦ε¦∅¦é¦\0¦\r".split('¦').collect();
    for (seed, sample) in (0..).zip(samples()) {
        let mut random = Random(seed);
        for _ in 0..1000 {
            let mut bytes = sample.clone().into_bytes();
            for _ in 0..1 + random.below(3) {
                let at = random.below(bytes.len() + 1);
                let end = bytes.len().min(at + random.pick(&[0, 0, 1, 1, 3, 12]));
                let piece = match random.below(4) {
                    0 => Vec::new(),
                    1 => sample.bytes().skip(random.below(sample.len())).take(random.below(30)).collect(),
                    _ => random.pick(&pieces).into(),
                };
                bytes.splice(at..end, piece);
            }
            survives(&bytes);
        }
    }
}
