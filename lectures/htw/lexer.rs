//! The lexer is a finite automaton. Its state and the class of the next character choose a cell of
//! a table. That cell has an action, and the next state.

use pl0_compiler::outline::TokenClass;
use pl0_compiler::trace::lecture::{Reporter, Step};
use pl0_compiler::{Diagnostic, Span};

const KEYWORDS: [&str; 11] =
    ["BEGIN", "CALL", "CONST", "DO", "END", "IF", "ODD", "PROCEDURE", "THEN", "VAR", "WHILE"];

#[derive(Clone, Debug, Default)]
pub struct Token {
    pub kind: Kind,
    /// With capital letters. It is empty at the end of the source.
    pub text: String,
    /// Where it stands, which gives its line and its column.
    pub span: Span,
}

/// A keyword is a symbol too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Symbol,
    Number,
    Name,
}

/// The names of the table's columns.
pub const CLASSES: [&str; 8] = ["special", "digit", "letter", ":", "=", "<", ">", "control"];

fn class_of(character: char) -> usize {
    match character {
        '0'..='9' => 1,
        _ if character.is_alphabetic() || character == '_' => 2,
        ':' => 3,
        '=' => 4,
        '<' => 5,
        '>' => 6,
        _ if character.is_whitespace() || character.is_control() => 7,
        _ => 0,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum State { Start, Number, Word, Colon, Less, Greater, Assign, LessEq, GreaterEq, Done }

/// The names of the states. The table has a row for each but the last.
pub const STATES: [&str; 10] = ["start", "number", "word", ":", "<", ">", ":=", "<=", ">=", "end"];

/// To *write* is to append the character to the token. To *read* is to go to the next character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Read,
    WriteRead,
    CapitalRead,
    End,
    WriteReadEnd,
}

pub const TABLE: [[(Action, State); 8]; 9] = {
    use {Action::*, State::*};
    const fn write(next: State) -> (Action, State) {
        (WriteRead, next)
    }
    let (skip, capital) = ((Read, Start), (CapitalRead, Word));
    let (end, single) = ((End, Done), (WriteReadEnd, Done));
    #[rustfmt::skip]
    let rows = [
        //           special digit          letter   :             =                 <            >               control
        /* start  */ [single, write(Number), capital, write(Colon), single,           write(Less), write(Greater), skip],
        /* number */ [end,    write(Number), end,     end,          end,              end,         end,            end],
        /* word   */ [end,    write(Word),   capital, end,          end,              end,         end,            end],
        /* :      */ [end,    end,           end,     end,          write(Assign),    end,         end,            end],
        /* <      */ [end,    end,           end,     end,          write(LessEq),    end,         end,            end],
        /* >      */ [end,    end,           end,     end,          write(GreaterEq), end,         end,            end],
        /* :=     */ [end; 8],
        /* <=     */ [end; 8],
        /* >=     */ [end; 8],
    ];
    rows
};

pub struct Lexer<'s> {
    source: &'s str,
    /// Where the next character is.
    position: usize,
}

impl<'s> Lexer<'s> {
    pub fn new(source: &'s str) -> Self {
        Self { source, position: 0 }
    }

    pub fn next_token(&mut self, reporter: &mut Reporter<'_>) -> Result<Token, Box<Diagnostic>> {
        let (mut state, mut text, mut start) = (State::Start, String::new(), 0);
        loop {
            if state == State::Start {
                self.skip_comments()?;
                start = self.position;
            }
            let next = self.source[self.position..].chars().next();
            if next.is_none() && state == State::Start {
                return Ok(Token { kind: Kind::Symbol, text, span: Span::new(start, start) });
            }
            // The end of the source ends a token, as a line end does.
            let character = next.unwrap_or('\n');
            let (class, after) =
                (class_of(character), self.position + next.map_or(0, char::len_utf8));
            let (action, next_state) = TABLE[state as usize][class];
            reporter.step(Span::new(start, after), || Step::Automaton {
                state: state as usize,
                class,
                character: next,
            });
            match action {
                Action::WriteRead | Action::WriteReadEnd => text.push(character),
                Action::CapitalRead => text.extend(character.to_uppercase()),
                Action::Read | Action::End => {}
            }
            if action != Action::End {
                self.position = after;
            }
            if next_state == State::Done {
                let kind = kind_of(state, &text);
                return Ok(Token { kind, text, span: Span::new(start, self.position) });
            }
            state = next_state;
        }
    }

    /// The table knows no comments, so they are skipped before it is used.
    fn skip_comments(&mut self) -> Result<(), Box<Diagnostic>> {
        loop {
            let (opener, rest) =
                self.source[self.position..].split_at_checked(2).unwrap_or_default();
            let closer = match opener {
                "(*" => "*)",
                "/*" => "*/",
                _ => return Ok(()),
            };
            let Some(length) = rest.find(closer) else {
                let span = Span::new(self.position, self.position + 2);
                return Err(
                    Diagnostic::error(span, format!("this comment has no `{closer}`")).into()
                );
            };
            self.position += opener.len() + length + closer.len();
        }
    }
}

/// The state in which a token ends tells its kind.
pub fn kind_of(last_state: State, text: &str) -> Kind {
    match last_state {
        State::Number => Kind::Number,
        State::Word if !KEYWORDS.contains(&text) => Kind::Name,
        _ => Kind::Symbol,
    }
}

impl Token {
    /// What a trace calls it. There, a keyword has a class of its own.
    pub fn class(&self) -> TokenClass {
        match self.kind {
            Kind::Number => TokenClass::Number,
            Kind::Name => TokenClass::Name,
            Kind::Symbol if KEYWORDS.contains(&&*self.text) => TokenClass::Keyword,
            Kind::Symbol => TokenClass::Symbol,
        }
    }

    pub fn is_end_of_source(&self) -> bool {
        self.text.is_empty()
    }
}
