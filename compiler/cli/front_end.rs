//! `--show tokens`, `tree`, `names` and `graphs`. A source with errors is shown as far as it goes.

use pl0_compiler::modules::{self, Build, Resolver};
use pl0_compiler::{Diagnostic, Options, Source};
use pl0_lectures::htw;
use pl0_terminal::machines::Reporter;
use pl0_terminal::{self as terminal, Outcome, Status};
use pl0_tools::front_end::{Format, name_lists, parse_tree, syntax_graphs, tokens};
use pl0_tools::views;

use crate::arguments::{Arguments, ParserKind, ShowFormat, Shown};

pub fn show_graphs(arguments: &Arguments) -> Outcome {
    terminal::print(|out| syntax_graphs::write(format_of(arguments, Format::Dot), out))
}

pub fn show(
    view: Shown,
    source: &Source,
    mut options: Options,
    resolver: &mut dyn Resolver,
    arguments: &Arguments,
) -> Outcome {
    let reporter = Reporter { source, format: arguments.message_format.into() };
    let (format, is_lecture) =
        (format_of(arguments, Format::Text), arguments.parser == Some(ParserKind::Graphs));
    if let Some(refusal) = source.refusal() {
        return Err(reporter.refuse(&[Diagnostic::error(Default::default(), refusal)]));
    } else if is_lecture {
        crate::graphs::check_options(&options, arguments)?;
        options.ignore_case = true;
    }
    options.outline = true;
    options.name_lists = view == Shown::Names;
    let mut tree = parse_tree::Builder::new(source, options.language);
    let lecture_outcome = |error: Option<Box<Diagnostic>>| {
        error.map_or(Ok(()), |error| Err(reporter.refuse(&[*error])))
    };
    match (view, is_lecture) {
        (Shown::Tokens, false) => {
            show_tokens(modules::build(source, &options, resolver), &options, format, reporter)
        }
        (Shown::Tokens, true) => {
            let (all, error) = tokens::of_the_automaton(source);
            terminal::print(|out| tokens::write(&all, source, format, out))?;
            lecture_outcome(error)
        }
        (Shown::Tree, false) => {
            let build = modules::build_observed(source, &options, resolver, &mut |about, event| {
                if std::ptr::eq(about, source) {
                    tree.add(&event);
                }
            });
            terminal::print(|out| {
                parse_tree::write(
                    &tree.finish(build.compilation.outline.as_ref()),
                    source,
                    format,
                    out,
                )
            })?;
            conclude(&build, reporter)
        }
        (Shown::Tree, true) => {
            let error =
                htw::compile(source, options.word, Some(&mut |event| tree.add(&event))).err();
            terminal::print(|out| parse_tree::write(&tree.finish(None), source, format, out))?;
            lecture_outcome(error)
        }
        // Both compilers give each name the same place. The lecture's has dropped its lists by the end.
        _ => {
            let mut build = modules::build(source, &options, resolver);
            let lists = build.compilation.outline.take().unwrap_or_default().name_lists;
            terminal::print(|out| name_lists::write(&lists, source, format, out))?;
            match is_lecture {
                true => lecture_outcome(htw::compile(source, options.word, None).err()),
                false => conclude(&build, reporter),
            }
        }
    }
}

/// Only a fault in a token is an error here.
fn show_tokens(build: Build, options: &Options, format: Format, reporter: Reporter<'_>) -> Outcome {
    let all = tokens::tokens(
        reporter.source,
        options.language,
        &build.compilation.outline.unwrap_or_default(),
    );
    terminal::print(|out| tokens::write(&all, reporter.source, format, out))?;
    let invalid =
        all.iter().filter(|token| token.class.is_none()).take(pl0_format::limits::DIAGNOSTICS);
    let errors = invalid.map(|token| {
        let is_about_it = |each: &&Diagnostic| each.is_error && each.span == token.span;
        let known = build.compilation.diagnostics.iter().find(is_about_it).cloned();
        known.unwrap_or_else(|| Diagnostic::error(token.span, "this is not a valid token"))
    });
    let errors = Vec::from_iter(errors);
    if errors.is_empty() { Ok(()) } else { Err(reporter.refuse(&errors)) }
}

fn conclude(build: &Build, Reporter { source, format }: Reporter<'_>) -> Outcome {
    views::messages_of_build(source, build, format, false).into_iter().for_each(terminal::tell);
    if build.compilation.code.is_some() { Ok(()) } else { Err(Status::Invalid) }
}

fn format_of(arguments: &Arguments, usual: Format) -> Format {
    match arguments.show_format {
        None => usual,
        Some(ShowFormat::Text) => Format::Text,
        Some(ShowFormat::Json) => Format::Json,
        Some(ShowFormat::Dot) => Format::Dot,
    }
}
