//! Shorthand over Cranelift's function builder. Every scalar is a 64-bit word.

use std::mem::offset_of;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8X16, I32, I64};
use cranelift_codegen::ir::{Block, BlockArg, Inst, InstBuilder, JumpTableData, MemFlagsData, Value};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder};
use kleene_automata::search::Hit;

/// A function being written.
pub(crate) struct Emitter<'f> {
    pub builder: FunctionBuilder<'f>,
    /// The function's arguments.
    pub arguments: Vec<Value>,
    data: Vec<Box<[u64]>>,
    /// The branch into the current vector loop, and the constants that have been loaded before it.
    preheader: Option<(Inst, Constants)>,
}

type Constants = Vec<([u8; 16], Value)>;

/// A block, and the values for its parameters.
pub(crate) type Target<'v> = (Block, &'v [Value]);

/// Accesses that cannot trap and need not be aligned.
pub(crate) fn unchecked() -> MemFlagsData {
    MemFlagsData::new().with_notrap()
}

fn block_args(values: &[Value]) -> Vec<BlockArg> {
    values.iter().map(|&value| value.into()).collect()
}

impl<'f> Emitter<'f> {
    pub fn new(mut builder: FunctionBuilder<'f>) -> Emitter<'f> {
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        builder.switch_to_block(entry);
        let arguments = builder.block_params(entry).to_vec();
        Emitter { builder, arguments, data: Vec::new(), preheader: None }
    }

    /// Ends the function, and gives up the data that it points to.
    pub fn finish(mut self, config: TargetFrontendConfig) -> Vec<Box<[u64]>> {
        self.builder.seal_all_blocks();
        self.builder.finalize(config);
        self.data
    }

    pub fn ins(&mut self) -> FuncInstBuilder<'_, 'f> {
        self.builder.ins()
    }

    /// A new block that takes `parameters` words.
    pub fn block(&mut self, parameters: usize) -> Block {
        let block = self.builder.create_block();
        for _ in 0..parameters {
            self.builder.append_block_param(block, I64);
        }
        block
    }

    /// As `block`, to be placed out of the way.
    pub fn cold_block(&mut self, parameters: usize) -> Block {
        let block = self.block(parameters);
        self.builder.set_cold_block(block);
        block
    }

    /// Goes on writing in `block`, and returns its parameters.
    pub fn begin<const N: usize>(&mut self, block: Block) -> [Value; N] {
        self.builder.switch_to_block(block);
        std::array::from_fn(|index| self.builder.block_params(block)[index])
    }

    pub fn jump(&mut self, (block, values): Target) {
        self.ins().jump(block, &block_args(values));
    }

    pub fn branch(&mut self, condition: Value, yes: Target, no: Target) {
        self.ins().brif(condition, yes.0, &block_args(yes.1), no.0, &block_args(no.1));
    }

    /// Leaves for `target` if `condition` is not zero, and otherwise goes on.
    pub fn leave_if(&mut self, condition: Value, target: Target) {
        let next = self.block(0);
        self.branch(condition, target, (next, &[]));
        self.begin::<0>(next);
    }

    /// Goes to `targets[index]`, or to the last target if there is no such.
    pub fn switch(&mut self, index: Value, targets: &[Target]) {
        let mut calls: Vec<_> = targets
            .iter()
            .map(|(block, values)| self.builder.func.dfg.block_call(*block, &block_args(values)))
            .collect();
        let default = calls.pop().expect("a switch has a target");
        let table = self.builder.create_jump_table(JumpTableData::new(default, &calls));
        let index = self.ins().ireduce(I32, index);
        self.ins().br_table(index, table);
    }

    pub fn word(&mut self, value: impl Into<i64>) -> Value {
        self.ins().iconst(I64, value.into())
    }

    /// The address of `items`, which must outlive the code.
    pub fn address<T>(&mut self, items: &[T]) -> Value {
        self.word(items.as_ptr().expose_provenance() as i64)
    }

    /// The address of a copy of `words` that lives as long as the code.
    pub fn data(&mut self, words: Box<[u64]>) -> Value {
        let index = self.data.iter().position(|known| *known == words).unwrap_or(self.data.len());
        if index == self.data.len() {
            self.data.push(words);
        }
        self.word(self.data[index].as_ptr().expose_provenance() as i64)
    }

    /// Has vector constants from now on loaded before the branch just written, and so outside the loop it enters.
    pub fn hoist_constants(&mut self) {
        let branch = self.builder.current_block().and_then(|block| self.builder.func.layout.last_inst(block));
        self.preheader = branch.map(|branch| (branch, Vec::new()));
    }

    pub fn vector(&mut self, bytes: [u8; 16]) -> Value {
        let (branch, known) = self.preheader.as_mut().expect("vectors are only used in and after a loop");
        if let Some(entry) = known.iter().find(|entry| entry.0 == bytes) {
            return entry.1;
        }
        let handle = self.builder.func.dfg.constants.insert(bytes[..].into());
        let value = FuncCursor::new(self.builder.func).at_inst(*branch).ins().vconst(I8X16, handle);
        known.push((bytes, value));
        value
    }

    pub fn plus(&mut self, value: Value, amount: i64) -> Value {
        self.ins().iadd_imm_s(value, amount)
    }

    /// Whether `value` has any of `bits`.
    pub fn has(&mut self, value: Value, bits: u32) -> Value {
        let kept = self.ins().band_imm_u(value, i64::from(bits));
        self.ins().icmp_imm_u(IntCC::NotEqual, kept, 0)
    }

    pub fn equals(&mut self, value: Value, constant: impl Into<i64>) -> Value {
        self.ins().icmp_imm_s(IntCC::Equal, value, constant.into())
    }

    pub fn at_least(&mut self, value: Value, bound: Value) -> Value {
        self.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, value, bound)
    }

    /// `base + (index << shift)`, in a form that folds into a load.
    pub fn element(&mut self, base: Value, index: Value, shift: i64) -> Value {
        let scaled = if shift == 0 { index } else { self.ins().ishl_imm_u(index, shift) };
        self.ins().iadd(base, scaled)
    }

    pub fn load8(&mut self, base: Value, index: Value, offset: i32) -> Value {
        let address = self.element(base, index, 0);
        self.ins().uload8(I64, unchecked(), address, offset)
    }

    pub fn load32(&mut self, address: Value, offset: i32) -> Value {
        self.ins().uload32(unchecked(), address, offset)
    }

    pub fn load(&mut self, address: Value, offset: i32) -> Value {
        self.ins().load(I64, unchecked(), address, offset)
    }

    pub fn store32(&mut self, value: Value, address: Value, offset: i32) {
        self.ins().istore32(unchecked(), value, address, offset);
    }

    pub fn store(&mut self, value: Value, address: Value, offset: i32) {
        self.ins().store(unchecked(), value, address, offset);
    }

    /// Stores what [`Hit::from_detail`] makes of the three at `out`, and returns the address of the next hit.
    pub fn write_hit(&mut self, out: Value, detail: Value, noted: Value, end: Value) -> Value {
        let unknown = self.ins().band_imm_u(detail, 1);
        let unknown = self.ins().ineg(unknown);
        let (start, pattern) = (self.ins().bor(noted, unknown), self.ins().ushr_imm_u(detail, 1));
        self.store(start, out, offset_of!(Hit, start) as i32);
        self.store(end, out, offset_of!(Hit, end) as i32);
        self.store(pattern, out, offset_of!(Hit, pattern) as i32);
        self.plus(out, size_of::<Hit>() as i64)
    }
}
