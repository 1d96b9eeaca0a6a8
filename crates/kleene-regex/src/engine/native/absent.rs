//! What stands for native code where none can be generated: types with no values.

use std::ops::Range;
use std::sync::Arc;

use kleene_automata::search::tagged::TaggedDfa;
use kleene_automata::search::{Cursor, Hit};
use kleene_automata::{Nfa, StateId};

use crate::config::{Kernel, Listing};
use crate::cost::Cycles;
use crate::engine::spans::Spans;
use crate::engine::table::{Dense, Interpreted};

const ABSENT: &str = match cfg!(feature = "jit") {
    true => "Kleene generates code only for x86-64 and AArch64",
    false => "Kleene was built without the jit feature",
};

pub(crate) struct Native {
    pub dense: Arc<Dense>,
    code: Code,
}

pub(crate) enum Code {}
pub(crate) type Lanes = Code;
pub(crate) type Captures = Code;

#[derive(Default)]
pub(crate) struct NativeScratch {}

impl NativeScratch {
    pub fn bytes(&self) -> usize {
        0
    }
}

impl Native {
    pub fn cost(_: &Dense) -> Cycles {
        0
    }

    pub fn compile(_: Arc<Dense>, _: Option<&Nfa>, _: Option<Kernel>, _: bool) -> Result<Native, String> {
        Err(ABSENT.into())
    }

    pub fn bytes(&self) -> usize {
        match self.code {}
    }

    pub fn lanes_cost(&self) -> Cycles {
        match self.code {}
    }

    pub fn compile_lanes(&self, _: usize, _: Option<Listing>) -> Result<Lanes, String> {
        match self.code {}
    }

    pub fn first(&self, _: &mut Cursor, _: &[u8], _: Range<usize>) -> Option<Hit> {
        match self.code {}
    }

    pub fn prefers_line_lanes(&self) -> bool {
        match self.code {}
    }

    pub fn trace_line(&self, _: &mut Cursor, _: &[u8], _: &mut Spans) -> bool {
        match self.code {}
    }

    #[cfg(feature = "finite")]
    pub fn resume(&self, _: &mut Cursor, _: &[u8]) {
        match self.code {}
    }

    pub fn facts(&self) -> Vec<(String, String)> {
        match self.code {}
    }

    pub fn listing(&self, _: Listing) -> Result<String, String> {
        match self.code {}
    }
}

impl Code {
    pub fn run(&self, _: usize, _: StateId, _: &[u8], _: &mut [usize], _: &mut [usize]) -> (usize, StateId) {
        match *self {}
    }

    pub fn bytes(&self) -> usize {
        match *self {}
    }

    pub fn is_strided(&self) -> bool {
        match *self {}
    }

    pub fn listing(&self) -> Option<String> {
        match *self {}
    }
}

pub(crate) fn compile_captures(_: &Arc<TaggedDfa>, _: Option<Listing>) -> Result<Captures, String> {
    Err(ABSENT.into())
}

pub(crate) fn runner<'a>(native: &'a Native, _: Option<&Lanes>, _: bool, _: &mut NativeScratch) -> Interpreted<'a> {
    match native.code {}
}

#[cfg(feature = "finite")]
pub(crate) enum Alone {}

#[cfg(feature = "finite")]
impl Alone {
    pub fn new(native: Native, _: Option<Lanes>) -> Alone {
        match native.code {}
    }

    pub fn advance(&mut self, _: &mut Cursor, _: crate::engine::automaton::Stretch) {
        match *self {}
    }
}
