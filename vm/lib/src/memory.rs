//! The program's memory. An address is an offset into it, never a host pointer.
//!
//! ```text
//! 0        bottom                                 top
//! | guard  | stack →                      ← heap  | scratch |
//! ```
//!
//! Only what lies between `bottom` and `top` has an address. The guard makes nil and other small
//! numbers invalid, and the scratch area belongs to the interpreter.

use std::io;
use std::ops::Range;

use pl0_format::{WordSize, limits};

use crate::dirty_pages::{DirtyPages, PAGE};
use crate::error::Fault;
use crate::reservation::{Reservation, has_room_for, reserve};

/// The reservation has this many spare bytes, so an access this close to a valid one is harmless.
pub(crate) const SLACK: usize = 256;

/// A reservation of this many bytes holds a word at any address of 32 bits. The interpreter
/// then needs no check that its own cells lie inside it.
pub(crate) const EVERY_ADDRESS: u64 = (1 << 32) + SLACK as u64;

pub(crate) struct Memory {
    pub(crate) bytes: Reservation,
    pub(crate) bottom: usize,
    pub(crate) top: usize,
    /// The bytes that were asked for.
    pub(crate) size: u64,
    pub(crate) dirty: DirtyPages,
}

impl Memory {
    /// Reserves `size` bytes, or as many as a word can address. They cost nothing until touched.
    pub(crate) fn new(size: u64, word: WordSize, scratch: usize) -> io::Result<Self> {
        let Range { start: bottom, end: top } = Self::addresses(size, word, scratch);
        // A large reservation costs nothing where address space is plentiful.
        let is_plentiful = cfg!(unix) && usize::try_from(4 * EVERY_ADDRESS).is_ok_and(has_room_for);
        let least = if is_plentiful { EVERY_ADDRESS as usize } else { 0 };
        let bytes = reserve((top + scratch + 2 * SLACK).max(least))?;
        let memory = Self { bytes, bottom, top, size, dirty: DirtyPages::default() };
        memory.prefer_huge_pages();
        Ok(memory)
    }

    pub(crate) fn addresses(size: u64, word: WordSize, scratch: usize) -> Range<usize> {
        let scratch = scratch + 2 * SLACK;
        let (bottom, ceiling) = match word {
            // The address just past a block must not wrap around to nil.
            WordSize::Two => (SLACK, u16::MAX.into()),
            _ => (1 << 16, limits::MEMORY_BYTES.min(isize::MAX as u64) - scratch as u64),
        };
        bottom..size.saturating_add(bottom as u64).min(ceiling) as usize & !7
    }

    /// Reserves `size` bytes or, if the host is short of them, fewer. It leaves the host room for
    /// the return addresses, the heap's bookkeeping and the JIT.
    pub(crate) fn at_most(mut size: u64, word: WordSize, scratch: usize) -> io::Result<Self> {
        const SMALLEST: u64 = 1 << 16;
        const AMPLE_ROOM: u64 = 256 << 20;
        while size > SMALLEST {
            if let Ok(memory) = Self::new(size, word, scratch)
                && has_room_for((size / 2).min(AMPLE_ROOM) as usize)
            {
                return Ok(memory);
            }
            size = (size / 4 * 3).max(SMALLEST);
        }
        Self::new(size, word, scratch)
    }

    /// Large arrays and deep stacks then take far fewer page faults. The two ends are left out, so
    /// that a small program stays small.
    fn prefer_huge_pages(&self) {
        #[cfg(target_os = "linux")]
        {
            const END: usize = 1 << 20;
            if let Some(length) = self.top.checked_sub(2 * END) {
                // It is only advice.
                let _ = self.bytes.advise_range(memmap2::Advice::HugePage, END, length);
            }
        }
    }

    /// The `length` bytes at `address`, if the program may touch them.
    #[inline(always)]
    pub(crate) fn range(&self, address: u64, length: usize) -> Result<Range<usize>, Fault> {
        if address < self.bottom as u64 || address.saturating_add(length as u64) > self.top as u64 {
            return Err(Fault::Address(address));
        }
        Ok(address as usize..address as usize + length)
    }

