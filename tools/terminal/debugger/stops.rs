//! Breakpoints and watches.

use pl0_format::{Opcode, escape};
use pl0_vm::Machine;

use super::commands::closest;
use super::{Debugger, Reply};
use crate::values::{Value, Viewer};

/// A watch compares all its words after each store.
const MOST_WATCHED_BYTES: u64 = 1 << 20;

#[derive(Default)]
pub(super) struct Stops {
    stops: Vec<Stop>,
    last_number: usize,
}

struct Stop {
    number: usize,
    description: String,
    kind: Kind,
}

enum Kind {
    /// The indexes of instructions.
    Breakpoint(Vec<usize>),
    /// It ends when fewer calls than `depth` are waiting, since its frame is then gone.
    Watch { value: Value, words: Vec<i64>, depth: usize },
}

impl Stops {
    fn add(&mut self, noun: &str, what: &str, kind: Kind) -> String {
        self.last_number += 1;
        let description = format!("{noun} {} {what}", self.last_number);
        self.stops.push(Stop { number: self.last_number, description: description.clone(), kind });
        description
    }

    pub(super) fn delete(&mut self, number: &str) -> Reply {
        let before = self.stops.len();
        self.stops.retain(|stop| !number.is_empty() && number.parse() != Ok(stop.number));
        if self.stops.len() == before && !number.is_empty() {
            return Err(format!(
                "There is no breakpoint or watch `{}`. `break` lists them.",
                escape(number)
            ));
        }
        Ok(String::new())
    }

    /// Why the program should stop after an instruction with this opcode, if it should.
    pub(super) fn check(&mut self, machine: &Machine<'_>, opcode: Opcode) -> Option<String> {
        let may_store = matches!(
            opcode,
            Opcode::StoreVal | Opcode::GetVal | Opcode::Copy | Opcode::Clear | Opcode::New
        );
        let mut reasons = String::new();
        self.stops.retain_mut(|Stop { number, kind, .. }| {
            match kind {
                Kind::Breakpoint(places) if places.contains(&machine.current().instruction) => {
                    reasons += &format!("Breakpoint {number}\n")
                }
                Kind::Watch { value, depth, .. } if machine.depth() < *depth => {
                    reasons += &format!(
                        "Watch {number} ends: the call that {} belongs to has returned\n",
                        value.name
                    );
                    return false;
                }
                Kind::Watch { value, words, .. } if may_store => {
                    reasons.extend(
                        change(machine, value, words)
                            .map(|change| format!("Watch {number}: {change}\n")),
                    );
                }
                _ => {}
            }
            true
        });
        Some(reasons).filter(|reasons| !reasons.is_empty())
    }

    /// After going back, the watches start from the values of that time.
    pub(super) fn look_again(&mut self, machine: &Machine<'_>) {
        for stop in &mut self.stops {
            if let Kind::Watch { value, words, .. } = &mut stop.kind {
                *words = words_of(machine, value);
            }
        }
    }
}

fn words_of(machine: &Machine<'_>, value: &Value) -> Vec<i64> {
    let offsets = (0..Viewer::new(machine).bytes_of(value.type_index))
        .step_by(machine.program().file().word().bytes());
    offsets.map(|offset| machine.word_at(value.address.wrapping_add(offset)).unwrap_or(0)).collect()
}

/// Updates `words`, and describes the first that has changed.
fn change(machine: &Machine<'_>, value: &Value, words: &mut Vec<i64>) -> Option<String> {
    let old = std::mem::replace(words, words_of(machine, value));
    let index = old.iter().zip(&*words).position(|(old, new)| old != new)?;
    let address =
        value.address.wrapping_add((index * machine.program().file().word().bytes()) as u64);
    let part = Viewer::new(machine).part_at(value.clone(), address)?;
    Some(format!("{} = {}, was {}", part.name, words[index], old[index]))
}

