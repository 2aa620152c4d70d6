//! Flags, files and exit statuses.

use std::io::Read;

use crate::support::Folder;

#[test]
fn each_command_describes_itself() {
    let folder = Folder::new();
    for command in ["pl0c", "pl0vm", "pl0dump", "pl0test"] {
        assert!(folder.run(&format!("{command} --help")).output().contains("Examples:"));
        assert_eq!(
            folder.run(&format!("{command} --version")).output(),
            format!("{command} {}\n", env!("CARGO_PKG_VERSION"))
        );
        assert!(folder.run(&format!("{command} --completions bash")).output().contains("--color"));
        folder.run(&format!("{command} --man-pages .")).output();
        assert!(String::from_utf8_lossy(&folder.read(&format!("{command}.1"))).contains(".SH"));
        folder.run(command).assert_fails(2, "Usage:");
    }
    for command in ["pl0c", "pl0vm", "pl0dump"] {
        folder.run(&format!("{command} missing")).assert_fails(2, "cannot read missing");
        folder.run(&format!("{command} .")).assert_fails(2, "cannot read .");
    }
}

#[test]
fn the_wrong_kind_of_file_names_the_right_command() {
    let folder = Folder::with("a.pl0", "!1.");
    folder.run("pl0c a.pl0").output();
    folder.run("pl0vm a.pl0").assert_fails(1, "compile it with `pl0c`");
    folder.run("pl0c a.cl0").assert_fails(1, "run it with `pl0vm`");
}

#[test]
fn a_failed_compile_leaves_the_old_file_and_none_overwrites_the_source() {
    let folder = Folder::with("a.pl0", "!.");
    folder.write("a.cl0", "old");
    folder.run("pl0c a.pl0").assert_fails(1, "expected an expression");
    assert_eq!(folder.read("a.cl0"), b"old");
    folder.write("a.pl0", "!1.");
    folder.run("pl0c a.pl0 -o ./a.pl0").assert_fails(2, "is the source");
    assert_eq!(folder.read("a.pl0"), b"!1.");
    for other in ["b.pl0", "B.MJ"] {
        folder.write(other, "precious");
        folder.run(&format!("pl0c a.pl0 -o {other}")).assert_fails(2, "is a source");
        assert_eq!(folder.read(other), b"precious");
    }
    for _ in 0..2 {
        folder.run("pl0c a.pl0 -o code.pl0").output();
    }
}

#[test]
fn check_and_run_write_nothing_unless_asked() {
    let folder = Folder::with("a.pl0", "!1.");
    assert_eq!(folder.run("pl0c --check a.pl0").output(), "");
    assert_eq!(folder.run("pl0c --run a.pl0").output(), "1\n");
    assert!(!folder.path("a.cl0").exists());
    folder.run("pl0c --run a.pl0 -o b.cl0").output();
    assert_eq!(folder.run("pl0vm b").output(), "1\n");
}

#[test]
fn run_takes_the_flags_of_the_vm() {
    let folder = Folder::with("a.pl0", "var n; begin ?n; n := n * n end.");
    folder.write("input", "50000");
    let run = |flags: &str| folder.run(&format!("pl0c --run --input input {flags} a.pl0"));
    assert_eq!(run("--state --engine jit --memory 1K").output(), "n = -1794967296\n");
    run("--trap-overflow").assert_fails(3, "integer overflow");
    run("--max-steps 2").assert_fails(3, "limit of 2 steps");
    let profiled = run("--profile");
    assert_eq!(
        (profiled.status, profiled.stderr.lines().next()),
        (0, Some("9 instructions executed"))
    );
    folder.run("pl0c --state a.pl0").assert_fails(2, "--run");
    folder.run("pl0c --debug --check a.pl0").assert_fails(2, "cannot be used with");
}

#[test]
fn a_dash_names_the_standard_streams() {
    let folder = Folder::new();
    folder.feed("pl0c --lang minijava - -o a.cl0", "write(3);").output();
    assert_eq!(folder.feed("pl0vm -", folder.read("a.cl0")).output(), "3\n");
    assert_eq!(folder.feed("pl0c -", "!3.").output().as_bytes(), folder.read("a.cl0"));
}

