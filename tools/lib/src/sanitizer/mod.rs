//! Watches a run for what is not an error to the machine, and is one in nearly any other language.
//!
//! Each word of memory and of the operand stack has a shadow, which says whether it has been
//! assigned and, of a pointer, where it came from. So a pointer is held to its own block, variable or
//! field, even if it has moved into another.

mod blocks;
mod checks;
mod fields;
mod part;
mod shadow;

use pl0_format::{CodeFile, Instruction, Opcode};
use pl0_vm::Machine;

use crate::wording::count;
use blocks::{Block, Blocks};
use shadow::{Shadow, ShadowMemory};

/// Finds reads of what was never assigned, and accesses beside or after a block or a variable.
pub struct Sanitizer {
    memory: ShadowMemory,
    blocks: Blocks,
    /// The numbers of the calls in progress, from main on, and how many there have been.
    calls: Vec<u64>,
    calls_made: u64,
    /// For each procedure, the depths of its calls in progress.
    depths: Vec<Vec<usize>>,
    /// The shadow of what the last call has returned, and that call's procedure.
    result: (Shadow, usize),
    /// The last step, if its effect shows only after it.
    pending: Option<Pending>,
}

enum Pending {
    Call,
    New { instruction: usize, bytes: u64 },
}

/// A word on the operand stack.
#[derive(Clone, Copy, Default)]
struct ShadowedWord {
    value: i64,
    shadow: Shadow,
}

impl Sanitizer {
    /// For a machine that stands before its first instruction.
    pub fn new(machine: &Machine<'_>) -> Self {
        let file = machine.program().file();
        Self {
            memory: ShadowMemory::new(file.word().bytes() as u64),
            blocks: Blocks::default(),
            calls: Vec::new(),
            calls_made: 0,
            depths: vec![Vec::new(); file.procedures().len()],
            result: (Shadow::Plain, 0),
            pending: Some(Pending::Call),
        }
    }

    /// Looks at the step that the machine is about to take. It must be shown every step.
    ///
    /// # Errors
    /// What is wrong with that step.
    pub fn check(&mut self, machine: &Machine<'_>) -> Result<(), String> {
        let (call, word) = (machine.current(), machine.program().file().word().bytes() as u64);
        let instruction = &machine.program().file().instructions()[call.instruction];
        let (values, pops) = (machine.operand_stack(), instruction.opcode().pops());
        let base = call.frame + frame_bytes(machine, call.procedure);
        let mut top = base + values.len() as u64 * word;
        self.finish_last_step(machine, base, top);
        if values.len() < pops {
            // The machine has its own word for that.
            return Ok(());
        }
        let mut operands = [ShadowedWord::default(); 2];
        for (operand, value) in operands[..pops].iter_mut().rev().zip(values.rev()) {
            top -= word;
            *operand = ShadowedWord { value, shadow: self.memory.get(top) };
        }
        let pushed = self.follow(machine, instruction, operands)?;
        for (index, shadow) in (0..instruction.opcode().pushes() as u64).zip(pushed) {
            self.memory.set(top + index * word, shadow);
        }
        Ok(())
    }

    /// A line for each place that has made blocks which are still live.
    pub fn leaks(&self, file: &CodeFile) -> Vec<String> {
        let describe = |(origin, (blocks, bytes)): (usize, (usize, u64))| {
            let (blocks, bytes) = (count(blocks, "block"), count(bytes as usize, "byte"));
            let origin = checks::position_of(file, origin);
            format!("leak: {bytes} in {blocks}, made at {origin} and never disposed of")
        };
        self.blocks.by_origin().into_iter().map(describe).collect()
    }

    /// The running call's operand stack lies from `base` to `top`.
    fn finish_last_step(&mut self, machine: &Machine<'_>, base: u64, top: u64) {
        match self.pending.take() {
            Some(Pending::Call) => {
                let call = machine.current();
                self.memory.forget(call.frame..base);
                self.depths[call.procedure].push(self.calls.len());
                self.calls_made += 1;
                self.calls.push(self.calls_made);
            }
            Some(Pending::New { instruction, bytes }) => {
                let pointer = top - machine.program().file().word().bytes() as u64;
                let start = machine.address_in(machine.word_at(pointer).unwrap_or(0));
                if start != 0 {
                    let addresses = start..start + bytes;
                    self.memory.forget(addresses.clone());
                    let block = Block { addresses, made_at: instruction, element_type: None };
                    let number = self.blocks.add(block);
                    self.memory.set(pointer, Shadow::Block { number, part: None });
                }
            }
            None => {}
        }
    }

