//! The commands that show where the program stands, its source or code, and its variables.

use std::io;

use pl0_format::escape;
use pl0_tools::debugger::Answer;
use pl0_tools::inspect::Value;
use pl0_tools::views;

use super::prompt::{Prompt, Reply, refuse};
use super::stops::parse_location;

/// How many lines `list` shows on either side.
const CONTEXT: usize = 5;
/// Where `print` and `locals` cut off one variable.
const MOST_BYTES_SHOWN: usize = 16 << 10;
const MOST_VARIABLES: usize = 1000;
/// An unbalanced stack grows without end, so only its top is shown.
const MOST_OPERANDS: usize = 8;

impl Prompt {
    pub(super) fn select(&mut self, call: Option<usize>) -> Reply {
        let exists = |&call: &usize| call <= self.debugger.machine().depth();
        self.selected = call.filter(exists).ok_or(refuse("There is no call further that way."))?;
        Ok(self.show_position(self.selected_frame().instruction))
    }

    pub(super) fn describe_position(&self, instruction: usize) -> String {
        let file = self.file();
        let name = file.procedure_name(file.procedure_at(instruction).number);
        match file.debug().zip(file.instruction_line(instruction)) {
            Some((debug, line)) => format!("in {name} at {}", debug.spell_place(line)),
            None => {
                format!("in {name} at offset {:04X}", file.instructions()[instruction].offset())
            }
        }
    }

    /// The place with its line or, without debug information, its instruction.
    fn show_position(&self, instruction: usize) -> String {
        let file = self.file();
        let code = match file.debug().zip(file.instruction_line(instruction)) {
            Some((debug, line)) => debug.quote(line),
            None => file.instruction_text(instruction),
        };
        format!("{}: {code}\n", self.describe_position(instruction))
    }

    /// Where the program stands, with what runs next. An error has said that already.
    pub(super) fn position(&self) -> String {
        let machine = self.debugger.machine();
        match (self.debugger.failure(), machine.has_ended()) {
            (Some(_), _) => String::new(),
            (_, true) => match self.debugger.machine().exit_status() {
                0 => "The program has ended.\n".into(),
                status => format!("The program has ended with status {status}.\n"),
            },
            _ => self.show_position(machine.current().instruction),
        }
    }

    /// The same, and the instruction in any case.
    pub(super) fn instruction_position(&self) -> String {
        if self.debugger.machine().has_ended() || self.file().debug().is_none() {
            return self.position();
        }
        self.position() + &self.code_row(self.selected_frame().instruction)
    }

    fn code_row(&self, index: usize) -> String {
        let file = self.file();
        let arrow = if index == self.selected_frame().instruction { "=>" } else { "" };
        let comment = file.instruction_comment(index).map(|comment| format!("  ; {comment}"));
        let (offset, text) = (file.instructions()[index].offset(), file.instruction_text(index));
        format!("{arrow:2} {offset:04X}: {text}{}\n", comment.unwrap_or_default())
    }

    pub(super) fn list(&self, location: &str) -> Reply {
        let (file, here) = (self.file(), self.selected_frame());
        let centre = if location.is_empty() {
            here.instruction
        } else {
            parse_location(&self.with_current_file(location))?.instructions(file)?[0]
        };
        let Some((debug, line)) = file.debug().zip(file.instruction_line(centre)) else {
            let code = &file.procedure_at(centre).instructions;
            let shown = centre.saturating_sub(CONTEXT).max(code.start)
                ..(centre + CONTEXT + 1).min(code.end);
            return Ok(shown.map(|index| self.code_row(index)).collect());
        };
        let (name, own_line) = debug.place(line);
        let line =
            location.parse().map_or(line, |wanted: u32| wanted.saturating_add(line - own_line));
        let row = |line: u32| {
            let number = Some(debug.place(line)).filter(|&(file, _)| file == name)?.1;
            let arrow = if here.line == Some(line) { "=>" } else { "" };
            let text = escape(debug.line_text(line)?.replace('\t', "    "));
            Some(format!("{arrow:2} {number:>4}  {text}").trim_end().to_owned() + "\n")
        };
        let lines = line.saturating_sub(CONTEXT as u32)..=line.saturating_add(CONTEXT as u32);
        Ok(lines.filter_map(row).collect())
    }

