//! Lowering: from a procedure's stack code to blocks of three-address code.

use pl0_format::{Instruction, Opcode, Procedure};

use super::stack::{Entry, Stack};
use super::{Action, Block, BlockId, Body, Frame, FrameSlot, IrOperand, Site, Terminator, Test};
use crate::Program;
use crate::arithmetic::{Operator, Relation};

/// The blocks are in the order of the file. One that nothing reaches is empty.
pub(crate) fn lower(program: &Program, number: usize, traps: bool) -> Body {
    let lowering = Lowering::new(program, number, traps);
    // In `x := c ? a : b` the address of x waits on the stack across branches. If that address is
    // not spilled, x can stay in a register. This fails only if two paths bring different entries.
    lowering.body(true).or_else(|| lowering.body(false)).expect("paths agree on a spilled stack")
}

/// As `lower`, but the whole operand stack is in memory at the start of each block and at each
/// call. The stepper keeps it there too, so it can take over at any block.
pub(crate) fn lower_spilled(program: &Program, number: usize, traps: bool) -> Body {
    let lowering = Lowering { spills_at_calls: true, ..Lowering::new(program, number, traps) };
    lowering.body(false).expect("paths agree on a spilled stack")
}

struct Lowering<'a> {
    program: &'a Program,
    procedure: &'a Procedure,
    traps: bool,
    spills_at_calls: bool,
    starts: Vec<usize>,
}

impl<'a> Lowering<'a> {
    fn new(program: &'a Program, number: usize, traps: bool) -> Self {
        let procedure = &program.procedures[number];
        let starts = program.file.block_starts(procedure, |pc| {
            program.opcode_at(pc).is_jump() || program.opcode_at(pc) == Opcode::JmpIndexed
        });
        Self { program, procedure, traps, spills_at_calls: false, starts }
    }

    fn body(&self, addresses_can_wait: bool) -> Option<Body> {
        let unreached = |&pc: &usize| Block {
            pc,
            ..Block::new(Vec::new(), Terminator::Return(IrOperand::Constant(0)))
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
            let terminator = self.block(id, &mut stack);
            if !terminator.targets().is_empty() {
                stack.spill(|_, operand| {
                    addresses_can_wait && matches!(operand, IrOperand::Address(_))
                });
            }
            pending
                .extend(terminator.targets().iter().map(|&target| (target, stack.entries.clone())));
            // After `jmpIndexed`, the stepper also executes one jump of the table.
            let pc = self.starts[id];
            let is_switch = matches!(terminator, Terminator::Switch { .. });
            let instructions = stack.site.pc as usize + 1 - pc + usize::from(is_switch);
            let terminator_pc =
                if matches!(terminator, Terminator::Jump(_)) { 0 } else { stack.site.pc };
            blocks[id] = Block {
                pc,
                depth,
                instructions,
                ops: stack.ops,
                terminator,
                terminator_pc,
                is_cold: false,
            };
        }
        Some(Body { blocks })
    }

    fn block_at(&self, pc: usize) -> BlockId {
        self.starts.partition_point(|&start| start < pc)
    }

    fn block(&self, id: BlockId, stack: &mut Stack) -> Terminator {
        let end = self.starts.get(id + 1).copied().unwrap_or(self.procedure.instructions.end);
        for pc in self.starts[id]..end {
            stack.site = Site { pc: pc as u32, call: 0 };
            if let Some(terminator) = self.terminator(pc, stack) {
                return terminator;
            }
            self.instruction(pc, stack);
        }
        Terminator::Jump(id + 1)
    }

