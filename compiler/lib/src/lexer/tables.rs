//! The spelling of each syntax.

use super::Kind::{self, *};
use crate::Language;

pub(crate) struct Table {
    pub(super) reserved: &'static [(&'static str, Kind)],
    /// Keywords that a declaration of the same name hides.
    pub(super) contextual: &'static [(&'static str, Kind)],
    /// The keywords that can stand where a name can, and so be what an unknown name was meant as.
    pub(crate) operand_keywords: &'static [&'static str],
    pub(super) keywords_ignore_case: bool,
    /// The usual spelling of a kind comes first.
    pub(super) symbols: &'static [(&'static str, Kind)],
    /// Openers and closers.
    pub(super) comments: &'static [(&'static str, &'static str)],
    pub(super) hash_starts_comment: bool,
    /// Without them, a quote is doubled to include it.
    pub(super) has_backslash_escapes: bool,
}

#[rustfmt::skip]
const PL0: Table = Table {
    reserved: &[
        ("const", Const), ("var", Var), ("procedure", Procedure), ("call", Call), ("begin", Begin),
        ("end", End), ("if", If), ("then", Then), ("while", While), ("do", Do), ("odd", Odd),
    ],
    contextual: &[
        ("program", Program), ("type", Type), ("int", Int), ("function", Function),
        ("forward", Forward), ("integer", Integer), ("array", Array), ("of", Of),
        ("record", Record), ("else", Else), ("fi", Fi), ("repeat", Repeat), ("until", Until),
        ("for", For), ("to", To), ("downto", Downto), ("case", Case), ("return", Return),
        ("read", Read), ("readln", Readln), ("write", Write), ("writeln", Writeln), ("new", New),
        ("dispose", Dispose), ("not", Not), ("and", And), ("or", Or), ("div", Div), ("mod", Mod),
        ("nil", Nil), ("sizeof", Sizeof),
        ("char", Char), ("boolean", Boolean), ("bool", Boolean), ("true", True), ("false", False),
        ("ord", Ord), ("chr", Chr), ("abs", Abs), ("maxint", Maxint),
        ("module", Module), ("import", Import), ("export", Export),
        // From here on, other courses' words.
        ("result", Result), ("size", Size), ("packed", Packed),
        ("print", Writeln), ("out", Writeln), ("skip", Skip), ("otherwise", Otherwise),
        ("elif", Elif), ("elsif", Elif), ("elseif", Elif), ("by", By), ("step", By),
        ("break", Break), ("continue", Continue), ("inc", Inc), ("dec", Dec),
        ("halt", Halt), ("exit", Exit), ("into", Into),
        ("writeInt", WriteInt), ("writeChar", WriteChar), ("writeStr", WriteStr),
        ("readInt", ReadInt), ("readChar", ReadChar),
    ],
    operand_keywords: &["integer", "boolean", "char", "true", "false", "maxint", "nil", "sizeof"],
    keywords_ignore_case: true,
    symbols: &[
        ("+", Plus), ("-", Minus), ("*", Star), ("/", Slash), ("%", Percent),
        ("=", Equal), ("==", Equal), ("#", NotEqual), ("<>", NotEqual), ("!=", NotEqual),
        ("≠", NotEqual), ("<", Less), ("<=", LessEqual), ("≤", LessEqual), (">", Greater),
        (">=", GreaterEqual), ("≥", GreaterEqual), (":=", Assign),
        ("&", Ampersand), ("|", Bar), ("&&", AndAnd), ("||", BarBar),
        ("!", Bang), ("?", Question), ("^", Caret), ("@", At),
        ("(", LeftParen), (")", RightParen), ("[", LeftBracket), ("]", RightBracket),
        (",", Comma), (";", Semicolon), (":", Colon), (".", Dot), ("..", DotDot),
    ],
    comments: &[("(*", "*)"), ("/*", "*/"), ("{", "}"), ("//", "\n")],
    hash_starts_comment: true,
    has_backslash_escapes: false,
};

