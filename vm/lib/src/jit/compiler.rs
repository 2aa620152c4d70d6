//! Compiles a procedure or a loop, from the file's instructions to machine code.

use std::time::{Duration, Instant};

use rustc_hash::FxHashSet;

use super::codegen::{Backend, Job};
use super::effects::Analysis;
use super::entry_points::{EntryPoint, unit_at};
use super::failure::{FailureSite, Refusal};
use super::native::{Code, Links};
use super::passes::{self, Changes};
use super::unit::Context;
use crate::{Options, Program};

pub(super) struct Request {
    pub(super) entry_point: EntryPoint,
    /// The calls that are not worth inlining, by instruction.
    pub(super) not_inlined: FxHashSet<usize>,
}

pub(super) struct Report {
    pub(super) entry_point: EntryPoint,
    pub(super) cost: Duration,
    pub(super) outcome: Result<Compiled, Refusal>,
}

pub(super) struct Compiled {
    pub(super) code: Code,
    pub(super) bytes: usize,
    /// Their numbers continue from those of the units before.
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

    pub(super) fn compile(&mut self, request: Request) -> Report {
        let (start, entry_point) = (Instant::now(), request.entry_point);
        let outcome = Refusal::instead_of_panic(|| self.try_to_compile(request));
        Report { entry_point, cost: start.elapsed(), outcome }
    }

    fn try_to_compile(&mut self, request: Request) -> Result<Compiled, Refusal> {
        let Request { entry_point, not_inlined } = request;
        let program = &self.program;
        let analysis = self.analysis.get_or_insert_with(|| Analysis::of(program));
        let memory = &(self.links.bottom..self.links.top);
        let context = Context { program, options: &self.options, analysis, memory };
        let mut unit = unit_at(context, entry_point)?;
        unit.not_inlined = not_inlined;
        let changes = passes::optimise(context, &mut unit, None);
        let backend = match &mut self.backend {
            Some(backend) => backend,
            none => none.insert(Backend::new(false).ok_or(Refusal::NoBackEnd)?),
        };
        let job = Job { context, unit: &unit, links: &self.links, table: &self.table };
        let (code, bytes, failure_sites) = backend.compile(job)?;
        if unit.resumes_at.is_none() {
            self.table[entry_point.procedure] = code.address();
        }
        Ok(Compiled { code, bytes, failure_sites, changes })
    }
}
