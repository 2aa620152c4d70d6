//! Translates a unit's blocks, and provides what the operations share: operands, and failure.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{
    self as clif, FuncRef, InstBuilder, MemFlagsData, SigRef, Type, Value,
};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FunctionBuilder, Variable as Register};
use rustc_hash::FxHashMap;

use crate::ir::{Action, BlockId, Exit, Frame, Op, Operand, Optimised, Site};
use crate::jit::failure::{Check, FailureSite};
use crate::jit::loops;
use crate::jit::native::{Helper, Links};
use crate::jit::unit::{Context, Unit};

pub(super) struct Translation<'t> {
    pub(super) builder: FunctionBuilder<'t>,
    pub(super) context: Context<'t>,
    pub(super) unit: &'t Unit,
    pub(super) links: &'t Links,
    pub(super) table: &'t [usize],
    pub(super) itself: FuncRef,
    failure_sites: Vec<FailureSite>,
    first_failure_site: usize,
    pub(super) word: Type,
    /// The function's parameters: the frame's address, the budget of calls, and the arguments.
    pub(super) frame: Value,
    pub(super) budget: Value,
    pub(super) arguments: Vec<Value>,
    /// The host address of the program's address 0, and the addresses of the outer frames.
    pub(super) memory: Value,
    /// See [`hidden_one`](Self::hidden_one). Only a unit with loops has it.
    pub(super) one: Option<Value>,
    pub(super) outer_frames: FxHashMap<u32, Value>,
    /// Where it goes if it cannot run.
    pub(super) decline: clif::Block,
    pub(super) signatures: FxHashMap<usize, SigRef>,
    /// Where every failure ends, with its site's number and two operands.
    failure: clif::Block,
    pub(super) blocks: Vec<clif::Block>,
    loop_depths: Vec<usize>,
    registers: FxHashMap<u32, Register>,
    temps: FxHashMap<u32, Value>,
}

impl<'t> Translation<'t> {
    pub(super) fn new(
        mut builder: FunctionBuilder<'t>,
        context: Context<'t>,
        unit: &'t Unit,
        links: &'t Links,
        table: &'t [usize],
        itself: FuncRef,
        first_failure_site: usize,
    ) -> Self {
        let blocks: Vec<clif::Block> =
            unit.body.blocks.iter().map(|_| builder.create_block()).collect();
        builder.append_block_params_for_function_params(blocks[0]);
        builder.switch_to_block(blocks[0]);
        let parameters = builder.block_params(blocks[0]).to_vec();
        let [decline, failure] = [(); 2].map(|()| builder.create_block());
        let memory = builder.ins().iconst(I64, links.memory as i64);
        Self {
            word: Type::int_with_byte_size(context.program.file.word().bytes() as u16)
                .unwrap_or(I64),
            frame: parameters[0],
            budget: parameters[1],
            arguments: parameters[2..].to_vec(),
            loop_depths: loops::depths(&unit.body),
            one: None,
            outer_frames: FxHashMap::default(),
            signatures: FxHashMap::default(),
            registers: FxHashMap::default(),
            temps: FxHashMap::default(),
            builder,
            context,
            unit,
            links,
            table,
            itself,
            failure_sites: Vec::new(),
            first_failure_site,
            memory,
            decline,
            failure,
            blocks,
        }
    }

    pub(super) fn run(mut self, target: TargetFrontendConfig) -> Vec<FailureSite> {
        if self.loop_depths.iter().any(|&depth| depth > 0) {
            // A constant would be built anew for each access. What is loaded stays in a register.
            self.memory = self.read_host(self.links.memory_cell);
            self.one = Some(self.hidden_one());
        }
        self.check_room_for_unit();
        self.find_frames();
        for (id, block) in self.unit.body.blocks.iter().enumerate() {
            if id > 0 {
                self.builder.switch_to_block(self.blocks[id]);
            }
            self.ops(&block.ops);
            self.exit(id, &block.exit);
        }
        self.switch_to_cold(self.decline);
        self.hand_back();
        self.switch_to_cold(self.failure);
        let details = [(); 3].map(|()| self.builder.append_block_param(self.failure, I64));
        let stopped = self.help(Helper::Fail, &details);
        self.builder.ins().return_(&[stopped]);
        self.builder.seal_all_blocks();
        self.builder.finalize(target);
        self.failure_sites
    }

