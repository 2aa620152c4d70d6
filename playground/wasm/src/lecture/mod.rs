//! A program for one of the lectures' machines: its translation, or the user's own text.

mod motion;
mod running;
mod scheme;
mod state;

use pl0_compiler::{Diagnostic, Options, Source};
use pl0_lectures::judge::{self, Exercise, Grade};
use pl0_lectures::{Machine, Program, Variant};

use crate::editor::describe_all;
use crate::offsets::Offsets;
use crate::protocol::reply::{self, Code, Reply, Scene, Verdict};
use crate::protocol::request::{File, Flags, Request};
use running::{Run, Subject};
use scheme::Scheme;

/// For the run on the input that the user has typed. The page cannot stop the judge.
const JUDGED_STEPS: u64 = 2_000_000;

type Reading = Result<Program, Box<Diagnostic>>;

pub struct Lecture {
    machine: Machine,
    variant: Option<Variant>,
    cells: usize,
    options: Options,
    source: Source,
    diagnostics: Vec<Diagnostic>,
    /// What the source translates to or, while it has errors, what it last did.
    scheme: Option<Scheme>,
    is_stale: bool,
    /// The user's own text, which runs in place of that.
    own: Option<(Source, Reading)>,
    run: Option<Run>,
    /// False while the editor shows a module.
    pub is_source_shown: bool,
}

impl Lecture {
    /// None if the flags choose `.cl0`.
    pub fn new(
        file: &File,
        flags: &Flags,
        own_text: Option<String>,
        previous: Option<Self>,
    ) -> Option<Self> {
        let machine = Machine::named(&flags.machine)?;
        let variant = Variant::named(&flags.variant).filter(|own| machine.variants().contains(own));
        let (source, options) = (Source::new(&file.name, &file.text), flags.for_compiler());
        let (scheme, diagnostics, is_stale) =
            match pl0_lectures::translate(&source, &options, machine, variant) {
                Ok(mut translation) => {
                    let warnings = std::mem::take(&mut translation.warnings);
                    (Some(Scheme::new(translation, &source)), warnings, false)
                }
                Err(errors) => {
                    let previous = previous.filter(|previous| previous.machine == machine);
                    (previous.and_then(|previous| previous.scheme), errors, true)
                }
            };
        let own = own_text.map(|text| {
            let text = Source::new("", text);
            let program = read(&text, machine, variant);
            (text, program)
        });
        Some(Self {
            machine,
            variant,
            cells: flags.cells,
            options,
            source,
            diagnostics,
            scheme,
            is_stale,
            own,
            run: None,
            is_source_shown: true,
        })
    }

    pub fn respond(&mut self, request: Request) -> Option<Reply> {
        let scheme = self.scheme.as_ref();
        Some(match request {
            Request::LoadFile { .. } => Reply::LoadFile(self.summary()),
            Request::CodeBytes => Reply::CodeBytes(scheme?.translation.text.text().into()),
            Request::Listing { from, to } => Reply::Listing(scheme?.listing_rows(from..to)),
            Request::Locate { line, row } => Reply::Locate(scheme?.locate(line, row)?),
            Request::Derivation { from, to } => {
                Reply::Derivation(scheme?.derivation_rows(from..to))
            }
            Request::LocateEntry { entry } => Reply::LocateEntry(scheme?.locate_entry(entry)?),
            Request::Judge { input } => Reply::Judge(self.judge(&(input.join("\n") + "\n"))?),
            Request::Scene { from, command, breakpoints, .. } if !self.is_stale => {
                let scene = scheme?.scene(from, command, &breakpoints);
                let without_source = |scene| Scene { line: None, token: None, ..scene };
                Reply::Scene(
                    if self.is_source_shown { scene } else { without_source(scene) }.into(),
                )
            }
            about_run => self.respond_for_run(about_run)?,
        })
    }

