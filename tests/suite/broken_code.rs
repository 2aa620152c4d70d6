//! Invalid code files are refused before they run, with the place and the cause.

use pl0_format::CodeFile;
use pl0_tools::debugger::{Debugger, Journey, Motion, Stop};

use crate::support::{Folder, assemble, assert_snapshot, compile, hex};

fn main_of(code: &str) -> Vec<u8> {
    assemble(4, &[(4, code)], &[1])
}

#[test]
fn each_fault_is_explained() {
    let cases = [
        ("an empty file", Vec::new()),
        ("source text", b"var x; x := 1.".to_vec()),
        ("no header", hex("1A 0800 0000 0000 17")),
        ("a count of 0", hex("0000 0400 1A 0800 0000 0000 17")),
        ("a count too high", hex("0200 0400 1A 0800 0000 0000 17")),
        ("a count without main", hex("0100 0400 1A 0800 0100 0000 17 1A 0800 0000 0000 17")),
        ("a word size of 3", hex("0100 0300 1A 0800 0000 0000 17")),
        ("a newer version", hex("0000 0463 00000000")),
        ("a long header", hex("0100 0400 00000000 1A 0800 0000 0000 17")),
        ("code before entryProc", hex("0100 0400 06 0000 1A 0800 0000 0000 17")),
        ("a length of 0", hex("0100 0400 1A 0000 0000 0000 1B 00 17")),
        ("a length without retProc", hex("0100 0400 1A 0900 0000 0000 1B 00 17")),
        (
            "a length inside an instruction",
            hex("0100 0400 1A 0900 0000 0000 06 0000 08 17 01000000"),
        ),
        ("a length past the end", hex("0100 0400 1A 5000 0000 0000 17")),
        ("a number twice", hex("0200 0400 1A 0800 0100 0000 17 1A 0800 0100 0000 17")),
        ("a procedure inside another", main_of("1A 0800 0100 0000 17 17")),
        ("an unknown opcode", main_of("06 0000 7F 17")),
        ("a reserved opcode", main_of("06 0000 1F 17")),
        ("a text without its NUL", main_of("1B 41 17")),
        ("no retProc", assemble(4, &[(0, "1B 00")], &[])),
        ("a jump out", main_of("18 4000 17")),
        ("a jump into an instruction", main_of("18 0100 06 0000 08 17")),
        ("a missing constant", main_of("06 0100 08 17")),
        ("constants of the wrong size", assemble(8, &[(0, "06 0000 08 17")], &[1])),
        ("a missing procedure", main_of("16 0100 17")),
        ("a call of main", main_of("16 0000 17")),
        ("the call record", assemble(4, &[(0, "00 FCFF 08 17"), (0, "16 0100 17")], &[])),
        ("a store without its address", main_of("06 0000 07 17")),
    ];
    let mut messages = String::new();
    for (name, file) in cases {
        let ran = Folder::with("a.cl0", file).run("pl0vm a.cl0");
        assert_eq!((ran.status, ran.stdout.as_str()), (1, ""), "{name}");
        messages += &format!("# {name}\n{}\n", ran.stderr);
    }
    assert_snapshot("broken-code.txt", &messages);
}

#[test]
fn a_debugger_can_run_a_broken_file_up_to_its_fault() {
    let run = |bytes: &[u8]| {
        let file = CodeFile::read(bytes, None);
        let mut debugger = Debugger::up_to_faults(&file, &pl0_vm::Options::default()).ok()?;
        debugger.allow_sprints();
        let stop = debugger.go(Journey::Forward(Motion::Continue));
        assert_eq!(stop == Stop::AtFault, debugger.fault_ahead().is_some());
        let offset = debugger.fault_ahead().and_then(|fault| fault.offset);
        Some((String::from_utf8(debugger.take_output()).unwrap(), offset))
    };
    let after_printing = |code: &str| run(&main_of(&format!("06 0000 08 {code}")));
    for faulty in ["7F 17", "18 4000 17", "06 0900 08 17", "16 0100 17", "07 17", "18 0100 7F 17"] {
        let offset = if faulty.starts_with("18 0100") { 14 } else { 11 };
        assert_eq!(after_printing(faulty), Some(("1\n".to_owned(), Some(offset))), "{faulty}");
    }
    assert_eq!(after_printing("17 16 0100 17"), Some(("1\n".to_owned(), None)));
    assert_eq!(run(&hex("0100 0400 1A 5000 0000 0000 17")), None);
}

#[test]
fn a_truncated_file_of_version_1_is_always_refused() {
    let (source, mut options) =
        ("var a[2]; begin a[1] := 7 mod 4; !a[1] end.", pl0_compiler::Options::default());
    let plain = compile(source, &options);
    options.debug = true;
    let whole = compile(source, &options);
    assert!(whole.starts_with(&plain) && plain.starts_with(&[0, 0, 4, 1]));
    // Without its whole trailer, it is the file that the compiler writes without `-g`.
    for length in (0..whole.len()).filter(|&length| length != plain.len()) {
        assert!(CodeFile::read(&whole[..length], None).fault().is_some(), "{length} bytes");
    }
}

#[test]
fn damaged_debug_information_is_ignored() {
    let folder = Folder::with("a.pl0", "!7.");
    folder.run("pl0c -g a.pl0").output();
    let mut file = folder.read("a.cl0");
    file[30] ^= 1;
    folder.write("a.cl0", file);
    assert_eq!(folder.run("pl0vm a.cl0").output(), "7\n");
    folder.run("pl0vm --verify a.cl0").assert_fails(0, "its checksum is wrong");
}
