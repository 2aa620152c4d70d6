//! The CMa's memory S. Only its two ends are kept, because the cells between them have never been
//! written, and so hold 0.

use crate::shared::processor::{Stop, fault, grow, underflow};

pub(super) struct Memory {
    /// The cells from address 0 up. A cell above SP keeps its value.
    low: Vec<i32>,
    /// SP + 1.
    height: usize,
    /// The cells from the last address down to NP.
    heap: Vec<i32>,
    size: i32,
    /// Where the latest store has gone.
    pub(super) stored: Option<i32>,
}

impl Memory {
    pub(super) fn new(cells: usize) -> Self {
        let size = i32::try_from(cells).unwrap_or(i32::MAX);
        Self { low: Vec::new(), height: 0, heap: Vec::new(), size, stored: None }
    }

    pub(super) fn size(&self) -> i32 {
        self.size
    }

    /// The address of the heap's lowest cell.
    #[inline(always)]
    pub(super) fn np(&self) -> i32 {
        self.size - self.heap.len() as i32
    }

    /// The address of the stack's top cell.
    #[inline(always)]
    pub(super) fn sp(&self) -> i64 {
        self.height as i64 - 1
    }

    #[inline(always)]
    pub(super) fn set_sp(&mut self, sp: i64) -> Result<(), Stop> {
        let height = usize::try_from(sp + 1).map_err(|_| underflow())?;
        if height > self.low.len() {
            self.extend_to(height)?;
        }
        self.height = height;
        Ok(())
    }

    pub(super) fn stack(&self) -> &[i32] {
        &self.low[..self.height]
    }

    #[inline(always)]
    pub(super) fn push(&mut self, value: i32) -> Result<(), Stop> {
        let sp = self.height;
        if sp >= self.low.len() {
            self.extend_to(sp + 1)?;
        }
        self.low[sp] = value;
        self.height = sp + 1;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn top(&mut self) -> Result<&mut i32, Stop> {
        self.low.get_mut(self.height.wrapping_sub(1)).ok_or_else(underflow)
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Result<i32, Stop> {
        let value = *self.top()?;
        self.height -= 1;
        Ok(value)
    }

    #[inline(always)]
    pub(super) fn binary(
        &mut self,
        operation: impl Fn(i32, i32) -> Result<i32, Stop>,
    ) -> Result<(), Stop> {
        let y = self.pop()?;
        let x = self.top()?;
        *x = operation(*x, y)?;
        Ok(())
    }

    /// Pushes the `m` cells from `address` on.
    #[inline(always)]
    pub(super) fn push_cells(&mut self, address: i32, m: i32) -> Result<(), Stop> {
        if m == 1 {
            return self.push(self.load(address)?);
        }
        (0..m).try_for_each(|offset| self.push(self.load(address.saturating_add(offset))?))
    }

    /// Copies the top `m` cells to `address` and the cells after it.
    #[inline(always)]
    pub(super) fn store_top(&mut self, address: i32, m: i32) -> Result<(), Stop> {
        self.stored = Some(address);
        if m == 1 {
            let value = *self.top()?;
            return self.store(address, value);
        }
        let first = self.height.checked_sub(m as usize).ok_or_else(underflow)?;
        (0..m).try_for_each(|offset| {
            self.store(address.saturating_add(offset), self.low[first + offset as usize])
        })
    }

    /// Drops `q` cells under the top `m`.
    #[inline(always)]
    pub(super) fn slide(&mut self, q: i32, m: i32) -> Result<(), Stop> {
        let (q, m) = (q as usize, m as usize);
        let first = self.height.checked_sub(q + m).ok_or_else(underflow)?;
        for index in first..first + m {
            self.low[index] = self.low[index + q];
        }
        self.height -= q;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn load(&self, address: i32) -> Result<i32, Stop> {
        match self.low.get(address as usize) {
            Some(&value) => Ok(value),
            None => Ok(self.heap.get(self.distance_from_end(address)?).copied().unwrap_or(0)),
        }
    }

    #[inline(always)]
    pub(super) fn store(&mut self, address: i32, value: i32) -> Result<(), Stop> {
        if address as usize >= self.low.len() {
            let distance = self.distance_from_end(address)?;
            if let Some(cell) = self.heap.get_mut(distance) {
                *cell = value;
                return Ok(());
            }
            self.extend_to(address as usize + 1)?;
        }
        self.low[address as usize] = value;
        Ok(())
    }

    /// The address of this many new cells, which hold 0. It is 0 if they would reach the stack.
    pub(super) fn allocate(&mut self, cells: i32, ep: i32) -> Result<i32, Stop> {
        if cells < 0 {
            return Err(fault(format!("cannot allocate a negative number of cells: {cells}")));
        }
        let np = self.np() - cells;
        if np <= ep.max(self.height as i32) {
            return Ok(0);
        }
        grow(&mut self.heap, (self.size - np) as usize, 0, self.size as usize)?;
        self.low.truncate(np as usize);
        Ok(np)
    }

    #[inline(always)]
    fn distance_from_end(&self, address: i32) -> Result<usize, Stop> {
        if !(0..self.size).contains(&address) {
            return Err(fault(format!(
                "the address {address} is outside the memory of {} cells",
                self.size
            )));
        }
        Ok((self.size - 1 - address) as usize)
    }

    #[cold]
    fn extend_to(&mut self, length: usize) -> Result<(), Stop> {
        if length > self.np() as usize {
            return Err(self.stack_overflow());
        }
        grow(&mut self.low, length, 0, self.size as usize)
    }

    #[cold]
    pub(super) fn stack_overflow(&self) -> Stop {
        fault(format!(
            "stack overflow: the memory of {} cells is full; `--memory` sets that limit",
            self.size
        ))
    }
}
