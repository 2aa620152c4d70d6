//! Scopes, variables as trees, the operand stack, and expressions.

use std::collections::HashMap;

use pl0_tools::debugger::{Answer, Debugger};
use pl0_tools::inspect::{self, Content, Frame, Inspector, Word};
use serde::Deserialize;
use serde_json::{Value, json};

use super::client::Reply;
use super::session::{Handle, Session};

/// In one reply. An editor asks for a long array a page at a time.
const MOST_CHILDREN: usize = 10_000;
/// How many parts of a record or an array are shown before it is opened.
const PREVIEWED: usize = 4;
/// Marks a variable that an inner one of the same call hides.
const HIDDEN: &str = " (outer)";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Scopes {
    frame_id: usize,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Variables {
    variables_reference: usize,
    filter: Option<String>,
    start: Option<usize>,
    count: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Evaluate {
    expression: String,
    frame_id: Option<usize>,
    context: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DataBreakpointInfo {
    name: String,
    variables_reference: Option<usize>,
    frame_id: Option<usize>,
}

impl Session {
    /// The call's own variables, those of each call that encloses it, and its operands.
    pub fn scopes(&mut self, Scopes { frame_id }: Scopes) -> Reply {
        let (own, inspector) = (self.frame(Some(frame_id))?, self.debugger.inspector());
        let outwards = std::iter::successors(Some(own), |frame| {
            if frame.depth == 0 { None } else { inspector.enclosing(frame).or(inspector.frame(0)) }
        });
        let name_of = |frame: &Frame| match frame.depth {
            depth if depth == own.depth => "Locals".to_owned(),
            0 => "Globals".to_owned(),
            _ => format!("Variables of {}", self.file().procedure_name(frame.procedure)),
        };
        let mut scopes: Vec<(String, Handle)> = outwards
            .map(|owner| (name_of(&owner), Handle::Variables { owner, frame: own }))
            .collect();
        scopes.push(("Operand stack".to_owned(), Handle::Operands(own)));
        let describe = |(name, handle)| json!({"name": name, "variablesReference": self.refer_to(handle), "expensive": false});
        Ok(json!({"scopes": Value::from_iter(scopes.into_iter().map(describe))}))
    }

    pub fn variables(&mut self, wanted: Variables) -> Reply {
        let (handle, inspector) =
            (self.handle(wanted.variables_reference)?, self.debugger.inspector());
        let (start, count) = (wanted.start.unwrap_or(0), wanted.count.filter(|&count| count > 0));
        let count = count.unwrap_or(MOST_CHILDREN).min(MOST_CHILDREN);
        let is_indexed =
            matches!(&handle, Handle::Value(_, value) if elements_of(&inspector, value).is_some());
        let variables: Vec<Value> = match handle {
            _ if wanted.filter.is_some_and(|filter| (filter == "indexed") != is_indexed) => {
                Vec::new()
            }
            Handle::Operands(frame) => {
                let (depth, top) = inspector.operands(&frame, MOST_CHILDREN);
                let describe = |(word, index): (&Word, usize)| json!({"name": index.to_string(), "value": inspector.spell(word), "variablesReference": 0});
                top.iter().zip(depth - top.len()..).skip(start).take(count).map(describe).collect()
            }
            Handle::Variables { frame, .. } | Handle::Value(frame, _) => {
                let children = children(&self.debugger, &handle, start, count);
                let describe = |(name, value): (String, inspect::Value)| {
                    let mut facts = self.describe("value", frame, &value);
                    facts["evaluateName"] = value.name.into();
                    facts["name"] = name.into();
                    facts
                };
                let mut described: Vec<Value> = children.into_iter().map(describe).collect();
                if let Handle::Variables { owner, .. } = handle
                    && start == 0
                    && described.len() < count
                {
                    described.extend(self.result_in(&owner));
                }
                described
            }
        };
        Ok(json!({"variables": variables}))
    }

    /// What a function has just returned to this call, as one more of its variables.
    fn result_in(&self, frame: &Frame) -> Option<Value> {
        if frame.depth != self.debugger.machine().depth() {
            return None;
        }
        let (function, result) = self.debugger.returned()?;
        let value = self.debugger.inspector().spell(&result);
        let name = format!("{function} has returned");
        Some(json!({"name": name, "value": value, "variablesReference": 0}))
    }

    /// While the program runs, what is typed in the console is its input.
    pub fn evaluate(&mut self, Evaluate { expression, frame_id, context }: Evaluate) -> Reply {
        let result = if self.is_running() && context.is_none_or(|context| context == "repl") {
            self.type_line(&expression);
            String::new()
        } else {
            let frame = self.frame(frame_id)?;
            match self.debugger.evaluate(&expression, &frame).map_err(|why| why.to_string())? {
                Answer::Value(value) => return Ok(self.describe("result", frame, &value)),
                Answer::Word(word) => self.debugger.inspector().spell(&word),
                Answer::Truth(holds) => holds.to_string(),
                _ => String::new(),
            }
        };
        Ok(json!({"result": result, "variablesReference": 0}))
    }

    /// The name is that of a child of the reference or, without one, an expression.
    pub fn data_breakpoint_info(&self, wanted: DataBreakpointInfo) -> Reply {
        let (frame, value) = match wanted.variables_reference.filter(|&reference| reference > 0) {
            Some(reference) => {
                let handle = self.handle(reference)?;
                let (Handle::Variables { frame, .. }
                | Handle::Operands(frame)
                | Handle::Value(frame, _)) = handle;
                (frame, child(&self.debugger, &handle, &wanted.name))
            }
            None => {
                let frame = self.frame(wanted.frame_id)?;
                match self.debugger.evaluate(&wanted.name, &frame) {
                    Ok(Answer::Value(value)) => (frame, Some(value)),
                    _ => (frame, None),
                }
            }
        };
        Ok(match value {
            Some(inspect::Value { name, .. }) => {
                json!({"dataId": format!("{}:{name}", frame.depth + 1), "description": name, "accessTypes": ["write"]})
            }
            None => {
                json!({"dataId": null, "description": "only a variable, or a part of one, can be watched"})
            }
        })
    }

    fn handle(&self, reference: usize) -> Reply<Handle> {
        let handle = reference.checked_sub(1).and_then(|index| self.handles.get(index));
        Ok(handle.ok_or("there is no such variable, or the program has moved on")?.clone())
    }

    fn refer_to(&mut self, handle: Handle) -> usize {
        self.handles.push(handle);
        self.handles.len()
    }

    /// Its text goes in the `field` of this name.
    fn describe(&mut self, field: &str, frame: Frame, value: &inspect::Value) -> Value {
        let inspector = self.debugger.inspector();
        let mut facts = json!({field: preview(&inspector, value), "variablesReference": 0});
        if let Some((_, count)) = elements_of(&inspector, value) {
            facts["indexedVariables"] = count.into();
        }
        use Content::{Array, Pointer, Record};
        if let Array { .. } | Record(_) | Pointer(Some(_)) = inspector.content(value) {
            facts["variablesReference"] = self.refer_to(Handle::Value(frame, value.clone())).into();
        }
        facts
    }
}

/// The first index and the count, if it is an array.
fn elements_of(inspector: &Inspector<'_>, value: &inspect::Value) -> Option<(i64, usize)> {
    let Content::Array { low, count } = inspector.content(value) else { return None };
    Some((low, count))
}

/// A pointer to a record opens straight to the fields.
fn children(
    debugger: &Debugger,
    handle: &Handle,
    start: usize,
    count: usize,
) -> Vec<(String, inspect::Value)> {
    let inspector = debugger.inspector();
    let all = match handle {
        Handle::Operands(_) => Vec::new(),
        Handle::Variables { owner, frame } => {
            // The innermost of a name comes first. An editor needs the others told apart.
            let mut seen: HashMap<String, usize> = HashMap::new();
            let labelled =
                debugger.variables_seen_from(owner, frame).map(|(mut each, expression)| {
                    let namesakes = seen.entry(each.value.name.clone()).or_default();
                    *namesakes += 1;
                    let label = each.value.name + &HIDDEN.repeat(*namesakes - 1);
                    // Its elements and its fields get their expressions from this name.
                    each.value.name = expression;
                    (label, each.value)
                });
            return labelled.skip(start).take(count).collect();
        }
        Handle::Value(_, value) => match inspector.content(value) {
            Content::Array { low, count: length } => {
                let element = |position: usize| {
                    let index = low.wrapping_add(position as i64);
                    Some((format!("[{index}]"), inspector.element(value, index)?))
                };
                return (start..length).take(count).filter_map(element).collect();
            }
            Content::Record(fields) => fields,
            Content::Pointer(Some(target)) => match inspector.content(&target) {
                Content::Record(fields) => fields,
                _ => vec![(target.name.clone(), target)],
            },
            _ => Vec::new(),
        },
    };
    all.into_iter().skip(start).take(count).collect()
}

fn child(debugger: &Debugger, handle: &Handle, name: &str) -> Option<inspect::Value> {
    let inspector = debugger.inspector();
    if let Handle::Value(_, value) = handle
        && elements_of(&inspector, value).is_some()
    {
        return inspector.element(value, name.trim_matches(['[', ']']).parse().ok()?);
    }
    let mut all = children(debugger, handle, 0, MOST_CHILDREN).into_iter();
    all.find(|(own, _)| own == name).map(|(_, value)| value)
}

/// A value on one line, with its first parts.
fn preview(inspector: &Inspector<'_>, value: &inspect::Value) -> String {
    let list =
        |parts: Vec<String>, count| parts.join(", ") + if count > PREVIEWED { ", …" } else { "" };
    match inspector.content(value) {
        Content::Array { low, count } => {
            let elements = (0..count.min(PREVIEWED))
                .filter_map(|at| inspector.element(value, low.wrapping_add(at as i64)));
            let shown = elements.map(|element| summary(inspector, &element));
            format!("[{}]", list(shown.collect(), count))
        }
        Content::Record(fields) => {
            let shown = fields.iter().take(PREVIEWED);
            let shown = shown.map(|(name, field)| format!("{name}: {}", summary(inspector, field)));
            format!("{{{}}}", list(shown.collect(), fields.len()))
        }
        Content::Pointer(Some(target)) => match inspector.content(&target) {
            Content::Record(_) => format!("→ {}", preview(inspector, &target)),
            _ => format!("→ {}", summary(inspector, &target)),
        },
        _ => summary(inspector, value),
    }
}

/// The same without its parts.
fn summary(inspector: &Inspector<'_>, value: &inspect::Value) -> String {
    match inspector.content(value) {
        scalar if let Some(word) = scalar.word() => inspector.spell(&word),
        Content::Array { .. } => "[…]".to_owned(),
        Content::Record(_) => "{…}".to_owned(),
        Content::Pointer(None) => inspector.nil().to_owned(),
        Content::Pointer(Some(_)) => "→ …".to_owned(),
        _ => "(outside the memory)".to_owned(),
    }
}
