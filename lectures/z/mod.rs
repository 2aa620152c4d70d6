//! The machine Z, for Mini-Java-DS. A state is (m, d, h): the number of the next instruction, the
//! data stack, and the main memory. Variables count from 1, and cell 0 is the heap pointer.

pub(crate) mod instructions;
pub(crate) mod machine;
pub(crate) mod translation;
