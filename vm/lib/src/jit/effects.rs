//! What each procedure may read and write, and which variables can be reached by other means than
//! their name. That decides what may stay in a register, and across which calls.

use petgraph::algo::kosaraju_scc;
use pl0_format::{Opcode, Procedure};
use rustc_hash::FxHashMap;

use crate::Program;
use crate::ir::{self, Action, Body, Frame, Op, Operand, Place, Variable};

/// A variable of the program: its procedure's number and its displacement.
pub(super) type Declared = (usize, i32);

/// What a call may do, through all that it calls. Variables and frames share the bits of a set when
/// there are many, which errs on the safe side.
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
        let is_pointer = |place: Place| !matches!(place.base, Operand::Address(_));
        let opcode = || program.file.instructions()[op.site.pc as usize].opcode();
        Self {
            reads_through_pointers: op.action.source().is_some_and(is_pointer),
            writes_through_pointers: op.action.destination().is_some_and(is_pointer),
            allocates: matches!(op.action, Action::Service(_)) && opcode() == Opcode::New,
            ..Self::default()
        }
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
    /// Its address is stored or passed on: anywhere, and by another procedure than its own.
    pub(super) is_exposed: bool,
    pub(super) is_exposed_by_others: bool,
    /// Something is added to its address.
    is_aggregate: bool,
}

pub(super) struct Analysis {
    pub(super) effects: Vec<Effects>,
    /// For each procedure, whether all its variables must stay in memory.
    pub(super) is_pinned: Vec<bool>,
    /// For each procedure, whether it can come to call itself.
    pub(super) is_recursive: Vec<bool>,
    usages: FxHashMap<Declared, Usage>,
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
            usages: FxHashMap::default(),
            shared_variables: 0,
            computes_pointers: false,
        };
        for (procedure, &can_be_lowered) in program.procedures.iter().zip(program.can_be_lowered())
        {
            if can_be_lowered {
                analysis.scan(
                    program,
                    procedure.number,
                    &ir::lower(program, procedure.number, false),
                );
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

    pub(super) fn usage(&self, variable: Declared) -> Usage {
        self.usages.get(&variable).copied().unwrap_or_default()
    }

    fn scan(&mut self, program: &Program, number: usize, body: &Body) {
        // Lowering drops a variable that is pushed in vain, such as an argument that the callee never
        // reads. But the stepper looks up its frame all the same.
        let instructions = program.procedures[number].instructions.clone();
        for instruction in &program.file.instructions()[instructions] {
            if let Some((owner @ 1.., _)) = instruction.variable(number)
                && owner != number
            {
                self.effects[number].frames |= frame_bit(owner);
            }
        }
        let word = program.file.word().bytes() as i32;
        for block in &body.blocks {
            block.visit(|operand| {
                if let Operand::Variable(variable) | Operand::Address(variable) = operand {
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
        if let Some(Operand::Variable(variable) | Operand::Address(variable)) =
            op.action.destination().map(|place| place.base).or(op.to)
        {
            self.effects[number].writes |= self.bit_of(number, word, variable);
        }
        let (place, summands) = match op.action {
            Action::AddressOf(place) => (Some(place), None),
            Action::Arithmetic { a, b, .. } => (None, Some([a, b])),
            ref action => (action.source().or(action.destination()), None),
        };
        for operand in
            place.map(|place| place.base).into_iter().chain(summands.into_iter().flatten())
        {
            if let Operand::Address(variable) = operand {
                self.usage_in(number, word, variable).is_aggregate = true;
            }
        }
        self.computes_pointers |= place.is_some_and(|place| match place.base {
            Operand::Address(_) => false,
            base => !matches!(base, Operand::Variable(_)) || place != Place::at(base),
        });
    }

    /// A call's own variables are nothing to its callers.
    fn bit_of(&mut self, number: usize, word: i32, variable: Variable) -> u128 {
        let bit = self.usage_in(number, word, variable).bit;
        if variable.frame == Frame::Own(0) { 0 } else { bit }
    }

    fn usage_in(&mut self, number: usize, word: i32, variable: Variable) -> &mut Usage {
        let owner = match variable.frame {
            Frame::Main => 0,
            Frame::Own(_) => number,
            Frame::Outer(outer) => outer as usize,
        };
        // Variables that overlap cannot each have a register.
        self.is_pinned[owner] |= variable.displacement % word != 0;
        let usage = self.usages.entry((owner, variable.displacement)).or_default();
        if owner != number && usage.bit == 0 {
            usage.bit = 1 << (self.shared_variables % 128);
            self.shared_variables += 1;
        }
        usage
    }

    /// A procedure that cannot be lowered may do anything with the frames that it names, and may look at the
    /// arguments of its calls after they return.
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
        let graph = program.call_graph();
        // Each group of procedures that call one another comes after all that it calls.
        for group in kosaraju_scc(&graph) {
            let reached = group.iter().flat_map(|&member| graph.neighbors(member).chain([member]));
            let effects = reached
                .map(|node| self.effects[node.index()])
                .fold(Effects::default(), Effects::and);
            for &member in &group {
                self.effects[member.index()] = effects;
                self.is_recursive[member.index()] =
                    group.len() > 1 || graph.contains_edge(member, member);
            }
        }
    }
}
