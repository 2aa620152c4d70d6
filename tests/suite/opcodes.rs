//! Each opcode runs on every engine, and the tools and the manual know it. `Opcode` is
//! non-exhaustive, so outside its own crate the Rust compiler cannot find a missing arm.

use pl0_format::Opcode;
use pl0_tools::Sanitizer;
use pl0_tools::debugger::{Debugger, Journey, Motion};
use pl0_tools::views::traced_step;
use pl0_vm::{Machine, Program};

use crate::engines::agreed_result;
use crate::support::{compile, root, small_machine};

/// Add a use of each new opcode here. Print what it computes or stores, so that a wrong result
/// shows, and so that the sanitizer must know of the store.
const EVERY_OPCODE: &str = "type pair = record x, y: integer end;
var a, b: pair; c: char; n, row[3]; p: ^integer;
procedure wide; var large[9000]; large[n] := 1;
function outer(k); var m;
  procedure inner; m := k + 1;
begin inner; return m * k end;
begin
  ?n; ?c; !c; readChar a.x; a.y := outer(n); b := a; wide;
  new(p); p^ := -n / 2 - n mod 2; !p^; dispose(p);
  if odd n and (n = 3) and (n # 4) and (n < 4) and (n > 2) and (n <= 3) and (n >= 3) then !'odd';
  case n of 1: !1; 2: !2; 3: !3; 4: !4 end;
  writeln('b is', b.x, b.y); write(n:5, 'x':3, chr(n + 64):2);
  readln; halt(n)
end.";
const MINIJAVA: &str = "int n = 2; while (n > 0) { int row[2]; row[1] += n; write(1[row]); n--; }";
const INPUT: &[u8] = b"3 -7 100\n";

fn programs() -> [Vec<u8>; 3] {
    let mut minijava = pl0_compiler::Options::default();
    minijava.language = pl0_compiler::Language::MiniJava;
    let pl0 = |source| compile(source, &Default::default());
    [pl0(EVERY_OPCODE), pl0("halt(0)."), compile(MINIJAVA, &minijava)]
}

#[test]
fn each_opcode_runs_on_every_engine_and_under_the_tools() {
    let mut not_run: Vec<Opcode> = Opcode::all().collect();
    // A file with one of these is refused.
    not_run.retain(|opcode| !matches!(opcode, Opcode::Put | Opcode::Get));
    for code in programs() {
        let load = || Program::load(&code, None).unwrap();
        let (program, options) = (load(), small_machine());
        let result = agreed_result(&program, small_machine(), u64::MAX, 0, "").unwrap();
        assert_eq!(result.error, None);

        let mut machine = Machine::new(&program, &options, INPUT, std::io::sink()).unwrap();
        let mut sanitizer = Sanitizer::new(&machine);
        let mut debugger = Debugger::new(load(), &options).unwrap();
        debugger.feed(INPUT);
        let main = machine.current().frame;
        let frame = main..main + program.procedure(0).unwrap().frame_bytes as u64;
        let variables = |machine: &Machine<'_>| {
            let addresses = frame.clone().step_by(program.file().word().bytes());
            Vec::from_iter(addresses.map(|address| machine.word_at(address)))
        };
        while !machine.has_ended() {
            let opcode = program.file().instructions()[machine.current().instruction].opcode();
            not_run.retain(|&other| other != opcode);
            assert_eq!(sanitizer.check(&machine), Ok(()), "the sanitizer, at {opcode:?}");

            let before = variables(&machine);
            let store = traced_step(&mut machine).unwrap().store;
            assert!(store.is_some() || variables(&machine) == before, "the trace lacks {opcode:?}");

            debugger.go(Journey::Forward(Motion::Instruction));
            // This is the debugger's sentence for an opcode that it does not know.
            if debugger.sentence().contains("two words on top by") {
                assert_eq!((opcode.pops(), opcode.pushes()), (2, 1), "{opcode:?} needs a sentence");
            }
        }
    }
    assert_eq!(not_run, [], "no program in this file runs these opcodes");
}

#[test]
fn each_opcode_has_its_row_in_the_manual() {
    let page = std::fs::read_to_string(root().join("docs/code-file.md")).unwrap();
    // One row may serve several opcodes: `| 0C, 0D | Add, Sub | …`.
    let mut documented = Vec::new();
    for line in page.lines() {
        if let ["", numbers, names, ..] = line.split('|').map(str::trim).collect::<Vec<_>>()[..] {
            documented.extend(numbers.split(", ").zip(names.split(", ")));
        }
    }
    for opcode in Opcode::all() {
        let (number, name) = (format!("{:02X}", opcode as u8), opcode.name());
        assert!(documented.contains(&(&number, name)), "docs/code-file.md lacks {number} {name}");
    }
}
