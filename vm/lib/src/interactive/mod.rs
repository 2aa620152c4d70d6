//! A machine for front ends: it owns its program, never waits, and can go back in time.

mod fast_run;

use crate::error::{Cause, Error};
use crate::history::History;
use crate::input::Input;
use crate::interpreter::Counted;
use crate::memory::with_word;
use crate::output::Output;
use crate::stepper::Flow;
use crate::{Machine, Options, Program};

self_cell::self_cell! {
    struct Owned {
        owner: Program,
        #[covariant]
        dependent: Machine,
    }
}

/// A [`Machine`] together with its program. Its input is fed in, and its output is taken out.
///
/// ```
/// use pl0_compiler::{Source, compile};
/// use pl0_vm::{InteractiveMachine, Options, Program, Progress};
///
/// let source = Source::new("square.pl0", "var n; begin ?n; !n * n end.");
/// let code = compile(&source, &Default::default()).code.expect("it has no errors");
/// let mut machine = InteractiveMachine::new(Program::load(&code, None)?, &Options::default())?;
///
/// while machine.step()? == Progress::Stepped {}
/// assert_eq!(machine.step()?, Progress::NeedsInput);
/// machine.feed(b"12\n");
/// while machine.step()? == Progress::Stepped {}
/// assert_eq!(machine.take_output(), b"144\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct InteractiveMachine {
    owned: Owned,
    time: u64,
    history: History,
    /// Made for the first fast run. Holds None if the program must stay on the stepper.
    interpreter: Option<Option<Counted>>,
}

/// The outcome of a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// It was made, and there are more to make.
    Stepped,
    /// It was not made, and can be tried again when more input has been fed in.
    NeedsInput,
    /// The program has reached its end, now or before.
    Ended,
}

impl InteractiveMachine {
    /// A machine that stands before the first instruction of `program`.
    ///
    /// # Errors
    /// As for [`Machine::new`].
    pub fn new(program: Program, options: &Options) -> Result<Self, Error> {
        let mut owned = Owned::try_new(program, |program| {
            Machine::with(program, options, Input::fed(program), Output::held())
        })?;
        let history = owned.with_dependent_mut(|_, machine| History::begin(&mut machine.state));
        Ok(Self { owned, time: 0, history, interpreter: None })
    }

    /// The machine, to look at.
    #[inline]
    pub fn machine(&self) -> &Machine<'_> {
        self.owned.borrow_dependent()
    }

    /// How many steps have been made. One that has failed counts, so that it can be taken back.
    #[inline]
    pub fn time(&self) -> u64 {
        self.time
    }

    /// Executes one instruction on the stepper.
    ///
    /// # Errors
    /// If it fails. The program has then ended, and still stands before the instruction.
    #[inline]
    pub fn step(&mut self) -> Result<Progress, Error> {
        self.owned.with_dependent_mut(|_, machine| {
            let (progress, _) = step(machine, &mut self.time)?;
            if progress == Progress::Stepped {
                self.history.note(&mut machine.state, self.time);
            }
            Ok(progress)
        })
    }

    /// The index of the instruction that the last step has executed, or has failed on.
    pub fn last_instruction(&self) -> Option<usize> {
        self.machine().state.last_pc
    }

    /// The word that the last `ReturnValue` has given.
    pub fn last_result(&self) -> i64 {
        self.machine().state.result
    }

    /// Goes to `time` or to some moment before it, without running anything. From there, the same
    /// steps lead to the same states again. Output that has not been taken is dropped.
    pub fn skip_towards(&mut self, time: u64) {
        let snapshot = self.history.last_up_to(time);
        if !(snapshot..=time).contains(&self.time) {
            self.restore(snapshot);
        }
    }

    fn restore(&mut self, snapshot: u64) {
        self.owned.with_dependent_mut(|_, machine| {
            self.history.restore(&mut machine.state, snapshot);
            machine.has_ended = false;
        });
        self.time = snapshot;
    }

    /// Adds to the program's input, unless that has ended. A number counts when a blank follows it.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.owned.with_dependent_mut(|_, machine| machine.state.input.feed(bytes));
    }

    /// Says that no more input will come.
    pub fn end_input(&mut self) {
        self.owned.with_dependent_mut(|_, machine| machine.state.input.end());
    }

    /// The input that has been fed in: what the program has read by now, and the rest.
    pub fn input(&self) -> (&[u8], &[u8]) {
        let input = &self.machine().state.input;
        input.bytes().split_at(input.next)
    }

    /// Takes back the end of the input, and all but `kept` unread bytes. The run may then differ.
    pub fn retract_input(&mut self, kept: usize) {
        self.owned.with_dependent_mut(|_, machine| {
            let input = &mut machine.state.input;
            input.cut(input.next.saturating_add(kept));
        });
        self.history.forget_after(self.time);
    }

    /// What the program has printed since this was last called.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.owned.with_dependent_mut(|_, machine| machine.state.output.take())
    }

    /// How many bytes the program has printed from its start until now.
    pub fn output_length(&self) -> u64 {
        self.machine().state.output.length()
    }
}

