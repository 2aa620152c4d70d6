//! What the hooks learn about a source, kept for an editor.

pub use crate::lexer::continues_name;
use crate::lexer::{Kind, Lexer, Table, Token};
use crate::{Language, Source, Span};

/// The declarations of a source, their uses, and its tokens.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Outline {
    /// In the order of their declarations.
    pub symbols: Vec<Symbol>,
    /// In the order of the source. What lies between them is white space and comments.
    pub tokens: Vec<(Span, TokenClass)>,
    /// The keywords of the syntax.
    pub keywords: Vec<&'static str>,
    /// The modules that it imports, and what they declare.
    pub imported: Vec<ImportedSymbol>,
    /// Whether any error is the lexer's or the parser's, and not about names or types.
    pub has_syntax_error: bool,
    /// If the source ends with a name that selects from a record or an object: the names of all
    /// the members that could stand there.
    pub members_at_end: Vec<String>,
    /// Empty unless the options ask for them. This is no public API.
    #[doc(hidden)]
    pub name_lists: NameLists,
}

/// What the name stack has held. This is no public API.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct NameLists {
    pub procedures: Vec<NameList>,
    /// The records and the classes, with their members.
    pub types: Vec<NameList>,
    pub constants: Vec<i64>,
}

#[doc(hidden)]
#[derive(Debug)]
pub struct NameList {
    pub name: String,
    pub facts: Facts,
    pub entries: Vec<NameEntry>,
}

#[doc(hidden)]
#[derive(Debug)]
pub struct NameEntry {
    pub span: Span,
    pub kind: SymbolKind,
    pub type_name: Option<String>,
    pub facts: Facts,
}

/// Numbers with their names, such as a level and a displacement.
#[doc(hidden)]
pub type Facts = Vec<(&'static str, i64)>;

/// Something that another source declares.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ImportedSymbol {
    /// The [`Symbol::key`] that it has there. A module's is its name.
    pub key: String,
    /// Its name, without its module's.
    pub name: String,
    /// The module that declares it.
    pub module: String,
    /// The file of the import that it has come by.
    pub file: String,
    /// What it is.
    pub kind: SymbolKind,
    /// Its declaration in brief.
    pub signature: String,
    /// Each position that names it.
    pub uses: Vec<Span>,
}

/// Something that the source declares.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Symbol {
    /// Its name in its declaration.
    pub name: Span,
    /// The same or, if that only announces a procedure, its name in the header of its body.
    pub definition: Span,
    /// What it is.
    pub kind: SymbolKind,
    /// Its declaration in brief: `var total: integer`.
    pub signature: String,
    /// Where the compiler has put it: `procedure 1, displacement 4`.
    pub placement: String,
    /// From its name to the end of its body, if it has one.
    pub extent: Span,
    /// Where its bare name is in scope. Empty for a field of a record.
    pub scope: Span,
    /// The index of the procedure or class that declares it.
    pub parent: Option<usize>,
    /// Every other position that names it.
    pub uses: Vec<Span>,
    /// What tells it from all else in any source, if importers can name it.
    pub key: Option<String>,
}

/// What a [`Symbol`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SymbolKind {
    /// A named constant.
    Constant,
    /// A variable.
    Variable,
    /// A parameter.
    Parameter,
    /// A field of a record or a class.
    Field,
    /// A named type, a tag or a class.
    Type,
    /// A procedure, a function or a method.
    Procedure,
    /// A module.
    Module,
}

/// What a token is, as far as the lexer can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenClass {
    /// A keyword, unless a [`Symbol`] is at that position.
    Keyword,
    /// A name.
    Name,
    /// A number.
    Number,
    /// A string in quotes.
    Text,
    /// An operator or punctuation.
    Symbol,
}

impl Outline {
    /// The comments of the `source` that it was made of.
    pub fn comments(&self, source: &Source, language: Language) -> Vec<Span> {
        let (lexer, text) = (Lexer::new(source.text(), language), source.text());
        let spans = || self.tokens.iter().map(|(span, _)| span.range());
        let starts = std::iter::once(0).chain(spans().map(|span| span.end));
        let gaps = starts.zip(spans().map(|span| span.start).chain([text.len()]));
        gaps.flat_map(|(start, end)| lexer.comments(start..end)).map(|(span, ..)| span).collect()
    }

    pub(crate) fn new(language: Language) -> Self {
        Self { keywords: Table::of(language).keywords().collect(), ..Self::default() }
    }

    #[cold]
    pub(crate) fn add_token(&mut self, token: &Token) {
        self.tokens.extend(TokenClass::of(token).map(|class| (token.span, class)));
    }
}

impl TokenClass {
    /// None for the end of the file.
    pub(crate) fn of(token: &Token) -> Option<Self> {
        Some(match token.kind {
            Kind::EndOfFile => return None,
            Kind::Name => Self::Name,
            Kind::Number => Self::Number,
            Kind::String | Kind::Character => Self::Text,
            kind if kind.is_word() => Self::Keyword,
            _ => Self::Symbol,
        })
    }
}
