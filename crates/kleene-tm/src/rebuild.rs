//! From a machine back to a builder, to make a variant of it.

use crate::{Machine, MachineBuilder};

impl Machine {
    /// A builder that holds all of this machine but its start, with its states and symbols under the same numbers.
    pub fn to_builder(&self) -> MachineBuilder {
        let mut builder = MachineBuilder::new(self.tapes(), self.symbol_name(Machine::BLANK));
        self.symbols().for_each(|symbol| _ = builder.symbol(self.symbol_name(symbol)));
        for state in self.states() {
            builder.state(self.name(state));
            builder.role(state, self.role(state));
        }
        self.input_symbols().inspect(|symbols| builder.input_symbols(symbols.to_vec()));
        builder.acceptance(self.acceptance());
        builder.extent(self.extent(), self.left_marker(), self.right_marker());
        self.transitions().iter().for_each(|step| builder.transition(step.from, step.actions.clone(), step.to));
        builder
    }
}

#[test]
fn a_rebuilt_machine_is_the_same() {
    let universal = crate::construct::universal();
    let mut builder = universal.to_builder();
    assert_eq!(builder.clone().build(universal.start()), universal);
    let markers = [builder.symbol("<"), builder.symbol(">")];
    builder.extent(crate::Extent::Bounded, Some(markers[0]), Some(markers[1]));
    builder.acceptance(crate::Acceptance::OnHalt);
    builder.input_symbols(vec![1]);
    let variant = builder.build(1);
    assert_eq!(variant.to_builder().build(1), variant);
}
