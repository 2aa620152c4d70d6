//! Side-effect and escape analysis: what each procedure may read and write, and which variables a
//! pointer may reach. That decides what may stay in a register, and across which calls.

use petgraph::algo::kosaraju_scc;
use pl0_format::{CallGraph, Opcode, Procedure};
use rustc_hash::FxHashMap;

use crate::Program;
use crate::ir::{self, Action, Frame, FrameSlot, IrOperand, LValue, Op};

/// A variable of the program: its procedure's number and its displacement.
pub(super) type VariableId = (usize, i32);

/// What a call may do, including all that it calls. The sets are bit sets. If there are many
/// variables or frames, some share a bit, which is imprecise but safe.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effects {
    pub(super) reads: u128,
    pub(super) writes: u128,
    /// The other procedures whose variables it uses.
    pub(super) frames: u128,
    pub(super) reads_through_pointers: bool,
    pub(super) writes_through_pointers: bool,
    pub(super) allocates: bool,
}

impl Effects {
    const ANYTHING: Self = Self {
        reads: !0,
        writes: !0,
        frames: !0,
        reads_through_pointers: true,
        writes_through_pointers: true,
        allocates: true,
    };

    fn and(self, other: Self) -> Self {
        Self {
            reads: self.reads | other.reads,
            writes: self.writes | other.writes,
            frames: self.frames | other.frames,
            reads_through_pointers: self.reads_through_pointers || other.reads_through_pointers,
            writes_through_pointers: self.writes_through_pointers || other.writes_through_pointers,
            allocates: self.allocates || other.allocates,
        }
    }

    pub(super) fn uses_frame_of(&self, procedure: usize) -> bool {
        self.frames & frame_bit(procedure) != 0
    }

    /// What one operation does through pointers and to the heap.
    pub(super) fn of_op(program: &Program, op: &Op) -> Self {
        let is_pointer = |lvalue: LValue| !matches!(lvalue.base, IrOperand::Address(_));

        Self {
            reads_through_pointers: op.action.source().is_some_and(is_pointer),
            writes_through_pointers: op.action.destination().is_some_and(is_pointer),
            allocates: matches!(op.action, Action::Service(_))
                && may_allocate(program.opcode_at(op.site.pc as usize)),
            ..Self::default()
        }
    }
}

/// Whether a service may take memory from the heap. That is the only effect that a service may have
/// on memory, because variables stay in registers across it.
fn may_allocate(service: Opcode) -> bool {
    match service {
        Opcode::New => true,
        Opcode::Dispose | Opcode::Halt => false,
        _ if service.reads_input() || service.prints() => false,
        _ => unreachable!("the effects lack {}", service.name()),
    }
}

fn frame_bit(procedure: usize) -> u128 {
    1 << (procedure % 128)
}

/// How a variable is used, in the whole program.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    /// Its bit in [`Effects`], if other procedures than its own name it.
    pub(super) bit: u128,
    /// Its address escapes (it is stored or passed on): anywhere, and outside its own procedure.
    pub(super) is_exposed: bool,
    pub(super) is_exposed_by_others: bool,
    /// Something is added to its address.
    is_aggregate: bool,
}

#[derive(Default)]
pub(super) struct Analysis {
    pub(super) effects: Vec<Effects>,
    /// For each procedure, whether all its variables must stay in memory.
    pub(super) is_pinned: Vec<bool>,
    /// For each procedure, whether it can come to call itself.
    pub(super) is_recursive: Vec<bool>,
    usages: FxHashMap<VariableId, Usage>,
    shared_variables: u32,
    /// Some access goes through an address that has been computed from a pointer.
    computes_pointers: bool,
}

impl Analysis {
    pub(super) fn of(program: &Program) -> Self {
        let count = program.procedures.len();
        let mut analysis = Self {
            effects: vec![Effects::default(); count],
            is_pinned: vec![false; count],
            is_recursive: vec![false; count],
            ..Self::default()
        };
        for procedure in program.procedures.iter() {
            if program.can_be_lowered()[procedure.number] {
                analysis.scan(program, procedure.number);
            } else {
                analysis.assume_the_worst(program, procedure);
            }
        }
        if program.file.version() == 0 {
            analysis.pin_frames_with_arrays();
        }
        analysis.add_callees(program);
        analysis
    }

    pub(super) fn usage(&self, variable: VariableId) -> Usage {
        self.usages.get(&variable).copied().unwrap_or_default()
    }

