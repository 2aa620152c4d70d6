//! The commands for breakpoints and watches, and why the program has stopped.

use pl0_format::escape;
use pl0_tools::debugger::{Hit, Location, Stop, Trigger, TriggerKind};

use super::prompt::{Failure, Prompt, Reply, refuse};

impl Prompt {
    /// `[ place [ "if" condition ] ]`
    pub(super) fn add_breakpoint(&mut self, argument: &str) -> Reply {
        if argument.is_empty() {
            return Ok(self.list_triggers());
        }
        let (location, condition) = match (argument.to_owned() + " ").find(" if ") {
            Some(at) => (argument[..at].trim(), Some(argument[at + " if".len()..].trim())),
            None => (argument, None),
        };
        let location = self.with_current_file(location);
        let trigger = self.debugger.add_breakpoint(parse_location(&location)?, condition)?.clone();
        Ok(self.describe_trigger(&trigger))
    }

    /// A line by itself is one of the file that the selected call stands in.
    pub(super) fn with_current_file(&self, location: &str) -> String {
        let here = self.file().debug().zip(self.selected_frame().line);
        match (parse_location(location), here.and_then(|(debug, line)| debug.module_at(line))) {
            (Ok(Location::Line(line)), Some(module)) => format!("{}:{line}", module.name),
            _ => location.to_owned(),
        }
    }

    pub(super) fn add_watch(&mut self, name: &str) -> Reply {
        let trigger = self.debugger.add_watch(name, &self.selected_frame())?.clone();
        Ok(self.describe_trigger(&trigger))
    }

    pub(super) fn delete(&mut self, number: &str) -> Reply {
        if number.is_empty() {
            self.debugger.remove_all_triggers();
        } else if !self.debugger.remove_trigger(number.parse().unwrap_or(0)) {
            let number = escape(number);
            return Err(refuse(format!(
                "There is no breakpoint or watch `{number}`. `break` lists them."
            )));
        }
        Ok(String::new())
    }

    fn list_triggers(&self) -> String {
        match self.debugger.triggers() {
            [] => "There are no breakpoints. `help break` tells how to set one.".to_owned(),
            all => all.iter().map(|trigger| self.describe_trigger(trigger) + "\n").collect(),
        }
    }

    fn describe_trigger(&self, Trigger { number, kind, .. }: &Trigger) -> String {
        match kind {
            TriggerKind::Breakpoint(instructions, condition) => {
                let condition = condition.as_ref().map(|text| format!(" if {}", escape(text)));
                let position = self.describe_position(instructions[0]);
                format!("Breakpoint {number} {position}{}", condition.unwrap_or_default())
            }
            TriggerKind::Watch(value) => format!("Watch {number} on {}", value.name),
            _ => format!("Stop {number}"),
        }
    }

    /// A line for each reason. None stands for Ctrl-C.
    pub(super) fn describe_stop(&self, stop: Option<Stop>, is_backward: bool) -> String {
        match stop {
            // The terminal has echoed `^C`.
            None => "\nInterrupted.\n".to_owned(),
            Some(Stop::Failed(error)) => format!("error: {error}\n"),
            Some(Stop::AtStart) => "This is the start of the program.\n".to_owned(),
            Some(Stop::Hit(hits)) => {
                hits.iter().map(|hit| self.describe_hit(hit, is_backward) + "\n").collect()
            }
            Some(_) => String::new(),
        }
    }

    fn describe_hit(&self, hit: &Hit, is_backward: bool) -> String {
        let inspector = self.debugger.inspector();
        match hit {
            Hit::Breakpoint(number) => format!("Breakpoint {number}"),
            Hit::BrokenCondition(number, why) => {
                format!("Breakpoint {number} has a condition that fails here: {why}")
            }
            Hit::Change { number, name, old, new, .. } => {
                let (old, new) = (inspector.spell(old), inspector.spell(new));
                if is_backward {
                    format!("Watch {number}: {name} = {old}, becomes {new}")
                } else {
                    format!("Watch {number}: {name} = {new}, was {old}")
                }
            }
            Hit::FrameGone(number, name) => {
                let why = if is_backward { "has not begun" } else { "has returned" };
                format!("Watch {number} ends: the call that {name} belongs to {why}")
            }
            _ => "Stopped".to_owned(),
        }
    }
}

/// A line, perhaps after a file's name and `:`; an offset as `*1A`, `0x1A` or `001A`; or a name.
pub(super) fn parse_location(location: &str) -> Result<Location<'_>, Failure> {
    if let Some((file, line)) = location.rsplit_once(':')
        && let Ok(line) = line.parse()
    {
        return Ok(Location::LineOf(file, line));
    }
    let is_listed_offset = location.len() >= 4 && location.starts_with('0');
    let offset = location
        .strip_prefix('*')
        .or(is_listed_offset.then_some(location))
        .or(location.strip_prefix("0x"));
    let Some(digits) = offset else {
        return Ok(location.parse().map_or(Location::Procedure(location), Location::Line));
    };
    usize::from_str_radix(digits.trim_start_matches("0x"), 16).map(Location::Offset).map_err(|_| {
        refuse(format!("No instruction starts at the offset `{}`, in hex.", escape(digits)))
    })
}
