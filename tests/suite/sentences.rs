//! What is said of each step of a compile and of a run.

use pl0_compiler::{Options, Source};
use pl0_format::CodeFile;
use pl0_tools::debugger::{Debugger, Journey, Motion};
use pl0_tools::replay::Recording;
use pl0_vm::Program;

use crate::support::{assert_snapshot, compile};

const PROGRAM: &str = "type cell = record next: ^cell end;
var head: ^cell; n: integer;
procedure grow(count);
  var fresh: ^cell;
begin new(fresh); fresh.next := head; head := fresh end;
begin
  ?n;
  while n > 0 do begin grow(n); n := n - 1 end;
  if head = nil then !0 else !1
end.";

fn with_names() -> Options {
    let mut options = Options::default();
    options.debug = true;
    options
}

#[test]
fn each_step_of_a_compile_has_its_sentence() {
    let recording = Recording::of(Source::new("grow.pl0", PROGRAM), &with_names());
    let sentences = (0..=recording.steps()).map(|step| recording.sentence(step) + "\n");
    assert_snapshot("sentences-of-a-compile.txt", &sentences.collect::<String>());
}

#[test]
fn each_step_of_a_run_has_its_sentence() {
    let code = compile(PROGRAM, &with_names());
    let program = Program::new(CodeFile::read(&code, None)).unwrap();
    let mut debugger = Debugger::new(program, &pl0_vm::Options::default()).unwrap();
    debugger.feed(b"1\n");
    let mut sentences = String::new();
    while !debugger.machine().has_ended() {
        debugger.go(Journey::Forward(Motion::Instruction));
        sentences += &(debugger.sentence() + "\n");
    }
    assert_snapshot("sentences-of-a-run.txt", &sentences);
}
