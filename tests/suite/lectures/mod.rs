//! The lectures' own machines. `tests/programs/schemes` has the translations.

mod commands;
mod judge;
mod same_meaning;
mod texts;
