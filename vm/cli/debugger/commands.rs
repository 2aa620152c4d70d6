//! The table of commands, and the choice among them.

use pl0_format::escape;

use super::motion::Motion;
use super::{Debugger, Reply};

struct Command {
    name: &'static str,
    short: &'static str,
    /// Empty if it takes none.
    argument: &'static str,
    help: &'static str,
    run: fn(&mut Debugger<'_>, &str) -> Reply,
}

const fn command(
    names: [&'static str; 3],
    help: &'static str,
    run: fn(&mut Debugger<'_>, &str) -> Reply,
) -> Command {
    Command { name: names[0], short: names[1], argument: names[2], help, run }
}

const COMMANDS: &[Command] = &[
    command(
        ["break", "b", "[PLACE]"],
        "stop at a line, a name, `procedure NUMBER` or *OFFSET; alone, list the stops",
        |debugger, place| debugger.add_breakpoint(place),
    ),
    command(
        ["watch", "", "NAME"],
        "stop when a variable, or a part of one, changes",
        |debugger, name| debugger.add_watch(name),
    ),
    command(
        ["delete", "d", "[NUMBER]"],
        "remove a breakpoint or a watch, or all of them",
        |debugger, number| debugger.stops.delete(number),
    ),
    command(["continue", "c", ""], "run to the next stop", |debugger, _| {
        debugger.go(Motion::Continue, "")
    }),
    command(["step", "s", "[N]"], "run to the next line, into calls", |debugger, times| {
        debugger.go(Motion::Step, times)
    }),
    command(["next", "n", "[N]"], "run to the next line, over calls", |debugger, times| {
        debugger.go(Motion::Next, times)
    }),
    command(["stepi", "si", "[N]"], "run one instruction", |debugger, times| {
        debugger.go(Motion::Instruction, times)
    }),
    command(["finish", "", ""], "run until this call returns", |debugger, _| {
        debugger.go(Motion::Finish, "")
    }),
    command(
        ["back", "", "[N]"],
        "undo the last step or error; after a longer run, go back a line",
        |debugger, times| debugger.go_back(times),
    ),
    command(
        ["print", "p", "NAME"],
        "show x, a[i], r.field, p^ or *p; or the word at [DISPLACEMENT]",
        |debugger, name| debugger.print(name),
    ),
    command(["locals", "", ""], "show this call's parameters and variables", |debugger, _| {
        Ok(debugger.locals())
    }),
    command(
        ["stack", "", ""],
        "show the operand stack, with its top on the right",
        |debugger, _| Ok(crate::trace::operand_stack(&debugger.machine)),
    ),
    command(["backtrace", "bt", ""], "show the calls in progress", |debugger, _| {
        Ok(debugger.machine.call_trace().join("\n"))
    }),
    command(
        ["list", "l", "[PLACE]"],
        "show the source, or else the code, round here or a place",
        |debugger, place| debugger.list(place),
    ),
    command(["help", "h", "[COMMAND]"], "show this", |_, name| help(name)),
    command(["quit", "q", ""], "leave the debugger", |debugger, _| {
        debugger.wants_to_quit = true;
        Ok(String::new())
    }),
];

impl Debugger<'_> {
    pub(super) fn obey(&mut self, line: &str) -> Reply {
        let (word, argument) =
            line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        if word.is_empty() {
            return Ok(String::new());
        }
        let (command, argument) = (find(word)?, argument.trim());
        match command.argument {
            "" if !argument.is_empty() => Err(format!("`{}` takes no argument.", command.name)),
            "NAME" if argument.is_empty() => {
                Err(format!("`{0}` needs a name, as in `{0} x`.", command.name))
            }
            _ => (command.run)(self, argument),
        }
    }
}

fn find(word: &str) -> Result<&'static Command, String> {
    COMMANDS.iter().find(|command| command.name == word || command.short == word).ok_or_else(|| {
        let names = || COMMANDS.iter().map(|command| command.name);
        let meant = names().find(|name| name.starts_with(word)).or_else(|| closest(word, names()));
        let hint = meant.map(|name| format!(" Did you mean `{name}`?")).unwrap_or_default();
        format!("Unknown command `{}`.{hint} `help` lists the commands.", escape(word))
    })
}

pub(super) fn closest<'n>(
    word: &str,
    candidates: impl Iterator<Item = &'n str>,
) -> Option<&'n str> {
    let distances = candidates.map(|candidate| (strsim::osa_distance(word, candidate), candidate));
    distances
        .filter(|&(distance, _)| distance <= 2 && distance < word.len())
        .min()
        .map(|(_, candidate)| candidate)
}

fn help(name: &str) -> Reply {
    let row = |command: &Command| {
        format!(
            "{:<2} {:<16} {}\n",
            command.short,
            format!("{} {}", command.name, command.argument),
            command.help
        )
    };
    if name.is_empty() { Ok(COMMANDS.iter().map(row).collect()) } else { find(name).map(row) }
}
