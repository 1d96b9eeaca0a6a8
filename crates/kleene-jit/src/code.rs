//! Executable memory, and compiling one function into it.

use std::fmt;

use cranelift_codegen::ir::{AbiParam, types};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};
use once_cell::race::OnceBox;

use crate::emit::Emitter;

/// Why there is no native code: the machine is not supported, or it refused executable memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// A form in which a kernel can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    /// Cranelift's intermediate representation, as generated.
    Clif,
    /// The machine's instructions.
    Asm,
}

/// One compiled function, with the data that it points to.
pub(crate) struct Code {
    /// Only taken when dropped.
    module: Option<JITModule>,
    entry: *const u8,
    bytes: usize,
    _data: Vec<Box<[u64]>>,
    pub listing: Option<String>,
}

// SAFETY: the code and its data are never written after `compile`, and only `drop` touches the module.
unsafe impl Send for Code {}
// SAFETY: as for `Send`.
unsafe impl Sync for Code {}

impl Code {
    /// Compiles the function of `arguments` words and no result that `body` emits.
    pub fn compile(arguments: usize, listing: Option<Listing>, body: impl FnOnce(&mut Emitter)) -> Result<Code, Error> {
        // Threads race to build it and none waits: in the child of a `fork`, the thread waited for would be gone.
        static HOST: OnceBox<Result<OwnedTargetIsa, String>> = OnceBox::new();
        let isa = HOST.get_or_init(|| Box::new(host())).clone();
        let isa = isa.map_err(|why| Error(format!("this machine is not supported: {why}")))?;
        let module = JITModule::new(JITBuilder::with_isa(isa.clone(), default_libcall_names()));
        // From here on, an early return frees whatever was mapped.
        let mut code = Code { module: None, entry: std::ptr::null(), bytes: 0, _data: Vec::new(), listing: None };
        let module = code.module.insert(module);

        let mut context = module.make_context();
        context.func.signature.params = vec![AbiParam::new(types::I64); arguments];
        let mut scratch = FunctionBuilderContext::new();
        let mut emitter = Emitter::new(FunctionBuilder::new(&mut context.func, &mut scratch));
        body(&mut emitter);
        code._data = emitter.finish(isa.frontend_config());
        if listing == Some(Listing::Clif) {
            code.listing = Some(context.func.display().to_string());
        }

        let failed = |error: cranelift_module::ModuleError| Error(format!("cannot generate native code: {error}"));
        context.set_disasm(listing == Some(Listing::Asm));
        let id = module.declare_anonymous_function(&context.func.signature).map_err(failed)?;
        module.define_function(id, &mut context).map_err(failed)?;
        module.finalize_definitions().map_err(|error| Error(format!("executable memory was refused: {error}")))?;
        if let Some(compiled) = context.compiled_code() {
            let data: usize = code._data.iter().map(|data| size_of_val(&**data)).sum();
            code.bytes = compiled.code_buffer().len() + data;
            code.listing = code.listing.take().or_else(|| compiled.vcode.clone());
        }
        code.entry = module.get_finalized_function(id);
        Ok(code)
    }

    /// The function's address, valid while `self` lives.
    #[inline]
    pub fn entry(&self) -> *const u8 {
        self.entry
    }

    /// The size of the code and its data.
    pub fn bytes(&self) -> usize {
        self.bytes
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: the function is only called through a borrow of `self`, so no call is running or can follow.
            unsafe { module.free_memory() }
        }
    }
}

fn host() -> Result<OwnedTargetIsa, String> {
    // The only other target that this crate is built for is AArch64, which always has the vectors that kernels use.
    #[cfg(target_arch = "x86_64")]
    if !(is_x86_feature_detected!("ssse3") && is_x86_feature_detected!("sse4.1")) {
        return Err("kernels need x86-64 with SSE4.1, or AArch64".into());
    }
    let mut flags = settings::builder();
    let verify = if cfg!(debug_assertions) { "true" } else { "false" };
    // Kernels are emitted in the form they should run in. The optimiser would double the compile time, and it moves
    // constants and loads to where they cost registers.
    for (name, value) in [("opt_level", "none"), ("enable_verifier", verify), ("unwind_info", "false")] {
        flags.set(name, value).map_err(|error| error.to_string())?;
    }
    cranelift_native::builder()?.finish(settings::Flags::new(flags)).map_err(|error| error.to_string())
}
