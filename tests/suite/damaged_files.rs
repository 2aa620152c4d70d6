//! A file that was written in the wrong way gets that as its cause, and a sound file gets none.

use pl0_format::{CodeFile, Opcode};

use crate::support::{Folder, compile};

/// It has a 0A among its opcodes and its constants, and a byte from 80 on in its jump back.
const SOURCE: &str = "var n; procedure show; !-n; begin n := 10; while n > 7 do begin call show; n := n - 1 end end.";

fn code_of(source: &str) -> Vec<u8> {
    compile(source, &Default::default())
}

fn in_text_mode(code: &[u8]) -> Vec<u8> {
    code.iter()
        .flat_map(|&byte| if byte == b'\n' { vec![b'\r', byte] } else { vec![byte] })
        .collect()
}

fn with_constants(code: &[u8], write: impl Fn(i64) -> Vec<u8>) -> Vec<u8> {
    let file = CodeFile::read(code, None);
    let constants = file.constants().iter().flat_map(|&constant| write(constant));
    code[..file.constant_bytes().start].iter().copied().chain(constants).collect()
}

fn with_big_endian_constants(code: &[u8]) -> Vec<u8> {
    with_constants(code, |constant| (constant as i32).to_be_bytes().into())
}

fn with_big_endian_operands(code: &[u8]) -> Vec<u8> {
    let mut swapped = code.to_vec();
    for instruction in CodeFile::read(code, None).instructions() {
        let operands =
            &mut swapped[5 + instruction.offset()..][..2 * instruction.opcode().operand_count()];
        operands.chunks_mut(2).for_each(<[u8]>::reverse);
    }
    swapped
}

fn spelt(code: &[u8], spell: impl Fn(u8) -> String) -> Vec<u8> {
    code.iter().flat_map(|&byte| spell(byte).into_bytes()).collect()
}

fn in_utf16(bytes: &[u8]) -> Vec<u8> {
    [0xFF, 0xFE]
        .into_iter()
        .chain(in_text_mode(bytes).into_iter().flat_map(|byte| [byte, 0]))
        .collect()
}

#[track_caller]
fn assert_cause(bytes: &[u8], status: i32, name: &str, says: &str) {
    let file = CodeFile::read(bytes, None);
    let [problem] = file.problems() else { panic!("{name}: {:?}", file.problems()) };
    assert_eq!(problem.name, Some(name));
    Folder::with("a.cl0", bytes).run("pl0vm a.cl0").assert_fails(status, says);
}

#[test]
fn damage_that_breaks_a_file_is_its_one_fault() {
    let code = code_of(SOURCE);
    let hex = spelt(&code, |byte| format!("{byte:02x} "));
    assert!(code.contains(&(Opcode::VzMinus as u8)));
    assert_cause(&in_text_mode(&code), 1, "text-mode", "text mode");
    assert_cause(&in_utf16(&code), 1, "utf-16", "PowerShell");
    assert_cause(&spelt(&code, |byte| char::from(byte).into()), 1, "utf-8", "not characters");
    assert_cause(&spelt(&code, |byte| format!("{byte}\n")), 1, "decimal-text", "in decimal");
    for text in [
        in_utf16(&hex),
        hex,
        spelt(&code, |byte| format!("{byte:02X}")),
        spelt(&code, |byte| format!("{byte:02X}-")),
        format!("b'{}'", code.escape_ascii()).into(),
        spelt(&code, |byte| format!("{byte:#x},")),
    ] {
        assert_cause(&text, 1, "hex-text", "in hex");
    }
    assert_cause(&with_big_endian_operands(&code), 1, "big-endian", "in its operands:");
    assert_cause(&[&[0, 4, 0, 2], &code[4..]].concat(), 1, "big-endian", "in its header:");
    let all = with_big_endian_operands(&with_big_endian_constants(&code));
    assert_cause(
        &[&[0, 2, 0, 4], &all[4..]].concat(),
        1,
        "big-endian",
        "header and operands and constants",
    );
}

#[test]
fn a_plain_run_warns_of_damage_to_the_constants() {
    for source in ["!10 + 3.", "!10; !266; !522; !778.", "!100000 + 10 * 0."] {
        let code = code_of(source);
        assert_cause(&in_text_mode(&code), 0, "text-mode", "text mode");
        assert_cause(&with_big_endian_constants(&code), 0, "big-endian", "big-endian");
        for write in [i64::to_le_bytes, i64::to_be_bytes] {
            let wide = with_constants(&code, |constant| write(constant).into());
            assert_cause(&wide, 0, "wide-constants", "8 bytes each");
        }
    }
}

#[test]
fn a_sound_file_that_looks_damaged_is_left_alone() {
    for source in [
        "!-(1 - 2).",
        "!2573.",
        "!16777216.",
        "!-2147483648.",
        "!65536; !131072.",
        "!65536 * 256 + 1.",
        "const unused = 5, zero = 0; !unused.",
        "!7; !0; !9; !-1.",
    ] {
        assert_eq!(CodeFile::read(&code_of(source), None).problems(), [], "{source}");
    }
}
