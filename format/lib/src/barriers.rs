//! Lets a debugger step through a broken file up to its faults. Each faulty instruction becomes a
//! barrier, which is a jump to itself. The result is then verified like any other file.

use std::collections::BTreeMap;

use crate::{CodeFile, Instruction, Opcode, Problem, Procedure, verifier};

/// The verifier stops after the first stage that finds faults, so one attempt may not see them all.
const MOST_ATTEMPTS: usize = 8;

impl CodeFile {
    /// Returns a copy in which a jump to itself replaces each fault, and the faults by their
    /// offset. Returns None if a fault lies in the file's layout, and not in a procedure's code.
    pub fn with_barriers(&self) -> Option<(Self, BTreeMap<usize, Problem>)> {
        let (mut file, mut barriers) = (self.clone(), BTreeMap::new());
        for _ in 0..MOST_ATTEMPTS {
            if file.fault().is_none() {
                return Some((file, barriers));
            }
            let mut faults = BTreeMap::new();
            for mut fault in file.problems.drain(..).filter(|problem| problem.is_fault) {
                let offset = fault.byte.checked_sub(file.code.start)?;
                fault.offset = Some(offset);
                faults.entry(offset).or_insert(fault);
            }
            let is_whole = file.procedures.len() == file.header.procedures;
            if !is_whole || file.put_barriers(&faults) < faults.len() {
                return None;
            }
            barriers.append(&mut faults);
            verifier::verify(&mut file, self.constant_block.end, None);
        }
        None
    }

    /// Returns how many of the faults now have a barrier.
    fn put_barriers(&mut self, faults: &BTreeMap<usize, Problem>) -> usize {
        let (mut instructions, mut procedures, mut placed) = (Vec::new(), Vec::new(), 0);
        for procedure in &self.procedures {
            let mut code = self.instructions[procedure.instructions.clone()].to_vec();
            let jump_bytes = 1 + code[0].opcode.operand_bytes();
            let decoded_end = self.end_of_instruction(procedure.instructions.end - 1);
            for &offset in faults.range(procedure.offsets.clone()).map(|(offset, _)| offset) {
                let barrier = Instruction {
                    opcode: Opcode::Jmp,
                    offset: offset as u32,
                    operands: [-(jump_bytes as i32), -1],
                };
                match code.binary_search_by_key(&offset, Instruction::offset) {
                    Ok(index @ 1..) => code[index] = barrier,
                    Err(_) if offset == decoded_end => {
                        redirect_jumps(&mut code, offset, procedure.offsets.end, jump_bytes);
                        code.push(barrier);
                    }
                    _ => continue,
                }
                placed += 1;
            }
            let start = instructions.len();
            instructions.append(&mut code);
            let instructions = start..instructions.len();
            procedures.push(Procedure { instructions, argument_words: 0, ..procedure.clone() });
        }
        self.instructions = instructions;
        self.procedures = procedures;
        placed
    }
}

/// The bytes from `barrier` to `end` could not be decoded. A jump into them goes to the barrier.
fn redirect_jumps(code: &mut [Instruction], barrier: usize, end: usize, jump_bytes: usize) {
    for jump in code.iter_mut().filter(|instruction| instruction.opcode.is_jump()) {
        let from = jump.offset() + jump_bytes;
        let target = from.checked_add_signed(jump.first() as isize);
        if target.is_some_and(|target| (barrier..end).contains(&target)) {
            jump.operands[0] = barrier as i32 - from as i32;
        }
    }
}
