//! Fuzzes the parser of PL/0.

#![no_main]

mod source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| source::check(bytes, pl0_compiler::Language::Pl0));
