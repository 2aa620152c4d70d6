//! All that the page has open, and which part answers which request.

use pl0_tools::editing::Document;
use pl0_tools::views::{self, Comparison, Side};

use crate::code::Code;
use crate::editor::{self, Editor};
use crate::front_end::FrontEnd;
use crate::lecture::Lecture;
use crate::protocol::reply::{self, ComparedRow, Compiled, Reply, Scene};
use crate::protocol::request::{Command, File, Flags, Request, View};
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
    is_module: bool,
    /// What the source compiles to or, while it has errors, what it last did.
    compiled: Option<Code>,
    /// The user's own code file, which is shown and run in place of that.
    own_file: Option<Code>,
    comparison: Option<Comparison>,
    /// Each is made when it is first needed.
    front_end: Option<FrontEnd>,
    run: Option<Run>,
    /// If a lecture's machine is chosen, it answers all requests about code.
    lecture: Option<Lecture>,
}

impl Workbench {
    /// None if the request needs no reply, or if the thing that it asks about is not there.
    pub fn respond(&mut self, request: Request) -> Option<Reply> {
        let editor = self.editor.as_ref();
        Some(match request {
            Request::Compile { files, shown, flags, own_text, keeps_code } => {
                self.tabs = Tabs(files);
                self.flags = flags;
                self.run = None;
                let previous = self.lecture.take();
                let previous = if keeps_code { previous } else { None };
                self.lecture = Lecture::new(self.tabs.0.first()?, &self.flags, own_text, previous);
                Reply::Compile(self.compile(shown, keeps_code)?)
            }
            Request::Show { shown } => Reply::Show(self.show(shown, self.document(shown)?)),
            Request::Decode { name, bytes } => Reply::Decode(editor::decode(&name, bytes)),
            Request::Highlights { from, to } => Reply::Highlights(editor?.highlights(from, to)),
            Request::Hover { at } => editor?.hover(at)?,
            Request::Complete { at } => Reply::Complete(editor?.completions(at)),
            // On a lecture's machine, the view of the code is the derivation.
            Request::Scene { from, command, breakpoints, view, leaves }
                if self.lecture.is_none() || view != View::Code =>
            {
                Reply::Scene(self.scene(from, command, &breakpoints, view, leaves)?.into())
            }
            Request::Tokens { from, to } => {
                Reply::Tokens(self.front_end.as_ref()?.token_rows(from, to, editor?))
            }
            about_code => match &mut self.lecture {
                Some(lecture) => lecture.respond(about_code)?,
                None => self.respond_for_cl0(about_code)?,
            },
        })
    }

    fn respond_for_cl0(&mut self, request: Request) -> Option<Reply> {
        let code = self.own_file.as_ref().or(self.compiled.as_ref());
        Some(match request {
            Request::LoadFile { bytes } => {
                self.own_file = bytes.map(|bytes| Code::new(bytes, true));
                self.run = None;
                Reply::LoadFile(self.describe_code()?)
            }
            Request::CodeBytes => Reply::CodeBytes(code?.bytes[..code?.length].into()),
            Request::Listing { from, to } => Reply::Listing(code?.listing_rows(from..to)),
            Request::Bytes { from, to } => Reply::Bytes(code?.byte_rows(from..to)),
            Request::Comparison { from, to } => {
                let rows = self.comparison.as_ref()?.rows.iter().take(to).skip(from);
                Reply::Comparison(rows.map(compared_row).collect())
            }
            Request::Locate { line, row } => Reply::Locate(code?.locate(line, row)?),

            Request::Start { input } => {
                // The old machine must free its memory before the new one is made.
                self.run = None;
                match Run::start(&code?.file, &self.flags.for_machine(), input) {
                    Ok(run) => self.run = Some(run),
                    Err(reason) => return Some(Reply::Start(reason)),
                }
                return None;
            }
            Request::Begin { command, breakpoints } => {
                self.run.as_mut()?.begin(command.into(), &breakpoints, &self.tabs);
                return None;
            }
            Request::Advance { steps } => Reply::Advance(self.run.as_mut()?.advance(steps)),
            Request::Explore { steps } => Reply::Explore(self.run.as_mut()?.explore(steps)),
            Request::Type { line } => {
                self.run.as_mut()?.type_line(line);
                return None;
            }
            Request::ClearInput => {
                self.run.as_mut()?.clear_input();
                return None;
            }
            Request::Machine { unfolded } => {
                Reply::Machine(self.run.as_mut()?.show(code?, &self.tabs, &unfolded).into())
            }
            _ => return None,
        })
    }

