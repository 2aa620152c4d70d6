//! The table of commands, and the choice among them.

use pl0_format::escape;

use super::motion::Motion;
use super::{Debugger, Reply};

struct Command {
    /// Its name, and then its others.
    names: &'static [&'static str],
    /// Empty if it takes none.
    argument: &'static str,
    help: &'static str,
    run: fn(&mut Debugger<'_>, &str) -> Reply,
}

const COMMANDS: &[Command] = &[
    Command {
        names: &["break", "b"],
        argument: "[PLACE]",
        help: "stop at a line, a name, `procedure N` or *OFFSET; alone, list the stops",
        run: |debugger, place| debugger.add_breakpoint(place),
    },
    Command {
        names: &["watch"],
        argument: "NAME",
        help: "stop when a variable, or a part of one, changes",
        run: |debugger, name| debugger.add_watch(name),
    },
    Command {
        names: &["delete", "d"],
        argument: "[NUMBER]",
        help: "remove a breakpoint or a watch, or all of them",
        run: |debugger, number| debugger.stops.delete(number),
    },
    Command {
        names: &["run", "r"],
        argument: "",
        help: "start again, and run to the first stop",
        run: |debugger, _| debugger.run_afresh(),
    },
    Command {
        names: &["continue", "c"],
        argument: "",
        help: "run to the next stop",
        run: |debugger, _| debugger.go(Motion::Continue, ""),
    },
    Command {
        names: &["step", "s"],
        argument: "[N]",
        help: "run to the next line, into calls",
        run: |debugger, times| debugger.go(Motion::Step, times),
    },
    Command {
        names: &["next", "n"],
        argument: "[N]",
        help: "run to the next line, over calls",
        run: |debugger, times| debugger.go(Motion::Next, times),
    },
    Command {
        names: &["stepi", "si"],
        argument: "[N]",
        help: "run one instruction",
        run: |debugger, times| debugger.go(Motion::Instruction, times),
    },
    Command {
        names: &["finish"],
        argument: "",
        help: "run until this call returns",
        run: |debugger, _| debugger.go(Motion::Finish, ""),
    },
    Command {
        names: &["back"],
        argument: "[N]",
        help: "undo the last step or error; after a longer run, go back a line",
        run: |debugger, times| debugger.go_back(times),
    },
    Command {
        names: &["print", "p"],
        argument: "NAME",
        help: "show x, a[i], r.field, p^ or *p; or the word at [DISPLACEMENT]",
        run: |debugger, name| debugger.print(name),
    },
    Command {
        names: &["locals"],
        argument: "",
        help: "show this call's parameters and variables",
        run: |debugger, _| Ok(debugger.locals()),
    },
    Command {
        names: &["stack"],
        argument: "",
        help: "show the operand stack, with its top on the right",
        run: |debugger, _| Ok(crate::trace::operand_stack(&debugger.machine)),
    },
    Command {
        names: &["backtrace", "bt", "where"],
        argument: "",
        help: "show the calls in progress",
        run: |debugger, _| Ok(debugger.machine.call_trace().join("\n")),
    },
    Command {
        names: &["up"],
        argument: "",
        help: "look at the call that waits for this one",
        run: |debugger, _| debugger.select(debugger.selected.checked_add(1)),
    },
    Command {
        names: &["down"],
        argument: "",
        help: "look at the call that this one waits for",
        run: |debugger, _| debugger.select(debugger.selected.checked_sub(1)),
    },
    Command {
        names: &["list", "l"],
        argument: "[PLACE]",
        help: "show the source, or else the code, round here or a place",
        run: |debugger, place| debugger.list(place),
    },
    Command {
        names: &["help", "h"],
        argument: "[COMMAND]",
        help: "show this",
        run: |_, name| help(name),
    },
    Command {
        names: &["quit", "q"],
        argument: "",
        help: "leave the debugger",
        run: |debugger, _| {
            debugger.wants_to_quit = true;
            Ok(String::new())
        },
    },
];

impl Debugger<'_> {
    pub(super) fn obey(&mut self, line: &str) -> Reply {
        // gdb's `info locals`, `info breakpoints` and the like.
        let line = match line.trim().strip_prefix("info ").map(str::trim) {
            Some("b" | "break" | "breakpoints" | "watchpoints") => "break",
            Some("locals" | "args") => "locals",
            _ => line.trim(),
        };
        let (word, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        if word.is_empty() {
            return Ok(String::new());
        }
        let (command, argument) = (find(word)?, argument.trim());
        let name = command.names[0];
        match command.argument {
            "" if !argument.is_empty() => Err(format!("`{name}` takes no argument.")),
            "NAME" if argument.is_empty() => {
                Err(format!("`{name}` needs a name, as in `{name} x`."))
            }
            _ => (command.run)(self, argument),
        }
    }
}

fn find(word: &str) -> Result<&'static Command, String> {
    let abbreviated = || {
        let mut candidates =
            COMMANDS.iter().filter(|command| word.len() > 2 && command.names[0].starts_with(word));
        candidates.next().filter(|_| candidates.next().is_none())
    };
    COMMANDS.iter().find(|command| command.names.contains(&word)).or_else(abbreviated).ok_or_else(
        || {
            let meant = closest(word, COMMANDS.iter().map(|command| command.names[0]));
            let hint = meant.map(|name| format!(" Did you mean `{name}`?")).unwrap_or_default();
            format!("Unknown command `{}`.{hint} `help` lists the commands.", escape(word))
        },
    )
}

pub(super) fn closest<'n>(
    word: &str,
    candidates: impl Iterator<Item = &'n str>,
) -> Option<&'n str> {
    let distances = candidates.map(|candidate| (strsim::osa_distance(word, candidate), candidate));
    distances
        .filter(|&(distance, _)| distance <= (word.len() + 1) / 3)
        .min()
        .map(|(_, candidate)| candidate)
}

fn help(name: &str) -> Reply {
    let row = |Command { names, argument, help, .. }: &Command| {
        format!(
            "{:<2} {:<16} {help}\n",
            names.get(1).unwrap_or(&""),
            format!("{} {argument}", names[0])
        )
    };
    if name.is_empty() { Ok(COMMANDS.iter().map(row).collect()) } else { find(name).map(row) }
}
