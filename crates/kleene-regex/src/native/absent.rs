//! What stands for native code when the `jit` feature is off: types with no values.

use std::sync::Arc;

use kleene_automata::StateId;
use kleene_automata::search::tagged::TaggedDfa;
use kleene_automata::search::{Cursor, Hit};

use crate::Listing;
use crate::engines::{Dense, Interpreted};
use crate::plan::Plan;

const ABSENT: &str = "Kleene was built without the jit feature";

pub(crate) enum Native {}

#[derive(Default)]
pub(crate) struct NativeCache {}

impl Native {
    pub fn cost(_: &Dense) -> usize {
        usize::MAX
    }

    pub fn build(_: &Plan, _: &Dense) -> Result<Native, String> {
        Err(ABSENT.into())
    }

    #[cfg(feature = "finite")]
    pub fn anchored(_: &Dense) -> Result<Native, String> {
        Err(ABSENT.into())
    }

    #[cfg(feature = "finite")]
    pub fn resume(&self, _: &mut Cursor, _: &[u8]) {
        match *self {}
    }

    pub fn runner<'a>(&self, _: &Plan, _: &'a Dense, _: &mut NativeCache) -> Interpreted<'a> {
        match *self {}
    }

    pub fn first(&self, _: &mut Cursor, _: &[u8], _: usize, _: usize) -> Option<Hit> {
        match *self {}
    }

    pub fn facts(&self, _: &Plan, _: &Dense) -> Vec<(String, String)> {
        match *self {}
    }

    pub fn listing(&self, _: &Plan, _: &Dense, _: Listing) -> Result<String, String> {
        match *self {}
    }
}

#[cfg(feature = "finite")]
pub(crate) enum Alone {}

#[cfg(feature = "finite")]
impl Alone {
    pub fn build(_: &Plan, _: &Dense, _: crate::Kernel) -> Result<Alone, String> {
        Err(ABSENT.into())
    }

    pub fn advance(&mut self, _: &mut Cursor, _: crate::engines::Stretch) {
        match *self {}
    }
}

pub(crate) enum NativeCaptures {}

impl NativeCaptures {
    pub fn build(_: &Plan, _: &Arc<TaggedDfa>) -> Result<NativeCaptures, String> {
        Err(ABSENT.into())
    }

    pub fn run(&self, _: usize, _: StateId, _: &[u8], _: &mut [usize], _: &mut [usize]) -> (usize, StateId) {
        match *self {}
    }

    pub fn bytes(&self) -> usize {
        match *self {}
    }

    pub fn listing(_: &Arc<TaggedDfa>, _: Listing) -> Result<String, String> {
        Err(ABSENT.into())
    }
}
