//! From an optimised unit to machine code, through Cranelift.

mod arithmetic;
mod calls;
mod division;
mod function;
mod guards;
mod memory;
mod shared;
mod switch;
mod vectors;

use cranelift_codegen::CompiledCode;
use cranelift_codegen::ir::{AbiParam, Signature, types};
use cranelift_codegen::isa::CallConv;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, ModuleError};

use super::failure::{FailureSite, Refusal};
use super::native::{self, Code};
use super::unit::REGISTER_ARGUMENTS;
pub(super) use function::Job;
use function::Translation;

/// The most host stack that one compiled call takes. A unit that needs more is not used.
pub(super) const LARGEST_NATIVE_FRAME: usize = 4096;
/// What a frame takes besides its spill slots: return address, frame pointer, saved registers.
const FRAME_OVERHEAD: usize = 256;

pub(super) struct Backend {
    /// Only taken when dropped.
    module: Option<JITModule>,
    function: cranelift_codegen::Context,
    builder: FunctionBuilderContext,
    /// How many failure sites the units so far have.
    failure_sites: usize,
}

impl Backend {
    /// For code that `is_shown`, it keeps more notes.
    pub(super) fn new(is_shown: bool) -> Option<Self> {
        let mut flags = settings::builder();
        // Our passes have done the work of Cranelift's optimiser. It would only take time, and it
        // moves sums to where they cost a loop a register and a jump.
        flags.set("opt_level", "none").ok()?;
        flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).ok()?;
        flags.set("machine_code_cfg_info", if is_shown { "true" } else { "false" }).ok()?;
        flags.set("unwind_info", "false").ok()?;
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        let module =
            JITModule::new(JITBuilder::with_isa(isa, cranelift_module::default_libcall_names()));
        Some(Self {
            function: module.make_context(),
            module: Some(module),
            builder: FunctionBuilderContext::new(),
            failure_sites: 0,
        })
    }

    /// Translates the unit to Cranelift's intermediate code.
    fn translate(
        &mut self,
        job: Job<'_>,
        is_shown: bool,
    ) -> Result<(FuncId, Vec<FailureSite>), Refusal> {
        let module = self.module.as_mut().ok_or(Refusal::NoBackEnd)?;
        module.clear_context(&mut self.function);
        if is_shown {
            self.function.func.collect_debug_info();
        }
        let procedure = &job.context.program.procedures[job.unit.procedure_of(0)];
        let arguments = if job.unit.resumes_at.is_some() { 0 } else { procedure.argument_words };
        self.function.func.signature =
            signature(module.isa().default_call_conv(), 2 + arguments.min(REGISTER_ARGUMENTS));
        let id = module
            .declare_anonymous_function(&self.function.func.signature)
            .map_err(|_| Refusal::NoBackEnd)?;
        let itself = module.declare_func_in_func(id, &mut self.function.func);

        let builder = FunctionBuilder::new(&mut self.function.func, &mut self.builder);
        let translation = Translation::new(builder, job, itself, self.failure_sites);
        Ok((id, translation.run(module.target_config())))
    }

    /// The machine code to look at, with the registers of its values. It is not made executable.
    pub(super) fn inspect(&mut self, job: Job<'_>) -> Result<&CompiledCode, Refusal> {
        self.translate(job, true)?;
        let isa = self.module.as_ref().ok_or(Refusal::NoBackEnd)?.isa();
        self.function.set_disasm(true);
        let code = self.function.compile(isa, &mut Default::default());
        code.map_err(|error| Refusal::Untranslatable(error.inner.to_string()))
    }

    /// Returns the code, its size and its failure sites.
    pub(super) fn compile(
        &mut self,
        job: Job<'_>,
    ) -> Result<(Code, usize, Vec<FailureSite>), Refusal> {
        let (id, failure_sites) = self.translate(job, false)?;
        let module = self.module.as_mut().ok_or(Refusal::NoBackEnd)?;
        module.define_function(id, &mut self.function).map_err(|error| match error {
            ModuleError::Compilation(error) => Refusal::Untranslatable(error.to_string()),
            _ => Refusal::NoExecutableMemory,
        })?;
        module.finalize_definitions().map_err(|_| Refusal::NoExecutableMemory)?;
        let buffer = &self.function.compiled_code().ok_or(Refusal::NoBackEnd)?.buffer;
        let frame_bytes =
            buffer.frame_layout().ok_or(Refusal::LargeFrame)?.frame_to_fp_offset as usize;
        if frame_bytes + FRAME_OVERHEAD > LARGEST_NATIVE_FRAME {
            return Err(Refusal::LargeFrame);
        }
        self.failure_sites += failure_sites.len();
        Ok((Code::new(module.get_finalized_function(id)), buffer.data().len(), failure_sites))
    }
}

impl Drop for Backend {
    fn drop(&mut self) {
        self.module.take().into_iter().for_each(native::release);
    }
}

/// Units and helpers alike take some `i64`s and give one.
fn signature(convention: CallConv, parameters: usize) -> Signature {
    let word = AbiParam::new(types::I64);
    Signature { params: vec![word; parameters], returns: vec![word], call_conv: convention }
}
