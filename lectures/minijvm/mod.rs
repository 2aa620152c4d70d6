//! The MiniJVM: a stack machine for MiniJava with `int` variables. The variables lie at the bottom
//! of its stack, and count from 0.

pub(crate) mod instructions;
pub(crate) mod machine;
pub(crate) mod translation;
