//! The memory as the steps see it.

use std::ops::Range;

use super::step::{Cell, Element, Item};
use crate::arithmetic::Operator;
use crate::memory::{self, address_in, read, word, write};

pub(super) struct Cells<'m, const W: usize> {
    pub(super) bytes: &'m mut [u8],
    pub(super) frame: u32,
    bottom: u64,
    /// How far above `bottom` a word can start.
    room: u64,
}

impl<'m, const W: usize> Cells<'m, W> {
    pub(super) fn new(memory: &'m mut memory::Memory, frame: u32) -> Self {
        let bottom = memory.bottom as u64;
        let room = (memory.top + 1).saturating_sub(memory.bottom + W) as u64;
        Self { bytes: &mut memory.bytes, frame, bottom, room }
    }

    #[inline(always)]
    pub(super) fn get(&self, cell: Cell) -> i64 {
        read::<W>(self.bytes, cell.address(self.frame))
    }

    #[inline(always)]
    pub(super) fn set(&mut self, cell: Cell, value: i64) {
        write::<W>(self.bytes, cell.address(self.frame), value);
    }

    /// Returns the sum.
    #[inline(always)]
    pub(super) fn add_to(&mut self, cell: Cell, step: Cell) -> i64 {
        let sum = word::<W>().wrap(self.get(cell).wrapping_add(self.get(step)));
        self.set(cell, sum);
        sum
    }

    /// None if its index is out of bounds.
    #[inline(always)]
    pub(super) fn item(&self, item: &Item) -> Option<Cell> {
        let from_zero = self.get(item.index).wrapping_sub(item.low.into()) as u64;
        let address = (item.first.address(self.frame) as u32)
            .wrapping_add((from_zero as u32).wrapping_mul(item.bytes));
        (from_zero < item.count.into()).then(|| Cell::fixed(address as usize))
    }

    /// Clears a small frame with stores of a fixed size. They may write past the frame, because the
    /// memory above it is free up to `limit`.
    #[inline(always)]
    pub(super) fn clear_frame(&mut self, frame: usize, bytes: usize, limit: usize) {
        const SMALL: usize = 32;
        if bytes <= SMALL && frame + SMALL <= limit {
            self.bytes[frame as u32 as usize..][..SMALL].fill(0);
        } else {
            memory::clear(&mut self.bytes[frame..frame + bytes]);
        }
    }

    #[inline(always)]
    pub(super) fn pointee(&self, pointer: Cell, offset: i32) -> i64 {
        self.get(pointer).wrapping_add(offset.into())
    }

    #[inline(always)]
    pub(super) fn element(&self, element: &Element) -> i64 {
        let bytes = self.get(element.index).wrapping_mul(element.scale.into());
        self.pointee(element.base, element.offset).wrapping_add(bytes)
    }

    #[inline(always)]
    pub(super) fn is_within(&self, index: Cell, low: u16, count: u32) -> bool {
        (self.get(index).wrapping_sub(low.into()) as u64) < count.into()
    }

    /// Returns None if the program may not touch the word at `address`. So does `store`.
    #[inline(always)]
    pub(super) fn load(&mut self, to: Cell, address: i64) -> Option<()> {
        let value = read::<W>(self.bytes, self.check(address)?);
        self.set(to, value);
        Some(())
    }

    #[inline(always)]
    pub(super) fn store(&mut self, address: i64, from: Cell) -> Option<()> {
        let (at, value) = (self.check(address)?, self.get(from));
        write::<W>(self.bytes, at, value);
        Some(())
    }

    #[inline(always)]
    pub(super) fn copy(&mut self, to: Cell, from: Cell, bytes: u32) -> Option<()> {
        let (to, from) = (self.range(to, bytes)?, self.range(from, bytes)?);
        self.bytes.copy_within(from, to.start);
        Some(())
    }

    #[inline(always)]
    pub(super) fn clear(&mut self, address: Cell, bytes: u32) -> Option<()> {
        let range = self.range(address, bytes)?;
        memory::clear(&mut self.bytes[range]);
        Some(())
    }

    #[inline(always)]
    fn range(&self, address: Cell, bytes: u32) -> Option<Range<usize>> {
        let start = self.check(self.get(address))?;
        let fits = start as u64 + u64::from(bytes) < self.bottom + self.room + W as u64;
        fits.then(|| start..start + bytes as usize)
    }

    #[inline(always)]
    fn check(&self, address: i64) -> Option<usize> {
        let address = address_in(address, word::<W>());
        (address.wrapping_sub(self.bottom) < self.room).then_some(address as u32 as usize)
    }

    #[inline(always)]
    pub(super) fn operate(
        &mut self,
        operator: Operator,
        to: Cell,
        a: Cell,
        b: Cell,
        traps: bool,
    ) -> Option<()> {
        let (a, b) = (self.get(a), self.get(b));
        let result = match operator {
            // This division cannot fail, and it is faster in 32 bits.
            Operator::Divide if W < 8 && b > 0 => (a as i32 / b as i32).into(),
            Operator::Remainder if W < 8 && b > 0 => (a as i32 % b as i32).into(),
            _ => operator.apply(a, b, word::<W>(), traps).ok()?,
        };
        self.set(to, result);
        Some(())
    }
}
