//! Lowering: from a procedure's stack code to blocks of three-address code.

use pl0_format::{Instruction, Opcode, Procedure};

use super::stack::{Entry, Stack};
use super::{Action, Block, BlockId, Body, Exit, Frame, Operand, Site, Test, Variable};
use crate::Program;
use crate::arithmetic::{Operator, Relation};

/// The blocks are in the order of the file. One that nothing reaches is empty.
pub(crate) fn lower(program: &Program, number: usize, traps: bool) -> Body {
    let lowering = Lowering::new(program, number, traps);
    // In `x := c ? a : b` the address of x waits on the stack across branches. If it stays a
    // description, x can stay in a register. That fails only if paths disagree about it.
    lowering.body(true).or_else(|| lowering.body(false)).expect("paths agree on a settled stack")
}

/// The same, but at the start of each block and at each call the whole operand stack is in memory,
/// as the stepper has it. So the stepper can take over at any block.
pub(crate) fn lower_settled(program: &Program, number: usize, traps: bool) -> Body {
    let lowering = Lowering { settles_at_calls: true, ..Lowering::new(program, number, traps) };
    lowering.body(false).expect("paths agree on a settled stack")
}

fn block_starts(program: &Program, procedure: &Procedure) -> Vec<usize> {
    let mut starts = vec![procedure.instructions.start];
    for pc in procedure.instructions.clone() {
        let opcode = program.file.instructions()[pc].opcode();
        if opcode.is_jump() || opcode == Opcode::JmpIndexed {
            starts.extend(
                program.file.successors(pc).filter(|&next| next < procedure.instructions.end),
            );
        }
    }
    starts.sort_unstable();
    starts.dedup();
    starts
}

struct Lowering<'a> {
    program: &'a Program,
    procedure: &'a Procedure,
    traps: bool,
    settles_at_calls: bool,
    starts: Vec<usize>,
}

impl<'a> Lowering<'a> {
    fn new(program: &'a Program, number: usize, traps: bool) -> Self {
        let procedure = &program.procedures[number];
        Self {
            program,
            procedure,
            traps,
            settles_at_calls: false,
            starts: block_starts(program, procedure),
        }
    }

    fn body(&self, addresses_can_wait: bool) -> Option<Body> {
        let unreached = |&pc: &usize| Block {
            pc,
            depth: 0,
            instructions: 0,
            ops: Vec::new(),
            exit: Exit::Return(Operand::Constant(0)),
            exit_pc: 0,
            is_cold: false,
        };
        let mut blocks: Vec<Block> = self.starts.iter().map(unreached).collect();
        let mut arrivals: Vec<Option<Vec<Entry>>> = vec![None; blocks.len()];
        let mut pending = vec![(0, Vec::new())];
        while let Some((id, entries)) = pending.pop() {
            match &arrivals[id] {
                Some(known) if *known == entries => continue,
                Some(_) => return None,
                None => arrivals[id] = Some(entries.clone()),
            }
            let depth = entries.len();
            let mut stack = Stack::new(entries);
            let exit = self.block(id, &mut stack);
            if !exit.targets().is_empty() {
                stack.settle(|_, operand| {
                    addresses_can_wait && matches!(operand, Operand::Address(_))
                });
            }
            pending.extend(exit.targets().iter().map(|&target| (target, stack.entries.clone())));
            // After `jmpIndexed`, the stepper also executes one jump of the table.
            let (pc, is_switch) = (self.starts[id], matches!(exit, Exit::Switch { .. }));
            let instructions = stack.site.pc as usize + 1 - pc + usize::from(is_switch);
            let exit_pc = if matches!(exit, Exit::Jump(_)) { 0 } else { stack.site.pc };
            blocks[id] =
                Block { pc, depth, instructions, ops: stack.ops, exit, exit_pc, is_cold: false };
        }
        Some(Body { blocks })
    }

    fn block_at(&self, pc: usize) -> BlockId {
        self.starts.partition_point(|&start| start < pc)
    }

    fn block(&self, id: BlockId, stack: &mut Stack) -> Exit {
        let end = self.starts.get(id + 1).copied().unwrap_or(self.procedure.instructions.end);
        for pc in self.starts[id]..end {
            stack.site = Site { pc: pc as u32, call: 0 };
            if let Some(exit) = self.exit(pc, stack) {
                return exit;
            }
            self.instruction(pc, stack);
        }
        Exit::Jump(id + 1)
    }

    fn exit(&self, pc: usize, stack: &mut Stack) -> Option<Exit> {
        let instructions = self.program.file.instructions();
        let target = |pc: usize| self.block_at(instructions[pc].target().unwrap_or(pc));
        Some(match instructions[pc].opcode() {
            Opcode::Jmp => Exit::Jump(target(pc)),
            Opcode::JmpNot => {
                let test = match stack.pop_entry() {
                    Entry::Test(test) => test,
                    other => Test {
                        relation: Relation::NotEqual,
                        a: stack.operand(other),
                        b: Operand::Constant(0),
                    },
                };
                Exit::Branch(test, [self.block_at(pc + 1), target(pc)])
            }
            Opcode::JmpIndexed => Exit::Switch {
                value: stack.pop(),
                low: self.program.constant(instructions[pc].first()),
                targets: self.program.file.successors(pc).map(target).collect(),
            },
            Opcode::ReturnProc => Exit::Return(Operand::Constant(0)),
            Opcode::ReturnValue => Exit::Return(stack.pop()),
            Opcode::EndOfCode => Exit::End(stack.site),
            Opcode::Halt => {
                service(stack, Opcode::Halt);
                Exit::End(stack.site)
            }
            _ => return None,
        })
    }

