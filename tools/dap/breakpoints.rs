//! The editor's breakpoints, as the debugger's triggers. Each request replaces a whole group of them.

use pl0_tools::debugger::{Hit, Location, Trigger, TriggerKind};
use serde::Deserialize;
use serde_json::{Value, json};

use super::client::{Client, Reply, parse};
use super::code::{address_of, offset_at};
use super::session::{Mode, Session};
use super::sources::SourceName;

#[derive(Deserialize)]
struct Request {
    #[serde(default)]
    source: SourceName,
    #[serde(default)]
    breakpoints: Vec<Requested>,
    /// What older editors send instead.
    #[serde(default)]
    lines: Vec<u32>,
}

#[derive(Deserialize, PartialEq)]
struct Requested {
    #[serde(flatten)]
    target: Target,
    condition: Option<String>,
}

#[derive(Deserialize, PartialEq)]
#[serde(
    untagged,
    rename_all_fields = "camelCase",
    expecting = "a breakpoint needs a line, a name, an instruction or data"
)]
enum Target {
    Line {
        line: u32,
    },
    Procedure {
        name: String,
    },
    Instruction {
        instruction_reference: String,
        offset: Option<i64>,
    },
    /// A frame's identifier, `:` and an expression.
    Data {
        data_id: String,
    },
}

struct Breakpoint {
    /// The request that sets its group, and that request's source.
    group: (String, SourceName),
    requested: Requested,
    /// The debugger's number for it.
    trigger: Option<usize>,
    /// What the editor is told of it.
    facts: Value,
}

#[derive(Default)]
pub struct Breakpoints {
    all: Vec<Breakpoint>,
    last_id: u64,
}

impl Breakpoints {
    pub fn set(
        &mut self,
        command: &str,
        arguments: &Value,
        mut session: Option<&mut Session>,
    ) -> Reply {
        let Request { source, breakpoints: mut all_requested, lines } = parse(arguments)?;
        if all_requested.is_empty() {
            let requested = |line| Requested { target: Target::Line { line }, condition: None };
            all_requested.extend(lines.into_iter().map(requested));
        }
        let group = (command.to_owned(), source);
        let mut old: Vec<Breakpoint> =
            self.all.extract_if(.., |each| each.group == group).collect();
        let mut facts = Vec::new();
        for requested in all_requested {
            // A watch that stays must not be looked up anew: its name may mean something else by now.
            let breakpoint = match old
                .iter()
                .position(|each| each.requested == requested && each.trigger.is_some())
            {
                Some(index) => old.swap_remove(index),
                None => self.create(group.clone(), requested, session.as_deref_mut()),
            };
            facts.push(breakpoint.facts.clone());
            self.all.push(breakpoint);
        }
        if let Some(session) = session {
            for number in old.iter().filter_map(|each| each.trigger) {
                session.debugger.remove_trigger(number);
            }
        }
        Ok(json!({"breakpoints": facts}))
    }

    fn create(
        &mut self,
        group: (String, SourceName),
        requested: Requested,
        session: Option<&mut Session>,
    ) -> Breakpoint {
        self.last_id += 1;
        let facts = json!({"id": self.last_id, "verified": false, "reason": "pending"});
        let mut breakpoint = Breakpoint { group, requested, trigger: None, facts };
        if let Some(session) = session {
            breakpoint.install(session);
        }
        breakpoint
    }

    /// Those that were set before the launch.
    pub fn install_pending(&mut self, session: &mut Session, client: &mut Client) {
        for breakpoint in &mut self.all {
            breakpoint.install(session);
            client
                .event("breakpoint", json!({"reason": "changed", "breakpoint": breakpoint.facts}));
        }
    }

    /// The reason for a stop at these hits. A watch whose frame is gone is removed.
    pub fn cause_of(&mut self, hits: &[Hit], client: &mut Client) -> Value {
        let (mut reason, mut ids) = ("breakpoint", Vec::new());
        for hit in hits {
            let (Hit::Breakpoint(number)
            | Hit::BrokenCondition(number, _)
            | Hit::Change { number, .. }
            | Hit::FrameGone(number, _)) = *hit
            else {
                continue;
            };
            let Some(index) = self.all.iter().position(|each| each.trigger == Some(number)) else {
                continue;
            };
            ids.push(self.all[index].facts["id"].clone());
            reason = match self.all[index].requested.target {
                Target::Line { .. } => "breakpoint",
                Target::Procedure { .. } => "function breakpoint",
                Target::Instruction { .. } => "instruction breakpoint",
                Target::Data { .. } => "data breakpoint",
            };
            if matches!(hit, Hit::FrameGone(..)) {
                let gone = self.all.remove(index);
                client.event("breakpoint", json!({"reason": "removed", "breakpoint": gone.facts}));
            }
        }
        json!({"reason": reason, "hitBreakpointIds": ids})
    }
}

impl Breakpoint {
    fn install(&mut self, session: &mut Session) {
        let trigger = add_trigger(&self.requested, &self.group.1, session);
        self.facts = json!({"id": self.facts["id"], "verified": trigger.is_ok()});
        self.trigger = trigger.as_ref().ok().map(|trigger| trigger.number);
        match trigger.map(|trigger| trigger.kind) {
            Ok(TriggerKind::Breakpoint(instructions, _)) => {
                let (file, first) = (session.file(), instructions[0]);
                self.facts["instructionReference"] = address_of(file, first).into();
                if let Some((source, line)) = session.sources.position(file.instruction_line(first))
                {
                    self.facts["source"] = source;
                    self.facts["line"] = line.into();
                }
            }
            Ok(_) => {}
            Err(why) => self.facts["message"] = why.into(),
        }
    }
}

fn add_trigger(
    requested: &Requested,
    source: &SourceName,
    session: &mut Session,
) -> Reply<Trigger> {
    let condition = requested.condition.as_deref().filter(|text| !text.trim().is_empty());
    let location = match &requested.target {
        _ if session.mode == Mode::WithoutStops => {
            return Err("the program runs without debugging".into());
        }
        Target::Line { line } => Location::LineOf(
            session.sources.name_of(source)?,
            line.saturating_add(1 - session.sources.naming.first_line),
        ),
        Target::Procedure { name } => Location::Procedure(name),
        Target::Instruction { instruction_reference, offset } => {
            Location::Offset(offset_at(instruction_reference, *offset)?)
        }
        Target::Data { .. } if condition.is_some() => {
            return Err("a data breakpoint can have no condition".into());
        }
        Target::Data { data_id } => {
            let (frame, expression) = data_id.split_once(':').ok_or("there is no such data")?;
            let frame = session.frame(frame.parse().ok())?;
            let watch = session.debugger.add_watch(expression, &frame);
            return watch.cloned().map_err(|why| why.to_string());
        }
    };
    session.debugger.add_breakpoint(location, condition).cloned().map_err(|why| why.to_string())
}