    pub(super) fn print(&self, expression: &str) -> Reply {
        let result = match self.debugger.evaluate(expression, &self.selected_frame())? {
            Answer::Value(value) => return Ok(self.show(value)),
            Answer::Word(word) => self.debugger.inspector().spell(&word),
            Answer::Truth(holds) => holds.to_string(),
            _ => "?".to_owned(),
        };
        Ok(format!("{} = {result}\n", escape(expression)))
    }

    pub(super) fn add_display(&mut self, expression: &str) -> Reply {
        if !expression.is_empty() {
            let shown = self.print(expression)?;
            self.displays.push(expression.to_owned());
            return Ok(numbered(self.displays.len(), &shown));
        } else if self.displays.is_empty() {
            return Ok("Nothing is displayed. `display x` shows x at each stop.".into());
        }
        let row = |(expression, number): (&String, usize)| {
            let shown = self
                .print(expression)
                .unwrap_or_else(|_| format!("{} has no value here", escape(expression)));
            numbered(number, &shown)
        };
        Ok(self.displays.iter().zip(1..).map(row).collect())
    }

    pub(super) fn remove_display(&mut self, number: &str) -> Reply {
        match number.parse::<usize>() {
            _ if number.is_empty() => self.displays.clear(),
            Ok(number) if (1..=self.displays.len()).contains(&number) => {
                _ = self.displays.remove(number - 1)
            }
            _ => {
                let number = escape(number);
                return Err(refuse(format!(
                    "There is no display `{number}`. `display` lists them."
                )));
            }
        }
        Ok(String::new())
    }

    /// Those that have a value here.
    pub(super) fn show_displays(&self) -> String {
        let row = |(expression, number): (&String, usize)| {
            Some(numbered(number, &self.print(expression).ok()?))
        };
        self.displays.iter().zip(1..).filter_map(row).collect()
    }

    pub(super) fn locals(&self) -> String {
        let mut variables = self.debugger.inspector().variables(&self.selected_frame());
        let first = variables.by_ref().take(MOST_VARIABLES);
        let shown: String = first.map(|variable| self.show(variable.value)).collect();
        match variables.next() {
            Some(_) => shown + "... and more",
            None if shown.is_empty() => "This call has no variables.".into(),
            None => shown,
        }
    }

    /// What a function has just returned, if one has.
    pub(super) fn show_result(&self) -> String {
        let Some((function, result)) = self.debugger.returned() else { return String::new() };
        format!("{function} has returned {}\n", self.debugger.inspector().spell(&result))
    }

    pub(super) fn operand_stack(&self) -> String {
        let inspector = self.debugger.inspector();
        let (count, top) = inspector.operands(&inspector.running(), MOST_OPERANDS);
        let more = (count > top.len()).then(|| "...".to_owned());
        let words: Vec<String> =
            more.into_iter().chain(top.iter().map(|word| inspector.spell(word))).collect();
        format!("[{}]", words.join(" "))
    }

    fn show(&self, value: Value) -> String {
        let mut buffer = io::Cursor::new(vec![0; MOST_BYTES_SHOWN].into_boxed_slice());
        let is_whole = views::write_value(&self.debugger.inspector(), value, &mut buffer).is_ok();
        let text = String::from_utf8_lossy(&buffer.get_ref()[..buffer.position() as usize]);
        match text.rsplit_once('\n') {
            Some((lines, _)) if !is_whole => {
                format!("{lines}\n... and more: name a part to see it\n")
            }
            _ => text.into_owned(),
        }
    }
}

fn numbered(number: usize, lines: &str) -> String {
    lines.lines().map(|line| format!("{number}: {line}\n")).collect()
}
