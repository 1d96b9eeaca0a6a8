//! One record of each kind of text: a line, or a few.

use std::fmt::Write;

use super::words::{CHINESE, ENGLISH, IDENTIFIERS, RUSSIAN};
use super::{Random, Text};

#[derive(Default)]
pub struct Writer {
    pub out: String,
    pub random: Random,
    /// Milliseconds since the logs began.
    pub clock: usize,
}

macro_rules! put {
    ($writer:ident, $($format:tt)*) => {
        write!($writer.out, $($format)*).expect("a String takes any text")
    };
}
pub(super) use put;

impl Writer {
    pub fn record(&mut self, kind: Text) {
        self.clock += self.random.rank(3000);
        match kind {
            Text::AccessLog => self.access(),
            Text::ServiceLog => self.service(),
            Text::MixedLog => self.mixed_log(),
            Text::Csv => self.order(),
            Text::Dna => self.sequence(),
            Text::Source => self.function(),
            Text::English => self.sentence(&ENGLISH),
            Text::Russian => self.sentence(&RUSSIAN),
            Text::Chinese => self.chinese(),
        }
        self.out.push('\n');
    }

    pub(super) fn access(&mut self) {
        self.address();
        put!(self, " - - [{:02}/Mar/2025:", self.day());
        self.time();
        let r = &mut self.random;
        let method = if r.one_in(6) { r.pick(&["POST", "PUT", "HEAD", "DELETE"]) } else { "GET" };
        let (name, number) = (r.pick(&IDENTIFIERS), r.rank(90_000));
        put!(self, " +0000] \"{method} ");
        match r.rank(5) {
            0 => put!(self, "/api/v{}/{name}/{number}", 1 + r.rank(3)),
            1 => put!(self, "/static/{name}.{}", r.pick(&["js", "css", "png", "jpg", "svg", "woff2"])),
            2 => put!(self, "/{name}/{}.html", r.pick(&ENGLISH)),
            3 => put!(self, "/search?q={}&page={}", r.pick(&ENGLISH), 1 + r.rank(20)),
            _ => put!(self, "/"),
        }
        let status = if r.one_in(8) { r.pick(&[304, 404, 302, 301, 403, 500, 502, 503]) } else { 200 };
        put!(self, " HTTP/{}\" {status} {} ", r.pick(&["1.1", "2.0"]), 120 + r.rank(400_000));
        match r.one_in(3) {
            true => put!(self, "\"https://www.example.com/{}\" ", r.pick(&ENGLISH)),
            false => put!(self, "\"-\" "),
        }
        let version = 134 - r.rank(30);
        match r.rank(4) {
            _ if r.one_in(60) => {
                put!(self, "\"{}/2.1\"", r.pick(&["Searchbot", "NewsCrawler", "web-spider"]))
            }
            0 | 2 => put!(
                self,
                "\"Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) \
                 Chrome/{version}.0.0.0 Safari/537.36\""
            ),
            1 => {
                put!(self, "\"Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101 Firefox/{version}.0\"")
            }
            _ => put!(self, "\"curl/8.{}.0\"", r.rank(12)),
        }
    }

    pub(super) fn service(&mut self) {
        put!(self, "2025-03-{:02}T", self.day());
        self.time();
        let r = &mut self.random;
        let trouble = r.one_in(25);
        let level = r.pick(if trouble { &["WARN", "ERROR"] } else { &["INFO", "DEBUG"] });
        let module = r.pick(&["http", "db.pool", "auth", "cache", "billing", "queue.worker", "mail"]);
        put!(self, ".{:03}Z {level} [{module}] ", self.clock % 1000);
        self.out += match trouble {
            true => r.pick(&["retrying", "Timeout while waiting", "connection refused", "Failed to send"]),
            false => r.pick(&["handled request", "query finished", "cache hit", "job started", "signed in"]),
        };
        put!(self, " {}={} took={}ms", r.pick(&IDENTIFIERS), r.rank(100_000), r.rank(4000));
        if r.one_in(3) {
            let [a, b, c, d] = [(); 4].map(|()| r.bits() as u16);
            put!(self, " trace={:08x}-{a:04x}-{b:04x}-{c:04x}-{d:04x}{:08x}", r.bits() as u32, r.bits() as u32);
        }
        if self.random.one_in(8) {
            put!(self, " peer=");
            self.address();
        }
        if self.random.one_in(20) {
            put!(self, " user=");
            self.email();
        }
    }

    fn order(&mut self) {
        let r = &mut self.random;
        put!(self, "{},{}-{:02}-{:02},", self.clock, 2025 - r.rank(8), 1 + r.below(12), 1 + r.below(28));
        self.email();
        let r = &mut self.random;
        put!(self, ",{},", r.pick(&["US", "DE", "GB", "FR", "IN", "BR", "JP", "CA", "PL", "KE"]));
        if r.one_in(3) {
            put!(self, "({}) 555-01{:02}", 201 + r.rank(700), r.below(100));
        }
        put!(self, ",{}.{:02},", 3 + r.rank(3000), r.below(100));
        match r.rank(3) {
            0 => {}
            1 => put!(self, "{} {}", r.pick(&ENGLISH), r.pick(&ENGLISH)),
            _ => put!(self, "\"{}, {} \"\"{}\"\"\"", r.pick(&ENGLISH), r.pick(&ENGLISH), r.pick(&ENGLISH)),
        }
    }

