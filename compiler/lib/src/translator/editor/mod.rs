//! Notes what an editor, a debugger or a trace wants to show. A first reading can skip this folder.

mod debug_info;
mod name_lists;
mod signatures;
mod symbols;

use pl0_format::debug::DebugInfo;

use crate::Options;
use crate::names::Meaning;
use crate::outline::Outline;

/// Each part is None unless the options ask for it.
pub(super) struct State {
    debug: Option<DebugInfo>,
    outline: Option<Outline>,
    /// For each symbol of the outline: what it means, and the procedure that declares it.
    meanings: Vec<(Meaning, u32)>,
}

impl State {
    pub(super) fn new(options: &Options) -> Self {
        Self {
            debug: options.debug.then(DebugInfo::default),
            outline: options.outline.then(|| Outline::new(options.language)),
            meanings: Vec::new(),
        }
    }

    pub(super) fn into_outline(self) -> Option<Outline> {
        self.outline
    }
}