    fn respond_for_run(&mut self, request: Request) -> Option<Reply> {
        let subject = match (&self.own, &self.scheme) {
            (Some((text, program)), _) => Subject::Own(text, program.as_ref().ok()?),
            (None, scheme) => Subject::Scheme(scheme.as_ref()?),
        };
        match (request, &mut self.run) {
            (Request::Start { input }, run) => match Run::start(subject, self.cells, input) {
                Ok(started) => *run = Some(started),
                Err(reason) => return Some(Reply::Start(reason)),
            },
            (Request::Begin { command, breakpoints }, Some(run)) => {
                run.begin(subject, command, breakpoints.into_iter().next().unwrap_or_default());
            }
            (Request::Type { line }, Some(run)) => run.type_line(line),
            (Request::ClearInput, Some(run)) => run.clear_input(),
            (Request::Advance { steps }, Some(run)) => {
                return Some(Reply::Advance(run.advance(subject, steps)));
            }
            (Request::Explore { steps }, Some(run)) => {
                return Some(Reply::Explore(run.explore(subject, steps)));
            }
            (Request::Machine { .. }, Some(run)) => {
                return Some(Reply::Machine(run.show(subject).into()));
            }
            _ => {}
        }
        None
    }

    /// Those of the source.
    pub fn diagnostics(&self) -> Vec<reply::Diagnostic> {
        let mut all = describe(&self.diagnostics, &self.source);
        for help in all.iter_mut().filter_map(|each| each.help.as_mut()) {
            if let Some((who, how)) = help.split_once(" can: ")
                && how.contains("--machine")
            {
                *help = format!("{who} can: choose it in the menu Machine");
            }
        }
        all
    }

    pub fn summary(&self) -> Code {
        let translation = self.scheme.as_ref().map(|scheme| &scheme.translation);
        let (program, own_diagnostics) = match &self.own {
            Some((text, Ok(program))) => {
                let warnings = program.warnings.iter().cloned().chain(program.guess_of_memory());
                (Some(program), describe(&Vec::from_iter(warnings), text))
            }
            Some((text, Err(error))) => (None, describe(std::slice::from_ref(&**error), text)),
            None if self.is_stale => (None, Vec::new()),
            None => (translation.map(|translation| &translation.program), Vec::new()),
        };
        let reads_input = program.is_some_and(Program::reads_input);
        let lecture = reply::Lecture {
            ending: self.machine.ending(),
            variants: self.machine.variants().iter().map(|variant| variant.name()).collect(),
            environment: translation.map(|own| own.environment.clone()).unwrap_or_default(),
            derivation_rows: self.scheme.as_ref().map_or(0, Scheme::entry_count),
            own_diagnostics,
        };
        Code {
            listing_rows: self.scheme.as_ref().map_or(0, Scheme::row_count),
            reads_input,
            reads_text: reads_input && program.is_some_and(|own| own.variant == Variant::Pilsen),
            is_of_source: self.is_source_shown && !self.is_stale,
            is_stale: program.is_none(),
            lecture: Some(lecture),
            ..Code::default()
        }
    }

    /// None if the source or the user's text has errors.
    fn judge(&self, input: &str) -> Option<Verdict> {
        let ((text, _), scheme) = (self.own.as_ref()?, self.scheme.as_ref()?);
        let exercise = Exercise {
            text,
            machine: self.machine,
            variant: self.variant,
            source: &self.source,
            options: &self.options,
            input: input.as_bytes(),
            max_steps: JUDGED_STEPS,
        };
        let judge::Verdict { grade, report, departure } = judge::judge(&exercise).ok()?;
        Some(Verdict {
            is_right: matches!(grade, Grade::Scheme | Grade::Equivalent),
            report,
            departure: departure
                .map(|(own, phrase)| (text.line_of(own.range().start), scheme.range(phrase))),
        })
    }
}

fn describe(diagnostics: &[Diagnostic], source: &Source) -> Vec<reply::Diagnostic> {
    describe_all(diagnostics, source, &Offsets::of(source.text()))
}

/// Pasted code may well be for another machine than the chosen one.
fn read(text: &Source, machine: Machine, variant: Option<Variant>) -> Reading {
    Program::read(text, machine, variant).map_err(|error| match pl0_lectures::recognise(text) {
        Some(other) if other != machine => error
            .help(format!("this looks like code for {}: choose that machine", other.title()))
            .into(),
        _ => error.into(),
    })
}
