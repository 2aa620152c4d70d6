//! What the JIT has compiled, and what it has not.

use std::time::Duration;

use super::entry_points::EntryPoint;
use super::failure::Refusal;
use super::passes::Changes;
use crate::Program;
use crate::error::position_of;

pub(crate) struct Entry {
    pub(super) entry_point: EntryPoint,
    /// From the start of the run.
    pub(super) time: Duration,
    pub(super) cost: Duration,
    /// The bytes of machine code, and what the passes did.
    pub(super) outcome: Result<(usize, Changes), Refusal>,
    /// How often the stepper or the interpreter has entered the code.
    pub(super) visits: u64,
}

impl Entry {
    pub(super) fn refused(entry_point: EntryPoint, time: Duration, why: Refusal) -> Self {
        Self { entry_point, time, cost: Duration::ZERO, outcome: Err(why), visits: 0 }
    }

    pub(crate) fn describe(&self, program: &Program) -> String {
        let milliseconds = |time: Duration| time.as_secs_f64() * 1e3;
        let name = program.file.procedure_name(self.entry_point.procedure);
        let what = if self.entry_point.is_loop(program) {
            format!("the loop in {name} at {}", position_of(&program.file, self.entry_point.pc))
        } else {
            name.to_string()
        };
        let outcome = match &self.outcome {
            Ok((bytes, changes)) => {
                let passes: Vec<_> =
                    changes.iter().map(|(pass, count)| format!("{pass} {count}")).collect();
                let times =
                    if self.visits == 1 { "once".into() } else { format!("{} times", self.visits) };
                format!(
                    "compiled {what} to {bytes} bytes in {:.1} ms; entered {times}\n{:13}{}",
                    milliseconds(self.cost),
                    "",
                    passes.join(", ")
                )
            }
            Err(refusal) => format!("did not compile {what}: {refusal}"),
        };
        format!("{:8.1} ms  {}", milliseconds(self.time), outcome.trim_end())
    }

    /// Why there is no machine code, unless the program's shape is the reason.
    pub(crate) fn fault_of_host(&self) -> Option<String> {
        use Refusal::*;
        let refusal = self.outcome.as_ref().err()?;
        matches!(refusal, NoExecutableMemory | NoStack | Untranslatable(_) | Panic(_))
            .then(|| refusal.to_string())
    }
}
