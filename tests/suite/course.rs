//! The course's format: the bytes that its compiler writes, and what only other compilers emit.

use crate::support::{ENGINES, Folder, assemble, compile, hex};

#[track_caller]
fn assert_code(source: &str, procedures: &[(i16, &str)], constants: &[i32]) {
    assert_eq!(
        compile(source, &Default::default()),
        assemble(4, procedures, constants),
        "{source}"
    );
}

#[test]
fn the_header_procedures_and_constants_are_laid_out_as_the_course_does() {
    let file = compile("var x; x := 300 - 7.", &Default::default());
    assert_eq!(
        file,
        hex("0100 04 00  1A 1300 0000 0400  04 0000 06 0000 06 0100 0D 07 17  2C010000 07000000")
    );
}

#[test]
fn code_has_the_courses_shapes() {
    assert_code(
        "const unused = 9; !-2 * 9 + 2.",
        &[(0, "06 0100 06 0000 0E 0A 06 0100 0C 08 17")],
        &[9, 2],
    );
    assert_code(
        "if odd 1 then !1 else !\"A\".",
        &[(0, "06 0000 0B 19 0700 06 0000 08 18 0300 1B 41 00 17")],
        &[1],
    );
    assert_code(
        "var x; while x < 1 do ?x.",
        &[(4, "01 0000 06 0000 12 19 0700 04 0000 09 18 EFFF 17")],
        &[1],
    );
    assert_code(
        "repeat until 1 = 1 & 1 # 1.",
        &[(0, "06 0000 06 0000 10 06 0000 06 0000 11 0E 19 EEFF 17")],
        &[1],
    );
    let by_reference = "var x; procedure p(a, var b); b := a + b; call p(1, x).";
    assert_code(
        by_reference,
        &[(0, "00 F0FF 00 ECFF 00 F0FF 1D 0C 07 17"), (4, "06 0000 04 0000 16 0100 1C 1C 17")],
        &[1],
    );
}

#[test]
fn an_inner_procedure_is_stored_first_and_numbered_later() {
    let file = compile("procedure a; var v; procedure b; v := v; ; .", &Default::default());
    let expected = "0300 04 00  1A 1300 0200 0000 05 0000 0100 02 0000 0100 07 17  1A 0800 0100 0400 17  1A 0800 0000 0000 17";
    assert_eq!(file, hex(expected));
}

#[track_caller]
fn assert_runs(file: Vec<u8>, flags: &str, output: &str, warning: &str) {
    let folder = Folder::with("a.cl0", file);
    for engine in ENGINES {
        let ran = folder.run(&format!("pl0vm --engine {engine} {flags} a"));
        assert_eq!(
            (ran.status, ran.stdout.as_str(), ran.stderr.as_str()),
            (0, output, ""),
            "{engine}"
        );
    }
    let verified = folder.run("pl0vm --verify a.cl0");
    verified.assert_fails(0, warning);
    assert_eq!(verified.stderr.is_empty(), warning.is_empty());
}

const CALL_WITH_TWO: &str = "06 0000 06 0100 16 0100 1C 1C 17";

#[test]
fn arguments_are_found_in_both_layouts() {
    assert_runs(
        assemble(0, &[(0, "00 ECFF 08 00 F0FF 08 17"), (0, CALL_WITH_TWO)], &[5, 6]),
        "",
        "5\n6\n",
        "",
    );
    assert_runs(
        assemble(0, &[(0, "00 E4FF 08 00 E8FF 08 17"), (0, CALL_WITH_TWO)], &[5, 6]),
        "",
        "5\n6\n",
        "",
    );
    let ambiguous = assemble(
        0,
        &[(0, "00 E8FF 08 17"), (0, "06 0000 06 0100 06 0100 16 0100 1C 1C 1C 17")],
        &[5, 6],
    );
    assert_runs(ambiguous.clone(), "", "5\n", "");
    assert_runs(ambiguous, "--call-record 20", "6\n", "");
}

#[test]
fn arguments_may_stay_on_the_stack_or_be_popped_by_the_callee() {
    // while n < 30000 do call add(n), where add does n := argument + 1.
    let main = "01 0000 06 0000 12 19 0900 01 0000 16 0100 18 EDFF 01 0000 08 17";
    for ending in ["17", "1C 17"] {
        let add = format!("04 0000 00 F0FF 06 0100 0C 07 {ending}");
        assert_runs(assemble(4, &[(0, &add), (4, main)], &[30000, 1]), "", "30000\n", "unbalanced");
    }
}

#[test]
fn a_caller_may_read_a_result_from_an_argument() {
    assert_runs(
        assemble(4, &[(0, "03 F0FF 06 0100 07 17"), (0, "06 0000 16 0100 08 17")], &[0, 8]),
        "",
        "8\n",
        "",
    );
}

#[test]
fn an_argument_can_be_reached_from_the_address_of_another() {
    let by_arithmetic = (0, "03 F0FF 06 0200 0D 1D 08 17");
    assert_runs(assemble(4, &[by_arithmetic, (0, CALL_WITH_TWO)], &[11, 22, 4]), "", "11\n", "");
}

#[test]
fn a_missing_argument_does_no_harm_until_it_is_used() {
    let file =
        assemble(4, &[(0, "06 0000 08 17 00 ECFF 08 17"), (0, "06 0000 16 0100 1C 17")], &[3]);
    assert_runs(file, "", "3\n", "uses 2 arguments, and this call passes 1");
}

#[test]
fn sloppy_files_run_with_a_warning() {
    assert_runs(
        assemble(4, &[(1, "04 0400 06 0000 07 01 0400 08 1E")], &[7]),
        "",
        "7\n",
        "past the 1 byte of variables",
    );
    assert_runs(
        [assemble(4, &[(0, "06 0000 08 17")], &[7]), vec![0]].concat(),
        "",
        "7\n",
        "1 stray byte",
    );
}

#[test]
fn what_only_shows_at_run_time_is_a_run_time_error() {
    let cases = [
        (assemble(4, &[(0, "06 0000 06 0000 07 17")], &[5]), "the address 5 is outside"),
        (assemble(4, &[(0, "06 0000 1D 08 17")], &[-4]), "the address 4294967292 is outside"),
        (
            assemble(4, &[(4, "17"), (0, "02 0000 0100 08 17")], &[]),
            "procedure 1, which is not running",
        ),
        (assemble(4, &[(0, "06 0000 06 0000 1C 18 FCFF")], &[1]), "underflows"),
        (assemble(4, &[(0, "06 0000 18 FAFF")], &[1]), "stack overflow"),
    ];
    for (file, message) in cases {
        let folder = Folder::with("a.cl0", file);
        ENGINES.iter().for_each(|engine| {
            folder
                .run(&format!("pl0vm --memory 1M --engine {engine} a.cl0"))
                .assert_fails(3, message)
        });
    }
}
