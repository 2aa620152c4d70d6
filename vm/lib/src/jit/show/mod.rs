//! Shows each procedure as three-address code, after the passes, or as machine code.

mod addresses;
mod names;
mod three_address;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::io::{self, Write};

use super::codegen::{Backend, Job};
use super::effects::Analysis;
use super::entry_points::{EntryPoint, unit_at};
use super::failure::Refusal;
use super::passes;
use super::unit::Context;
use crate::memory::Memory;
use crate::{Form, Options, Program, interpreter, ir};
use addresses::Addresses;
use names::Names;

pub(crate) fn show(
    program: &Program,
    form: Form,
    last_pass: Option<&str>,
    options: &Options,
    out: &mut dyn Write,
) -> io::Result<()> {
    let memory = &Memory::addresses(
        options.memory,
        program.file.word(),
        interpreter::scratch_bytes(program),
    );
    let context = Context { program, options, analysis: &Analysis::of(program), memory };
    let (mut backend, addresses) = (Backend::new(true), Addresses::new(program, memory));
    for (index, procedure) in program.file.procedures().iter().enumerate() {
        let text = Refusal::instead_of_panic(|| {
            text_of(context, procedure.number, form, last_pass, backend.as_mut(), &addresses)
        });
        let text = text.unwrap_or_else(|refusal| format!("; not compiled: {refusal}\n"));
        let name = program.file.procedure_name(procedure.number);
        write!(out, "{}{name}:\n{text}", if index > 0 { "\n" } else { "" })?;
    }
    Ok(())
}

fn text_of(
    context: Context<'_>,
    procedure: usize,
    form: Form,
    last_pass: Option<&str>,
    backend: Option<&mut Backend>,
    addresses: &Addresses<'_>,
) -> Result<String, Refusal> {
    let program = context.program;
    if form == Form::Intermediate && program.can_be_lowered()[procedure] {
        let mut body = ir::lower(program, procedure, context.options.trap_overflow);
        body.reorder(0);
        return Ok(three_address::text(&Names::of_procedure(program, procedure), &body));
    }
    let mut unit = unit_at(context, EntryPoint::of(program, procedure))?;
    passes::optimise(context, &mut unit, last_pass);
    let names = Names::of_unit(program, &unit);
    if form == Form::Optimised {
        return Ok(three_address::text(&names, &unit.body));
    }
    let job = Job { context, unit: &unit, links: &addresses.links, table: &addresses.table };
    let code = backend.ok_or(Refusal::NoBackEnd)?.inspect(job)?;
    #[cfg(target_arch = "x86_64")]
    return Ok(x86::text(&names, addresses, code));
    #[cfg(not(target_arch = "x86_64"))]
    Ok(code.vcode.clone().unwrap_or_default())
}
