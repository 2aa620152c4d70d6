//! What a source is given of the modules that it imports, and what it starts with.

use pl0_format::module::{Fingerprint, Interface, Module};

use crate::lexer::{Kind, Lexer, Token};
use crate::{Language, Options, Source};

/// What has become of each name in a source's imports.
pub(crate) type Imports<'m> = [(String, Imported<'m>)];

pub(crate) enum Imported<'m> {
    Module {
        name: &'m str,
        file: &'m str,
        interface: &'m Interface,
        fingerprint: Fingerprint,
    },
    /// It cannot be imported: why, and what to do about it.
    Refused(String, Option<String>),
    Broken {
        /// The file with the errors, which are reported there.
        culprit: &'m str,
        /// For an editor: what could be made of the module in spite of them, and its file.
        draft: Option<(&'m Module, &'m str)>,
    },
}

/// The first few tokens of a source. They tell what must be compiled before it.
#[derive(Default)]
pub(crate) struct Heading {
    /// Its name, if it is a module.
    pub(crate) module: Option<String>,
    pub(crate) imports: Vec<String>,
}

impl Heading {
    /// Whatever is wrong there is left for the parser to report.
    pub(crate) fn of(source: &Source, options: &Options) -> Self {
        let mut heading = Self::default();
        if options.language != Language::Pl0 {
            return heading;
        }
        let text_of = |token: Token| source.text()[token.span.range()].to_owned();
        let (mut section, mut previous) = (None, Kind::EndOfFile);
        for token in Lexer::new(source.text(), Language::Pl0).tokens() {
            let wants_name =
                Some(previous) == section || matches!(previous, Kind::Comma | Kind::LeftParen);
            match token.kind {
                _ if wants_name && token.can_be_name => match section {
                    Some(Kind::Module) => heading.module = Some(text_of(token)),
                    Some(Kind::Import) => heading.imports.push(text_of(token)),
                    _ => {}
                },
                Kind::Module | Kind::Program if section.is_none() => section = Some(token.kind),
                Kind::Import | Kind::Export => section = Some(token.kind),
                Kind::Semicolon | Kind::Comma | Kind::LeftParen | Kind::RightParen
                    if section.is_some() => {}
                _ => break,
            }
            previous = if wants_name && token.can_be_name { Kind::Name } else { token.kind };
        }
        heading
    }
}
