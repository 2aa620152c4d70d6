//! Errors about names and types. Only a wrong program needs this folder.

pub(super) mod undeclared;
