//! Cranelift, and the executable memory that it fills.

use super::runtime::Code;
use cranelift_codegen::Context;
use cranelift_codegen::ir::{AbiParam, Function, Signature, types};
use cranelift_codegen::isa::{CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{Module, default_libcall_names};

pub struct Backend {
    isa: OwnedTargetIsa,
    context: Context,
}

/// The machine code of one unit, which is freed with this.
pub struct Executable {
    module: Option<Box<JITModule>>,
    pub code: Code,
}

/// The signature of a function of so many 64-bit inputs and one such result.
pub fn signature(convention: CallConv, inputs: usize) -> Signature {
    let word = AbiParam::new(types::I64);
    Signature { params: vec![word; inputs], returns: vec![word], call_conv: convention }
}

impl Backend {
    /// `None` on a processor that is not supported.
    pub fn new(verifies: bool) -> Option<Backend> {
        let mut flags = settings::builder();
        let choices = [
            ("opt_level", "speed"),
            ("enable_verifier", if verifies { "true" } else { "false" }),
            ("enable_alias_analysis", "false"),
            ("unwind_info", "false"),
            ("is_pic", "false"),
            ("use_colocated_libcalls", "false"),
        ];
        choices.into_iter().try_for_each(|(name, value)| flags.set(name, value)).ok()?;
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        (isa.pointer_type() == types::I64 && cfg!(target_endian = "little"))
            .then(|| Backend { isa, context: Context::new() })
    }

    /// An empty function with the signature of [`Code`].
    pub fn begin(&mut self) -> &mut Function {
        self.context.clear();
        self.context.func.signature = signature(self.isa.default_call_conv(), 4);
        &mut self.context.func
    }

    /// Compiles that function. `None` if the system refuses executable memory.
    pub fn finish(&mut self) -> Option<Executable> {
        let mut module = Box::new(JITModule::new(JITBuilder::with_isa(self.isa.clone(), default_libcall_names())));
        let id = module.declare_anonymous_function(&self.context.func.signature).ok()?;
        let defined = module.define_function(id, &mut self.context);
        assert!(!self.isa.flags().enable_verifier() || defined.is_ok(), "native code is at fault: {defined:?}");
        defined.ok()?;
        module.finalize_definitions().ok()?;
        // SAFETY: the function was begun with the signature of `Code`.
        let code = unsafe { std::mem::transmute::<*const u8, Code>(module.get_finalized_function(id)) };
        Some(Executable { module: Some(module), code })
    }
}

impl Drop for Executable {
    fn drop(&mut self) {
        if let Some(module) = self.module.take() {
            // SAFETY: units are dropped only by the evaluator, and no native code is on the stack while that runs.
            unsafe { module.free_memory() }
        }
    }
}
