//! The end-to-end tests. They are one binary, so that Cranelift is linked once.
//!
//! `SNAPSHOTS=overwrite cargo test` rewrites the snapshots and the output shown in the manual.

mod advice;
mod broken_code;
mod commands;
mod completion;
mod connection;
mod course;
mod damaged_files;
mod debug_adapter;
mod debugger;
mod debugger_expressions;
mod diagnostics;
mod dialects;
mod endless_runs;
mod engines;
mod events;
mod fast_runs;
mod fixtures;
mod formatter;
mod front_end;
mod generate;
mod imports;
mod jit;
mod keywords;
mod language_server;
mod lectures;
mod limits;
mod manual;
mod modules;
mod opcodes;
mod pl0test;
mod programs;
mod robustness;
mod sanitizer;
mod saved_files;
mod sentences;
mod small_machines;
mod students;
mod support;
mod suspect_code;
mod terminal;
mod views;
mod workspace;