#[test]
fn a_code_file_passes_through_the_streams_unchanged() {
    // In text mode, Windows would change or stop at the bytes 0A, 0D 0A and 1A.
    let folder = Folder::with("a.pl0", "!0x1A0A0D + 0xFF0A.");
    folder.run("pl0c a.pl0").output();
    let code = folder.bytes_of(&["pl0c", "a.pl0", "-o", "-"], b"");
    assert_eq!(code, folder.read("a.cl0"));
    assert_eq!(folder.feed("pl0vm -", &code).output(), "1771799\n");
    assert_eq!(
        folder.feed("pl0dump --hex -", &code).output(),
        folder.run("pl0dump --hex a.cl0").output()
    );
    let nowhere = if cfg!(windows) { "NUL" } else { "/dev/null" };
    folder.run(&format!("pl0c a.pl0 -o {nowhere}")).output();
}

#[test]
fn colour_appears_only_when_asked_for() {
    let folder = Folder::with("a.pl0", "!x.");
    let plain = folder.run("pl0c a.pl0");
    plain.assert_fails(1, "`x` is not declared");
    assert!(!plain.stderr.contains('\x1B'));
    assert!(folder.run("pl0c --color always a.pl0").stderr.contains('\x1B'));
    folder.feed("pl0c - -o a.cl0", "!1.").output();
    assert!(!folder.run("pl0dump --hex a.cl0").output().contains('\x1B'));
    assert!(folder.run("pl0dump --hex --color always a.cl0").output().contains('\x1B'));
}

#[test]
fn a_closed_pipe_ends_a_run_quietly() {
    let folder = Folder::with("a.pl0", "while 1 = 1 do !1.");
    let mut child = folder.command(&["pl0c", "--run", "a.pl0"]).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 2]).unwrap();
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_trace_that_nobody_reads_does_not_stop_the_compile() {
    let folder =
        Folder::with("a.pl0", format!("var x; begin {} !x end.", "x := x + 1;\n".repeat(2000)));
    let mut child = folder.command(&["pl0c", "--trace", "a.pl0"]).spawn().unwrap();
    drop(child.stdout.take());
    assert!(child.wait().unwrap().success());
    assert_eq!(folder.run("pl0vm a.cl0").output(), "2000\n");
}

#[cfg(target_os = "linux")]
#[test]
fn what_cannot_be_written_leaves_no_partial_file() {
    let folder = Folder::with("a.pl0", format!("!\"{}\".", "x".repeat(5000)));
    folder.run("pl0c a.pl0 -o missing/a.cl0").assert_fails(2, "cannot write missing/a.cl0");
    let shell = |line: &str| folder.run_words(&["sh", "-c", line], b"");
    shell("pl0c --run a.pl0 > /dev/full").assert_fails(2, "cannot write standard output");
    // A limit on the size of files stands in for a disk that fills up.
    folder.write("a.cl0", "old");
    shell("trap '' XFSZ; ulimit -f 1; pl0c a.pl0").assert_fails(2, "cannot write a.cl0");
    assert_eq!(shell("ls -A; cat a.cl0").output(), "a.cl0\na.pl0\nold");
}

#[cfg(unix)]
#[test]
fn links_are_followed_and_open_files_are_kept() {
    let folder = Folder::with("a.pl0", "!1.");
    let shell = |line: &str| folder.run_words(&["sh", "-c", line], b"");
    shell("pl0c a.pl0; mkdir d; ln -s ../new.cl0 d/link; pl0c a.pl0 -o d/link; test -L d/link")
        .output();
    let code = folder.read("a.cl0");
    assert_eq!(folder.read("new.cl0"), code);
    for redirection in
        ["/dev/stdout >> log", "/dev/fd/1 >> log", "/dev/stderr 2>> log", "/dev/fd/5 5>> log"]
    {
        shell(&format!("printf earlier > log; pl0c a.pl0 -o {redirection}")).output();
        assert_eq!(folder.read("log"), [b"earlier", &code[..]].concat(), "{redirection}");
    }
    shell("ln -s loop loop; pl0c a.pl0 -o loop").assert_fails(2, "form a cycle");
    shell("cp a.pl0 b.pl0; ln -s b.pl0 b.cl0; pl0c a.pl0 -o b.cl0").assert_fails(2, "is a source");
}
