//! One line of a log that several programs write to, each in its own format.

use std::fmt::Write;

use super::records::{Writer, put};
use super::words::{CHINESE, ENGLISH, IDENTIFIERS, RUSSIAN};

/// Every format shows the second, so a step of one keeps any two lines from being equal.
const LEAST_STEP_MS: usize = 1000;

/// One name or message in this many is not ASCII, which comes to about one line in forty.
const FOREIGN_ODDS: usize = 20;

const SERVICES: [&str; 6] = ["checkout", "gateway", "search", "accounts", "inventory", "notifier"];

impl Writer {
    pub(super) fn mixed_log(&mut self) {
        self.clock += LEAST_STEP_MS;
        // The shares are in percent.
        match self.random.below(100) {
            0..25 => self.access(),
            25..45 => {
                self.service();
                self.request_fields();
            }
            45..65 => self.syslog(),
            65..82 => self.json(),
            82..94 => self.logfmt(),
            _ => self.java(),
        }
    }

    fn request_fields(&mut self) {
        let r = &mut self.random;
        put!(self, " path=/{}/{}", r.pick(&IDENTIFIERS), r.rank(90_000));
        put!(self, " region={}", r.pick(&["eu-west-1", "us-east-2", "ap-south-1"]));
    }

    fn syslog(&mut self) {
        put!(self, "Mar {:2} ", self.day());
        self.time();
        let r = &mut self.random;
        put!(self, " {}-{:02} ", r.pick(&["web", "db", "edge", "mx"]), 1 + r.rank(40));
        let (process, port) = (300 + r.below(60_000), 1024 + r.below(64_000));
        match r.rank(4) {
            0 => {
                let verdicts = ["Accepted publickey for", "Failed password for", "Failed password for invalid user"];
                put!(self, "sshd[{process}]: {} ", r.pick(&verdicts));
                self.name();
                put!(self, " from ");
                self.address();
                put!(self, " port {port} ssh2");
            }
            1 => {
                put!(self, "postfix/smtp[{process}]: {:010X}: to=<", r.bits() >> 24);
                self.email();
                let r = &mut self.random;
                let status = r.pick(&["sent (250 2.0.0 OK)", "sent (250 Queued)", "deferred (connection timed out)"]);
                put!(self, ">, delay={}.{}, status={status}", r.rank(90), r.below(10));
            }
            2 => {
                put!(self, "kernel: [UFW BLOCK] IN=eth{} OUT= SRC=", r.rank(2));
                self.address();
                put!(self, " DST=");
                self.address();
                let r = &mut self.random;
                put!(self, " LEN={} TTL={} PROTO={}", 40 + r.rank(1400), 30 + r.below(220), r.pick(&["TCP", "UDP"]));
                put!(self, " SPT={port} DPT={}", r.pick(&[22, 443, 23, 3389, 8080, 5432]));
            }
            _ => {
                let (task, service) = (r.pick(&IDENTIFIERS), r.pick(&SERVICES));
                put!(self, "CRON[{process}]: (root) CMD (cd /srv/{service}; bin/sync-{task} --limit {})", r.rank(5000));
            }
        }
    }

    fn json(&mut self) {
        put!(self, r#"{{"ts":""#);
        self.timestamp();
        let level = self.level();
        put!(self, r#"","level":"{level}","service":"{}","msg":""#, self.random.pick(&SERVICES));
        self.message();
        let r = &mut self.random;
        put!(self, r#"","span":"{:016x}","{}":{}"#, r.bits(), r.pick(&IDENTIFIERS), r.rank(100_000));
        if r.one_in(3) {
            put!(self, r#","client":""#);
            self.address();
            put!(self, "\"");
        }
        put!(self, "}}");
    }

    fn logfmt(&mut self) {
        put!(self, "time=");
        self.timestamp();
        let level = self.level();
        let r = &mut self.random;
        put!(self, " level={level} caller={}.go:{} msg=\"", r.pick(&IDENTIFIERS), 10 + r.below(900));
        self.message();
        put!(self, "\" user=");
        self.name();
        put!(self, " duration={}ms", self.random.rank(2500));
        if self.random.one_in(2) {
            put!(self, " commit={:016x}{:08x}", self.random.bits(), self.random.bits() as u32);
        }
    }

    fn java(&mut self) {
        put!(self, "2025-03-{:02} ", self.day());
        self.time();
        let level = self.level().to_uppercase();
        let r = &mut self.random;
        put!(self, ",{:03} [pool-{}-thread-{}] {level:5} ", self.clock % 1000, 1 + r.rank(4), 1 + r.below(32));
        put!(self, "com.example.{}.{} - ", r.pick(&SERVICES), r.pick(&["Dispatcher", "Repository", "Scheduler"]));
        if level != "INFO" && r.one_in(2) {
            put!(self, "{}Exception: ", r.pick(&["IllegalState", "SocketTimeout", "NullPointer"]));
        }
        self.message();
    }

    fn timestamp(&mut self) {
        put!(self, "2025-03-{:02}T", self.day());
        self.time();
        put!(self, ".{:03}Z", self.clock % 1000);
    }

    fn level(&mut self) -> &'static str {
        if self.random.one_in(8) { self.random.pick(&["warn", "error", "debug"]) } else { "info" }
    }

    fn name(&mut self) {
        let r = &mut self.random;
        self.out += match r.one_in(FOREIGN_ODDS) {
            true => r.pick(&["josé", "müller", "søren", "łukasz", "дмитрий", "田中"]),
            false => ENGLISH[200 + r.rank(4000)],
        };
    }

    fn message(&mut self) {
        let r = &mut self.random;
        let words = if r.one_in(FOREIGN_ODDS) { r.pick(&[&RUSSIAN, &CHINESE]) } else { &ENGLISH };
        self.out += r.pick(&["loaded", "updated", "skipped", "scheduled", "closed", "rejected", "failed on"]);
        for _ in 0..2 + r.below(5) {
            put!(self, " {}", r.pick(words));
        }
    }
}

#[test]
fn lines_differ_and_most_have_100_to_200_bytes() {
    let log = super::Text::MixedLog.generate(1_000_000);
    let lines: Vec<_> = log.lines().collect();
    let percent = |has: fn(&str) -> bool| 100 * lines.iter().filter(|line| has(line)).count() / lines.len();
    assert_eq!(std::collections::HashSet::<_>::from_iter(&lines).len(), lines.len());
    assert!(percent(|line| (100..=200).contains(&line.len())) >= 75);
    assert!((1..5).contains(&percent(|line| !line.is_ascii())));
}
