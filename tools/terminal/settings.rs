//! The flags of pl0c that say how to compile. The language server and the debug adapter apply them
//! to each file that an editor opens.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use pl0_compiler::{Encoding, Language, Options, Warning, WordSize};

#[derive(clap::Args, Debug)]
pub struct Settings {
    /// Append debug information: the source, its lines and its names
    #[arg(short = 'g')]
    pub debug_info: bool,

    /// Look for modules in DIR too; may be repeated
    #[arg(short = 'I', value_name = "DIR")]
    pub include: Vec<PathBuf>,

    /// Keep each module's file in DIR, and compile it again only after a change
    #[arg(long, value_name = "DIR")]
    pub build_dir: Option<PathBuf>,

    /// Say which modules are compiled, and why, on standard error
    #[arg(short, long)]
    pub verbose: bool,

    /// Bytes in an integer: 2, 4 or 8
    #[arg(long, value_name = "BYTES", default_value = "4", value_parser = crate::word_size)]
    word_size: WordSize,

    /// Write version 0, which the course's VM runs, or fail; array indexes go unchecked
    #[arg(long)]
    classic: bool,

    /// Accept only Wirth's grammar, with ? and !
    #[arg(long)]
    strict: bool,

    /// Make names that differ only in letter case the same name
    #[arg(long)]
    ignore_case: bool,

    /// The syntax [default: minijava for the ending .mj, else pl0]
    #[arg(long)]
    lang: Option<Syntax>,

    /// The source's encoding, such as utf-8, utf-16, windows-1252 or gbk [default: guessed]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<Encoding>,

    /// Leave out the warning of this name; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = warning())]
    #[arg(hide_possible_values = true)]
    allow: Vec<Warning>,

    /// Treat all other warnings as errors
    #[arg(long)]
    deny_warnings: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Syntax {
    Pl0,
    Minijava,
}

fn encoding(name: &str) -> Result<Encoding, &'static str> {
    Encoding::named(name).ok_or("there is no such encoding; try utf-8, utf-16, windows-1252 or gbk")
}

/// Parses one of the `names` with `find`.
pub fn named<T: Clone + Send + Sync + 'static>(
    names: impl IntoIterator<Item = &'static str>,
    find: impl Fn(&str) -> Option<T> + Clone + Send + Sync + 'static,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names).try_map(move |name| find(&name).ok_or("no such name"))
}

fn warning() -> impl TypedValueParser<Value = Warning> {
    let kinds = || Warning::ALL.iter().copied();
    named(kinds().map(Warning::name), move |name| kinds().find(|kind| kind.name() == name))
}

impl Settings {
    /// How the file at `path` is compiled.
    pub fn options(&self, path: &Path) -> Options {
        let mut options = Options::default();
        options.language = match self.lang {
            Some(Syntax::Pl0) => Language::Pl0,
            Some(Syntax::Minijava) => Language::MiniJava,
            None => Language::of_path(path),
        };
        options.word = self.word_size;
        options.debug = self.debug_info;
        options.classic = self.classic;
        options.strict = self.strict;
        options.ignore_case = self.ignore_case;
        options.allowed = self.allow.clone();
        options.deny_warnings = self.deny_warnings;
        options
    }
}
