//! What compiled code can reach of the driver: some addresses, and the helpers that it calls.

use std::ptr;

use super::Driver;
use crate::error::Stop;
use crate::jit::failure::Check;
use crate::jit::native::{Code, Helper, Links, STOPPED};
use crate::jit::unit::REGISTER_ARGUMENTS;
use crate::memory;

impl Driver<'_, '_> {
    pub(super) fn links(&mut self) -> Links {
        self.memory_address = self.state.memory.bytes.as_mut_ptr().expose_provenance();
        Links {
            stop: ptr::from_mut::<Option<Stop>>(&mut self.stop).expose_provenance(),
            interrupt: self.state.options.interrupt.as_ptr().expose_provenance(),
            table: self.table.as_mut_ptr().expose_provenance(),
            display: self.state.display.as_mut_ptr().expose_provenance(),
            heap_floor: ptr::from_mut(&mut self.state.heap.floor).expose_provenance(),
            memory: self.memory_address,
            memory_cell: ptr::from_mut(&mut self.memory_address).expose_provenance(),
            bottom: self.state.memory.bottom,
            top: self.state.memory.top,
            helper_address,
            driver: ptr::from_mut(self).expose_provenance(),
        }
    }

    pub(super) fn enter(
        &mut self,
        code: Code,
        frame: usize,
        budget: usize,
        arguments: [i64; REGISTER_ARGUMENTS],
    ) -> i64 {
        // Exposing the addresses again tells the compiler that the call may use them.
        std::hint::black_box(self.links());
        code.call(frame, budget, arguments)
    }

    #[inline]
    fn reply(&mut self, outcome: Result<i64, Stop>) -> i64 {
        match outcome {
            Ok(value) => self.state.address_in(value) as i64,
            Err(stop) => {
                self.stop = Some(stop);
                STOPPED
            }
        }
    }
}

fn helper_address(helper: Helper) -> usize {
    let function = match helper {
        Helper::Call => call as *const (),
        Helper::Serve => serve as *const (),
        Helper::PutNumber => put_number as *const (),
        Helper::PrintByte => print_byte as *const (),
        Helper::GetByte => get_byte as *const (),
        Helper::Allocate => allocate as *const (),
        Helper::Dispose => dispose as *const (),
        Helper::CheckRoom => check_room as *const (),
        Helper::Clear => clear as *const (),
        Helper::Copy => copy as *const (),
        Helper::Fail => fail as *const (),
    };
    function.expose_provenance()
}

// Only compiled code calls these, with the address of the driver that has entered it. That driver
// is suspended in `enter`, so the helper has the only live reference to it.

extern "C" fn call(
    driver: &mut Driver<'_, '_>,
    callee: usize,
    frame: usize,
    budget: usize,
    has_declined: usize,
) -> i64 {
    let outcome = driver.call_for_native(callee, frame, budget, has_declined != 0);
    driver.reply(outcome)
}

extern "C" fn serve(driver: &mut Driver<'_, '_>, pc: usize, a: i64, b: i64) -> i64 {
    let operands = [a, b].map(|operand| driver.state.word.wrap(operand));
    let outcome = driver.state.serve(pc, operands, usize::MAX);
    driver.reply(outcome)
}

extern "C" fn put_number(driver: &mut Driver<'_, '_>, number: i64) -> i64 {
    let outcome = driver.state.output.number(driver.state.word.wrap(number), true);
    driver.reply(outcome.map(|()| 0))
}

extern "C" fn print_byte(driver: &mut Driver<'_, '_>, value: i64) -> i64 {
    let outcome = driver.state.output.byte(value as u8);
    driver.reply(outcome.map(|()| 0))
}

extern "C" fn get_byte(driver: &mut Driver<'_, '_>) -> i64 {
    match driver.state.input.buffered_byte() {
        Some(byte) => byte.into(),
        None => wait_for_byte(driver),
    }
}

#[cold]
#[inline(never)]
extern "C" fn wait_for_byte(driver: &mut Driver<'_, '_>) -> i64 {
    let outcome = driver.state.get_byte();
    driver.reply(outcome)
}

extern "C" fn allocate(
    driver: &mut Driver<'_, '_>,
    count: i64,
    element_bytes: usize,
    stack_top: usize,
) -> i64 {
    let outcome = driver.state.allocate(driver.state.word.wrap(count), element_bytes, stack_top);
    driver.reply(outcome)
}

extern "C" fn dispose(driver: &mut Driver<'_, '_>, pointer: i64) -> i64 {
    let outcome = driver.state.dispose(pointer);
    driver.reply(outcome.map(|()| 0))
}

extern "C" fn check_room(driver: &mut Driver<'_, '_>, frame_end: usize) -> i64 {
    let outcome = driver.state.check_room(frame_end, 0);
    driver.reply(outcome.map(|()| 0).map_err(Stop::from))
}

extern "C" fn clear(driver: &mut Driver<'_, '_>, address: usize, bytes: usize) -> i64 {
    memory::clear(&mut driver.state.memory.bytes[address..address + bytes]);
    0
}

extern "C" fn copy(driver: &mut Driver<'_, '_>, to: usize, from: usize, bytes: usize) -> i64 {
    driver.state.memory.bytes.copy_within(from..from + bytes, to);
    0
}

extern "C" fn fail(driver: &mut Driver<'_, '_>, site: usize, a: i64, b: i64) -> i64 {
    let is_nil =
        matches!(driver.failure_sites[site].check, Check::AddressOrNil { nil, .. } if a == nil);
    let site = &driver.failure_sites[site - usize::from(is_nil)];
    driver.stop = site.check.stop(driver.state, a, b).or(driver.stop.take());
    driver.state.add_to_trace(site.pcs.iter().copied());
    STOPPED
}
