//! What is said of a step by line. Its last instruction is seldom the one that matters.

use pl0_tools::debugger::{Debugger, Stop};

const MOST_SENTENCES: usize = 2;
/// A longer step is told by its last instruction alone.
const MOST_STEPS: u64 = 1000;

#[derive(Default)]
pub struct LineSummary {
    steps: u64,
    sentences: Vec<String>,
}

impl LineSummary {
    /// As the debugger's own `advance`, but it notes what happens on the way.
    pub fn advance(&mut self, debugger: &mut Debugger, steps: u64) -> Option<Stop> {
        if self.steps >= MOST_STEPS {
            self.sentences.clear();
            return debugger.advance(steps);
        }
        (0..steps.min(MOST_STEPS - self.steps)).find_map(|_| self.step(debugger))
    }

    fn step(&mut self, debugger: &mut Debugger) -> Option<Stop> {
        self.steps += 1;
        let stop = debugger.advance(1);
        if matches!(stop, Some(Stop::Failed(_) | Stop::AtFault)) {
            self.sentences.clear();
        } else if stop != Some(Stop::NeedsInput) && debugger.is_last_step_notable() {
            self.sentences.push(debugger.sentence());
        }
        stop
    }

    /// The last of the notable things, if there were any.
    pub fn text(&self) -> Option<String> {
        let last = &self.sentences[self.sentences.len().saturating_sub(MOST_SENTENCES)..];
        (!last.is_empty()).then(|| last.join(" "))
    }
}
