//! A lecture's machine at one moment, and its picture for the page.

use pl0_lectures::{Ending, Program, Translation};
use pl0_vm::Streams;

use crate::console::Console;
use crate::protocol::reply::{Area, Cell, Picture, Role};

pub struct State {
    pub run: pl0_lectures::Run<'static>,
    instructions: usize,
    pub ending: Option<Ending>,
    /// The instruction that was executed last.
    pub latest: usize,
    /// How many bytes it has printed, and how many it had read before it got its present streams.
    pub printed: u64,
    read_before: usize,
}

impl State {
    pub fn new(program: &Program, cells: usize, streams: Streams<'static>) -> Result<Self, String> {
        let run = pl0_lectures::Run::new(program, cells, streams)
            .map_err(|ending| ending.error().unwrap_or_default())?;
        let instructions = program.lines.len();
        Ok(Self { run, instructions, ending: None, latest: 0, printed: 0, read_before: 0 })
    }

    /// On the timeline, the instruction that ends a run counts too.
    pub fn time(&self) -> u64 {
        self.run.steps + u64::from(self.ending.is_some() && self.run.pc < self.instructions)
    }

    pub fn read(&self) -> usize {
        self.read_before + self.run.streams.bytes_read()
    }

    /// Returns false if it needs more input.
    pub fn advance(&mut self, steps: u64) -> bool {
        // The last step is taken alone, to learn which instruction it is.
        for part in [steps - 1, 1] {
            if self.ending.is_none() {
                self.latest = self.run.pc;
                match self.run.advance(part) {
                    Some(Ending::NeedsInput) => return false,
                    ending => self.ending = ending,
                }
            }
        }
        true
    }

    /// Gives it what the console has fed and it has not read.
    pub fn renew_input(&mut self, console: &Console) {
        self.read_before = self.read();
        let (input, fed) = (console.input(), console.bytes_fed());
        let has_ended = console.has_ended && fed == input.len();
        self.run.streams = Streams::held(&input.as_bytes()[self.read_before..fed], has_ended);
    }

    pub fn picture(&self, translation: Option<&Translation>) -> Picture {
        let pl0_lectures::Picture { registers, areas } = self.run.picture(translation);
        let area = |pl0_lectures::Area { title, cells }| Area {
            title,
            cells: cells.into_iter().map(cell).collect(),
        };
        Picture { registers, areas: areas.into_iter().map(area).collect() }
    }
}

fn cell(cell: pl0_lectures::Cell) -> Cell {
    let pl0_lectures::Cell { address, value, role, name, points_to, frame } = cell;
    let role = match role {
        pl0_lectures::Role::Variable => Role::Variable,
        pl0_lectures::Role::Link => Role::Link,
        pl0_lectures::Role::Operand => Role::Operand,
    };
    Cell { address, value, role, name, points_to, frame }
}
