//! `pl0test diff` judges a translation made by hand.

use crate::support::Folder;

const LARGER: &str = "int x, y;\nx = read();\ny = read();\nif (x < y) write(y - x);";
const SCHEME: &str = "ALLOC 2|READ|STORE 0|READ|STORE 1|LOAD 0|LOAD 1|LESS|FJUMP end|LOAD 1|LOAD 0|SUB|WRITE|end: HALT";

/// In `text`, `|` ends a line.
#[track_caller]
fn assert_verdict(source: &str, name: &str, text: &str, status: i32, parts: &[&str]) {
    let folder = Folder::with("a.mj", source);
    folder.write(name, text.replace('|', "\n"));
    let ran = folder.run(&format!("pl0test diff {name} a.mj"));
    let has_all = parts.iter().all(|part| ran.stdout.contains(part));
    assert!(ran.status == status && has_all, "{}\n{}{}", ran.status, ran.stdout, ran.stderr);
}

#[track_caller]
fn assert_mistake(right: &str, wrong: &str, parts: &[&str]) {
    assert_verdict(LARGER, "a.jvm", &SCHEME.replace(right, wrong), 1, parts);
}

#[test]
fn labels_short_forms_and_the_frame_do_not_count() {
    let right = ["Right: this is the scheme's code."];
    assert_verdict(LARGER, "a.jvm", SCHEME, 0, &right);
    let long_forms = "loadc 2|load|loadc 1|add|loadc 1|store|pop";
    assert_verdict("int a, b; a = b + 1;", "a.cma", long_forms, 0, &right);
    assert_verdict("int a, b; a = b + 1;", "a.z", "LOD 2; LIT 1; ADD; STO 1;", 0, &right);
}

#[test]
fn other_code_may_be_right() {
    let text = SCHEME.replace("LOAD 1|LOAD 0|SUB", "LOAD 0|NEG|LOAD 1|ADD");
    assert_verdict(LARGER, "a.jvm", &text, 0, &["behaves the same on 200 inputs", "`y - x`"]);
}

#[test]
fn a_wrong_comparison_is_found_by_equal_numbers() {
    assert_mistake("LESS", "LEQ", &["Wrong: with the input", "needs `LESS`, and not `LEQ`"]);
}

#[test]
fn exchanged_operands_are_one_mistake() {
    assert_mistake(
        "LOAD 1|LOAD 0|SUB",
        "LOAD 0|LOAD 1|SUB",
        &["At a.jvm:10", "for `y - x` (a.mj:4)", "but their order is not"],
    );
}

#[test]
fn a_missing_instruction_and_a_wrong_target_are_named() {
    assert_mistake("|SUB", "", &["`SUB` is missing"]);
    assert_mistake("WRITE|end: HALT", "end: WRITE|HALT", &["must lead to the end of the program"]);
}

#[test]
fn code_that_does_not_end_is_wrong() {
    assert_mistake("end: HALT", "end: JUMP end", &["it has not ended after"]);
}

#[test]
fn without_output_the_final_state_counts() {
    let source = "int a, b; b = 5; a = b;";
    let wrong_cell = "loadc 5|storea 2|pop|loadc 2|storea 1|pop";
    assert_verdict(source, "a.cma", wrong_cell, 1, &["`a` holds 2, and should hold 5"]);
    let no_pop = "loadc 5|storea 2|pop|loada 2|storea 1";
    assert_verdict(
        source,
        "a.cma",
        no_pop,
        1,
        &["leaves 1 value on the stack", "`pop` is missing"],
    );
}

#[test]
fn the_variables_of_a_fragment_may_hold_anything() {
    let exchanged = "LOAD 1|LOAD 0|SUB|STORE 0";
    assert_verdict("int a, b; a = a - b;", "a.jvm", exchanged, 1, &["Wrong: with `a` = "]);
    let whole = "int a; a = a + read(); write(a);";
    assert_verdict(whole, "a.jvm", "READ|WRITE", 0, &["only because variables start at 0"]);
}

#[test]
fn a_final_expression_leaves_its_value() {
    let (source, right) = ("int a, b; a - b;", ["Right: this is the scheme's code."]);
    assert_verdict(source, "a.jvm", "LOAD 0|LOAD 1|SUB", 0, &right);
    assert_verdict(source, "a.z", "LOD 1; LOD 2; SUB;", 0, &right);
    assert_verdict(source, "a.cma", "loada 1|loada 2|sub", 0, &right);
    assert_verdict(source, "a.cma", "loada 1|loada 2|sub|pop", 0, &right);
    assert_verdict(source, "a.cma", "loada 1|loada 2|add", 1, &["and should compute"]);
    assert_verdict("int a[3]; &a[2];", "a.cma", "loadc 1|loadc 2|loadc 1|mul|add", 0, &right);
}

#[test]
fn a_function_alone_is_compared_but_not_run() {
    let source = "int twice(int n) { return n + n; }";
    let text = "_twice: enter 1|alloc 0|loadr -3|loadr -3|add|storer -3|return|return";
    assert_verdict(source, "a.cma", text, 0, &["the scheme's code", "you have `enter 1`"]);
    assert_verdict(source, "a.cma", &text.replace("add", "mul"), 3, &["Undecided", "> mul"]);
}

#[test]
fn a_wrong_level_is_blamed_on_its_call() {
    let source = "procedure p; procedure q; !1; begin if 1 = 2 then p; q end; p.";
    let folder = Folder::with("a.pl0", source);
    let text = folder.run("pl0c --machine pcode a.pl0 -o -").output();
    folder.write("a.pcode", text.replace("cal 1 ", "cal 0 "));
    let report = folder.run("pl0test diff a.pcode a.pl0").output();
    assert!(report.contains("> 12 cal 0 7") && !report.contains("> 11"), "{report}");
}

#[test]
fn what_may_have_been_misread_is_pointed_out() {
    let source = "int x; x = 5;";
    assert_verdict(source, "a.cma", "loadc 5; storea 1; pop", 1, &["`;` starts one"]);
    assert_verdict(source, "a.jvm", "CONST 5|DUP|STORE 0|POP", 0, &["read as the variant `pingu`"]);
}

#[test]
fn the_other_variant_is_suggested() {
    let text = "CONST 1|READ|SUB|WRITE";
    assert_verdict("write(read() - 1);", "a.jvm", text, 1, &["In the variant `pingu`"]);
}
