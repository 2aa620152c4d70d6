//! Finds what `print` and `watch` name:
//!
//! ```text
//! path     = "*" path | ( name | "[" index "]" | "(" path ")" ) { selector } .
//! selector = "[" index "]" | ( "." | "->" ) name | "^" .
//! ```

use pl0_format::debug::Type;
use pl0_format::escape;

use super::Debugger;
use super::commands::closest;
use crate::values::{Value, Viewer, is_visible};

/// Reading a path recurses, so its length is limited.
const LONGEST_PATH: usize = 1000;

impl Debugger<'_> {
    pub(super) fn value_named(&self, text: &str) -> Result<Value, String> {
        if let Some(displacement) =
            text.strip_prefix("main[").and_then(|rest| rest.strip_suffix(']')?.parse().ok())
            && self.file.debug().is_none()
            && let Some(main) = self.machine.activations().last()
        {
            return Ok(Value { name: text.to_owned(), ..Value::at(main.frame, displacement) });
        }
        let mut reader = Reader { debugger: self, viewer: Viewer::new(&self.machine), rest: text };
        let value = if text.len() > LONGEST_PATH { Err(confusion()) } else { reader.path() }?;
        if reader.rest.trim().is_empty() { Ok(value) } else { Err(confusion()) }
    }

    /// The running procedure, and then each that it is declared in.
    fn scopes(&self) -> impl Iterator<Item = usize> {
        let parent = |&number: &usize| {
            Some(self.file.debug()?.procedures.get(number)?.parent).filter(|_| number > 0)
        };
        std::iter::successors(Some(self.selected_call().procedure), parent)
    }

    /// The value of the constant with this name, unless a variable hides it.
    pub(super) fn constant_named(&self, name: &str) -> Option<i64> {
        let scopes = self.scopes().filter_map(|number| self.file.debug()?.procedures.get(number));
        let mut visible =
            scopes.take_while(|scope| scope.variables.iter().all(|variable| variable.name != name));
        visible
            .find_map(|scope| scope.constants.iter().find(|(own, _)| own == name))
            .map(|&(_, value)| value)
    }
}

struct Reader<'r, 'a> {
    debugger: &'r Debugger<'a>,
    viewer: Viewer<'r, 'a>,
    rest: &'r str,
}

impl<'r> Reader<'r, '_> {
    fn eat(&mut self, sign: &str) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, sign: &str) -> Result<(), String> {
        if self.eat(sign) { Ok(()) } else { Err(confusion()) }
    }

    fn word(&mut self) -> Result<&'r str, String> {
        let text = self.rest.trim_start();
        let word = text
            .split(|character: char| !character.is_alphanumeric() && character != '_')
            .next()
            .unwrap_or("");
        self.rest = &text[word.len()..];
        if word.is_empty() { Err(confusion()) } else { Ok(word) }
    }

    fn path(&mut self) -> Result<Value, String> {
        let mut value = if self.eat("*") {
            return self.path().and_then(|pointer| self.target(&pointer));
        } else if self.eat("(") {
            self.path().and_then(|inner| self.expect(")").map(|()| inner))?
        } else if self.eat("[") {
            let displacement = self.index()?.try_into().map_err(|_| "That is no displacement.")?;
            Value::at(self.debugger.selected_call().frame, displacement)
        } else {
            self.word().and_then(|name| self.variable(name))?
        };
        loop {
            value = if self.eat("^") {
                self.target(&value)?
            } else if self.eat("[") {
                let index = self.index()?;
                self.viewer
                    .element(&value, index)
                    .ok_or_else(|| format!("{} has no element {index}.", value.name))?
            } else if self.eat(".") || self.eat("->") {
                self.word().and_then(|name| self.field(value, name))?
            } else {
                return Ok(value);
            };
        }
    }

    /// index "]", where an index is a number, a constant or a path.
    fn index(&mut self) -> Result<i64, String> {
        let (sign, start) = (if self.eat("-") { -1 } else { 1 }, self.rest);
        let known = self
            .word()
            .ok()
            .and_then(|word| word.parse().ok().or(self.debugger.constant_named(word)));
        let index = match known {
            Some(index) => index,
            None => {
                self.rest = start;
                self.path().map(|value| self.viewer.machine.word_at(value.address).unwrap_or(0))?
            }
        };
        self.expect("]").map(|()| index.wrapping_mul(sign))
    }

    fn target(&self, pointer: &Value) -> Result<Value, String> {
        match self.viewer.target(pointer) {
            None => Err(format!("{} is not a pointer.", pointer.name)),
            Some(target) if target.address == 0 => {
                Err(format!("{} points at nothing.", pointer.name))
            }
            Some(target) => Ok(target),
        }
    }

    fn field(&self, base: Value, name: &str) -> Result<Value, String> {
        let record = if matches!(self.viewer.type_of(&base), Type::Pointer(_) | Type::Object(_)) {
            self.target(&base)?
        } else {
            base
        };
        let fields = self.viewer.fields(&record).unwrap_or_default();
        pick(fields, name).ok_or_else(|| format!("{} has no field `{name}`.", record.name))
    }

    fn variable(&self, name: &str) -> Result<Value, String> {
        let (debugger, viewer) = (self.debugger, &self.viewer);
        viewer.debug.ok_or(
            "The file has no names: compile it with `-g`, or give a displacement, as in [0].",
        )?;
        let line = debugger.line_of(debugger.selected_call().instruction);
        let mut candidates = Vec::new();
        for number in debugger.scopes() {
            let Some(call) = debugger
                .machine
                .activations()
                .skip(debugger.selected)
                .find(|call| call.procedure == number)
            else {
                continue;
            };
            let variables =
                viewer.declarations(number).into_iter().flat_map(|scope| &scope.variables);
            // Blocks end before their procedure does, so the innermost come first.
            for variable in variables.filter(|variable| is_visible(variable, line)) {
                let value = viewer.variable(variable, call.frame);
                let object = viewer.target(&value).filter(|_| variable.name == "this");
                candidates.push((variable.name.as_str(), value));
                candidates
                    .extend(object.and_then(|object| viewer.fields(&object)).into_iter().flatten());
            }
        }
        let hint = closest(name, candidates.iter().map(|&(own, _)| own))
            .map(|meant| format!(" Did you mean `{}`?", escape(meant)));
        let found = pick(candidates, name).map(|value| Value { name: name.to_owned(), ..value });
        found.ok_or_else(|| {
            format!("There is no variable `{name}` here.{}", hint.unwrap_or_default())
        })
    }
}

/// The first with this name or, failing that, with this name in another letter case.
fn pick(candidates: Vec<(&str, Value)>, name: &str) -> Option<Value> {
    let exact = candidates.iter().find(|(own, _)| *own == name);
    exact
        .or_else(|| candidates.iter().find(|(own, _)| own.to_lowercase() == name.to_lowercase()))
        .map(|(_, value)| value.clone())
}

fn confusion() -> String {
    "Name a variable or a part of one, as in a[i].next^. There is no arithmetic.".into()
}
