//! Scripted sessions with the debugger.

use crate::support::{Folder, assert_snapshot, root};

/// Runs the commands one more at a time, to show each with its own reply.
fn transcript(folder: &Folder, arguments: &str, commands: &[&str]) -> String {
    let mut seen = String::new();
    let reply = |count: usize| {
        let all = folder
            .feed(&format!("pl0vm --debug {arguments}"), commands[..count].join("\n") + "\n")
            .output();
        let reply = all.strip_prefix(&seen).unwrap().replace('\x1B', "<ESC>");
        seen = all;
        count.checked_sub(1).map(|last| format!("(pl0) {}\n", commands[last])).unwrap_or_default()
            + &reply
    };
    (0..=commands.len()).map(reply).collect()
}

fn sample(name: &str, input: &str) -> Folder {
    let folder = Folder::with(name, std::fs::read(root().join("samples").join(name)).unwrap());
    folder.run(&format!("pl0c -g {name} -o a.cl0")).output();
    folder.write("input", input);
    folder
}

#[test]
fn stepping_stopping_and_looking() {
    let commands = [
        "step",
        "next",
        "step",
        "backtrace",
        "locals",
        "finish",
        "break insert",
        "continue",
        "print key",
        "p root",
        "delete 1",
        "watch root.left",
        "break 25",
        "break",
        "c",
        "c",
        "print root^.left.key",
        "delete",
        "list",
        "stepi 2",
        "stack",
        "next 3",
        "continue",
        "print number",
        "step",
        "quit",
        "print number",
    ];
    assert_snapshot(
        "debugger-tree.txt",
        &transcript(&sample("tree.pl0", "5 3 8 0"), "--input input a.cl0", &commands),
    );
}

#[test]
fn back_undoes_steps_input_and_errors() {
    let commands = [
        "back", "next", "print n", "back", "print n", "next 2", "print n", "back 2", "continue",
        "back", "print n", "step",
    ];
    let mut text = transcript(&sample("square.pl0", "7"), "--input input a.cl0", &commands);
    text += &transcript(
        &sample("sort.pl0", "1 2 x"),
        "--input input a.cl0",
        &["c", "bt", "print data[i - 1]", "print data[1]", "print count", "c", "back", "print i"],
    );
    assert_snapshot("debugger-back.txt", &text);
}

#[test]
fn mistakes_get_hints_and_change_nothing() {
    let commands = [
        "contnue",
        "print",
        "print balanse",
        "print savings.",
        "step x",
        "break 999",
        "break transfr",
        "break *2",
        "delete 7",
        "finish",
        "stack 1",
        "help watch",
        "break withdraw",
        "c",
        "print balance",
        "print this",
        "print savings.balance",
        "watch amount",
        "c",
    ];
    assert_snapshot(
        "debugger-mistakes.txt",
        &transcript(&sample("account.mj", ""), "a.cl0", &commands),
    );
}

#[test]
fn it_works_without_debug_information() {
    let commands = [
        "break 5",
        "break procedure 1",
        "c",
        "locals",
        "step",
        "list",
        "print total",
        "print [-16]",
        "watch [0]",
        "c",
        "back",
        "bt",
        "help",
    ];
    assert_snapshot(
        "debugger-plain.txt",
        &transcript(&crate::views::files(), "plain.cl0", &commands),
    );
}

#[test]
fn a_callers_variables_can_be_looked_at() {
    let commands = [
        "break 14",
        "run",
        "c",
        "where",
        "up",
        "info locals",
        "print key",
        "up",
        "up",
        "down",
        "fin",
        "info breakpoints",
        "run",
    ];
    assert_snapshot(
        "debugger-calls.txt",
        &transcript(&sample("tree.pl0", "5 3 0"), "--input input a.cl0", &commands),
    );
}

#[test]
fn mistyped_input_can_be_typed_again() {
    assert!(
        sample("square.pl0", "")
            .feed("pl0vm --debug a.cl0", "c\n1x\nback\nc\n5\n")
            .output()
            .ends_with("25\nThe program has ended.\n")
    );
}

#[test]
fn without_an_input_file_the_program_reads_between_the_commands() {
    assert!(
        sample("square.pl0", "")
            .feed("pl0vm --debug a.cl0", "next\n9\nprint n\n")
            .output()
            .ends_with("n = 9\n")
    );
}
