//! Translates a unit's blocks and their operands.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{
    self as clif, BlockArg, FuncRef, InstBuilder, MemFlagsData, SigRef, SourceLoc, Type, Value,
    ValueLabel,
};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::FunctionBuilder;
use rustc_hash::FxHashMap;

use super::shared::{Part, Shared};
use crate::ir::{
    Action, BlockId, Frame, FrameSlot, IrOperand, LValue, Op, Optimised, Site, Terminator,
};
use crate::jit::failure::{Check, FailureSite};
use crate::jit::flow::Flow;
use crate::jit::native::Links;
use crate::jit::unit::{Context, Unit};
use crate::memory::address_in;

/// A unit, and all that is needed to translate it.
#[derive(Clone, Copy)]
pub(in crate::jit) struct Job<'j> {
    pub(in crate::jit) context: Context<'j>,
    pub(in crate::jit) unit: &'j Unit,
    pub(in crate::jit) links: &'j Links,
    /// For each procedure, the address of its code, or 0 if it is not compiled yet.
    pub(in crate::jit) table: &'j [usize],
}

pub(super) struct Translation<'t> {
    pub(super) builder: FunctionBuilder<'t>,
    pub(super) context: Context<'t>,
    pub(super) unit: &'t Unit,
    pub(super) links: &'t Links,
    pub(super) table: &'t [usize],
    pub(super) itself: FuncRef,
    pub(super) failure_sites: Vec<FailureSite>,
    pub(super) first_failure_site: usize,
    pub(super) word: Type,
    /// The function's parameters: the frame's address, the budget of calls, and the arguments.
    pub(super) frame: Value,
    pub(super) budget: Value,
    pub(super) arguments: Vec<Value>,
    /// The addresses of the outer frames.
    pub(super) outer_frames: FxHashMap<u32, Value>,
    /// The block that hands the work back, if the unit cannot run.
    pub(super) decline: clif::Block,
    pub(super) signatures: FxHashMap<usize, SigRef>,
    /// The blocks that report a failure with no operand, with one, and with two.
    pub(super) failures: [Option<clif::Block>; 3],
    pub(super) blocks: Vec<clif::Block>,
    loop_depths: Vec<usize>,
    pub(super) shared: Shared,
    temps: Vec<Option<Value>>,
}

impl<'t> Translation<'t> {
    pub(super) fn new(
        mut builder: FunctionBuilder<'t>,
        Job { context, unit, links, table }: Job<'t>,
        itself: FuncRef,
        first_failure_site: usize,
    ) -> Self {
        let blocks: Vec<clif::Block> =
            unit.body.blocks.iter().map(|_| builder.create_block()).collect();
        builder.append_block_params_for_function_params(blocks[0]);
        builder.switch_to_block(blocks[0]);
        let parameters = builder.block_params(blocks[0]).to_vec();
        let flow = Flow::of(&unit.body);
        let decline = builder.create_block();
        Self {
            word: Type::int_with_byte_size(context.word().bytes() as u16).unwrap_or(I64),
            frame: parameters[0],
            budget: parameters[1],
            arguments: parameters[2..].to_vec(),
            loop_depths: flow.depths(),
            shared: Shared::new(unit, flow),
            outer_frames: FxHashMap::default(),
            signatures: FxHashMap::default(),
            temps: vec![None; unit.temps.count()],
            builder,
            context,
            unit,
            links,
            table,
            itself,
            failure_sites: Vec::new(),
            first_failure_site,
            decline,
            failures: [None; 3],
            blocks,
        }
    }

    pub(super) fn run(mut self, target: TargetFrontendConfig) -> Vec<FailureSite> {
        self.check_room_for_unit();
        self.find_frames();
        for (id, block) in self.unit.body.blocks.iter().enumerate() {
            if id > 0 {
                self.start_block(id);
            }
            self.ops(&block.ops[block.phis().len()..]);
            self.builder.set_srcloc(SourceLoc::new(block.terminator_pc));
            self.terminator(id, &block.terminator);
            self.shared.finish_block(self.builder.current_block());
        }
        self.builder.set_srcloc(SourceLoc::default());
        self.switch_to_cold(self.decline);
        self.hand_back();
        self.finish_failures();
        self.builder.seal_all_blocks();
        self.builder.finalize(target);
        self.failure_sites
    }