impl Debugger<'_> {
    pub(super) fn add_breakpoint(&mut self, place: &str) -> Reply {
        if place.is_empty() {
            let list: String =
                self.stops.stops.iter().map(|stop| stop.description.clone() + "\n").collect();
            return Ok(if list.is_empty() {
                "There are no breakpoints. `help break` tells how to set one.".into()
            } else {
                list
            });
        }
        let places = self.instructions_at(place)?;
        let description = self.describe_place(places[0]);
        Ok(self.stops.add("Breakpoint", &description, Kind::Breakpoint(places)))
    }

    pub(super) fn add_watch(&mut self, name: &str) -> Reply {
        let value = self.value_named(name)?;
        let viewer = Viewer::new(&self.machine);
        if viewer.bytes_of(value.type_index) > MOST_WATCHED_BYTES {
            return Err(format!(
                "{} is too large to watch: watch one of its elements.",
                value.name
            ));
        }
        let depth = self
            .machine
            .activations()
            .position(|call| viewer.displacement_in(call, value.address).is_some())
            .map_or(0, |inner| self.machine.depth() - inner);
        let (what, words) = (format!("on {}", value.name), words_of(&self.machine, &value));
        Ok(self.stops.add("Watch", &what, Kind::Watch { value, words, depth }))
    }

    /// The instructions that a place stands for: at least one.
    pub(super) fn instructions_at(&self, place: &str) -> Result<Vec<usize>, String> {
        let is_listed_offset = place.len() >= 4 && place.starts_with('0');
        if let Some(digits) = place
            .strip_prefix('*')
            .or(is_listed_offset.then_some(place))
            .or(place.strip_prefix("0x"))
        {
            let offset = usize::from_str_radix(digits.trim_start_matches("0x"), 16).ok();
            let index = offset.and_then(|offset| {
                self.file.instructions().binary_search_by_key(&offset, |at| at.offset()).ok()
            });
            return index.map(|index| vec![index]).ok_or_else(|| {
                format!("No instruction starts at the offset `{}`, in hex.", escape(digits))
            });
        }
        match place.rsplit(':').next().unwrap_or(place).parse() {
            Ok(line) => self.instructions_of_line(line),
            Err(_) => self.starts_of_procedures(place),
        }
    }

    /// In each procedure, the first instruction of this line, or else of the next line that has
    /// code.
    fn instructions_of_line(&self, wanted: u32) -> Result<Vec<usize>, String> {
        self.file.debug().ok_or(
            "The file has no lines: compile it with `-g`, or name `procedure N` or *OFFSET.",
        )?;
        let bodies = || {
            self.file.procedures().iter().map(|procedure| procedure.instructions.clone().skip(1))
        };
        let line = bodies()
            .flatten()
            .filter_map(|index| self.line_of(index))
            .filter(|&line| line >= wanted && wanted > 0)
            .min();
        line.ok_or_else(|| format!("There is no code at line {wanted}, nor after it."))?;
        Ok(bodies()
            .filter_map(|mut body| body.find(|&index| self.line_of(index) == line))
            .collect())
    }

    fn starts_of_procedures(&self, name: &str) -> Result<Vec<usize>, String> {
        let names: Vec<String> = self
            .file
            .procedures()
            .iter()
            .map(|procedure| self.file.procedure_name(procedure.number))
            .collect();
        let matching = |is_meant: &dyn Fn(&str) -> bool| -> Vec<usize> {
            let named = self.file.procedures().iter().zip(&names).filter(|(procedure, own)| {
                is_meant(own)
                    || own.rsplit('.').next().is_some_and(is_meant)
                    || name == format!("procedure {}", procedure.number)
            });
            named.map(|(procedure, _)| procedure.instructions.start + 1).collect()
        };
        let found = [matching(&|own| own == name), matching(&|own| own.eq_ignore_ascii_case(name))]
            .into_iter()
            .find(|found| !found.is_empty());
        found.ok_or_else(|| {
            let hint = closest(name, names.iter().filter_map(|own| own.rsplit('.').next()))
                .map(|meant| format!(" Did you mean `{meant}`?"));
            format!("There is no procedure `{}`.{}", escape(name), hint.unwrap_or_default())
        })
    }
}
