//! The analyses that the passes on loops start from. This is not a pass.

use crate::jit::aliases::Aliases;
use crate::jit::flow::Flow;
use crate::jit::speculation::Speculation;
use crate::jit::ssa::Definitions;
use crate::jit::unit::{Context, Unit};

pub(super) struct LoopFacts<'f> {
    pub(super) flow: &'f Flow,
    pub(super) aliases: Aliases<'f>,
    pub(super) definitions: Definitions,
    pub(super) speculation: Speculation<'f>,
}

impl<'f> LoopFacts<'f> {
    pub(super) fn of(context: Context<'f>, unit: &Unit, flow: &'f Flow) -> Self {
        let (aliases, definitions) = (Aliases::of(context, unit), Definitions::of(&unit.body));
        Self { flow, aliases, definitions, speculation: Speculation::new(context, unit, flow) }
    }
}