    /// No frame moves while the unit runs, so each outer one is looked up once.
    fn find_frames(&mut self) {
        let mut outers = Vec::new();
        let mut note = |operand| {
            if let IrOperand::Address(variable) = operand
                && let Frame::Outer(procedure) = variable.frame
            {
                outers.push(procedure);
            }
        };
        self.unit.body.blocks.iter().for_each(|block| block.visit(&mut note));
        outers.sort_unstable();
        outers.dedup();
        for procedure in outers {
            let frame = self.read_display(procedure as usize);
            let frame = self.builder.ins().uextend(I64, frame);
            self.outer_frames.insert(procedure, frame);
        }
    }

    fn start_block(&mut self, id: BlockId) {
        let (block, target) = (&self.unit.body.blocks[id], self.blocks[id]);
        self.builder.switch_to_block(target);
        if block.is_cold {
            self.builder.set_cold_block(target);
        }
        for (index, phi) in block.phis().iter().enumerate() {
            self.write(phi.to, self.builder.block_params(target)[index]);
        }
    }

    /// A block to jump to from block `from`, and the values of its phis. Cranelift has those as
    /// parameters, whose types the first jump decides.
    pub(super) fn edge(&mut self, from: BlockId, to: BlockId) -> (clif::Block, Vec<BlockArg>) {
        let (target, mut arguments) = (self.blocks[to], Vec::new());
        for input in self.unit.body.blocks[to].phis().iter().filter_map(|phi| phi.input_from(from))
        {
            let value = self.value_of(input);
            if self.builder.block_params(target).len() == arguments.len() {
                let kind = self.type_of(value);
                self.builder.func.dfg.append_block_param(target, kind);
            }
            arguments.push(value.into());
        }
        (target, arguments)
    }

    fn ops(&mut self, ops: &[Op]) {
        let mut nil_check = None;
        for (index, op) in ops.iter().enumerate() {
            self.builder.set_srcloc(SourceLoc::new(op.site.pc));
            // An access close to nil fails its address check, so that can be the nil check too.
            if let Action::CheckPointer(pointer) = op.action
                && let Some(next) = ops[index + 1..].iter().find(|next| !next.action.is_pure())
                && let Action::Optimised(Optimised::CheckAddress(lvalue, _)) = next.action
                && (lvalue.base, lvalue.index) == (pointer, None)
                && usize::try_from(lvalue.offset).is_ok_and(|offset| offset < self.links.bottom)
            {
                nil_check = Some(op.site);
            } else if let Action::Optimised(Optimised::CheckAddress(lvalue, bytes)) = op.action {
                self.check_address(lvalue, bytes, op.site, nil_check.take());
            } else if let Some(value) = self.vector_op(&op.action).or_else(|| self.op(op)) {
                self.write(op.to, value);
            }
        }
    }

    fn op(&mut self, op: &Op) -> Option<Value> {
        let site = op.site;
        match op.action {
            Action::Move(from) => return Some(self.value_of(from)),
            Action::Arithmetic { operator, a, b, traps } => {
                return Some(self.arithmetic(operator, a, b, traps, site));
            }
            Action::Compare(test) => {
                let holds = self.test(test);
                return Some(self.builder.ins().uextend(self.word, holds));
            }
            Action::AddressOf(lvalue) => return Some(self.address_of(lvalue)),
            Action::Copy { to, from, bytes } => self.copy(to, from, bytes),
            Action::Clear(lvalue, bytes) => self.clear(lvalue, bytes),
            Action::CheckIndex { index, low, high } => self.check_index(index, low, high, site),
            Action::CheckPointer(pointer) => {
                let pointer = self.read(pointer);
                self.fail_unless(pointer, Check::Pointer, site, &[]);
            }
            Action::Call { callee, depth, ref arguments } => {
                return Some(self.call(callee, depth, arguments, site));
            }
            Action::Service(operands) => return Some(self.service(operands, site)),
            Action::Optimised(ref optimised) => return self.optimised(optimised, site),
            Action::Load(_) | Action::Store(..) => unreachable!("each access has been lowered"),
        }
        None
    }

