//! A program that never ends still shows what it has printed, and where it was.

use std::io::Read;
use std::process::Child;

use crate::support::Folder;

const WAYS_TO_RUN: [&str; 5] = [
    "--engine=auto",
    "--engine=interpreter",
    "--engine=jit",
    "--profile",
    "--max-steps=99999999999999",
];

/// Starts the program, and waits until it has printed `go`. If that is held back, this never ends.
fn started(folder: &Folder, flag: &str) -> Child {
    let mut child = folder.command(&["pl0c", "--run", flag, "a.pl0"]).spawn().unwrap();
    let mut printed = [0; 2];
    child.stdout.as_mut().unwrap().read_exact(&mut printed).unwrap();
    assert_eq!(&printed, b"go", "{flag}");
    child
}

#[test]
fn output_arrives_while_the_program_is_silent() {
    let folder = Folder::with("a.pl0", "write('go'); while 1 = 1 do.");
    for flag in WAYS_TO_RUN {
        let mut child = started(&folder, flag);
        child.kill().unwrap();
        assert!(!child.wait().unwrap().success());
    }
}

#[test]
fn output_of_any_length_arrives_whole_and_in_order() {
    let long = "0123456789".repeat(7000);
    let source =
        format!("var i; for i := 1 to 30000 do if i mod 10000 = 0 then !'{long}' else !i.");
    let line = |i: i32| if i % 10000 == 0 { format!("{long}\n") } else { format!("{i}\n") };
    let ran = Folder::with("a.pl0", source).run("pl0c --run a.pl0");
    assert!(ran.output() == (1..=30000).map(line).collect::<String>());
}

#[cfg(unix)]
#[test]
fn ctrl_c_says_where_the_program_was() {
    use std::os::unix::process::ExitStatusExt;

    let bodies = [
        "while n < 9 do n := n * 1",
        "while 1 = 1 do",
        "for n := 1 to 2000000000 do for m := 1 to 2000000000 do k := k + m",
        "if n < 99 then begin n := n + 1; stuck; stuck; n := n - 1 end",
        "begin m := k; while n < 9 do n := n + m end",
        // Counters that wrap around, and miss their limit each time.
        "begin n := k + 1; while n # 100 do n := n + 2 end",
        "begin m := maxint + k; while n <= m do n := n + 1 end",
        "begin m := k - maxint; while n >= m - 1 do n := n - 4 end",
        "begin m := k + 4; while n < maxint do n := n + m end",
        "?n",
    ];
    for body in bodies {
        let folder = Folder::with(
            "a.pl0",
            format!(
                "var n, m, k; procedure first;;\nprocedure stuck; {body};\nwrite('go'); stuck."
            ),
        );
        for flag in WAYS_TO_RUN {
            let mut child = started(&folder, flag);
            let _input_stays_open = child.stdin.take();
            folder
                .run_words(&["sh", "-c", &format!("kill -INT {0} {0}; true", child.id())], b"")
                .output();
            let ended = child.wait_with_output().unwrap();
            let said = String::from_utf8(ended.stderr).unwrap();
            assert!(
                said.contains("error: interrupted\n  in stuck at a.pl0:2"),
                "{body} {flag}: {said}"
            );
            assert_eq!(ended.status.signal(), Some(2));
        }
    }
}