/// Makes a step on the stepper, and counts it in `time`.
#[inline(always)]
fn step(machine: &mut Machine<'_>, time: &mut u64) -> Result<(Progress, Flow), Error> {
    let state = &mut machine.state;
    if machine.has_ended {
        return Ok((Progress::Ended, Flow::Onward));
    }
    let (pc, input_position) = (state.pc, state.input.next);
    let outcome = with_word!(state.word, state.limited_step()).map_err(|stop| *stop);
    if let Err(Cause::NeedsInput) = outcome {
        state.input.next = input_position;
        state.steps -= 1;
        return Ok((Progress::NeedsInput, Flow::Onward));
    }
    *time += 1;
    state.last_pc = Some(pc);
    match outcome {
        Ok(flow) => Ok((Progress::Stepped, flow)),
        Err(cause) => machine.finish(cause).map(|()| (Progress::Ended, Flow::Onward)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn machine(source: &str, memory: u64) -> InteractiveMachine {
        let source = pl0_compiler::Source::new("test", source);
        let code = pl0_compiler::compile(&source, &Default::default()).code.unwrap();
        let options = Options { memory, ..Options::default() };
        InteractiveMachine::new(Program::load(&code, None).unwrap(), &options).unwrap()
    }

    fn go_to(machine: &mut InteractiveMachine, time: u64) {
        machine.skip_towards(time);
        while machine.time() < time {
            assert_eq!(machine.step().unwrap(), Progress::Stepped);
        }
    }

    #[test]
    fn a_number_is_read_only_when_it_is_whole() {
        let mut machine = machine("var n; begin ?n; !n end.", 1 << 16);
        machine.feed(b" 1");
        while machine.step().unwrap() == Progress::Stepped {}
        machine.feed(b"2");
        assert_eq!(machine.step().unwrap(), Progress::NeedsInput);
        machine.end_input();
        while machine.step().unwrap() == Progress::Stepped {}
        assert_eq!(machine.take_output(), b"12\n");
    }

    #[test]
    fn an_earlier_moment_is_restored_to_the_last_byte() {
        let source = "type list = ^cell; cell = record next: list; row: array[9] of integer end;
            var head, spare: list; big: ^integer; i, total;
            procedure deep(n); var wide[40]; begin wide[n mod 40] := n; if n > 0 then deep(n - 1) end;
            for i := 1 to 3000 do begin
              new(spare); spare.next := head; spare.row[i mod 9] := i; head := spare;
              if i mod 3 = 0 then begin head := head.next; head.row := spare.row; dispose(spare) end;
              if i mod 100 = 0 then begin new(big, 3000); big[i - 1] := i; dispose(big); deep(i); !i end
            end.";
        let mut machine = machine(source, 1 << 20);
        let look = |machine: &InteractiveMachine| {
            let (seen, memory) = (machine.machine(), &machine.machine().state.memory);
            let calls: Vec<_> = seen.activations().collect();
            (memory.bytes[..memory.top].to_vec(), calls, seen.blocks(9999), machine.output_length())
        };
        let times = [7, 120_001, 350_000, 612_345, 900_000];
        let seen = times.map(|time| {
            go_to(&mut machine, time);
            look(&machine)
        });
        for index in [2, 0, 4, 1, 3] {
            machine.skip_towards(times[index]);
            assert!(times[index] - machine.time() < 200_000);
            go_to(&mut machine, times[index]);
            assert!(look(&machine) == seen[index], "at {}", times[index]);
        }
    }

    #[test]
    fn snapshots_stay_within_their_budget() {
        let source = "var a[1000][1024], i, iteration;
            for iteration := 1 to 9999 do for i := 0 to 999 do a[i][0] := iteration.";
        let mut machine = machine(source, 8 << 20);
        go_to(&mut machine, 15_000_000);
        assert!((24 << 20..38 << 20).contains(&machine.history.bytes()));
        machine.skip_towards(14_900_000);
        assert!(machine.time() > 12_000_000);
    }
}