    fn sequence(&mut self) {
        let r = &mut self.random;
        let (length, mut bases) = (600 + r.rank(20_000), String::new());
        while bases.len() < length {
            if r.one_in(3000) {
                bases += &r.pick(&["A", "CA", "CAG", "GATA", "TTAGGG"]).repeat(4 + r.rank(25));
            }
            bases.push(match r.below(200) {
                0..59 => 'A',
                59..118 => 'T',
                118..159 => 'C',
                _ => 'G',
            });
        }
        put!(self, ">contig_{} length={}", self.clock, bases.len());
        for start in (0..bases.len()).step_by(70) {
            put!(self, "\n{}", &bases[start..bases.len().min(start + 70)]);
        }
    }

    fn function(&mut self) {
        if self.random.one_in(2) {
            put!(self, "/// ");
            self.sentence(&ENGLISH);
            put!(self, "\n");
        }
        let r = &mut self.random;
        let types = ["usize", "&str", "u32", "bool", "Vec<u8>", "String", "&mut Context", "Option<NodeId>"];
        let [a, b, c] = [(); 3].map(|()| r.pick(&IDENTIFIERS));
        let (visibility, from, to) = (r.pick(&["", "pub "]), r.pick(&types), r.pick(&types));
        put!(self, "{visibility}fn {a}_{b}(&self, {c}: {from}) -> Result<{to}> {{\n");
        for _ in 0..2 + r.rank(25) {
            let [a, b, c] = [(); 3].map(|()| r.pick(&IDENTIFIERS));
            let [x, y] = [(); 2].map(|()| r.pick(&ENGLISH));
            put!(self, "    ");
            match r.rank(9) {
                _ if r.one_in(250) => {
                    put!(self, "// {}: {x} {y} {a}", r.pick(&["TODO", "FIXME", "HACK"]))
                }
                _ if r.one_in(3000) => {
                    put!(self, "let api_key = \"{:016x}{:016x}\";", r.bits(), r.bits())
                }
                0 => put!(self, "let {a} = self.{b}({c})?;"),
                1 => put!(self, "{a}.{}({b});", r.pick(&["push", "insert", "extend", "remove"])),
                2 => put!(self, "if {a} > {} {{\n        return Err(Error::new(\"{x} {y}\"));\n    }}", r.rank(5000)),
                3 => put!(self, "for {a} in {b}.iter() {{\n        {c} += {a}.len();\n    }}"),
                4 => put!(self, "// {x} {y} {} {a}", r.pick(&ENGLISH)),
                5 => put!(self, "let mut {a} = {b}.get({c}).unwrap();"),
                6 => put!(self, "debug!(\"{x} \\\"{{{a}}}\\\" {y}\\n\");"),
                7 => put!(self, "let {a} = ({b} & 0x{:X}) << {};", r.rank(1 << 16), r.below(32)),
                _ => put!(self, "self.{a} = {b} * {}.{};", r.rank(100), r.below(100)),
            }
            put!(self, "\n");
        }
        put!(self, "    Ok({c})\n}}\n");
    }

    fn sentence(&mut self, words: &[&str]) {
        let r = &mut self.random;
        for place in 0..4 + r.below(16) {
            if place > 0 {
                self.out += if r.one_in(11) { ", " } else { " " };
            }
            let is_name = r.one_in(30);
            let word = if is_name { words[200 + r.rank(2000)] } else { r.pick(words) };
            if place == 0 || is_name {
                let mut letters = word.chars();
                self.out.extend(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters));
            } else if r.one_in(150) {
                put!(self, "{}", 2025 - r.rank(2000));
            } else {
                self.out += word;
            }
        }
        self.out += if r.one_in(7) { r.pick(&["?", "!"]) } else { "." };
    }

    fn chinese(&mut self) {
        let r = &mut self.random;
        for _ in 0..8 + r.below(40) {
            self.out += r.pick(&CHINESE);
            if r.one_in(12) {
                self.out += "，";
            } else if r.one_in(400) {
                put!(self, "{}年{}月{}日", 2025 - r.rank(80), 1 + r.below(12), 1 + r.below(28));
            }
        }
        self.out += "。";
    }

    /// One of 5,000 hosts.
    pub(super) fn address(&mut self) {
        let [a, b, c, d, ..] = Random(self.random.rank(5000) as u64).bits().to_le_bytes();
        put!(self, "{}.{b}.{c}.{d}", 1 + a % 223);
    }

    pub(super) fn email(&mut self) {
        let [first, last] = [(); 2].map(|()| ENGLISH[200 + self.random.rank(4000)]);
        let host = self.random.pick(&["example.com", "example.org", "mail.example.net"]);
        put!(self, "{first}.{last}@{host}");
    }

    pub(super) fn day(&self) -> usize {
        1 + self.clock / 86_400_000 % 31
    }

    pub(super) fn time(&mut self) {
        let seconds = self.clock / 1000;
        put!(self, "{:02}:{:02}:{:02}", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60);
    }
}
