//! Wirth's P-code machine of 1976, for PL/0. An instruction is `f l a`: a function, a difference of
//! levels, and an address or a number.
//!
//! ```text
//! a frame:   b+3 …   the variables
//!            b+2     the return address
//!            b+1     the dynamic link: the caller's b
//!            b       the static link: the b of the enclosing procedure
//! ```

pub(crate) mod instructions;
pub(crate) mod machine;
pub(crate) mod reader;
pub(crate) mod translation;
pub(crate) mod variants;
