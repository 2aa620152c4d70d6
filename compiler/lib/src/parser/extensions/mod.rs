//! The rules that both syntaxes have, and Wirth's PL/0 does not.

mod assignments;
mod characters;
mod hash_sign;
