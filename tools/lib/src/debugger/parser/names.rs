//! The part of an expression that starts with a name: what the program declares, or else what is
//! built in.

use pl0_compiler::closest;

use super::{Parsed, Parser, syntax_error};
use crate::Refusal;
use crate::debugger::expression::{Expression, Function};
use crate::debugger::scope::{Meaning, pick};
use crate::inspect::{Content, Word};

/// MiniJava reserves these, so a variable `True` does not hide `true`.
const RESERVED: [&str; 5] = ["true", "false", "null", "NULL", "sizeof"];

impl<'a> Parser<'a> {
    /// named = name | module "." name | built_in .
    pub(super) fn named(&mut self) -> Parsed {
        let name = self.word()?;
        if self.is_minijava() && RESERVED.contains(&name) {
            return self.built_in(name);
        }
        let declared = self.look_up(name).or_else(|| self.member_of(name));
        match declared {
            Some(declared) if !self.text.at("(") => Ok(declared),
            _ if self.scope.has_procedure(name) && !self.text.at("[") => Err(no_calls(name)),
            _ => self.built_in(name),
        }
    }

    pub(super) fn at_qualified(&self) -> bool {
        let mut ahead = self.text;
        ahead.word();
        ahead.at("::")
    }

    /// A variable of an enclosing procedure, even if an inner name hides it. Of several with one name,
    /// the outermost is meant. Each can be reached by its displacement.
    ///
    /// qualified = [ procedure ] "::" ( name | module "." name | "[" [ "-" ] number "]" ) .
    pub(super) fn qualified(&mut self) -> Parsed {
        let owner = self.text.word().unwrap_or_default();
        self.expect("::")?;
        let enclosing = self.scope.enclosing(if owner.is_empty() { "0" } else { owner });
        let (procedure, own) = enclosing.ok_or_else(|| match owner {
            "" => self.undeclared("::"),
            _ => Refusal(format!("There is no procedure `{owner}` around this place.")),
        })?;
        let variables = own.variables.iter().enumerate().rev();
        let mut name;
        let candidates: Vec<(String, usize)> = if self.text.eat("[") {
            let sign = if self.text.eat("-") { "-" } else { "" };
            name = format!("[{sign}{}]", self.text.number().ok_or_else(syntax_error)?);
            self.expect("]")?;
            variables
                .map(|(index, variable)| (format!("[{}]", variable.displacement), index))
                .collect()
        } else {
            name = self.word()?.to_owned();
            let prefix = format!("{name}.");
            if own.variables.iter().any(|variable| variable.name.starts_with(&prefix))
                && self.text.eat(".")
            {
                name = prefix + self.word()?;
            }
            variables.map(|(index, variable)| (variable.name.clone(), index)).collect()
        };
        let whole = format!("{owner}::{name}");
        let &index = pick(&candidates, &name).ok_or_else(|| self.undeclared(&whole))?;
        Ok(Expression::Named(Expression::Variable { procedure, index }.into(), whole))
    }

    /// built_in = "nil" | "null" | "true" | "false" | "maxint" | "sizeof" "(" type ")"
    ///          | ( "ord" | "chr" | "abs" ) "(" expression ")" | "main" "[" expression "]" .
    fn built_in(&mut self, name: &str) -> Parsed {
        match name.to_lowercase().as_str() {
            "nil" | "null" => Ok(Expression::Literal(Word::Nil)),
            "true" => Ok(self.truth(true)),
            "false" => Ok(self.truth(false)),
            "maxint" => Ok(Expression::integer(self.scope.file.word().max())),
            "ord" if self.text.eat("(") => self.argument_of(Function::Ord),
            "chr" if self.text.eat("(") => self.argument_of(Function::Chr),
            "abs" if self.text.eat("(") => self.argument_of(Function::Abs),
            "sizeof" if self.text.eat("(") => {
                let size = self.size_of_type()?;
                self.expect(")")?;
                Ok(size)
            }
            "main" if self.text.eat("[") => {
                Ok(Expression::Word { displacement: self.enclosed("]")?.into(), is_in_main: true })
            }
            _ if self.text.at("(") => Err(no_calls(name)),
            _ => Err(self.undeclared(name)),
        }
    }

    fn argument_of(&mut self, function: Function) -> Parsed {
        Ok(Expression::Unary(function, self.enclosed(")")?.into()))
    }

    /// In MiniJava, `true` is 1.
    fn truth(&self, holds: bool) -> Expression {
        if self.is_pl0() {
            Expression::Literal(Word::Boolean(holds))
        } else {
            Expression::integer(holds.into())
        }
    }

    /// Accepts the rest of `Module.name`.
    fn member_of(&mut self, module: &str) -> Option<Expression> {
        let mut ahead = self.text;
        let member = if ahead.eat(".") { ahead.word()? } else { return None };
        let found = self.look_up(&format!("{module}.{member}"))?;
        self.text = ahead;
        Some(found)
    }

    fn look_up(&self, name: &str) -> Option<Expression> {
        let variable = |procedure, index| Expression::Variable { procedure, index };
        Some(match *pick(&self.scope.values, name)? {
            Meaning::Constant(value, kind) => {
                Expression::Literal(Content::of_scalar(kind, value).word()?)
            }
            Meaning::Variable { procedure, index } => variable(procedure, index),
            Meaning::Result { procedure, index } => {
                Expression::Named(variable(procedure, index).into(), name.to_owned())
            }
            Meaning::OwnField { procedure, this, field } => {
                let lvalue = Expression::Field(variable(procedure, this).into(), field.to_owned());
                Expression::Named(lvalue.into(), field.to_owned())
            }
            Meaning::Type { .. } => return None,
        })
    }

    /// Accepts a keyword, unless a declaration hides it.
    pub(super) fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.text.at(keyword)
            && self.look_up(self.text.next_word()).is_none()
            && self.text.eat(keyword)
    }

    pub(super) fn word(&mut self) -> Result<&'a str, Refusal> {
        let is_number = self.text.next_word().starts_with(|first: char| first.is_ascii_digit());
        if is_number { Err(syntax_error()) } else { self.text.word().ok_or_else(syntax_error) }
    }

    fn undeclared(&self, name: &str) -> Refusal {
        if self.scope.file.debug().is_none() {
            return Refusal::new(
                "The file has no names: compile it with `-g`, or give a displacement, as in [0].",
            );
        }
        let meant = closest(name, self.scope.values.iter().map(|&(own, _)| own));
        Refusal(format!("There is no variable `{name}` here.")).suggesting(meant)
    }
}

fn no_calls(name: &str) -> Refusal {
    Refusal(format!("The debugger cannot call `{name}`."))
}