    fn terminator(&self, pc: usize, stack: &mut Stack) -> Option<Terminator> {
        let instructions = self.program.file.instructions();
        let target = |pc: usize| self.block_at(instructions[pc].target().unwrap_or(pc));
        Some(match instructions[pc].opcode() {
            Opcode::Jmp => Terminator::Jump(target(pc)),
            Opcode::JmpNot => {
                let test = match stack.pop_entry() {
                    Entry::Test(test) => test,
                    other => Test::is_not_zero(stack.operand(other)),
                };
                Terminator::Branch(test, [self.block_at(pc + 1), target(pc)])
            }
            Opcode::JmpIndexed => Terminator::Switch {
                value: stack.pop(),
                low: self.program.constant(instructions[pc].first()),
                targets: self.program.file.successors(pc).map(target).collect(),
            },
            Opcode::ReturnProc => Terminator::Return(IrOperand::Constant(0)),
            Opcode::ReturnValue => Terminator::Return(stack.pop()),
            Opcode::EndOfCode => Terminator::End(stack.site),
            Opcode::Halt => {
                service(stack, Opcode::Halt);
                Terminator::End(stack.site)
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
                stack.push(IrOperand::Variable(self.variable(instruction)))
            }
            PushAdrVarLocal | PushAdrVarMain | PushAdrVarGlobal => {
                stack.push(IrOperand::Address(self.variable(instruction)))
            }
            PushConst => stack.push(IrOperand::Constant(constant(instruction.first()))),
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
                let lvalue = stack.pop_lvalue();
                let value =
                    lvalue.variable().unwrap_or_else(|| stack.compute(Action::Load(lvalue)));
                stack.push(value);
            }
            StoreVal => {
                let value = stack.pop();
                store(stack, value);
            }
            AddAddr => stack.add_to_address(word),
            Add if !self.traps && stack.adds_to_address() => stack.add_to_address(word),
            Mul if stack.scale(self.traps_at(pc), word) => {}
            Add => self.binary(stack, Operator::Add, self.traps),
            Sub => self.binary(stack, Operator::Subtract, self.traps),
            Mul => self.binary(stack, Operator::Multiply, self.traps_at(pc)),
            Div => self.binary(stack, Operator::Divide, self.traps),
            Mod => self.binary(stack, Operator::Remainder, false),
            VzMinus => {
                let (a, traps) = (stack.pop(), self.traps_at(pc));
                self.arithmetic(stack, Operator::Subtract, [IrOperand::Constant(0), a], traps);
            }
            opcode @ (Odd | LowByte) => {
                let (a, mask) = (stack.pop(), if opcode == Odd { 1 } else { 0xFF });
                self.arithmetic(stack, Operator::And, [a, IrOperand::Constant(mask)], false);
            }
            CheckIndex => {
                let (low, high) = (constant(instruction.first()), constant(instruction.second()));
                stack.check_index(low, high, word);
            }
            CheckPointer => {
                let pointer = stack.pop();
                stack.emit(Action::CheckPointer(pointer));
                stack.push(pointer);
            }
            Copy => {
                let (from, to) = (stack.pop_lvalue(), stack.pop_lvalue());
                stack.read_variables();
                stack.emit(Action::Copy { to, from, bytes: instruction.first() as usize });
            }
            Clear => {
                let lvalue = stack.pop_lvalue();
                stack.read_variables();
                stack.emit(Action::Clear(lvalue, instruction.first() as usize));
            }
            Call => self.call(stack, instruction.first() as usize),
            EntryProc | EntryProcWide => {}
            opcode if let Some(relation) = Relation::of(opcode) => {
                let [a, b] = stack.pop_pair();
                stack.entries.push(Entry::Test(Test { relation, a, b }));
            }
            // A service must not touch variables: the JIT keeps them in registers across it.
            opcode @ (GetVal | PutVal | PrintVal | PutString | PrintString | New | Dispose
            | PrintByte | PrintWide | Pad | GetByte | GetChar | SkipLine) => service(stack, opcode),
            opcode => unreachable!("the lowering lacks {}", opcode.name()),
        }
    }

    fn variable(&self, instruction: &Instruction) -> FrameSlot {
        let (owner, displacement) = instruction.variable(self.procedure.number).unwrap_or_default();
        let frame = match owner {
            0 => Frame::Main,
            own if own == self.procedure.number => Frame::Own(0),
            outer => Frame::Outer(outer as u32),
        };
        FrameSlot { frame, displacement }
    }

    fn traps_at(&self, pc: usize) -> bool {
        self.traps && !self.program.is_meant_to_wrap(pc)
    }

    fn binary(&self, stack: &mut Stack, operator: Operator, traps: bool) {
        let operands = stack.pop_pair();
        self.arithmetic(stack, operator, operands, traps);
    }

    fn arithmetic(
        &self,
        stack: &mut Stack,
        operator: Operator,
        [a, b]: [IrOperand; 2],
        traps: bool,
    ) {
        let folded = match (a, b) {
            (IrOperand::Constant(a), IrOperand::Constant(b)) => {
                operator.apply(a, b, self.program.file.word(), traps).ok()
            }
            _ => None,
        };
        let result = folded.map_or_else(
            || stack.compute(Action::Arithmetic { operator, a, b, traps }),
            IrOperand::Constant,
        );
        stack.push(result);
    }

    fn call(&self, stack: &mut Stack, callee: usize) {
        let depth = stack.entries.len();
        let first = depth - self.program.procedures[callee].argument_words;
        // The call itself reads its arguments, and only pops follow it.
        stack.spill(|depth, operand| match operand {
            IrOperand::Constant(_) | IrOperand::Address(_) => {
                depth >= first || !self.spills_at_calls
            }
            IrOperand::Variable(_) => depth >= first,
            _ => false,
        });
        let arguments = (first..depth).map(|depth| stack.operand(stack.entries[depth])).collect();
        stack.emit(Action::Call { callee, depth, arguments });
    }
}

/// Stores at the address on top of the stack.
fn store(stack: &mut Stack, value: IrOperand) {
    let lvalue = stack.pop_lvalue();
    stack.read_variables();
    match lvalue.variable() {
        Some(variable) => stack.assign(variable, value),
        None => stack.emit(Action::Store(lvalue, value)),
    }
}

fn service(stack: &mut Stack, opcode: Opcode) {
    let mut operands = [IrOperand::Constant(0); 2];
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
