//! Decides whether an access is allowed, and says why not.

use std::ops::Range;

use pl0_format::{CodeFile, Instruction, Opcode, escape};
use pl0_vm::Machine;

use super::blocks::Block;
use super::shadow::Shadow;
use super::{Sanitizer, ShadowedWord, frame_bytes};
use crate::inspect::{Inspector, result_displacement};
use crate::wording::count;

impl Sanitizer {
    /// The shadow of what `pointer` points at, which is at `address`. `new` gives zeros, and
    /// programs may rely on that.
    pub(super) fn shadow_at(&self, pointer: ShadowedWord, address: u64) -> Shadow {
        match (self.memory.get(address), pointer.shadow) {
            (Shadow::Unassigned, Shadow::Block { .. } | Shadow::Plain) => Shadow::Plain,
            (shadow, _) => shadow,
        }
    }

    pub(super) fn read(
        &self,
        machine: &Machine<'_>,
        pointer: ShadowedWord,
    ) -> Result<Shadow, String> {
        let address =
            self.reach(machine, pointer, machine.program().file().word().bytes() as u64)?;
        match self.shadow_at(pointer, address) {
            Shadow::Unassigned => Err(unassigned(machine, address)),
            shadow => Ok(shadow),
        }
    }

    pub(super) fn read_variable(
        &self,
        machine: &Machine<'_>,
        instruction: &Instruction,
        address: u64,
    ) -> Result<Shadow, String> {
        let shadow = self.memory.get(address);
        if shadow != Shadow::Unassigned || machine.word_at(address).is_none() {
            return Ok(shadow);
        }
        // The result of a function matters only if the caller uses it.
        let (file, call) = (machine.program().file(), machine.current());
        let is_returned = file.instructions()[call.instruction + 1].opcode() == Opcode::ReturnValue;
        let is_nameless = file
            .debug()
            .is_none_or(|debug| debug.variable_at(call.procedure, instruction.first()).is_none());
        let is_own = instruction.opcode() == Opcode::PushValVarLocal;
        let is_result = || result_displacement(file, call.procedure) == Some(instruction.first());
        if is_returned && is_own && (is_nameless || is_result()) {
            Ok(shadow)
        } else {
            Err(unassigned(machine, address))
        }
    }

    pub(super) fn read_result(&self, machine: &Machine<'_>) -> Result<Shadow, String> {
        match self.result {
            (Shadow::Unassigned, function) if !is_dropped(machine) => {
                let name = machine.program().file().procedure_name(function);
                Err(format!(
                    "the result of `{name}` is used, but this call of it has never assigned one"
                ))
            }
            (shadow, _) => Ok(shadow),
        }
    }

    /// The address in `pointer`, if `bytes` there lie within what it came from.
    pub(super) fn reach(
        &self,
        machine: &Machine<'_>,
        pointer: ShadowedWord,
        bytes: u64,
    ) -> Result<u64, String> {
        let (address, file) = (machine.address_in(pointer.value), machine.program().file());
        let lies_in =
            |own: &Range<u64>| own.start <= address && address.saturating_add(bytes) <= own.end;
        match pointer.shadow {
            Shadow::Block { number, .. } => {
                let block = self.check_live(machine, number, "uses")?;
                if !lies_in(&block.addresses) {
                    let what = format!(
                        "the heap block that was made at {}",
                        position_of(file, block.made_at)
                    );
                    return Err(overrun(&what, &block.addresses, address));
                }
            }
            Shadow::Variable { call, displacement, .. } => {
                let depth = self.calls.binary_search(&call).map_err(|_| {
                    "this uses a variable in a dead frame: the call that it belonged to has returned"
                })?;
                let (what, addresses) = extent_of(machine, depth, displacement);
                if !lies_in(&addresses) {
                    let what =
                        what.map_or("its frame".to_owned(), |name| format!("`{}`", escape(name)));
                    return Err(overrun(&what, &addresses, address));
                }
            }
            Shadow::Plain | Shadow::Unassigned => {}
        }
        if let Some(part) = pointer.shadow.part() {
            let inspector = Inspector::new(machine);
            let addresses = part.addresses(&inspector);
            if !lies_in(&addresses) {
                return Err(overrun(&part.describe(&inspector), &addresses, address));
            }
        }
        Ok(address)
    }

    /// `verb` is what the step does with the block.
    pub(super) fn check_live(
        &self,
        machine: &Machine<'_>,
        number: u64,
        verb: &str,
    ) -> Result<&Block, String> {
        self.blocks.live(number).ok_or_else(|| {
            let mut message = format!("this {verb} a block that has been disposed of");
            if let Some(history) = self.blocks.history_of(number) {
                let [made, disposed] = history.map(|at| position_of(machine.program().file(), at));
                message += &format!(": it was made at {made}, and freed at {disposed}");
            }
            message
        })
    }
}

/// Whether the word that the next instruction pushes is popped unused, as in `c ? f() : g();`.
fn is_dropped(machine: &Machine<'_>) -> bool {
    let code = machine.program().file().instructions();
    let mut next = machine.current().instruction + 1;
    while code[next].opcode() == Opcode::Jmp
        && let Some(target) = code[next].target()
        && target > next
    {
        next = target;
    }
    code[next].opcode() == Opcode::Pop
}

/// A variable's name and addresses or, without debug information, those of its whole frame.
fn extent_of<'m>(
    machine: &Machine<'m>,
    depth: usize,
    displacement: i32,
) -> (Option<&'m str>, Range<u64>) {
    let (file, call) =
        (machine.program().file(), machine.activation(depth).unwrap_or(machine.current()));
    if let Some(debug) = file.debug()
        && let Some(variable) = debug.variable_at(call.procedure, displacement)
        && !variable.is_reference
    {
        let start = call.frame.wrapping_add_signed(displacement.into());
        let bytes = debug.words_of(variable.type_index).saturating_mul(file.word().bytes());
        return (Some(&variable.name), start..start.saturating_add(bytes as u64));
    }
    // The arguments lie on the caller's operand stack, above its variables.
    let caller = depth.checked_sub(1).and_then(|depth| machine.activation(depth));
    let start =
        caller.map_or(call.frame, |caller| caller.frame + frame_bytes(machine, caller.procedure));
    (None, start..call.frame + frame_bytes(machine, call.procedure))
}

fn overrun(what: &str, own: &Range<u64>, address: u64) -> String {
    let (size, offset) =
        (count((own.end - own.start) as usize, "byte"), address.wrapping_sub(own.start) as i64);
    let side = if offset < 0 { "before the start" } else { "past the end" };
    format!("overrun: this reaches {side} of {what}, at byte {offset} of its {size}")
}

fn unassigned(machine: &Machine<'_>, address: u64) -> String {
    format!("`{}` is read, but was never assigned", Inspector::new(machine).name_at(address, 0))
}

/// The source line of the instruction with this index, or else its offset.
pub(super) fn position_of(file: &CodeFile, index: usize) -> String {
    match file.debug().zip(file.instruction_line(index)) {
        Some((debug, line)) => debug.spell_place(line),
        None => format!("offset {:04X}", file.instructions()[index].offset()),
    }
}
