//! The commands work where memory is short.

#![cfg(target_os = "linux")]

use crate::support::{ENGINES, Folder, Ran};

fn run_within(kilobytes: u32, source: &str, flags: &str) -> Ran {
    let line = format!("ulimit -v {kilobytes}; pl0c --run {flags} a.pl0");
    Folder::with("a.pl0", source).run_words(&["sh", "-c", &line], b"")
}

#[test]
fn programs_run_in_400_megabytes_of_address_space() {
    let source = "var a[10000000], i; function f(n); if n > 0 then f := f(n - 1) + 1;
        begin for i := 0 to 9999999 do a[i] := i; !a[9999999] + f(1000000) end.";
    for engine in ENGINES {
        assert_eq!(
            run_within(400_000, source, &format!("--engine {engine}")).output(),
            "10999999\n"
        );
    }
}

#[test]
fn running_out_is_an_error_that_blames_the_system() {
    for engine in ENGINES {
        let flags = format!("--engine {engine}");
        for endless in ["procedure p; p; p.", "procedure p; var a[99]; p; p."] {
            run_within(200_000, endless, &flags).assert_fails(3, "MiB that the system has given");
        }
    }
    run_within(400_000, "var a[200000000]; a[0] := 1.", "")
        .assert_fails(3, "the system has given only");
    run_within(400_000, "!1.", "--memory 1G").assert_fails(3, "try a smaller `--memory`");
}

#[test]
fn the_compiler_does_without_its_thread() {
    let folder = Folder::with("flat.pl0", "!1.");
    folder.write("deep.pl0", format!("!{}1{}.", "(".repeat(300), ")".repeat(300)));
    // The thread's stack alone would be larger than this.
    let compile =
        |name| folder.run_words(&["sh", "-c", &format!("ulimit -v 60000; pl0c {name}")], b"");
    compile("flat.pl0").output();
    compile("deep.pl0").assert_fails(1, "deeper than the limit of 250 levels");
    assert_eq!(folder.run("pl0vm flat.cl0").output(), "1\n");
}
