//! Addresses, their checks, loads and stores.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Endianness, InstBuilder, MemFlagsData, Type, Value, types};

use super::function::Translation;
use crate::ir::{Frame, Operand, Place, Site, Variable};
use crate::jit::failure::Check;
use crate::jit::native::Helper;
use crate::jit::unit::Word;

/// A longer stretch is copied or cleared by a call.
const MOST_INLINE_BYTES: usize = 192;

/// An address in 64 bits, as the values that are added up for it, and a constant.
type Parts = ([Option<Value>; 2], i64);

impl Translation<'_> {
    /// The program's address of the frame of one of the unit's calls.
    pub(super) fn frame_of(&mut self, call: u32) -> Value {
        self.plus(self.frame, self.unit.calls[call as usize].frame_offset as i64)
    }

    /// An index must not be negative. What changes least comes first.
    fn parts(&mut self, place: Place) -> Parts {
        let (base, offset) = match place.base {
            Operand::Address(Variable { frame, displacement }) => {
                let (base, offset) = match frame {
                    Frame::Main => (None, self.links.bottom),
                    Frame::Own(call) => {
                        (Some(self.frame), self.unit.calls[call as usize].frame_offset)
                    }
                    Frame::Outer(procedure) => (Some(self.outer_frames[&procedure]), 0),
                };
                (base, offset as i64 + i64::from(displacement))
            }
            Operand::Constant(0) => (None, 0),
            pointer => (Some(self.read_wide(pointer)), 0),
        };
        let index = place.index.map(|index| {
            let index = self.read_wide(index);
            self.builder.ins().imul_imm_s(index, i64::from(place.scale))
        });
        ([base, index], offset + i64::from(place.offset))
    }

    /// In this order the processor can add the index and the offset as part of an access.
    fn add_up(&mut self, start: Option<Value>, (values, offset): Parts) -> Value {
        match start
            .into_iter()
            .chain(values.into_iter().flatten())
            .reduce(|sum, part| self.builder.ins().iadd(sum, part))
        {
            Some(sum) => self.plus(sum, offset),
            None => self.wide_constant(offset as usize),
        }
    }

    /// The address that a load or a store at the place would use.
    pub(super) fn wide_address(&mut self, place: Place) -> Value {
        let parts = self.parts(place);
        self.add_up(None, parts)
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

    /// Whether the bytes at the place are in memory, and how far above its bottom they start.
    fn is_in_memory(&mut self, place: Place, bytes: usize) -> (Value, Value) {
        let (values, offset) = self.parts(place);
        let above_bottom = self.add_up(None, (values, offset - self.links.bottom as i64));
        let room =
            self.wide_constant((self.links.top + 1).saturating_sub(self.links.bottom + bytes));
        (self.builder.ins().icmp(IntCC::UnsignedLessThan, above_bottom, room), above_bottom)
    }

    /// With a `nil_check`, that has been left to this one.
    pub(super) fn check_address(
        &mut self,
        place: Place,
        bytes: usize,
        site: Site,
        nil_check: Option<Site>,
    ) {
        let ((is_inside, above_bottom), bias) =
            (self.is_in_memory(place, bytes), self.links.bottom as i64);
        self.guard(is_inside, |rare, _| {
            let check = nil_check.map_or(Check::Address { bias }, |nil_check| {
                rare.add_failure_site(Check::Pointer, nil_check);
                Check::AddressOrNil { bias, nil: i64::from(place.offset) - bias }
            });
            rare.fail(check, site, &[above_bottom]);
        });
    }

    pub(super) fn require(&mut self, address: Operand, bytes: usize) {
        let (is_inside, _) = self.is_in_memory(Place::at(address), bytes);
        self.decline_unless(is_inside);
    }

    fn host_address(&mut self, place: Place) -> Value {
        let parts = self.parts(place);
        self.add_up(Some(self.memory), parts)
    }

    pub(super) fn load(&mut self, kind: Type, place: Place) -> Value {
        let address = self.host_address(place);
        self.builder.ins().load(kind, program_memory(), address, 0)
    }

    pub(super) fn store(&mut self, place: Place, value: Value) {
        let address = self.host_address(place);
        self.builder.ins().store(program_memory(), value, address, 0);
    }

    /// Stores at a displacement in the frame at this address.
    pub(super) fn store_in_frame(&mut self, frame: Value, displacement: i32, value: Value) {
        let address = self.add_up(Some(self.memory), ([Some(frame), None], displacement.into()));
        self.builder.ins().store(program_memory(), value, address, 0);
    }

    pub(super) fn copy(&mut self, to: Place, from: Place, bytes: usize) {
        let Some((kind, offsets)) = pieces(bytes) else {
            let arguments =
                [self.wide_address(to), self.wide_address(from), self.wide_constant(bytes)];
            self.help(Helper::Copy, &arguments);
            return;
        };
        let values: Vec<Value> =
            offsets.iter().map(|&offset| self.load(kind, from.plus(offset))).collect();
        offsets
            .into_iter()
            .zip(values)
            .for_each(|(offset, value)| self.store(to.plus(offset), value));
    }

    pub(super) fn clear(&mut self, place: Place, bytes: usize) {
        let Some((kind, offsets)) = pieces(bytes) else {
            let arguments = [self.wide_address(place), self.wide_constant(bytes)];
            self.help(Helper::Clear, &arguments);
            return;
        };
        let zero = self.builder.ins().iconst(kind.lane_type(), 0);
        let zero = if kind.is_vector() { self.builder.ins().splat(kind, zero) } else { zero };
        offsets.into_iter().for_each(|offset| self.store(place.plus(offset), zero));
    }

    /// Clears the stretch of a frame in which all its words without a register lie.
    pub(super) fn clear_frame(&mut self, call: u32) {
        let (frame, word) = (Frame::Own(call), self.word.bytes() as usize);
        let held = self.unit.held.iter().filter(|held| held.variable.frame == frame);
        let held: Vec<usize> =
            held.map(|held| (held.variable.displacement + held.offset) as usize).collect();
        let (mut start, mut end) = (
            0,
            self.context.program.procedures[self.unit.calls[call as usize].procedure].frame_bytes,
        );
        while start < end && held.contains(&start) {
            start += word;
        }
        while start < end && held.contains(&end.wrapping_sub(word)) {
            end -= word;
        }
        if start < end {
            let variable = Variable { frame, displacement: start as i32 };
            self.clear(Word { variable, offset: 0 }.place(), end - start);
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

/// The widest type that so many bytes hold, and the offsets of the pieces that cover them. The last
/// may overlap the one before it. None if they are too many.
fn pieces(bytes: usize) -> Option<(Type, Vec<usize>)> {
    let kinds = [types::I64X2, types::I64, types::I32, types::I16, types::I8];
    let kind = kinds
        .into_iter()
        .find(|kind| kind.bytes() as usize <= bytes && bytes <= MOST_INLINE_BYTES)?;
    let size = kind.bytes() as usize;
    Some((kind, (0..bytes).step_by(size).map(|offset| offset.min(bytes - size)).collect()))
}
