//! The captures kernel, within a plan's limits.

use std::ops::Deref;
use std::sync::Arc;

use kleene_automata::search::tagged::TaggedDfa;
use kleene_jit::Captures;

use crate::Listing;
use crate::plan::Plan;

pub(crate) struct NativeCaptures(Captures);

impl NativeCaptures {
    pub fn build(plan: &Plan, tagged: &Arc<TaggedDfa>) -> Result<NativeCaptures, String> {
        let code = compile(tagged, None)?;
        plan.allowance.take_for_code(code.bytes()).map(|()| NativeCaptures(code))
    }

    pub fn listing(tagged: &Arc<TaggedDfa>, what: Listing) -> Result<String, String> {
        Ok(format!("; captures kernel\n{}", compile(tagged, Some(what.into()))?.listing().unwrap_or_default()))
    }
}

impl Deref for NativeCaptures {
    type Target = Captures;

    fn deref(&self) -> &Captures {
        &self.0
    }
}

fn compile(tagged: &Arc<TaggedDfa>, listing: Option<kleene_jit::Listing>) -> Result<Captures, String> {
    if tagged.dfa.len() > Captures::MAX_STATES {
        return Err(format!("it has more than {} states", Captures::MAX_STATES));
    }
    Captures::compile(tagged.clone(), listing).map_err(|error| error.to_string())
}