    /// No frame moves while the unit runs, so each outer one is looked up once.
    fn find_frames(&mut self) {
        let mut outers = Vec::new();
        let mut note = |operand| {
            if let Operand::Variable(variable) | Operand::Address(variable) = operand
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

    fn ops(&mut self, ops: &[Op]) {
        let mut nil_check = None;
        for (index, op) in ops.iter().enumerate() {
            // An access close to nil fails its own check, so that can stand for both.
            if let Action::CheckPointer(pointer) = op.action
                && let Some(Action::Load(place) | Action::Store(place, _)) =
                    ops.get(index + 1).map(|next| &next.action)
                && place.base == pointer
                && place.index.is_none()
                && usize::try_from(place.offset).is_ok_and(|offset| offset < self.links.bottom)
            {
                nil_check = Some(op.site);
                continue;
            }
            if let (Some(value), Some(to)) = (self.op(op, nil_check.take()), op.to) {
                self.write(to, value);
            }
        }
    }

    fn op(&mut self, op: &Op, nil_check: Option<Site>) -> Option<Value> {
        let site = op.site;
        match op.action {
            Action::Move(from) => return Some(self.read(from)),
            Action::Arithmetic { operator, a, b, traps } => {
                let may_count =
                    b == Operand::Constant(1) && !traps && matches!(op.to, Some(Operand::Stack(_)));
                let stepped = may_count.then(|| self.step(operator, a)).flatten();
                return Some(
                    stepped.unwrap_or_else(|| self.arithmetic(operator, a, b, traps, site)),
                );
            }
            Action::Compare(test) => {
                let holds = self.test(test);
                return Some(self.builder.ins().uextend(self.word, holds));
            }
            Action::AddressOf(place) => return Some(self.address_of(place)),
            Action::Load(place) => {
                let address = self.checked(place, site, nil_check);
                return Some(self.load(address));
            }
            Action::Store(place, value) => {
                let address = self.checked(place, site, nil_check);
                self.store(address, value);
            }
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
        }
        None
    }

    fn optimised(&mut self, action: &Optimised, site: Site) -> Option<Value> {
        match *action {
            Optimised::Argument(later) => return Some(self.narrow(self.arguments[later])),
            Optimised::Select(test, choices) => {
                let (holds, [first, second]) =
                    (self.test(test), choices.map(|choice| self.read(choice)));
                return Some(self.builder.ins().select(holds, first, second));
            }
            Optimised::Unsigned { operator, a, b } => return Some(self.unsigned(operator, a, b)),
            Optimised::SafeLoad(place) => {
                let address = self.unchecked(place);
                return Some(self.load(address));
            }
            Optimised::SafeStore(place, value) => {
                let address = self.unchecked(place);
                self.store(address, value);
            }
            Optimised::Require { pointer, most } => self.require(pointer, most),
            Optimised::Poll { .. } => self.poll(site),
            Optimised::CheckRoom => self.check_room_for_call(site.call),
            Optimised::ClearFrame | Optimised::Enter => self.clear_frame(site.call),
        }
        None
    }

    fn poll(&mut self, site: Site) {
        let (flag, flags) = (self.wide_constant(self.links.interrupt), MemFlagsData::trusted());
        // A plain load could be taken out of a loop. An atomic one makes Cranelift forget what it
        // knows of memory, so it is kept for loops.
        let is_set = if self.one.is_some() {
            self.builder.ins().atomic_load(I8, flags, flag)
        } else {
            self.builder.ins().load(I8, flags, flag, 0)
        };
        let is_clear = self.builder.ins().icmp_imm_u(IntCC::Equal, is_set, 0);
        self.fail_unless(is_clear, Check::Interrupt, site, &[]);
    }

    fn exit(&mut self, id: BlockId, exit: &Exit) {
        match *exit {
            Exit::Jump(target) => _ = self.builder.ins().jump(self.blocks[target], &[]),
            Exit::Branch(test, [then, otherwise]) => {
                // What stays in a loop comes next, unless it is the way back to the head.
                let nearness = |target: BlockId| (target > id, self.loop_depths[target]);
                let then_is_next = nearness(then) >= nearness(otherwise);
                let (test, near, far) = if then_is_next {
                    (test, then, otherwise)
                } else {
                    (test.negated(), otherwise, then)
                };
                let holds = self.test(test);
                self.branch(holds, self.blocks[near], self.blocks[far]);
            }
            Exit::Switch { value, low, ref targets } => self.switch(value, low, targets),
            Exit::Return(_) if self.unit.resumes_at.is_some() => {
                let main = &self.context.program.procedures[0];
                self.fail(Check::End, Site { pc: main.instructions.end as u32 - 1, call: 0 }, &[]);
            }
            Exit::Return(value) => {
                let result = self.read_wide(value);
                self.builder.ins().return_(&[result]);
            }
            Exit::End(site) => self.fail(Check::End, site, &[]),
            Exit::Leave(pc) => self.leave(pc),
        }
    }

    pub(super) fn leave(&mut self, pc: usize) {
        let pc = self.wide_constant(pc);
        self.builder.ins().return_(&[pc]);
    }

    fn register(&mut self, number: u32) -> Register {
        *self.registers.entry(number).or_insert_with(|| self.builder.declare_var(self.word))
    }

    pub(super) fn read(&mut self, operand: Operand) -> Value {
        match operand {
            Operand::Constant(value) => self.constant(value),
            Operand::Temp(temp) => self.temps[&temp],
            Operand::Stack(number) => {
                let register = self.register(number);
                self.builder.use_var(register)
            }
            Operand::Variable(variable) => {
                let address = self.variable(variable);
                self.load(address)
            }
            Operand::Address(variable) => {
                let address = self.address_of_variable(variable);
                self.narrow(address)
            }
        }
    }

    fn write(&mut self, to: Operand, value: Value) {
        match to {
            Operand::Temp(temp) => _ = self.temps.insert(temp, value),
            Operand::Stack(number) => {
                let register = self.register(number);
                self.builder.def_var(register, value);
            }
            Operand::Variable(variable) => {
                let address = self.variable(variable);
                self.store_value(address, value);
            }
            Operand::Constant(_) | Operand::Address(_) => {
                unreachable!("nothing is assigned to a value")
            }
        }
    }

    pub(super) fn constant(&mut self, value: i64) -> Value {
        let bits = crate::memory::address_in(value, self.context.program.file.word());
        self.builder.ins().iconst(self.word, bits as i64)
    }

    pub(super) fn wide_constant(&mut self, value: usize) -> Value {
        self.builder.ins().iconst(I64, value as i64)
    }

    pub(super) fn read_wide(&mut self, operand: Operand) -> Value {
        let value = self.read(operand);
        self.widen(value)
    }

    pub(super) fn widen(&mut self, value: Value) -> Value {
        if self.word == I64 { value } else { self.builder.ins().uextend(I64, value) }
    }

    pub(super) fn narrow(&mut self, value: Value) -> Value {
        if self.word == I64 { value } else { self.builder.ins().ireduce(self.word, value) }
    }

    pub(super) fn plus(&mut self, wide: Value, bytes: i64) -> Value {
        self.builder.ins().iadd_imm_s(wide, bytes)
    }

    /// Goes to `near` if the value is not 0. Cranelift lays out the second target of a branch
    /// first, and hoists nothing out of a loop once it has been down a way that leaves it.
    pub(super) fn branch(&mut self, value: Value, near: clif::Block, far: clif::Block) {
        let is_zero = self.builder.ins().icmp_imm_u(IntCC::Equal, value, 0);
        self.builder.ins().brif(is_zero, far, &[], near, &[]);
    }

    pub(super) fn switch_to_cold(&mut self, block: clif::Block) {
        self.builder.set_cold_block(block);
        self.builder.switch_to_block(block);
    }

    /// Goes on if `is_fine` is not 0. Otherwise `rare` runs, and is told where going on would be.
    pub(super) fn guard(&mut self, is_fine: Value, rare: impl FnOnce(&mut Self, clif::Block)) {
        let [next, cold] = [(); 2].map(|()| self.builder.create_block());
        if self.builder.current_block().is_some_and(|block| self.builder.func.layout.is_cold(block))
        {
            self.builder.set_cold_block(next);
        }
        self.branch(is_fine, next, cold);
        self.builder.seal_block(cold);
        self.switch_to_cold(cold);
        rare(self, next);
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
    }

    /// Goes on at `done`, where the rare path of a guard has jumped with a value of its own. Gives
    /// the value of whichever path has run.
    pub(super) fn rejoin(&mut self, done: clif::Block, value: Value) -> Value {
        let kind = self.builder.func.dfg.value_type(value);
        self.builder.ins().jump(done, &[value.into()]);
        let either = self.builder.append_block_param(done, kind);
        self.builder.seal_block(done);
        self.builder.switch_to_block(done);
        either
    }

    pub(super) fn fail_unless(
        &mut self,
        is_fine: Value,
        check: Check,
        site: Site,
        operands: &[Value],
    ) {
        self.guard(is_fine, |translation, _| translation.fail(check, site, operands));
    }

    /// Ends the block by stopping the run.
    pub(super) fn fail(&mut self, check: Check, site: Site, operands: &[Value]) {
        let sites =
            std::iter::successors(Some(site), |site| self.unit.calls[site.call as usize].site);
        self.failure_sites.push(FailureSite { check, places: sites.map(|site| site.pc).collect() });
        let number = self.wide_constant(self.first_failure_site + self.failure_sites.len() - 1);
        let mut details = [number; 3];
        details[1..]
            .iter_mut()
            .zip(operands)
            .for_each(|(detail, &operand)| *detail = self.widen(operand));
        self.builder.ins().jump(self.failure, &details.map(Into::into));
    }

    pub(super) fn compare_with(&mut self, condition: IntCC, value: Value, constant: i64) -> Value {
        let constant = self.constant(constant);
        self.builder.ins().icmp(condition, value, constant)
    }
}