#[rustfmt::skip]
const MINIJAVA: Table = Table {
    reserved: &[
        ("int", Int), ("void", Void), ("const", Const), ("struct", Struct), ("class", Class),
        ("if", If), ("else", Else), ("while", While), ("do", Do), ("for", For),
        ("switch", Switch), ("case", Case), ("default", Default), ("break", Break),
        ("continue", Continue), ("return", Return), ("new", New), ("this", This),
        ("sizeof", Sizeof), ("null", Nil), ("NULL", Nil), ("true", True), ("false", False),
    ],
    contextual: &[
        ("type", Type), ("read", Read), ("write", Writeln), ("malloc", Malloc), ("free", Dispose),
        ("char", Char), ("boolean", Boolean), ("bool", Boolean),
        ("putchar", WriteChar), ("getchar", ReadChar),
    ],
    operand_keywords: &["null", "true", "false", "this", "read", "malloc", "sizeof", "putchar", "getchar"],
    keywords_ignore_case: false,
    symbols: &[
        ("+", Plus), ("-", Minus), ("*", Star), ("/", Slash), ("%", Percent),
        ("++", PlusPlus), ("--", MinusMinus), ("==", Equal), ("!=", NotEqual),
        ("<", Less), ("<=", LessEqual), (">", Greater), (">=", GreaterEqual),
        ("=", Assign), ("+=", PlusAssign), ("-=", MinusAssign), ("*=", StarAssign),
        ("/=", SlashAssign), ("%=", PercentAssign),
        ("&", Ampersand), ("&&", AndAnd), ("||", BarBar), ("!", Bang), ("?", Question), ("->", Arrow),
        ("|", BitOperator), ("^", BitOperator), ("~", BitOperator),
        ("<<", BitOperator), (">>", BitOperator),
        ("(", LeftParen), (")", RightParen), ("[", LeftBracket), ("]", RightBracket),
        ("{", LeftBrace), ("}", RightBrace), (",", Comma), (";", Semicolon), (":", Colon), (".", Dot),
    ],
    comments: &[("/*", "*/"), ("//", "\n")],
    hash_starts_comment: false,
    has_backslash_escapes: true,
};

impl Table {
    pub(crate) fn of(language: Language) -> &'static Self {
        match language {
            Language::Pl0 => &PL0,
            Language::MiniJava => &MINIJAVA,
        }
    }

    pub(crate) fn keywords(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.reserved.iter().chain(self.contextual).map(|&(spelling, _)| spelling)
    }

    /// A word's kind, and whether it can be a name.
    pub(crate) fn classify(&self, word: &str) -> (Kind, bool) {
        let is_word = |(keyword, _): &&(&str, Kind)| {
            if self.keywords_ignore_case {
                keyword.eq_ignore_ascii_case(word)
            } else {
                *keyword == word
            }
        };
        if let Some(&(_, kind)) = self.reserved.iter().find(is_word) {
            return (kind, false);
        }
        (self.contextual.iter().find(is_word).map_or(Name, |&(_, kind)| kind), true)
    }

    /// The longest symbol that `rest` starts with, and its length.
    pub(super) fn symbol(&self, rest: &[u8]) -> Option<(Kind, usize)> {
        let found = self.symbols.iter().filter(|(spelling, _)| starts_with(rest, spelling));
        found.map(|&(spelling, kind)| (kind, spelling.len())).max_by_key(|&(_, length)| length)
    }

    /// The opener and closer of the comment that `rest` starts with.
    pub(super) fn comment(&self, rest: &[u8]) -> Option<(&'static str, &'static str)> {
        self.comments.iter().copied().find(|(opener, _)| starts_with(rest, opener))
    }

    pub(crate) fn comment_closer(&self, opener: &str) -> &'static str {
        self.comments.iter().find(|(other, _)| *other == opener).map_or("", |(_, closer)| closer)
    }

    /// The usual spelling of a keyword or symbol.
    pub(crate) fn spelling(&self, kind: Kind) -> &'static str {
        let mut all = self.reserved.iter().chain(self.contextual).chain(self.symbols);
        all.find(|(_, other)| *other == kind).map_or("", |(spelling, _)| spelling)
    }
}

/// Most spellings differ in their first byte, which is quick to compare.
fn starts_with(rest: &[u8], spelling: &str) -> bool {
    rest.first() == spelling.as_bytes().first() && rest.starts_with(spelling.as_bytes())
}
