//! The CMa: a stack machine for C. The stack grows up from address 0, and the heap grows down from
//! the end of the memory. Global variables count from 1, so that 0 can be the null pointer.
//!
//! ```text
//! a frame:   FP+1 …   the local variables
//!            FP       the return address
//!            FP−1     the caller's FP
//!            FP−2     the caller's EP
//!            FP−3     the first parameter, and later the result
//!            FP−4 …   the other parameters
//! ```

mod clearing;
pub(crate) mod evaluation_order;
pub(crate) mod instructions;
pub(crate) mod machine;
mod memory;
pub(crate) mod translation;
