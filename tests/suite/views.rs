//! Each way of looking inside, with and without debug information.

use crate::support::{Folder, assert_snapshot, hex};

const SOURCE: &str = "const step = 10;
var total, list[2];
procedure add(n);
  var sum;
begin sum := total + n; total := sum end;
begin
  while total < 15 do add(step);
  list[1] := -total;
  !\"a \\ \"\"text\"\" & \u{1B}[0m\"
end.
";

/// `plain.cl0`, `debug.cl0`, and `broken.cl0`, which has an unknown opcode in its first procedure.
pub fn files() -> Folder {
    let folder = Folder::with("a.pl0", SOURCE);
    folder.run("pl0c a.pl0 -o plain.cl0").output();
    folder.run("pl0c a.pl0 -g -o debug.cl0").output();
    folder.write(
        "broken.cl0",
        hex("0200 0400 1A 0D00 0100 0000 06 0000 77 08 17 1A 0B00 0000 0000 16 0100 17 2A000000"),
    );
    folder
}

fn assert_views(name: &str, commands: &[&str]) {
    let folder = files();
    let transcript = commands.iter().map(|command| {
        let ran = folder.run(command);
        assert!(
            !ran.stderr.contains('\x1B')
                && (command.starts_with("pl0vm") || !ran.stdout.contains('\x1B')),
            "{command}"
        );
        let stdout = ran.stdout.replace('\x1B', "<ESC>");
        format!(
            "$ {command}\n{stdout}--- standard error\n{}--- status {}\n\n",
            ran.stderr, ran.status
        )
    });
    assert_snapshot(name, &transcript.collect::<String>());
}

#[test]
fn listing() {
    assert_views(
        "listing.txt",
        &[
            "pl0dump plain.cl0",
            "pl0dump debug.cl0",
            "pl0dump broken.cl0",
            "pl0dump --bare debug.cl0",
        ],
    );
}

#[test]
fn hexdump() {
    assert_views("hex.txt", &["pl0dump --hex debug.cl0", "pl0dump --hex broken.cl0"]);
}

#[test]
fn json() {
    assert_views("json.txt", &["pl0dump --json broken.cl0"]);
    let facts: serde_json::Value =
        serde_json::from_str(&files().run("pl0dump --json debug.cl0").output()).unwrap();
    let main = facts["procedures"][1]["instructions"].as_array().unwrap();
    assert_eq!((&facts["procedures"][0]["name"], &main[1]["line"]), (&"add".into(), &7.into()));
    assert_eq!(main[main.len() - 2]["text"], "a \\ \"text\" & \u{1B}[0m");
}

#[test]
fn control_flow_graph() {
    assert_views("dot.txt", &["pl0dump --dot debug.cl0", "pl0dump --dot broken.cl0"]);
}

#[test]
fn compiler_trace() {
    assert_views("compiler-trace.txt", &["pl0c --trace --check a.pl0"]);
    let folder = files();
    folder.run("pl0c --trace a.pl0").output();
    assert_eq!(folder.read("a.cl0"), folder.read("plain.cl0"));
}

#[test]
fn machine_trace() {
    assert_views(
        "machine-trace.txt",
        &["pl0vm --trace debug.cl0", "pl0vm --trace --max-steps 16 plain.cl0"],
    );
}

#[test]
fn profile_and_state() {
    assert_views(
        "profile.txt",
        &["pl0vm --profile --state debug.cl0", "pl0vm --profile --state plain.cl0"],
    );
}