    /// The step of the compile that `command` leads to, when it starts at the step `from`.
    fn scene(
        &mut self,
        from: usize,
        command: Command,
        breakpoints: &[usize],
        view: View,
        leaves: usize,
    ) -> Option<Scene> {
        let editor = self.editor.as_ref()?;
        let record = || FrontEnd::new(editor.document.source(), &self.flags, &self.tabs);
        let front_end = self.front_end.get_or_insert_with(record);
        let step = front_end.destination(from, command, breakpoints, view);
        let is_whole_program = self.shown == 0 && editor.document.imported().is_empty();
        let shows_its_code = is_whole_program && self.own_file.is_none() && !self.lacks_code;
        let code = if shows_its_code { self.compiled.as_ref() } else { None };
        Some(front_end.scene(step, view, leaves, editor, code))
    }

    fn document(&self, tab: usize) -> Option<Document> {
        let File { name, text } = self.tabs.0.get(tab)?;
        let options = self.flags.for_compiler();
        Some(Document::with_modules(name, text.clone(), &options, &mut self.tabs.resolver()))
    }

    fn compile(&mut self, shown: usize, keeps_code: bool) -> Option<Compiled> {
        let program = self.document(0)?;
        self.is_module = program.is_module();
        let bytes = if self.is_module { None } else { program.compilation().code.clone() };
        self.lacks_code = bytes.is_none();
        if self.lecture.is_some() {
            self.compiled = None;
        } else if bytes.is_some() || !keeps_code {
            self.compiled = bytes.map(|bytes| Code::new(bytes, self.flags.debug_info));
        }
        Some(self.show(shown, if shown == 0 { program } else { self.document(shown)? }))
    }

    fn show(&mut self, tab: usize, document: Document) -> Compiled {
        self.shown = tab;
        self.front_end = None;
        let editor = self.editor.insert(Editor::new(document));
        let (diagnostics, omitted) = (editor.diagnostics(), editor.document.compilation().omitted);
        let (diagnostics, code) = match &mut self.lecture {
            Some(lecture) => {
                lecture.is_source_shown = tab == 0;
                (
                    if tab == 0 { lecture.diagnostics() } else { diagnostics },
                    Some(lecture.summary()),
                )
            }
            None => (diagnostics, self.describe_code()),
        };
        Compiled { diagnostics, omitted, code, is_module: self.is_module }
    }

    /// The code that is shown, and how it relates to the source.
    fn describe_code(&mut self) -> Option<reply::Code> {
        let has_errors = self.editor.is_none() || self.lacks_code;
        for code in self.own_file.iter_mut().chain(&mut self.compiled) {
            code.lines_before = self.tabs.lines_before(self.shown, &code.file);
        }
        self.comparison = match (&self.own_file, &self.compiled) {
            (Some(own), Some(ours)) if !has_errors => {
                Some(views::compare((&own.file, &own.bytes), (&ours.file, &ours.bytes)))
            }
            _ => None,
        };
        let comparison = self.comparison.as_ref().map(|comparison| reply::Comparison {
            rows: comparison.rows.len(),
            first_byte: comparison.first_difference,
            first_row: comparison.rows.iter().position(|&(side, _)| side != Side::Both),
        });
        let code = self.own_file.as_ref().or(self.compiled.as_ref())?;
        Some(code.summary(self.own_file.is_none() && has_errors, comparison))
    }
}

fn compared_row((side, text): &(Side, String)) -> ComparedRow {
    let side = match side {
        Side::Both => reply::Side::Both,
        Side::First => reply::Side::Own,
        Side::Second => reply::Side::Compiled,
    };
    ComparedRow { side, text: text.clone() }
}