    /// Does to the shadows what the instruction does to the words, and gives those that it pushes.
    fn follow(
        &mut self,
        machine: &Machine<'_>,
        instruction: &Instruction,
        [a, b]: [ShadowedWord; 2],
    ) -> Result<[Shadow; 2], String> {
        use Opcode::*;
        let (here, word) = (machine.current(), machine.program().file().word().bytes() as u64);
        let size = instruction.first() as u64;
        let pushed = match instruction.opcode() {
            PushAdrVarLocal | PushAdrVarMain | PushAdrVarGlobal => {
                self.variable(machine, instruction).shadow
            }
            PushValVarLocal | PushValVarMain | PushValVarGlobal => {
                let variable = self.variable(machine, instruction);
                let address = machine.address_in(variable.value);
                let loaded = self.read_variable(machine, instruction, address)?;
                self.learn_type(machine, variable, loaded)
            }
            Swap => {
                let loaded = self.read(machine, a)?;
                self.learn_type(machine, a, loaded)
            }
            StoreVal | GetVal => {
                let stored =
                    if instruction.opcode() == StoreVal { b.shadow } else { Shadow::Plain };
                self.memory.set(self.reach(machine, a, word)?, stored);
                stored
            }
            Copy | Clear => {
                let is_copy = instruction.opcode() == Copy;
                let from = if is_copy { Some(self.reach(machine, b, size)?) } else { None };
                let to = self.reach(machine, a, size)?;
                // An address outside the memory is the machine's to report.
                let is_in_memory = |offset: &u64| machine.word_at(to + offset).is_some();
                for offset in (0..size).step_by(word as usize).take_while(is_in_memory) {
                    let copied = from
                        .map_or(Shadow::Plain, |from| self.shadow_at(b, from.wrapping_add(offset)));
                    self.memory.set(to + offset, copied);
                }
                Shadow::Plain
            }
            Dup => return Ok([a.shadow; 2]),
            Exchange => return Ok([b.shadow, a.shadow]),
            CheckPointer => {
                // A method may be called on an object, and touch none of its fields.
                if let Shadow::Block { number, .. } = a.shadow {
                    self.check_live(machine, number, "uses")?;
                }
                a.shadow
            }
            Add | AddAddr | Sub if b.shadow == Shadow::Plain => self.moved(machine, a),
            Add | AddAddr if a.shadow == Shadow::Plain => b.shadow,
            Call => {
                self.pending = Some(Pending::Call);
                Shadow::Plain
            }
            ReturnProc | ReturnValue => {
                self.calls.pop();
                self.depths[here.procedure].pop();
                self.result = (a.shadow, here.procedure);
                Shadow::Plain
            }
            PushResult => self.read_result(machine)?,
            New => {
                let bytes = (a.value as u64).saturating_mul(size);
                self.pending = Some(Pending::New { instruction: here.instruction, bytes });
                Shadow::Plain
            }
            Dispose => {
                if let Shadow::Block { number, .. } = a.shadow {
                    self.check_live(machine, number, "disposes again of")?;
                    self.blocks.dispose(number, here.instruction);
                }
                Shadow::Plain
            }
            _ => Shadow::Plain,
        };
        Ok([pushed; 2])
    }

    /// The address of the variable that the instruction names.
    fn variable(&self, machine: &Machine<'_>, instruction: &Instruction) -> ShadowedWord {
        let (owner, displacement) =
            instruction.variable(machine.current().procedure).unwrap_or_default();
        if let Some(&depth) = self.depths[owner].last()
            && let Some(activation) = machine.activation(depth)
        {
            let shadow = Shadow::Variable { call: self.calls[depth], displacement, part: None };
            return ShadowedWord {
                value: activation.frame as i64 + i64::from(displacement),
                shadow,
            };
        }
        ShadowedWord { value: 0, shadow: Shadow::Plain }
    }
}

fn frame_bytes(machine: &Machine<'_>, procedure: usize) -> u64 {
    machine.program().procedure(procedure).map_or(0, |procedure| procedure.frame_bytes as u64)
}