    fn optimised(&mut self, action: &Optimised, site: Site) -> Option<Value> {
        match *action {
            Optimised::Argument(later) => return Some(self.narrow(self.arguments[later])),
            Optimised::Select(test, choices) => {
                let holds = self.test(test);
                let [first, second] = choices.map(|choice| self.read(choice));
                return Some(self.builder.ins().select(holds, first, second));
            }
            Optimised::Unsigned { operator, a, b } => return Some(self.unsigned(operator, a, b)),
            Optimised::AtMost(a, b) => {
                let (a, b) = (self.read(a), self.read(b));
                let holds = self.builder.ins().icmp(IntCC::UnsignedLessThanOrEqual, a, b);
                return Some(self.builder.ins().uextend(self.word, holds));
            }
            Optimised::Origin(lvalue) => return Some(self.wide_address(lvalue)),
            Optimised::SafeLoad(lvalue, _) => return Some(self.load(self.word, lvalue)),
            Optimised::LoadLanes(lvalue) => return Some(self.load(self.vector(), lvalue)),
            Optimised::Lanes(first, step) => return Some(self.lanes(first, step)),
            Optimised::Lane(vector, lane) => {
                let vector = self.read_lanes(vector);
                return Some(self.builder.ins().extractlane(vector, lane as u8));
            }
            Optimised::SafeStore(lvalue, value) => {
                let value = self.read(value);
                self.store(lvalue, value);
            }
            Optimised::StoreLanes(lvalue, value) => {
                let value = self.read_lanes(value);
                self.store(lvalue, value);
            }
            Optimised::Require(address, bytes) => self.require(address, bytes),
            Optimised::TestsPassed => {}
            Optimised::CheckInterrupt { .. } => self.check_interrupt(site),
            Optimised::CheckRoom => self.check_room_for_call(site.call),
            Optimised::Enter => self.clear_frame(site.call),
            Optimised::Phi(_) | Optimised::CheckAddress(..) => {
                unreachable!("it is dealt with before")
            }
        }
        None
    }

    fn check_interrupt(&mut self, site: Site) {
        let (flag, flags) = (self.wide_constant(self.links.interrupt), MemFlagsData::trusted());
        let is_set = self.builder.ins().load(I8, flags, flag, 0);
        let is_clear = self.builder.ins().icmp_imm_u(IntCC::Equal, is_set, 0);
        self.fail_unless(is_clear, Check::Interrupt, site, &[]);
    }

    fn terminator(&mut self, id: BlockId, terminator: &Terminator) {
        match *terminator {
            Terminator::Jump(target) => {
                let (target, arguments) = self.edge(id, target);
                self.builder.ins().jump(target, &arguments);
            }
            Terminator::Branch(test, [then, otherwise]) => {
                // The target that stays in a loop is laid out next, unless it is the back edge.
                let nearness = |target: BlockId| {
                    (!self.unit.body.blocks[target].is_cold, target > id, self.loop_depths[target])
                };
                let then_is_next = nearness(then) >= nearness(otherwise);
                let (test, targets) = if then_is_next {
                    (test.negated(), [otherwise, then])
                } else {
                    (test, [then, otherwise])
                };
                let goes_far = self.test(test);
                let [far, near] = targets.map(|target| self.edge(id, target));
                self.builder.ins().brif(goes_far, far.0, &far.1, near.0, &near.1);
            }
            Terminator::Switch { value, low, ref targets } => self.switch(id, value, low, targets),
            Terminator::Return(_) if self.unit.resumes_at.is_some() => {
                let main = &self.context.program.procedures[0];
                self.fail(Check::End, Site { pc: main.instructions.end as u32 - 1, call: 0 }, &[]);
            }
            Terminator::Return(value) => {
                let result = self.read_wide(value);
                self.builder.ins().return_(&[result]);
            }
            Terminator::End(site) => self.fail(Check::End, site, &[]),
            Terminator::Leave(pc) => self.leave(pc),
        }
    }

    pub(super) fn leave(&mut self, pc: usize) {
        let pc = self.wide_constant(pc);
        self.builder.ins().return_(&[pc]);
    }