    fn instruction(&self, pc: usize, stack: &mut Stack) {
        use Opcode::*;
        let (instruction, word) = (&self.program.file.instructions()[pc], self.program.file.word());
        let constant = |index| self.program.constant(index);
        match instruction.opcode() {
            PushValVarLocal | PushValVarMain | PushValVarGlobal => {
                stack.push(Operand::Variable(self.variable(instruction)))
            }
            PushAdrVarLocal | PushAdrVarMain | PushAdrVarGlobal => {
                stack.push(Operand::Address(self.variable(instruction)))
            }
            PushConst => stack.push(Operand::Constant(constant(instruction.first()))),
            PushResult => {
                let result = stack.result();
                stack.push(result);
            }
            Pop => _ = stack.pop_entry(),
            Dup => stack.duplicate(),
            Exchange => {
                let [a, b] = stack.pop_pair().map(|operand| stack.independent(operand));
                stack.push(b);
                stack.push(a);
            }
            Swap => {
                let place = stack.pop_place();
                let value = place.variable().unwrap_or_else(|| stack.compute(Action::Load(place)));
                stack.push(value);
            }
            StoreVal => {
                let value = stack.pop();
                store(stack, value);
            }
            AddAddr => stack.add_to_address(word),
            Add if !self.traps && stack.adds_to_address() => stack.add_to_address(word),
            Mul if stack.scale(self.traps_at(pc), word) => {}
            Add => self.binary(stack, Operator::Add),
            Sub => self.binary(stack, Operator::Subtract),
            Mul => {
                let operands = stack.pop_pair();
                self.arithmetic(stack, Operator::Multiply, operands, self.traps_at(pc));
            }
            Div => self.binary(stack, Operator::Divide),
            Mod => self.binary(stack, Operator::Remainder),
            VzMinus => {
                let (a, traps) = (stack.pop(), self.traps_at(pc));
                self.arithmetic(stack, Operator::Subtract, [Operand::Constant(0), a], traps);
            }
            opcode @ (Odd | LowByte) => {
                let (a, mask) = (stack.pop(), if opcode == Odd { 1 } else { 0xFF });
                self.arithmetic(stack, Operator::And, [a, Operand::Constant(mask)], false);
            }
            CheckIndex => stack.check_index(
                constant(instruction.first()),
                constant(instruction.second()),
                word,
            ),
            CheckPointer => {
                let pointer = stack.pop();
                stack.emit(Action::CheckPointer(pointer));
                stack.push(pointer);
            }
            Copy => {
                let (from, to) = (stack.pop_place(), stack.pop_place());
                stack.read_variables();
                stack.emit(Action::Copy { to, from, bytes: instruction.first() as usize });
            }
            Clear => {
                let place = stack.pop_place();
                stack.read_variables();
                stack.emit(Action::Clear(place, instruction.first() as usize));
            }
            Call => self.call(stack, instruction.first() as usize),
            EntryProc | EntryProcWide => {}
            opcode => match Relation::of(opcode) {
                Some(relation) => {
                    let [a, b] = stack.pop_pair();
                    stack.entries.push(Entry::Test(Test { relation, a, b }));
                }
                None => service(stack, opcode),
            },
        }
    }

    fn variable(&self, instruction: &Instruction) -> Variable {
        let (owner, displacement) = instruction.variable(self.procedure.number).unwrap_or_default();
        let frame = match owner {
            0 => Frame::Main,
            own if own == self.procedure.number => Frame::Own(0),
            outer => Frame::Outer(outer as u32),
        };
        Variable { frame, displacement }
    }

    fn traps_at(&self, pc: usize) -> bool {
        self.traps && !self.program.is_meant_to_wrap(pc)
    }

    fn binary(&self, stack: &mut Stack, operator: Operator) {
        let operands = stack.pop_pair();
        self.arithmetic(stack, operator, operands, self.traps && operator != Operator::Remainder);
    }

    fn arithmetic(&self, stack: &mut Stack, operator: Operator, [a, b]: [Operand; 2], traps: bool) {
        let folded = match (a, b) {
            (Operand::Constant(a), Operand::Constant(b)) => {
                operator.apply(a, b, self.program.file.word(), traps).ok()
            }
            _ => None,
        };
        let result = folded.map_or_else(
            || stack.compute(Action::Arithmetic { operator, a, b, traps }),
            Operand::Constant,
        );
        stack.push(result);
    }

    fn call(&self, stack: &mut Stack, callee: usize) {
        let depth = stack.entries.len();
        let first = depth - self.program.procedures[callee].argument_words;
        // The call itself reads its arguments, and only pops follow it.
        stack.settle(|depth, operand| match operand {
            Operand::Constant(_) | Operand::Address(_) => depth >= first || !self.settles_at_calls,
            Operand::Variable(_) => depth >= first,
            _ => false,
        });
        let arguments = (first..depth).map(|depth| stack.operand(stack.entries[depth])).collect();
        stack.emit(Action::Call { callee, depth, arguments });
    }
}

/// Stores at the address on top of the stack.
fn store(stack: &mut Stack, value: Operand) {
    let place = stack.pop_place();
    stack.read_variables();
    match place.variable() {
        Some(variable) => stack.assign(variable, value),
        None => stack.emit(Action::Store(place, value)),
    }
}

fn service(stack: &mut Stack, opcode: Opcode) {
    let mut operands = [Operand::Constant(0); 2];
    if opcode == Opcode::GetVal {
        let number = stack.compute(Action::Service(operands));
        return store(stack, number);
    }
    operands[..opcode.pops()].iter_mut().rev().for_each(|operand| *operand = stack.pop());
    stack.read_variables();
    stack.emit(Action::Service(operands));
    if opcode.pushes() > 0 {
        let result = stack.result();
        stack.push(result);
    }
}
