//! Compiles a procedure or a loop, from the file's instructions to machine code.

use std::time::{Duration, Instant};

use super::codegen::Backend;
use super::effects::Analysis;
use super::failure::{FailureSite, Refusal};
use super::loops::Loops;
use super::native::{Code, Links};
use super::passes::{self, Changes};
use super::unit::{Context, Unit};
use crate::{Options, Program};

/// Cranelift's time grows faster than a function does, and than its loops nest.
pub(super) const MOST_INSTRUCTIONS: usize = 12_000;
const DEEPEST_LOOP: usize = 40;

/// A procedure's first instruction, or that of one of its loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Entrance {
    pub(super) procedure: usize,
    pub(super) pc: usize,
}

impl Entrance {
    pub(super) fn of(program: &Program, procedure: usize) -> Self {
        Self { procedure, pc: program.procedures[procedure].instructions.start }
    }

    pub(super) fn is_loop(self, program: &Program) -> bool {
        self != Self::of(program, self.procedure)
    }
}

pub(super) struct Report {
    pub(super) entrance: Entrance,
    pub(super) cost: Duration,
    pub(super) outcome: Result<Compiled, Refusal>,
}

pub(super) struct Compiled {
    pub(super) code: Code,
    pub(super) bytes: usize,
    /// Their numbers go on from those of the units before.
    pub(super) failure_sites: Vec<FailureSite>,
    pub(super) changes: Changes,
}

pub(super) struct Compiler {
    program: Program,
    options: Options,
    links: Links,
    /// For each procedure, the address of its code, or 0.
    table: Vec<usize>,
    analysis: Option<Analysis>,
    backend: Option<Backend>,
}

impl Compiler {
    pub(super) fn new(program: &Program, options: &Options, links: Links) -> Self {
        let table = vec![0; program.procedures.len()];
        Self {
            program: program.share(),
            options: options.clone(),
            links,
            table,
            analysis: None,
            backend: None,
        }
    }

    pub(super) fn compile(&mut self, entrance: Entrance) -> Report {
        let start = Instant::now();
        let outcome = self.try_to_compile(entrance);
        Report { entrance, cost: start.elapsed(), outcome }
    }

    fn try_to_compile(&mut self, entrance: Entrance) -> Result<Compiled, Refusal> {
        let program = &self.program;
        let analysis = self.analysis.get_or_insert_with(|| Analysis::of(program));
        let context = Context { program, options: &self.options, analysis };
        let mut unit = unit_at(context, entrance)?;
        let changes = passes::optimise(context, &mut unit);
        let backend = match &mut self.backend {
            Some(backend) => backend,
            none => none.insert(Backend::new().ok_or(Refusal::NoBackEnd)?),
        };
        let (code, bytes, failure_sites) =
            backend.compile(context, &unit, &self.links, &self.table)?;
        if unit.resumes_at.is_none() {
            self.table[entrance.procedure] = code.address();
        }
        Ok(Compiled { code, bytes, failure_sites, changes })
    }
}

pub(super) fn unit_at(context: Context<'_>, entrance: Entrance) -> Result<Unit, Refusal> {
    let (program, Entrance { procedure, pc }) = (context.program, entrance);
    let length = program.procedures[procedure].instructions.len();
    if !program.can_be_lowered()[procedure] {
        return Err(Refusal::Unbalanced);
    } else if !entrance.is_loop(program) && length > MOST_INSTRUCTIONS {
        return Err(Refusal::TooLong(length));
    }
    let whole = passes::body_of(context, procedure);
    let (body, entry) = if entrance.is_loop(program) {
        Loops::of(&whole).cut(&whole, pc).ok_or(Refusal::NoLoop)?
    } else {
        (whole, 0)
    };
    if super::loops::depths(&body).into_iter().any(|depth| depth > DEEPEST_LOOP) {
        return Err(Refusal::TooDeep(DEEPEST_LOOP));
    }
    // Nothing calls main, so it is taken over like a loop.
    let resumes_at = (entrance.is_loop(program) || procedure == 0).then_some(pc);
    Ok(Unit::new(context, procedure, body, entry, resumes_at))
}