    #[inline(always)]
    pub(crate) fn load<const W: usize>(&self, address: u64) -> Result<i64, Fault> {
        Ok(read::<W>(&self.bytes, self.range(address, W)?.start))
    }

    #[inline(always)]
    pub(crate) fn store<const W: usize>(&mut self, address: u64, value: i64) -> Result<(), Fault> {
        let at = self.range(address, W)?.start;
        self.write::<W>(at, value);
        Ok(())
    }

    /// A store to an address that is known to be valid.
    #[inline(always)]
    pub(crate) fn write<const W: usize>(&mut self, at: usize, value: i64) {
        self.dirty.mark(at..at + W);
        write::<W>(&mut self.bytes, at, value);
    }

    pub(crate) fn copy(&mut self, from: Range<usize>, to: Range<usize>) {
        self.bytes.copy_within(from, to.start);
        self.dirty.mark(to);
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self, range: Range<usize>) {
        if range.len() > PAGE {
            return self.clear_large(range);
        }
        clear(&mut self.bytes[range.clone()]);
        self.dirty.mark(range);
    }

    #[cold]
    fn clear_large(&mut self, range: Range<usize>) {
        clear_pages(&mut self.bytes[range.clone()], |written| {
            self.dirty.mark(range.start + written.start..range.start + written.end)
        });
    }
}

/// Calls a function that is generic over the word size in bytes.
macro_rules! with_word {
    ($word:expr, $($function:ident).+($($argument:expr),*)) => {
        match $word {
            pl0_format::WordSize::Two => $($function).+::<2>($($argument),*),
            pl0_format::WordSize::Four => $($function).+::<4>($($argument),*),
            _ => $($function).+::<8>($($argument),*),
        }
    };
}
pub(crate) use with_word;

/// The size of a word of `W` bytes.
pub(crate) const fn word<const W: usize>() -> WordSize {
    match W {
        2 => WordSize::Two,
        4 => WordSize::Four,
        _ => WordSize::Eight,
    }
}

/// A word as an address: unsigned.
#[inline(always)]
pub(crate) fn address_in(value: i64, word: WordSize) -> u64 {
    value as u64 & (u64::MAX >> (64 - 8 * word.bytes()))
}

#[inline(always)]
pub(crate) fn read<const W: usize>(bytes: &[u8], at: usize) -> i64 {
    let mut little_endian = [0; 8];
    little_endian[..W].copy_from_slice(&bytes[at..at + W]);
    word::<W>().wrap(i64::from_le_bytes(little_endian))
}

#[inline(always)]
pub(crate) fn write<const W: usize>(bytes: &mut [u8], at: usize, value: i64) {
    bytes[at..at + W].copy_from_slice(&value.to_le_bytes()[..W]);
}

/// Fills with zeros, but leaves untouched pages untouched.
#[inline(always)]
pub(crate) fn clear(bytes: &mut [u8]) {
    match bytes.len() {
        0 => {}
        // Two overlapping stores beat a call of memset.
        length @ 4..8 => [0, length - 4].into_iter().for_each(|at| write::<4>(bytes, at, 0)),
        length @ 8..=16 => [0, length - 8].into_iter().for_each(|at| write::<8>(bytes, at, 0)),
        length if length <= PAGE => bytes.fill(0),
        _ => clear_pages(bytes, |_| {}),
    }
}

/// Writes only the pages that are not zero yet, and tells `note` of each.
fn clear_pages(bytes: &mut [u8], mut note: impl FnMut(Range<usize>)) {
    for (page, start) in bytes.chunks_mut(PAGE).zip((0..).step_by(PAGE)) {
        if !is_zero(page) {
            page.fill(0);
            note(start..start + page.len());
        }
    }
}

/// `bytes` must not be longer than a page.
pub(crate) fn is_zero(bytes: &[u8]) -> bool {
    *bytes == [0; PAGE][..bytes.len()]
}
