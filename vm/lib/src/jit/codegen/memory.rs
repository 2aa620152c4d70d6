//! Addresses, their checks, loads and stores.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Endianness, InstBuilder, MemFlagsData, Value, types};

use super::function::Translation;
use crate::ir::{Frame, Operand, Place, Site, Variable};
use crate::jit::failure::Check;

/// A host address inside the program's memory.
pub(super) struct HostAddress(Value);

impl Translation<'_> {
    /// The program's address of the frame of one of the unit's calls.
    pub(super) fn frame_of(&mut self, call: u32) -> Value {
        self.plus(self.frame, self.unit.calls[call as usize].frame_offset as i64)
    }

    /// The variable's address as a value that changes least, and a constant.
    fn split(&mut self, variable: Variable) -> (Option<Value>, i64) {
        let (base, offset) = match variable.frame {
            Frame::Main => (None, self.links.bottom),
            Frame::Own(call) => (Some(self.frame), self.unit.calls[call as usize].frame_offset),
            Frame::Outer(procedure) => (Some(self.outer_frames[&procedure]), 0),
        };
        (base, offset as i64 + i64::from(variable.displacement))
    }

    pub(super) fn address_of_variable(&mut self, variable: Variable) -> Value {
        match self.split(variable) {
            (Some(base), offset) => self.plus(base, offset),
            (None, address) => self.wide_constant(address as usize),
        }
    }

    /// In this order the processor can add the index and the offset as part of the access.
    pub(super) fn host(
        &mut self,
        base: Option<Value>,
        index: Option<Value>,
        offset: i64,
    ) -> HostAddress {
        let sum = base
            .into_iter()
            .chain(index)
            .fold(self.memory, |sum, part| self.builder.ins().iadd(sum, part));
        HostAddress(self.plus(sum, offset))
    }

    pub(super) fn variable(&mut self, variable: Variable) -> HostAddress {
        let (base, offset) = self.split(variable);
        self.host(base, None, offset)
    }

    /// The place's address as the program would compute it, in a word.
    pub(super) fn address_of(&mut self, place: Place) -> Value {
        let mut address = self.read(place.base);
        if let Some(index) = place.index {
            let (index, scale) = (self.read(index), self.constant(place.scale.into()));
            let bytes = self.builder.ins().imul(index, scale);
            address = self.builder.ins().iadd(address, bytes);
        }
        let offset = self.constant(place.offset.into());
        self.builder.ins().iadd(address, offset)
    }

    /// For a place that is known to be in memory, and whose index is known not to be negative.
    pub(super) fn unchecked(&mut self, place: Place) -> HostAddress {
        let (base, offset) = match place.base {
            Operand::Address(variable) => self.split(variable),
            pointer => (Some(self.read_wide(pointer)), 0),
        };
        let index = place.index.map(|index| {
            let index = self.read_wide(index);
            self.builder.ins().imul_imm_s(index, i64::from(place.scale))
        });
        self.host(base, index, offset + i64::from(place.offset))
    }

    /// With a `nil_check`, that has been left to this one.
    pub(super) fn checked(
        &mut self,
        place: Place,
        site: Site,
        nil_check: Option<Site>,
    ) -> HostAddress {
        let address = self.address_of(place);
        let bottom = self.constant(self.links.bottom as i64);
        let above_bottom = self.builder.ins().isub(address, bottom);
        let room =
            (self.links.top + 1).saturating_sub(self.links.bottom + self.word.bytes() as usize);
        let is_inside = self.compare_with(IntCC::UnsignedLessThan, above_bottom, room as i64);
        self.guard(is_inside, |rare, _| {
            if let Some(nil_check) = nil_check {
                let pointer = rare.read(place.base);
                rare.fail_unless(pointer, Check::Pointer, nil_check, &[]);
            }
            rare.fail(Check::Address, site, &[address]);
        });
        let above_bottom = self.widen(above_bottom);
        self.host(Some(above_bottom), None, self.links.bottom as i64)
    }

    pub(super) fn require(&mut self, pointer: Operand, most: i64) {
        let pointer = self.read_wide(pointer);
        let above_bottom = self.plus(pointer, -(self.links.bottom as i64));
        let reach = most as usize + self.word.bytes() as usize;
        let room =
            self.wide_constant((self.links.top + 1).saturating_sub(self.links.bottom + reach));
        let is_inside = self.builder.ins().icmp(IntCC::UnsignedLessThan, above_bottom, room);
        self.decline_unless(is_inside);
    }

    pub(super) fn load(&mut self, address: HostAddress) -> Value {
        self.builder.ins().load(self.word, program_memory(), address.0, 0)
    }

    pub(super) fn store(&mut self, address: HostAddress, value: Operand) {
        let value = self.read(value);
        self.store_value(address, value);
    }

    pub(super) fn store_value(&mut self, address: HostAddress, value: Value) {
        self.builder.ins().store(program_memory(), value, address.0, 0);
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
