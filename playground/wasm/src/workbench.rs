//! All that the page has open, and which part answers which request.

use pl0_compiler::Source;
use pl0_tools::editing::Document;
use pl0_tools::replay::Recording;
use pl0_tools::views::{self, Comparison, Side};
use serde_json::{Value, json};

use crate::code::Code;
use crate::compiling;
use crate::editor::{self, Editor};
use crate::request::{File, Flags, Request, Table};
use crate::running::Run;
use crate::tabs::Tabs;

#[derive(Default)]
pub struct Workbench {
    flags: Flags,
    tabs: Tabs,
    /// The index of the tab that is shown, and its source.
    shown: usize,
    editor: Option<Editor>,
    /// The program has errors, in any of its files, or is a module.
    lacks_code: bool,
    /// What the source compiles to or, while it has errors, what it last did.
    compiled: Option<Code>,
    /// The user's own code file, which is shown and run in place of that.
    own_file: Option<Code>,
    comparison: Option<Comparison>,
    /// Each is made when it is first needed.
    recording: Option<Recording>,
    run: Option<Run>,
}

impl Workbench {
    /// Null if what is asked about is not there.
    pub fn respond(&mut self, request: Request) -> Value {
        self.try_to_respond(request).unwrap_or_default()
    }

    fn try_to_respond(&mut self, request: Request) -> Option<Value> {
        let code = self.own_file.as_ref().or(self.compiled.as_ref());
        Some(match request {
            Request::Compile { files, shown, flags, keeps_code } => {
                (self.tabs, self.flags, self.run) = (Tabs(files), flags, None);
                self.compile(shown, keeps_code)?
            }
            Request::Show { shown } => self.show(shown, self.document(shown)?),
            Request::Decode { bytes } => editor::decode(bytes),
            Request::Highlights { from, to } => self.editor.as_ref()?.highlights(from, to),
            Request::Hover { at } => self.editor.as_ref()?.hover(at),
            Request::Complete { at } => self.editor.as_ref()?.completions(at),

            Request::LoadFile { bytes } => {
                (self.own_file, self.run) = (bytes.map(|bytes| Code::new(bytes, true)), None);
                self.describe_code()
            }
            Request::CodeBytes => code.map(|code| &code.bytes[..code.length])?.into(),
            Request::Rows { table: Table::Listing, from, to } => code?.listing_rows(from..to),
            Request::Rows { table: Table::Bytes, from, to } => code?.byte_rows(from..to),
            Request::Rows { table: Table::Comparison, from, to } => self
                .comparison
                .as_ref()?
                .rows
                .iter()
                .take(to)
                .skip(from)
                .map(compared_row)
                .collect(),
            Request::Locate { line, row } => code?.locate(line, row)?,

            Request::Scene { from, journey, breakpoints } => {
                let editor = self.editor.as_ref()?;
                let source = editor.document.source();
                let record = || {
                    Recording::with_modules(
                        Source::new(source.name(), source.text()),
                        &self.flags.for_compiler(),
                        &mut self.tabs.resolver(),
                    )
                };
                let recording = self.recording.get_or_insert_with(record);
                let step = recording.destination(from, journey.into(), &breakpoints);
                let is_its_code = self.own_file.is_none()
                    && !self.lacks_code
                    && self.shown == 0
                    && editor.document.imported().is_empty();
                compiling::scene(recording, step, editor, code.filter(|_| is_its_code))
            }

            Request::Start { input } => {
                // The old machine's memory is free for the new one.
                self.run = None;
                let started = Run::start(&code?.file, &self.flags.for_machine(), input);
                started.map(|run| self.run = Some(run)).err().into()
            }
            Request::Begin { journey, breakpoints } => {
                self.run.as_mut()?.begin(journey.into(), &breakpoints, &self.tabs);
                Value::Null
            }
            Request::Advance { steps } => self.run.as_mut()?.advance(steps).into(),
            Request::Explore { steps } => self.run.as_mut()?.explore(steps).into(),
            Request::Type { line } => self.change_run(|run| run.type_line(line)),
            Request::ClearInput => self.change_run(Run::clear_input),
            Request::Machine { unfolded } => self.run.as_mut()?.show(code?, &self.tabs, &unfolded),
        })
    }

    fn change_run(&mut self, change: impl FnOnce(&mut Run)) -> Value {
        if let Some(run) = &mut self.run {
            change(run);
        }
        Value::Null
    }

    fn document(&self, tab: usize) -> Option<Document> {
        let File { name, text } = self.tabs.0.get(tab)?;
        Some(Document::with_modules(
            name,
            text.clone(),
            &self.flags.for_compiler(),
            &mut self.tabs.resolver(),
        ))
    }

    fn compile(&mut self, shown: usize, keeps_code: bool) -> Option<Value> {
        let program = self.document(0)?;
        let bytes = program.compilation().code.clone().filter(|_| !program.is_module());
        self.lacks_code = bytes.is_none();
        let fresh = bytes.map(|bytes| Code::new(bytes, self.flags.debug_info));
        self.compiled = fresh.or(self.compiled.take().filter(|_| keeps_code));
        let is_module = program.is_module();
        let mut reply = self.show(shown, if shown == 0 { program } else { self.document(shown)? });
        reply["isModule"] = is_module.into();
        Some(reply)
    }

    fn show(&mut self, tab: usize, document: Document) -> Value {
        (self.shown, self.recording) = (tab, None);
        let editor = self.editor.insert(Editor::new(document));
        let (diagnostics, omitted) = (editor.diagnostics(), editor.document.compilation().omitted);
        json!({"diagnostics": diagnostics, "omitted": omitted, "code": self.describe_code()})
    }

    /// The code that is shown, and how it stands to the source.
    fn describe_code(&mut self) -> Value {
        let has_errors = self.editor.is_none() || self.lacks_code;
        for code in self.own_file.iter_mut().chain(&mut self.compiled) {
            code.lines_before = self.tabs.lines_before(self.shown, &code.file);
        }
        let pair = self.own_file.as_ref().zip(self.compiled.as_ref().filter(|_| !has_errors));
        self.comparison = pair
            .map(|(own, ours)| views::compare((&own.file, &own.bytes), (&ours.file, &ours.bytes)));
        let Some(code) = self.own_file.as_ref().or(self.compiled.as_ref()) else {
            return Value::Null;
        };
        let mut summary = code.summary();
        summary["isOfSource"] = code.lines_before.is_some().into();
        summary["isLinked"] =
            code.file.debug().is_some_and(|debug| !debug.modules.is_empty()).into();
        summary["isStale"] = (self.own_file.is_none() && has_errors).into();
        summary["comparison"] = self.comparison.as_ref().map(|comparison| {
            let first_row = comparison.rows.iter().position(|&(side, _)| side != Side::Both);
            json!({"rows": comparison.rows.len(), "firstByte": comparison.first_difference, "firstRow": first_row})
        }).into();
        summary
    }
}

fn compared_row((side, text): &(Side, String)) -> Value {
    let side = match side {
        Side::Both => "both",
        Side::First => "own",
        Side::Second => "compiled",
    };
    json!({"side": side, "text": text})
}
