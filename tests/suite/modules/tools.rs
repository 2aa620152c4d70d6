//! The debugger, the traces and the listing, on a program of several files.

use serde_json::Value;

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
fn events_say_which_file_they_are_about() {
    let events = project().run("pl0c main.pl0 --trace-json --check").output();
    let named = |kind: &str, field: &str| -> Vec<String> {
        let all = events.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        all.filter(|event| event["event"] == kind)
            .map(|event| event[field].as_str().unwrap().into())
            .collect()
    };
    assert_eq!(named("file", "name"), ["Stack.pl0", "Sums.pl0", "main.pl0"]);
    assert_eq!(named("link", "module"), ["Stack", "Sums", ""]);
}

#[test]
fn a_module_file_is_listed() {
    let folder = project();
    folder.run("pl0c -g Sums.pl0").output();
    assert_snapshot("modules-listing.txt", &folder.run("pl0dump Sums.cm0").output());
}
