//! Block macro machines on a run-length tape, with proved rules.
