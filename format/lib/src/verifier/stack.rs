//! Follows the depth of the operand stack along every path through each procedure.

use crate::problem::count;
use crate::{CodeFile, Opcode, Problem, Procedure, WordSize};

/// The depth at an instruction that a loop keeps making deeper.
const UNBOUNDED: u32 = u32::MAX;

/// Sets `stack_words` and `is_balanced`.
pub(super) fn check(file: &mut CodeFile, positions: &[usize], problems: &mut Vec<Problem>) {
    let (mut depths, mut short_of_arguments) = (Depths::default(), Vec::new());
    for position in 0..file.procedures.len() {
        let procedure = &file.procedures[position];
        depths.follow(file, procedure);
        let mut check = Check {
            file,
            positions,
            problems,
            short_of_arguments: &mut short_of_arguments,
            is_balanced: true,
            has_warned: false,
            end_of_pops: 0,
        };
        let deepest = check.procedure(procedure, &depths);
        let is_balanced = check.is_balanced;
        file.procedures[position].is_balanced = is_balanced;
        file.procedures[position].stack_words = if is_balanced { deepest } else { 0 };
    }
    // These procedures reach into their callers' frames.
    for number in short_of_arguments {
        file.procedures[positions[number]].is_balanced = false;
    }
}

/// The greatest depth with which each instruction of one procedure can be reached.
#[derive(Default)]
struct Depths {
    before: Vec<Option<u32>>,
    /// The first instruction that two paths reach with different depths, and those depths.
    conflict: Option<(usize, u32, u32)>,
    has_grown: Vec<bool>,
    pending: Vec<(usize, u32)>,
}

impl Depths {
    fn follow(&mut self, file: &CodeFile, procedure: &Procedure) {
        let code = &procedure.instructions;
        self.before.clear();
        self.before.resize(code.len(), None);
        self.has_grown.clear();
        self.has_grown.resize(code.len(), false);
        self.conflict = None;
        self.pending.push((code.start, 0));
        while let Some((mut index, mut depth)) = self.pending.pop() {
            while index < code.end && self.arrive(index, index - code.start, &mut depth) {
                let instruction = &file.instructions[index];
                let opcode = instruction.opcode;
                if depth != UNBOUNDED {
                    depth = depth.saturating_sub(opcode.pops() as u32) + opcode.pushes() as u32;
                }
                if opcode.is_jump() || opcode == Opcode::JmpIndexed {
                    self.pending.extend(file.successors(index).map(|next| (next, depth)));
                    break;
                } else if !opcode.falls_through() {
                    break;
                }
                index += 1;
            }
        }
    }

    /// Notes that a path arrives with this depth. Returns whether to follow that path further.
    #[inline]
    fn arrive(&mut self, index: usize, position: usize, depth: &mut u32) -> bool {
        if let Some(known) = self.before[position] {
            if known != *depth {
                self.conflict.get_or_insert((index, known, *depth));
            }
            if known >= *depth {
                return false;
            }
            if self.has_grown[position] {
                *depth = UNBOUNDED;
            }
            self.has_grown[position] = true;
        }
        self.before[position] = Some(*depth);
        true
    }
}

struct Check<'a> {
    file: &'a CodeFile,
    positions: &'a [usize],
    problems: &'a mut Vec<Problem>,
    /// The procedures that some call passes too few arguments to.
    short_of_arguments: &'a mut Vec<usize>,
    is_balanced: bool,
    has_warned: bool,
    /// Remembered, so that a long row of pops is measured once.
    end_of_pops: usize,
}

impl Check<'_> {
    /// Returns the greatest depth.
    fn procedure(&mut self, procedure: &Procedure, depths: &Depths) -> usize {
        if let Some((index, one, other)) = depths.conflict {
            let one = count(one as usize, "word");
            let cause = format!(
                "one path arrives here with {one} on it and another with {other}: \
                 are arguments popped after each call?"
            );
            self.unbalanced(index, cause);
        }
        let mut deepest = 0;
        for (index, depth) in procedure.instructions.clone().zip(&depths.before) {
            let Some(depth) = depth.map(|depth| depth as usize) else { continue };
            deepest = deepest.max(depth);
            self.instruction(index, depth);
        }
        let last = procedure.instructions.end - 1;
        let is_reached = depths.before.last() != Some(&None);
        if is_reached && self.file.instructions[last].opcode.falls_through() {
            let message = "the code runs off the end of its procedure: is retProc missing?";
            self.fault(last, message.into());
        }
        deepest
    }

    #[inline]
    fn instruction(&mut self, index: usize, depth: usize) {
        let opcode = self.file.instructions[index].opcode;
        if depth < opcode.pops() {
            self.underflow(index, depth);
        } else if opcode == Opcode::Call {
            self.call(index, depth);
        } else if matches!(opcode, Opcode::ReturnProc | Opcode::ReturnValue)
            && depth > opcode.pops()
        {
            let left = count(depth - opcode.pops(), "word");
            let cause =
                format!("this return leaves {left} on it: are arguments popped after each call?");
            self.unbalanced(index, cause);
        }
    }

    fn underflow(&mut self, index: usize, depth: usize) {
        let opcode = self.file.instructions[index].opcode;
        if self.end_of_pops <= index {
            self.end_of_pops = index + self.file.pops_from(index);
        }
        let after_pops = self.file.instructions.get(self.end_of_pops);
        if opcode == Opcode::Pop && after_pops.is_some_and(|next| next.opcode == Opcode::ReturnProc)
        {
            let cause = "this pop before retProc finds it empty: the caller must pop the arguments";
            return self.unbalanced(index, cause.into());
        }
        let hint = match opcode {
            Opcode::StoreVal | Opcode::GetVal => "was the variable's address pushed first?",
            _ => "was the code for each operand emitted before it?",
        };
        let (name, needed) = (opcode.course_name(), count(opcode.pops(), "word"));
        let message =
            format!("the stack underflows: {name} takes {needed}, and finds {depth}: {hint}");
        self.fault(index, message);
    }

    fn call(&mut self, index: usize, depth: usize) {
        let callee =
            &self.file.procedures[self.positions[self.file.instructions[index].first() as usize]];
        if depth < callee.argument_words {
            let (number, needed) = (callee.number, count(callee.argument_words, "argument"));
            self.short_of_arguments.push(number);
            let is_older_layout =
                self.file.word() == WordSize::Four && callee.argument_words == depth + 2;
            let hint = if is_older_layout { ": is it for `--call-record 20`?" } else { "" };
            let cause =
                format!("procedure {number} uses {needed}, and this call passes {depth}{hint}");
            self.unbalanced(index, cause);
        }
        self.is_balanced &= self.file.pops_from(index + 1) >= callee.argument_words;
    }

    fn fault(&mut self, index: usize, message: String) {
        self.problems.push(Problem::fault(self.file.byte_of(index), message));
    }

    /// Warns only once for each procedure, because the other warnings follow from the first.
    fn unbalanced(&mut self, index: usize, cause: String) {
        self.is_balanced = false;
        if !self.has_warned {
            self.has_warned = true;
            let message = format!("the stack is unbalanced: {cause}");
            self.problems.push(Problem::warning(self.file.byte_of(index), message));
        }
    }
}
