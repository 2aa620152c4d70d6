//! The debugger at a real terminal.

#![cfg(target_os = "linux")]

use rexpect::session::{PtySession, spawn_command};

use crate::support::Folder;

fn debug(folder: &Folder) -> PtySession {
    let mut command = folder.command(&["pl0c", "--debug", "a.pl0"]);
    let inherit = std::process::Stdio::inherit;
    command.env("TERM", "xterm").stdin(inherit()).stdout(inherit()).stderr(inherit());
    let mut session = spawn_command(command, Some(60_000)).unwrap();
    session.exp_string("(pl0) ").unwrap();
    session
}

fn type_in(session: &mut PtySession, keys: &str) {
    session.send(keys).unwrap();
    session.flush().unwrap();
}

const SQUARE: &str = "var n; begin write('number? '); ?n; !n * n end.";

#[test]
fn input_that_is_pasted_after_a_command_is_not_lost() {
    let folder = Folder::with("a.pl0", SQUARE);
    for keys in ["c\r12\r", "\x1B[200~c\n12\x1B[201~\r"] {
        let mut session = debug(&folder);
        type_in(&mut session, keys);
        session.exp_string("144").unwrap();
    }
}

#[test]
fn ctrl_c_interrupts_a_wait_for_input() {
    let folder = Folder::with("a.pl0", SQUARE);
    let mut session = debug(&folder);
    type_in(&mut session, "c\r");
    // The program prints its prompt, and the line editor draws it again.
    (0..2).for_each(|_| _ = session.exp_string("number? ").unwrap());
    type_in(&mut session, "\x03");
    session.exp_string("Interrupted.").unwrap();
    type_in(&mut session, "c\r3\r");
    session.exp_string("9\r\nThe program has ended.").unwrap();
}
