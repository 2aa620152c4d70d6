//! The tokens of both syntaxes.

use crate::Span;

/// What a token is. Which spelling gives which kind is up to each syntax's table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[rustfmt::skip]
pub(crate) enum Kind {
    #[default]
    EndOfFile,
    /// A character that starts no token.
    Stray,
    Number, String,
    /// A string that the parser has taken for a `char`.
    Character,

    Plus, Minus, Star, Slash, Percent, PlusPlus, MinusMinus,
    Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual,
    Assign, PlusAssign, MinusAssign, StarAssign, SlashAssign, PercentAssign,
    Ampersand, Bar, AndAnd, BarBar, Bang, Question, Caret, At, Arrow,
    /// An operator of C that MiniJava lacks.
    BitOperator,
    LeftParen, RightParen, LeftBracket, RightBracket, LeftBrace, RightBrace,
    Comma, Semicolon, Colon, Dot, DotDot,

    // From here on, words.
    Name,
    Const, Var, Int, Type, Procedure, Function, Forward, Program,
    Integer, Array, Of, Record, Struct, Class, Void,
    Begin, End, Call, If, Then, Else, Fi, While, Do, Repeat, Until, For, To, Downto,
    Case, Switch, Default, Break, Continue, Return,
    Read, Write, Writeln, New, Dispose, Malloc,
    Odd, Not, And, Or, Div, Mod, Nil, True, False, This, Sizeof,
    Module, Import, Export,
    Char, Boolean, Ord, Chr, Abs, Maxint,
    // From here on, words of other courses, which are also common names.
    Result, Size, Packed, Readln, Skip, Elif, By, Otherwise, Inc, Dec, Halt, Exit,
    WriteInt, WriteChar, WriteStr, ReadInt, ReadChar, Into,
}

impl Kind {
    pub(crate) fn is_word(self) -> bool {
        self as u8 >= Self::Name as u8
    }

    pub(crate) fn is_dialect_word(self) -> bool {
        self as u8 >= Self::Result as u8
    }
}

/// What is wrong with a token. The lexer makes the best of it, and the parser reports it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    /// It is a typographic twin of the token whose kind it has.
    Lookalike,
    CurlyQuotes,
    /// A number such as `3.5`.
    Fraction,
    UnclosedString,
    /// The token is the end of the file, and its span the comment's opener.
    UnclosedComment,
    /// The token is sound, but a comment before it holds another opener, or looks like C's `#define`.
    AfterDoubtfulComment,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
    pub(crate) flaw: Option<Flaw>,
    /// A name, or a keyword that may be declared as one.
    pub(crate) can_be_name: bool,
    pub(crate) starts_line: bool,
    /// The blanks that its line starts with. Layout means nothing, but guides error recovery.
    pub(crate) indent: u32,
}

impl Token {
    pub(crate) fn is_malformed(&self) -> bool {
        self.flaw.is_some_and(|flaw| flaw != Flaw::AfterDoubtfulComment)
    }
}
