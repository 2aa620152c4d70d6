//! Notes for an editor, a debugger and the trace. Nothing here changes the instructions.

mod debug_info;
pub(super) mod signatures;
