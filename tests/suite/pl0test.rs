//! `pl0test` as a command: on this project's own tools, and on scripts that misbehave.

#![cfg(unix)]

use serde_json::Value;

use crate::support::{Folder, Ran};

const PL0C: &str = "pl0c {source} -o {code}";
const EVERYTHING: &str = "--with=else,texts,comments,loops,parameters,arrays,wirth";

fn pl0test(folder: &Folder, words: &[&str]) -> Ran {
    folder.run_words(&[&["pl0test"], words].concat(), b"")
}

/// Examines a script that gets the source as `$1` and the code file as `$2`.
fn examine_script(script: &str, flags: &[&str]) -> (i32, Value) {
    let folder = Folder::with("my compiler.sh", script);
    let ran = pl0test(
        &folder,
        &[&["compiler", "--json", "sh 'my compiler.sh' {source} {code}"], flags].concat(),
    );
    (ran.status, serde_json::from_str(&ran.stdout).unwrap_or_else(|_| panic!("{ran:?}")))
}

#[test]
fn our_own_tools_pass_every_mode() {
    let folder = Folder::new();
    for (mode, command) in
        [("compiler", PL0C), ("run", "pl0c --run {source}"), ("vm", "pl0vm {code}")]
    {
        let ran = pl0test(&folder, &[mode, command, EVERYTHING, "--count=20"]);
        assert_eq!(ran.status, 0, "{mode}: {ran:?}");
    }
    for command in [
        "pl0c --word-size 2 --classic --ignore-case {name}.pl0",
        "pl0c {source} -o a.out",
        "pl0c {source} -o -",
    ] {
        pl0test(&folder, &["compiler", command, "--stage=output,invalid"]).output();
    }
}

#[test]
fn another_course_gets_its_own_spelling() {
    // It refuses the usual spelling, lists the source, and has a banner and a prompt with digits.
    let script = r#"grep -q -e '[!?#]' -e begin "$1" && exit 2
        cat "$1"; echo 'PL/0 2.1 starts'; pl0c --run "$1" > out || exit 2; sed 's/^/r0: 0> /' out; exit 1"#;
    let folder = Folder::with("go.sh", script);
    for io in ["words", "parentheses"] {
        let spelling = [
            "run",
            "sh go.sh {source}",
            "--io",
            io,
            "--keywords=upper",
            "--not-equal=<>",
            "--count=5",
        ];
        pl0test(&folder, &[&spelling[..], &["--after=starts$", "--ignore=^r0: 0>"]].concat())
            .output();
        assert!(pl0test(&folder, &spelling).stdout.contains("The simplest program fails"));
    }
}

#[test]
fn a_failure_is_shrunk_and_can_be_repeated() {
    let script = "sed 's/>=/>/g' $1 > other.pl0; pl0c other.pl0 -o $2";
    let (status, result) = examine_script(script, &["--stage=conditions,random", "--count=9"]);
    let [failure] = &result["failures"].as_array().unwrap()[..] else { panic!("{result}") };
    let facts = ["stage", "program", "input", "expected", "actual", "cause"]
        .map(|key| failure[key].as_str().unwrap());
    assert_eq!(
        facts,
        ["conditions", "if 2 >= 2 then !2.\n", "", "2\n", "", "`>=` is compiled as `>`"]
    );
    assert!(status == 1 && result["passed"].as_u64() > Some(15), "{result}");
    assert_eq!(result["failed"].as_u64().unwrap(), failure["tests"]);

    let folder = Folder::with("cc.sh", "sed 's/7 [*] 2/7 + 2/' $1 | pl0c - -o $2");
    let mut command =
        folder.command(&["pl0test", "compiler", "sh cc.sh {source} {code}", "--stage=expressions"]);
    let shown =
        String::from_utf8(command.env("TMPDIR", folder.path("")).output().unwrap().stdout).unwrap();
    let line = shown.lines().find_map(|line| line.strip_prefix("  repeat:")).unwrap();
    assert_eq!(folder.run_words(&["sh", "-c", line], b"").output(), "9\n");
}

