//! What each machine must be able to do, the loop that runs it, and the arithmetic of its words.

use std::rc::Rc;

use pl0_vm::{StreamError, Streams};

use super::listing::Line;
use super::picture::{Names, Picture};
use super::table::Row;

/// The size of a machine's memory, unless the user chooses one.
pub const DEFAULT_CELLS: usize = 10_000_000;

/// A machine with its code, its registers and its memory. The program counter is kept outside, as
/// an index into the code.
pub(crate) trait Processor {
    /// Executes instructions until `steps` is 0. If one of them stops the run, `pc` stays at it.
    fn run(
        &mut self,
        pc: &mut usize,
        steps: &mut u64,
        streams: &mut Streams<'_>,
    ) -> Result<(), Stop>;
    /// Its state in the lecture's notation. `pc` counts as the text does.
    fn notation(&self, pc: i64) -> String;
    /// The line that `--state` prints.
    fn state(&self) -> String;
    fn picture(&self, pc: usize, names: &dyn Names) -> Picture;

    // Only the judge and the playground need the rest.
    /// The address that has been stored to since this was last called.
    fn take_store(&mut self) -> Option<i32>;
    /// None if there is no such cell, or if it holds no number.
    fn cell(&self, address: i32) -> Option<i32>;
    fn set_cell(&mut self, address: i32, value: i32);
    /// Makes room for the addresses below `end`, for code that does not do that itself.
    fn supply_frame(&mut self, end: i32);
    /// How many cells its stack has.
    fn height(&self) -> usize;
    /// The addresses that `new` has handed out.
    fn heap(&self) -> std::ops::Range<i32> {
        0..0
    }
}

/// What ends a run. It is boxed, so that a `Result` of it fits in a register.
pub(crate) type Stop = Box<Cause>;

#[derive(Debug)]
pub(crate) enum Cause {
    Halt,
    /// The message of an error that the source's language defines, such as a division by zero.
    Exception(String),
    /// The message of any other run-time error.
    Fault(String),
    Stream(StreamError),
}

impl From<StreamError> for Stop {
    fn from(error: StreamError) -> Self {
        Box::new(Cause::Stream(error))
    }
}

#[cold]
pub(crate) fn fault(message: impl ToString) -> Stop {
    Box::new(Cause::Fault(message.to_string()))
}

#[cold]
pub(crate) fn exception(message: impl ToString) -> Stop {
    Box::new(Cause::Exception(message.to_string()))
}

#[cold]
pub(crate) fn halt() -> Stop {
    Box::new(Cause::Halt)
}

#[cold]
pub(crate) fn underflow() -> Stop {
    fault("stack underflow: this instruction needs more values than the stack has")
}

#[cold]
pub(crate) fn memory_is_full(cells: usize) -> Stop {
    fault(format!("the memory of {cells} cells is full; `--memory` sets that limit"))
}

/// An instruction, with operands in the order of its row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction<Op> {
    pub(crate) op: Op,
    pub(crate) a: i32,
    pub(crate) b: i32,
}

pub(crate) fn decode<Op: for<'r> From<&'r Row>>(lines: &[Line]) -> Rc<[Instruction<Op>]> {
    let decoded =
        |line: &Line| Instruction { op: line.row.into(), a: line.operands[0], b: line.operands[1] };
    lines.iter().map(decoded).collect()
}

/// The main cycle of each lecture: fetch the instruction, advance the program counter, execute.
#[inline(always)]
pub(crate) fn main_cycle<I: Copy>(
    code: &[I],
    pc: &mut usize,
    steps: &mut u64,
    mut execute: impl FnMut(I, &mut usize) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let (mut current, mut left) = (*pc, *steps);
    let outcome = loop {
        // Running off the end of the code is a normal stop.
        let Some(&instruction) = code.get(current) else { break Err(halt()) };
        if left == 0 {
            break Ok(());
        }
        let mut next = current + 1;
        if let Err(stop) = execute(instruction, &mut next) {
            break Err(stop);
        }
        current = next;
        left -= 1;
    };
    *pc = current;
    *steps = left;
    outcome
}

/// Makes `cells` at least `length` long, but not longer than `limit`.
#[cold]
pub(crate) fn grow<T: Copy>(
    cells: &mut Vec<T>,
    length: usize,
    zero: T,
    limit: usize,
) -> Result<(), Stop> {
    if length > limit {
        return Err(memory_is_full(limit));
    }
    cells
        .try_reserve(length.saturating_sub(cells.len()))
        .map_err(|_| fault("the system has no more memory for this machine"))?;
    cells.resize(length.max(cells.len()), zero);
    Ok(())
}

/// Rounds towards 0, as in `.cl0`.
#[inline(always)]
pub(crate) fn divide(x: i32, y: i32) -> Result<i32, Stop> {
    if y == 0 { Err(exception("division by zero")) } else { Ok(x.wrapping_div(y)) }
}

/// Has the sign of `x`, as in `.cl0`.
#[inline(always)]
pub(crate) fn remainder(x: i32, y: i32) -> Result<i32, Stop> {
    if y == 0 { Err(exception("division by zero")) } else { Ok(x.wrapping_rem(y)) }
}