    fn scan(&mut self, program: &Program, number: usize) {
        // Lowering drops a variable whose value is never used, such as an argument that the callee
        // never reads. But the stepper still looks up its frame.
        let instructions = program.procedures[number].instructions.clone();
        for instruction in &program.file.instructions()[instructions] {
            if let Some((owner @ 1.., _)) = instruction.variable(number)
                && owner != number
            {
                self.effects[number].frames |= frame_bit(owner);
            }
        }
        let word = program.file.word().bytes() as i32;
        for block in &ir::lower(program, number, false).blocks {
            block.visit(|operand| {
                if let IrOperand::Variable(variable) | IrOperand::Address(variable) = operand {
                    self.effects[number].reads |= self.bit_of(number, word, variable);
                }
            });
            block.visit_exposed(|variable| {
                let usage = self.usage_in(number, word, variable);
                usage.is_exposed = true;
                usage.is_exposed_by_others |= variable.frame != Frame::Own(0);
            });
            block.ops.iter().for_each(|op| self.scan_op(program, number, op));
        }
    }

    fn scan_op(&mut self, program: &Program, number: usize, op: &Op) {
        let word = program.file.word().bytes() as i32;
        self.effects[number] = self.effects[number].and(Effects::of_op(program, op));
        if let Some(IrOperand::Variable(variable) | IrOperand::Address(variable)) =
            op.action.destination().map(|lvalue| lvalue.base).or(op.to)
        {
            self.effects[number].writes |= self.bit_of(number, word, variable);
        }
        let (lvalue, summands) = match op.action {
            Action::AddressOf(lvalue) => (Some(lvalue), None),
            Action::Arithmetic { a, b, .. } => (None, Some([a, b])),
            ref action => (action.accessed(), None),
        };
        for operand in
            lvalue.map(|lvalue| lvalue.base).into_iter().chain(summands.into_iter().flatten())
        {
            if let IrOperand::Address(variable) = operand {
                self.usage_in(number, word, variable).is_aggregate = true;
            }
        }
        self.computes_pointers |= lvalue.is_some_and(|lvalue| match lvalue.base {
            IrOperand::Address(_) => false,
            base => !matches!(base, IrOperand::Variable(_)) || lvalue != LValue::at(base),
        });
    }

    /// A call's own variables get no bit, because its callers cannot see them.
    fn bit_of(&mut self, number: usize, word: i32, variable: FrameSlot) -> u128 {
        let bit = self.usage_in(number, word, variable).bit;
        if variable.frame == Frame::Own(0) { 0 } else { bit }
    }

    fn usage_in(&mut self, number: usize, word: i32, variable: FrameSlot) -> &mut Usage {
        let owner = variable.frame.owner(|_| number);
        // Variables that overlap cannot each have a register.
        self.is_pinned[owner] |= variable.displacement % word != 0;
        let usage = self.usages.entry((owner, variable.displacement)).or_default();
        if owner != number && usage.bit == 0 {
            usage.bit = 1 << (self.shared_variables % 128);
            self.shared_variables += 1;
        }
        usage
    }

    /// A procedure that cannot be lowered may do anything with the frames that it names. It may
    /// also look at the arguments of its calls after they return.
    fn assume_the_worst(&mut self, program: &Program, procedure: &Procedure) {
        self.effects[procedure.number] = Effects::ANYTHING;
        self.computes_pointers = true;
        for instruction in &program.file.instructions()[procedure.instructions.clone()] {
            let callee =
                (instruction.opcode() == Opcode::Call).then(|| instruction.first() as usize);
            let callee = callee.filter(|&callee| program.procedures[callee].argument_words > 0);
            if let Some(owner) =
                callee.or(instruction.variable(procedure.number).map(|(owner, _)| owner))
            {
                self.is_pinned[owner] = true;
            }
        }
    }

    /// Version 0 does not say where an array ends, and programs for the course's VM do run over
    /// into the next variable. In version 1 that is a stray pointer, whose effect is unspecified.
    fn pin_frames_with_arrays(&mut self) {
        for (&(owner, _), usage) in &self.usages {
            self.is_pinned[owner] |=
                usage.is_aggregate || (usage.is_exposed && self.computes_pointers);
        }
    }

    fn add_callees(&mut self, program: &Program) {
        let graph = CallGraph::of(&program.file).graph;
        // The groups are strongly connected components. Each follows all the groups that it calls.
        for group in kosaraju_scc(&graph) {
            let reached = group.iter().flat_map(|&member| graph.neighbors(member).chain([member]));
            let effects = reached.map(|node| self.effects[node.index()]);
            let effects = effects.fold(Effects::default(), Effects::and);
            for &member in &group {
                self.effects[member.index()] = effects;
                self.is_recursive[member.index()] =
                    group.len() > 1 || graph.contains_edge(member, member);
            }
        }
    }
}
