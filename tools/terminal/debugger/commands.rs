//! The table of commands, and the choice among them.

use pl0_compiler::closest;
use pl0_format::escape;
use pl0_tools::debugger::Motion;

use super::prompt::{Failure, Prompt, Reply, refuse};

struct Command {
    /// Its name, and then its others.
    names: &'static [&'static str],
    /// Empty if it takes none.
    argument: &'static str,
    help: &'static str,
    run: fn(&mut Prompt, &str) -> Reply,
}

const COMMANDS: &[Command] = &[
    Command {
        names: &["break", "b"],
        argument: "[PLACE]",
        help: "stop at a line, a name, `procedure N` or *OFFSET; alone, list the stops\nwith `if CONDITION` after it, stop only when that holds",
        run: |prompt, location| prompt.add_breakpoint(location),
    },
    Command {
        names: &["watch"],
        argument: "NAME",
        help: "stop when a variable, or a part of one, changes",
        run: |prompt, name| prompt.add_watch(name),
    },
    Command {
        names: &["delete", "d"],
        argument: "[NUMBER]",
        help: "remove a breakpoint or a watch, or all of them",
        run: |prompt, number| prompt.delete(number),
    },
    Command {
        names: &["run", "r"],
        argument: "",
        help: "start again, and run to the first stop",
        run: |prompt, _| prompt.restart(),
    },
    Command {
        names: &["continue", "c"],
        argument: "",
        help: "run to the next stop",
        run: |prompt, _| prompt.go(Motion::Continue, ""),
    },
    Command {
        names: &["step", "s"],
        argument: "[N]",
        help: "run to the next line, into calls",
        run: |prompt, times| prompt.go(Motion::Line, times),
    },
    Command {
        names: &["next", "n"],
        argument: "[N]",
        help: "run to the next line, over calls",
        run: |prompt, times| prompt.go(Motion::Over, times),
    },
    Command {
        names: &["stepi", "si"],
        argument: "[N]",
        help: "run one instruction",
        run: |prompt, times| prompt.go(Motion::Instruction, times),
    },
    Command {
        names: &["finish"],
        argument: "",
        help: "run until this call returns",
        run: |prompt, _| prompt.go(Motion::Out, ""),
    },
    Command {
        names: &["back"],
        argument: "[N]",
        help: "undo the last step or error; after a longer run, go back a line",
        run: |prompt, times| prompt.go_back(times),
    },
    Command {
        names: &["reverse-continue", "rc"],
        argument: "",
        help: "go back to the last stop",
        run: |prompt, _| prompt.reverse_continue(),
    },
    Command {
        names: &["print", "p"],
        argument: "NAME",
        help: "show x, a[i + 1], r.field, p^, *p or x * y; or the word at [DISPLACEMENT]",
        run: |prompt, name| prompt.print(name),
    },
    Command {
        names: &["display"],
        argument: "[NAME]",
        help: "print it at each stop; alone, list the displays",
        run: |prompt, name| prompt.add_display(name),
    },
    Command {
        names: &["undisplay"],
        argument: "[N]",
        help: "remove a display, or all of them",
        run: |prompt, number| prompt.remove_display(number),
    },
    Command {
        names: &["locals"],
        argument: "",
        help: "show this call's parameters and variables",
        run: |prompt, _| Ok(prompt.locals()),
    },
    Command {
        names: &["stack"],
        argument: "",
        help: "show the operand stack, with its top on the right",
        run: |prompt, _| Ok(prompt.operand_stack()),
    },
    Command {
        names: &["backtrace", "bt", "where"],
        argument: "",
        help: "show the calls in progress",
        run: |prompt, _| Ok(prompt.debugger.machine().call_trace().join("\n")),
    },
    Command {
        names: &["up"],
        argument: "",
        help: "look at the call that waits for this one",
        run: |prompt, _| prompt.select(prompt.selected.checked_add(1)),
    },
    Command {
        names: &["down"],
        argument: "",
        help: "look at the call that this one waits for",
        run: |prompt, _| prompt.select(prompt.selected.checked_sub(1)),
    },
    Command {
        names: &["list", "l"],
        argument: "[PLACE]",
        help: "show the source, or else the code, around here or around a place",
        run: |prompt, location| prompt.list(location),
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
        run: |prompt, _| {
            prompt.wants_to_quit = true;
            Ok(String::new())
        },
    },
];

impl Prompt {
    pub(super) fn handle_line(&mut self, line: &str) -> Reply {
        // gdb's `info locals`, `info breakpoints` and the like.
        let line = match line.trim().strip_prefix("info ").map(str::trim) {
            Some("b" | "break" | "breakpoints" | "watchpoints") => "break",
            Some("locals" | "args") => "locals",
            Some("display") => "display",
            _ => line.trim(),
        };
        let (word, argument) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        if word.is_empty() {
            return Ok(String::new());
        }
        let (command, argument) = (find(word)?, argument.trim());
        let name = command.names[0];
        match command.argument {
            "" if !argument.is_empty() => Err(refuse(format!("`{name}` takes no argument."))),
            "NAME" if argument.is_empty() => {
                Err(refuse(format!("`{name}` needs a name, as in `{name} x`.")))
            }
            _ => (command.run)(self, argument),
        }
    }
}

fn find(word: &str) -> Result<&'static Command, Failure> {
    // Of two that start alike the first is meant, so `ste` is `step` and not `stepi`.
    let is_cut = |name: &&str| word.len() > 2 && name.starts_with(word);
    let abbreviated = || COMMANDS.iter().find(|command| command.names.iter().any(is_cut));
    let exact = COMMANDS.iter().find(|command| command.names.contains(&word));
    exact.or_else(abbreviated).ok_or_else(|| {
        let meant = closest(word, COMMANDS.iter().map(|command| command.names[0]));
        let hint = meant.map(|name| format!(" Did you mean `{name}`?")).unwrap_or_default();
        refuse(format!("Unknown command `{}`.{hint} `help` lists the commands.", escape(word)))
    })
}

fn help(name: &str) -> Reply {
    let row = |Command { names, argument, help, .. }: &Command| {
        let (short, usage) = (names.get(1).unwrap_or(&""), format!("{} {argument}", names[0]));
        let help = help.replace('\n', &format!("\n{:20}", ""));
        format!("{short:<2} {:<16} {help}\n", usage.trim_end())
    };
    if name.is_empty() { Ok(COMMANDS.iter().map(row).collect()) } else { find(name).map(row) }
}
