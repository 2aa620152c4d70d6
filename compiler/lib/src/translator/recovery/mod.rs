//! Errors about names and types. Only a wrong program needs this folder.

mod operands;
pub(super) mod undeclared;