#[test]
fn refusal_crash_time_out_and_flood_are_told_apart() {
    let cases = [
        ("exit 3", "refused"),
        ("kill -SEGV $$", "crash"),
        ("sh -c 'kill -ABRT $$'", "crash"),
        ("sleep 100", "time-out"),
        ("yes", "flood"),
        ("cat /dev/zero > big", "flood"),
        ("true", "no-code"),
        ("echo junk > $2", "broken-code"),
    ];
    for (script, symptom) in cases {
        let (status, result) = examine_script(
            script,
            &["--timeout", if symptom == "time-out" { "0.3" } else { "60" }],
        );
        assert_eq!(
            (status, &result["failed"], &result["failures"][0]["symptom"]),
            (1, &1.into(), &symptom.into()),
            "{script}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_time_out_ends_all_that_the_command_has_started() {
    let folder = Folder::new();
    let script = format!(
        "setsid sleep 100 & echo $! > {0}; sleep 100 & echo $! >> {0}; wait",
        folder.path("ids").display()
    );
    examine_script(&script, &["--timeout=1"]);
    let ids = String::from_utf8(folder.read("ids")).unwrap();
    assert_eq!(ids.lines().count(), 2);
    for id in ids.lines() {
        let command = std::fs::read(format!("/proc/{id}/cmdline")).unwrap_or_default();
        assert!(command.is_empty(), "{id} is still running");
    }
}

#[test]
fn many_time_outs_cut_the_run_short() {
    let (_, result) = examine_script(
        "grep -q var $1 && sleep 100; pl0c $1 -o $2",
        &["--timeout=0.4", "--jobs=4"],
    );
    assert!(
        result["skipped"].as_u64() > Some(50) && result["failures"][0]["symptom"] == "time-out",
        "{result}"
    );
}

#[test]
fn a_wrong_command_is_wrong_usage() {
    let folder = Folder::with("go.sh", "./absent");
    let cases = [
        ("./absent {source}", "cannot run `./absent`"),
        ("sh go.sh {source}", "a script needs whole paths"),
        ("pl0c", "with `{source}`"),
        ("pl0c {source} > {code}", "without a shell"),
        ("pl0c '{source}", "never closed"),
    ];
    for (command, message) in cases {
        pl0test(&folder, &["compiler", command]).assert_fails(2, message);
    }
    pl0test(&folder, &["compiler", PL0C, "--stage=own"]).assert_fails(2, "needs `--tests`");
}

#[test]
fn generated_files_serve_as_a_teachers_own_tests() {
    let folder = Folder::new();
    let generate = |seed| {
        pl0test(&folder, &["generate", "t", "--stage=loops,invalid,random", "--count=3", seed])
    };
    generate("--seed=7").output();
    generate("--seed=7").output();
    generate("--seed=8").assert_fails(2, "is there already");
    assert_eq!(
        (folder.read("t/loops-010.in"), folder.read("t/loops-010.out")),
        (b"4\n5\n0\n".into(), b"9\n".into())
    );
    let own = |more: &[&str]| {
        pl0test(&folder, &[&["compiler", PL0C, "--stage=own", "--tests=t"], more].concat())
    };
    own(&[]).output();

    folder.write("t/<b>&\x1B.pl0", "!\"\x1B[2J<&>\".");
    folder.write("t/<b>&\x1B.out", "]]>");
    let ran = own(&["--junit=result.xml"]);
    let xml = String::from_utf8(folder.read("result.xml")).unwrap();
    assert!(ran.status == 1 && !ran.stdout.contains('\x1B') && !xml.contains('\x1B'), "{ran:?}");
    assert!(
        xml.contains(r#"name="&lt;b&gt;&amp;\u{1b}.pl0"><failure type="wrong-output""#),
        "{xml}"
    );
    folder.write("t/fails.pl0", "!1 / 0.");
    own(&[])
        .assert_fails(2, "fails.pl0 is no test: it has no .out, and fails here: division by zero");
}

#[test]
fn a_class_gets_one_table() {
    let list = "Name;Command\n;\nada;pl0c {source};\n=1+1\t./absent {source}\n\"007, J\",\"sh -c \"\"exit 1\"\" {source}\"\n";
    let ran = pl0test(
        &Folder::with("class.csv", list),
        &["compiler", "--class=class.csv", "--stage=output,loops"],
    );
    let rows: Vec<&str> = ran.stdout.lines().collect();
    assert_eq!(
        (ran.status, &rows[..2]),
        (1, &["name,passed,failed,skipped,output,loops,causes", "ada,23,0,0,13,10,"][..])
    );
    assert!(
        rows[2].starts_with("'=1+1,0,1,0,0,0,cannot run")
            && rows[3].starts_with("\"'007, J\",0,1,"),
        "{rows:?}"
    );
}

#[test]
fn diff_names_the_first_store_or_output_that_differs() {
    let diff = |mine: &str| {
        let folder = Folder::with("mine.pl0", mine);
        folder.write("right.pl0", "var a, b;\nbegin ?a;\nb := a - 2;\n!b end.");
        folder.run("pl0c mine.pl0").output();
        folder.feed("pl0test diff mine.cl0 right.pl0 --max-steps 1000", "7")
    };
    assert_eq!(
        diff("var spare, b, a; ?a; b := -2 + a; !b.").output(),
        "The runs agree, in all 3 stores and outputs.\n"
    );
    let ran = diff("var a, b; ?a; b := a + 2; !b.");
    let expected = "The first difference:
  mine.cl0 stores 9 in main[4]
    0015: StoreVal
    in main
  right.pl0 stores 5 in b
    0015: StoreVal
    in main at right.pl0:3: b := a - 2;
The first difference in output:
  mine.cl0 prints 9";
    assert!(ran.status == 1 && ran.stdout.starts_with(expected), "{}", ran.stdout);
    assert!(diff("var a; ?a; a := a - 2; !a.").stdout.ends_with("The outputs are the same.\n"));
    assert!(
        diff("var a, b; ?a; b := a - 2; while 1 = 1 do.")
            .stdout
            .contains("past the limit of steps")
    );
}
