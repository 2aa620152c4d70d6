//! A verified code file, and what the engines look up in it.

use std::cell::LazyCell;
use std::sync::{Arc, OnceLock};

use petgraph::visit::{Dfs, Reversed};
use pl0_format::{CallGraph, CallRecord, CodeFile, Opcode, Problem, Procedure};

/// Lowering looks at the whole operand stack at each store, so a deeper one stays on the stepper.
const DEEPEST_LOWERED_STACK: usize = 8192;

/// A code file that is safe to run.
#[derive(Debug)]
pub struct Program {
    pub(crate) file: Arc<CodeFile>,
    /// By number.
    pub(crate) procedures: Arc<[Procedure]>,
    /// The room that every frame keeps above its variables: that of the deepest operand stack.
    pub(crate) stack_margin: usize,
    pub(crate) record_bytes: usize,
    can_be_lowered: OnceLock<Vec<bool>>,
    can_be_interpreted: OnceLock<Vec<bool>>,
}

impl Program {
    /// Decodes and verifies a code file. Without a `call_record`, its size is guessed.
    ///
    /// # Errors
    /// The file's first fault.
    pub fn load(bytes: &[u8], call_record: Option<CallRecord>) -> Result<Self, Problem> {
        Self::new(CodeFile::read(bytes, call_record))
    }

    /// The program in a file that has been read.
    ///
    /// # Errors
    /// The file's first fault.
    pub fn new(file: CodeFile) -> Result<Self, Problem> {
        if let Some(fault) = file.fault() {
            return Err(fault.clone());
        }
        let mut procedures = file.procedures().to_vec();
        procedures.sort_by_key(|procedure| procedure.number);
        let deepest = procedures.iter().map(|procedure| procedure.stack_words).max().unwrap_or(0);
        let stack_margin = deepest * file.word().bytes();
        let record_bytes = file.call_record().bytes(file.word());
        Ok(Self {
            file: file.into(),
            procedures: procedures.into(),
            stack_margin,
            record_bytes,
            can_be_lowered: OnceLock::new(),
            can_be_interpreted: OnceLock::new(),
        })
    }

    /// The same program, for a thread that may outlive this one.
    #[cfg(feature = "jit")]
    pub(crate) fn share(&self) -> Self {
        Self {
            file: Arc::clone(&self.file),
            procedures: Arc::clone(&self.procedures),
            can_be_lowered: self.can_be_lowered.clone(),
            can_be_interpreted: OnceLock::new(),
            ..*self
        }
    }

    /// The file.
    pub fn file(&self) -> &CodeFile {
        &self.file
    }

    /// The procedure with this number.
    pub fn procedure(&self, number: usize) -> Option<&Procedure> {
        self.procedures.get(number)
    }

    pub(crate) fn constant(&self, index: i32) -> i64 {
        self.file.constants()[index as usize]
    }

    pub(crate) fn opcode_at(&self, pc: usize) -> Opcode {
        self.file.instructions()[pc].opcode()
    }

    /// The index of a procedure's first instruction.
    #[cfg(feature = "jit")]
    pub(crate) fn start_of(&self, procedure: usize) -> usize {
        self.procedures[procedure].instructions.start
    }

    /// Whether the instruction with this index may wrap around even under `--trap-overflow`.
    pub(crate) fn is_meant_to_wrap(&self, pc: usize) -> bool {
        let instructions = self.file.instructions();
        let before = instructions[pc - 1];
        before.opcode() == Opcode::PushConst
            && match instructions[pc].opcode() {
                // The sign of the smallest integer, whose magnitude has no word of its own.
                Opcode::VzMinus => self.constant(before.first()) == self.file.word().min(),
                // The distance to an element, which is unsigned as addresses are.
                Opcode::Mul => {
                    instructions.get(pc + 1).is_some_and(|next| next.opcode() == Opcode::AddAddr)
                }
                _ => false,
            }
    }

    /// For each procedure, whether it can be lowered to three-address code, and so leave the
    /// stepper. Its operand stack must be balanced. If it uses the variables of another procedure,
    /// that one must be balanced too, and must surely have a frame whenever this one runs.
    pub(crate) fn can_be_lowered(&self) -> &[bool] {
        self.can_be_lowered.get_or_init(|| {
            let calls = LazyCell::new(|| CallGraph::of(&self.file));
            let can_be_lowered = |procedure: &Procedure| {
                let code = &self.file.instructions()[procedure.instructions.clone()];
                let variables = code.iter().filter_map(|each| each.variable(procedure.number));
                let owners = variables.map(|(owner, _)| owner);
                let mut outers: Vec<usize> =
                    owners.filter(|&owner| owner != 0 && owner != procedure.number).collect();
                outers.sort_unstable();
                outers.dedup();
                procedure.is_balanced
                    && procedure.stack_words <= DEEPEST_LOWERED_STACK
                    && outers.into_iter().all(|outer| {
                        self.procedures[outer].is_balanced
                            && calls.always_runs_within(procedure.number, outer)
                    })
            };
            self.procedures.iter().map(can_be_lowered).collect()
        })
    }

    /// For each procedure, whether it and all that it may call can be lowered. The
    /// interpreter runs only those, so it never has to wait for the stepper.
    pub(crate) fn can_be_interpreted(&self) -> &[bool] {
        self.can_be_interpreted.get_or_init(|| {
            let mut can_be_interpreted = self.can_be_lowered().to_vec();
            if can_be_interpreted.contains(&false) {
                let graph = CallGraph::of(&self.file).graph;
                let mut callers = Dfs::empty(&graph);
                callers.stack =
                    graph.node_indices().filter(|node| !can_be_interpreted[node.index()]).collect();
                while let Some(caller) = callers.next(Reversed(&graph)) {
                    can_be_interpreted[caller.index()] = false;
                }
            }
            can_be_interpreted
        })
    }
}
