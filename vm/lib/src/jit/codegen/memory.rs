//! Addresses, their checks, loads and stores.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Endianness, InstBuilder, MemFlagsData, Type, Value, types};

use super::function::Translation;
use super::shared::Part;
use crate::ir::{Frame, FrameSlot, IrOperand, LValue, Site};
use crate::jit::failure::Check;
use crate::jit::native::Helper;
use crate::jit::unit::{Word, has_vectors};
use crate::memory::{SLACK, address_in};

/// A longer stretch is copied or cleared by a call.
const MOST_INLINE_BYTES: usize = 192;

impl Translation<'_> {
    /// The program's address of the frame of one of the unit's calls.
    pub(super) fn frame_of(&mut self, call: u32) -> Value {
        self.plus(self.frame, self.unit.calls[call as usize].frame_offset as i64)
    }

    /// Splits a base into a 64-bit value and a constant to add. A constant base has no value.
    fn split(&mut self, base: IrOperand) -> (Option<Value>, i64) {
        let IrOperand::Address(FrameSlot { frame, displacement }) = base else {
            return ((base != IrOperand::Constant(0)).then(|| self.read_wide(base)), 0);
        };
        let (value, offset) = match frame {
            Frame::Main => (None, self.links.bottom),
            Frame::Own(call) => (Some(self.frame), self.unit.calls[call as usize].frame_offset),
            Frame::Outer(procedure) => (Some(self.outer_frames[&procedure]), 0),
        };
        (value, offset as i64 + i64::from(displacement))
    }

    /// Adds the index, which must not be negative, to a value and a constant.
    fn plus_index(
        &mut self,
        (start, offset): (Option<Value>, i64),
        lvalue: LValue,
    ) -> (Option<Value>, i64) {
        let offset = offset + i64::from(lvalue.offset);
        let index = match lvalue.index {
            Some(IrOperand::Constant(index)) => {
                let index = address_in(index, self.context.word()) as i64;
                return (start, offset.wrapping_add(index.wrapping_mul(lvalue.scale.into())));
            }
            Some(index) => index,
            None => return (start, offset),
        };
        // The processor can multiply by up to 8 as part of an access.
        let shift = lvalue.scale.trailing_zeros().min(3);
        let scaled = match lvalue.scale >> shift {
            1 => self.read_wide(index),
            factor => self.share(Part::Scaled(factor), index, |this| {
                let wide = this.read_wide(index);
                this.times(wide, factor.into())
            }),
        };
        let bytes = self.times(scaled, 1 << shift);
        (Some(start.map_or(bytes, |start| self.builder.ins().iadd(start, bytes))), offset)
    }

    /// The address that a load or a store at the l-value would use, plus some bytes.
    fn wide_address_plus(&mut self, lvalue: LValue, bytes: i64) -> Value {
        let base = self.split(lvalue.base);
        match self.plus_index(base, lvalue) {
            (Some(sum), offset) => self.plus(sum, offset.wrapping_add(bytes)),
            (None, offset) => self.wide_constant(offset.wrapping_add(bytes) as usize),
        }
    }

    pub(super) fn wide_address(&mut self, lvalue: LValue) -> Value {
        self.wide_address_plus(lvalue, 0)
    }

    /// The l-value's address as the program would compute it, in a word.
    pub(super) fn address_of(&mut self, lvalue: LValue) -> Value {
        let mut address = self.read(lvalue.base);
        if let Some(index) = lvalue.index {
            let index = self.read(index);
            let bytes = self.times(index, lvalue.scale.into());
            address = self.builder.ins().iadd(address, bytes);
        }
        self.plus(address, self.context.word().wrap(lvalue.offset.into()))
    }

    /// Whether the bytes at the l-value are in memory, and how far above its bottom they start.
    fn is_in_memory(&mut self, lvalue: LValue, bytes: usize) -> (Value, Value) {
        let above_bottom = self.wide_address_plus(lvalue, -(self.links.bottom as i64));
        let room =
            self.wide_constant((self.links.top + 1).saturating_sub(self.links.bottom + bytes));
        (self.builder.ins().icmp(IntCC::UnsignedLessThan, above_bottom, room), above_bottom)
    }

    /// With a `nil_check`, this check also does the work of the nil check at that site.
    pub(super) fn check_address(
        &mut self,
        lvalue: LValue,
        bytes: usize,
        site: Site,
        nil_check: Option<Site>,
    ) {
        let (is_inside, above_bottom) = self.is_in_memory(lvalue, bytes);
        let bias = self.links.bottom as i64;
        self.guard(is_inside, |rare, _| {
            let check = nil_check.map_or(Check::Address { bias }, |nil_check| {
                rare.add_failure_site(Check::Pointer, nil_check);
                Check::AddressOrNil { bias, nil: i64::from(lvalue.offset) - bias }
            });
            rare.fail(check, site, &[above_bottom]);
        });
    }

    pub(super) fn require(&mut self, address: IrOperand, bytes: usize) {
        let (is_inside, _) = self.is_in_memory(LValue::at(address), bytes);
        self.decline_unless(is_inside);
    }

    /// The host address of the program's address 0.
    fn memory(&mut self) -> Value {
        self.share(Part::OnHost, IrOperand::Constant(0), |this| {
            // A constant is built again for each use. What is loaded stays in a register.
            if this.shared.is_hoisting {
                this.read_host(this.links.memory_cell)
            } else {
                this.wide_constant(this.links.memory)
            }
        })
    }

    /// A value and an offset. The processor adds two values and an offset as part of an access, so a
    /// third is added beforehand, and that sum is shared.
    fn host_address(&mut self, lvalue: LValue) -> (Value, i32) {
        let on_host = |this: &mut Self| {
            let (memory, (base, _)) = (this.memory(), this.split(lvalue.base));
            base.map_or(memory, |base| this.builder.ins().iadd(memory, base))
        };
        let (start, offset) = match lvalue.base {
            IrOperand::Address(FrameSlot { frame, .. }) => {
                let frame = if let Frame::Own(_) = frame { Frame::Own(0) } else { frame };
                (
                    IrOperand::Address(FrameSlot { frame, displacement: 0 }),
                    self.split(lvalue.base).1,
                )
            }
            pointer => (pointer, 0),
        };
        let has_base = !matches!(
            start,
            IrOperand::Constant(0) | IrOperand::Address(FrameSlot { frame: Frame::Main, .. })
        );
        let start = if has_base && lvalue.index.is_some() {
            self.share(Part::OnHost, start, on_host)
        } else {
            on_host(self)
        };
        let (sum, offset) = self.plus_index((Some(start), offset), lvalue);
        let sum = sum.unwrap_or(start);
        i32::try_from(offset).map_or_else(|_| (self.plus(sum, offset), 0), |offset| (sum, offset))
    }

    /// A load that a pass has wrongly moved above its test usually reads other memory of the host,
    /// and nobody notices. In the stress mode, such a load stops the run.
    fn distrust_load(&mut self, lvalue: LValue) {
        let address = self.wide_address(lvalue);
        let end = self.wide_constant(self.links.top + SLACK);
        let is_inside = self.builder.ins().icmp(IntCC::UnsignedLessThan, address, end);
        self.fail_unless(is_inside, Check::Address { bias: 0 }, Site::default(), &[address]);
    }

    pub(super) fn load(&mut self, kind: Type, lvalue: LValue) -> Value {
        if self.context.options.stress.is_some() {
            self.distrust_load(lvalue);
        }
        let (address, offset) = self.host_address(lvalue);
        self.builder.ins().load(kind, program_memory(), address, offset)
    }

    pub(super) fn store(&mut self, lvalue: LValue, value: Value) {
        let (address, offset) = self.host_address(lvalue);
        self.builder.ins().store(program_memory(), value, address, offset);
    }

    /// Stores at a displacement in the frame at this address.
    pub(super) fn store_in_frame(&mut self, frame: Value, displacement: i32, value: Value) {
        let memory = self.memory();
        let address = self.builder.ins().iadd(memory, frame);
        self.builder.ins().store(program_memory(), value, address, displacement);
    }

    pub(super) fn copy(&mut self, to: LValue, from: LValue, bytes: usize) {
        let Some((kind, offsets)) = pieces(bytes) else {
            let arguments =
                [self.wide_address(to), self.wide_address(from), self.wide_constant(bytes)];
            self.help(Helper::Copy, &arguments);
            return;
        };
        let values: Vec<Value> =
            offsets.iter().map(|&offset| self.load(kind, from.plus(offset))).collect();
        for (offset, value) in offsets.into_iter().zip(values) {
            self.store(to.plus(offset), value);
        }
    }

    pub(super) fn clear(&mut self, lvalue: LValue, bytes: usize) {
        let Some((kind, offsets)) = pieces(bytes) else {
            let arguments = [self.wide_address(lvalue), self.wide_constant(bytes)];
            self.help(Helper::Clear, &arguments);
            return;
        };
        let zero = self.builder.ins().iconst(kind.lane_type(), 0);
        let zero = if kind.is_vector() { self.builder.ins().splat(kind, zero) } else { zero };
        offsets.into_iter().for_each(|offset| self.store(lvalue.plus(offset), zero));
    }

    /// Clears the smallest part of a frame that holds all the words that have no register.
    pub(super) fn clear_frame(&mut self, call: u32) {
        let (frame, word) = (Frame::Own(call), self.word.bytes() as usize);
        let held = self.unit.held.iter().filter(|held| held.variable.frame == frame);
        let held: Vec<usize> =
            held.map(|held| (held.variable.displacement + held.offset) as usize).collect();
        let mut start = 0;
        let mut end = self.context.program.procedures[self.unit.procedure_of(call)].frame_bytes;
        while start < end && held.contains(&start) {
            start += word;
        }
        while start < end && held.contains(&end.wrapping_sub(word)) {
            end -= word;
        }
        if start < end {
            let variable = FrameSlot { frame, displacement: start as i32 };
            self.clear(Word { variable, offset: 0 }.lvalue(), end - start);
        }
    }

    /// The host's word at this host address.
    pub(super) fn read_host(&mut self, address: usize) -> Value {
        let address = self.wide_constant(address);
        self.builder.ins().load(types::I64, MemFlagsData::trusted(), address, 0)
    }

    pub(super) fn read_display(&mut self, procedure: usize) -> Value {
        let entry = self.wide_constant(self.links.display + procedure * size_of::<u32>());
        self.builder.ins().load(types::I32, MemFlagsData::trusted(), entry, 0)
    }

    pub(super) fn write_display(&mut self, procedure: usize, frame: Value) {
        let entry = self.wide_constant(self.links.display + procedure * size_of::<u32>());
        self.builder.ins().store(MemFlagsData::trusted(), frame, entry, 0);
    }
}

fn program_memory() -> MemFlagsData {
    MemFlagsData::new().with_notrap().with_endianness(Endianness::Little)
}

/// Splits `bytes` into pieces of the widest type that fits, and returns their offsets. The last
/// piece may overlap the one before it. Returns None if there are too many bytes.
fn pieces(bytes: usize) -> Option<(Type, Vec<usize>)> {
    let kinds = [types::I64X2, types::I64, types::I32, types::I16, types::I8];
    let mut usable = kinds.into_iter().filter(|kind| has_vectors() || !kind.is_vector());
    let kind = usable.find(|kind| kind.bytes() as usize <= bytes && bytes <= MOST_INLINE_BYTES)?;
    let size = kind.bytes() as usize;
    Some((kind, (0..bytes).step_by(size).map(|offset| offset.min(bytes - size)).collect()))
}