    /// A word, a vector, or the 64 bits of an `Origin`.
    pub(super) fn value_of(&mut self, operand: IrOperand) -> Value {
        match operand {
            IrOperand::Constant(value) => self.constant(value),
            IrOperand::Temp(temp) => {
                self.temps[temp as usize].expect("a temp's block dominates its uses")
            }
            IrOperand::Address(FrameSlot { frame: Frame::Main, displacement }) => {
                self.constant(self.links.bottom as i64 + i64::from(displacement))
            }
            IrOperand::Address(_) => {
                let address = self.wide_address(LValue::at(operand));
                self.narrow(address)
            }
            IrOperand::Variable(_) | IrOperand::Stack(_) => unreachable!("the unit is in SSA form"),
        }
    }

    pub(super) fn is_vector(&self, operand: IrOperand) -> bool {
        matches!(operand, IrOperand::Temp(temp) if self.temps[temp as usize].is_some_and(|value| self.type_of(value).is_vector()))
    }

    pub(super) fn read(&mut self, operand: IrOperand) -> Value {
        let value = self.value_of(operand);
        self.narrow(value)
    }

    fn write(&mut self, to: Option<IrOperand>, value: Value) {
        if let Some(IrOperand::Temp(temp)) = to {
            self.temps[temp as usize] = Some(value);
            self.builder.set_val_label(value, ValueLabel::from_u32(temp));
        }
    }

    pub(super) fn type_of(&self, value: Value) -> Type {
        self.builder.func.dfg.value_type(value)
    }

    pub(super) fn constant(&mut self, value: i64) -> Value {
        let bits = address_in(value, self.context.word());
        self.builder.ins().iconst(self.word, bits as i64)
    }

    pub(super) fn wide_constant(&mut self, value: usize) -> Value {
        self.builder.ins().iconst(I64, value as i64)
    }

    pub(super) fn read_wide(&mut self, operand: IrOperand) -> Value {
        let value = self.value_of(operand);
        if self.type_of(value) == I64 {
            return value;
        } else if let IrOperand::Constant(constant) = operand {
            return self.wide_constant(address_in(constant, self.context.word()) as usize);
        }
        self.share(Part::Wide, operand, |this| {
            let value = this.value_of(operand);
            this.widen(value)
        })
    }

    /// Returns a part of an operand, which `build` computes if it is not available yet. The code
    /// from `build` must be able to run anywhere, and read only the operand and the prologue.
    pub(super) fn share(
        &mut self,
        part: Part,
        operand: IrOperand,
        build: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        // A rare path does not come before the rest of its block.
        let is_usual = |&block: &clif::Block| !self.builder.func.layout.is_cold(block);
        let block = match self.builder.current_block() {
            Some(block) if is_usual(&block) && !self.shared.is_hoisting => block,
            _ => return build(self),
        };
        let home = match self.shared.find(part, operand) {
            Ok(value) => return value,
            Err(home) => home,
        };
        let last = self.builder.func.layout.last_inst(block);
        self.shared.is_hoisting = home.before_loop.is_some();
        let value = build(self);
        self.shared.is_hoisting = false;
        let layout = &mut self.builder.func.layout;
        if let Some(terminator) = home.before_loop.and_then(|before| layout.last_inst(before)) {
            while let Some(new) =
                last.map_or(layout.first_inst(block), |last| layout.next_inst(last))
            {
                layout.remove_inst(new);
                layout.insert_inst(new, terminator);
            }
        }
        self.shared.keep(part, operand, &home, value);
        value
    }

    pub(super) fn widen(&mut self, value: Value) -> Value {
        if self.type_of(value) == I64 { value } else { self.builder.ins().uextend(I64, value) }
    }

    pub(super) fn narrow(&mut self, value: Value) -> Value {
        if self.type_of(value) == self.word {
            value
        } else {
            self.builder.ins().ireduce(self.word, value)
        }
    }

    pub(super) fn plus(&mut self, value: Value, bytes: i64) -> Value {
        if bytes == 0 { value } else { self.builder.ins().iadd_imm_s(value, bytes) }
    }

    pub(super) fn compare_with(&mut self, condition: IntCC, value: Value, constant: i64) -> Value {
        let constant = self.constant(constant);
        self.builder.ins().icmp(condition, value, constant)
    }
}
