//! Writes a test as another course spells PL/0.

use pl0_compiler::outline::TokenClass;

use super::syntax::Syntax;

/// How input and output are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputOutput {
    /// `?x` and `!x`
    #[default]
    Signs,
    /// `read x` and `write x`
    Words,
    /// `read(x)` and `write(x)`
    Parentheses,
}

/// Where courses write the same thing differently. Start from `Spelling::default()`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spelling {
    /// Input and output.
    pub io: InputOutput,
    /// Keywords are in capitals.
    pub has_capitals: bool,
    /// The sign for not-equal.
    pub not_equal: String,
}

impl Default for Spelling {
    fn default() -> Self {
        Self { io: InputOutput::default(), has_capitals: false, not_equal: "#".to_owned() }
    }
}

impl Spelling {
    pub(super) fn respell(&self, program: &str) -> String {
        if *self == Self::default() {
            return program.to_owned();
        } else if program.contains('\r') {
            return self.respell(&program.replace('\r', "")).replace('\n', "\r\n");
        }
        let (mut text, mut done, mut owes_parenthesis) = (String::new(), 0, false);
        let mut follows_sign = false;
        for (range, class) in Syntax::of(program).tokens {
            let (gap, token) = (&program[done..range.start], &program[range.clone()]);
            if matches!(token, ";" | "." | "end" | "else" | "until") && owes_parenthesis {
                text.push(')');
                owes_parenthesis = false;
            }
            text += if follows_sign && gap == " " { "" } else { gap };
            follows_sign = false;
            match (token, self.io) {
                ("!" | "?", InputOutput::Words | InputOutput::Parentheses) => {
                    if text.ends_with(char::is_alphanumeric) {
                        text.push(' ');
                    }
                    text += &self.keyword(if token == "!" { "write" } else { "read" });
                    follows_sign = true;
                    owes_parenthesis = self.io == InputOutput::Parentheses;
                    text.push(if owes_parenthesis { '(' } else { ' ' });
                }
                ("#", _) => text += &self.not_equal,
                _ if class == TokenClass::Keyword => text += &self.keyword(token),
                _ => text += token,
            }
            done = range.end;
        }
        text + if owes_parenthesis { ")" } else { "" } + &program[done..]
    }

    fn keyword(&self, word: &str) -> String {
        if self.has_capitals { word.to_uppercase() } else { word.to_owned() }
    }
}
