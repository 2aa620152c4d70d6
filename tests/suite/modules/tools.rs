//! The debugger, the traces and the listing, on a program of several files.

use super::project;
use crate::support::assert_snapshot;

#[test]
fn the_debugger_stops_in_a_module() {
    let commands = "break Stack.pl0:7\ncontinue\nprint Stack.depth\nprint items[1]\nbacktrace\n\
        finish\nwatch Stack.depth\ncontinue\nreverse\nbreak Heap.pl0:1\nbreak Sums.pl0:9\n";
    let said = project().feed("pl0c --debug main.pl0", commands);
    assert_snapshot("modules-debugger.txt", &(said.stdout + &said.stderr));
}

#[test]
fn a_call_trace_and_the_profile_name_each_file() {
    let folder = project();
    folder.write("main.pl0", "import Sums;\nSums.add.");
    let ran = folder.run("pl0c --run --profile main.pl0");
    for place in [
        "in Stack.pop at Stack.pl0:7",
        "in Sums.add at Sums.pl0:2",
        "in main at main.pl0:2",
        "%  Stack.pl0:8",
    ] {
        ran.assert_fails(3, place);
    }
}

#[test]
fn the_trace_shows_an_import_and_the_linker() {
    let folder = project();
    folder.run("pl0c main.pl0 --build-dir out").output();
    let trace = folder.run("pl0c main.pl0 --build-dir out --trace --check").output();
    assert_snapshot("modules-trace.txt", &trace);
}

#[test]
fn a_module_file_is_listed() {
    let folder = project();
    folder.run("pl0c -g Sums.pl0").output();
    assert_snapshot("modules-listing.txt", &folder.run("pl0dump Sums.cm0").output());
}
