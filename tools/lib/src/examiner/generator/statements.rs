//! Statements. What is given may be several, so it needs a block around it to be one.

use super::Generator;
use super::scope::{COUNTERS, LARGEST_VARIABLE, Scope};
use crate::examiner::extension::Extension;

pub(super) fn block(statements: &str) -> String {
    format!("\nbegin\n{statements}\nend")
}

impl Generator<'_> {
    pub(super) fn statements(&mut self, scope: &Scope, depth: u32) -> String {
        let statements: Vec<String> =
            (0..self.rng.u32(1..=depth + 2)).map(|_| self.statement(scope, depth)).collect();
        statements.join(";\n")
    }

    pub(super) fn statement(&mut self, scope: &Scope, depth: u32) -> String {
        match self.rng.u32(..if depth == 0 { 10 } else { 18 }) {
            0..=3 => self.assignment(scope),
            4 => format!("!{}", self.expression(scope, 2)),
            5 | 6 if !scope.callees.is_empty() => self.call(scope, false).unwrap_or_default(),
            7 | 8 if self.is_tame() => self.input_or_output(scope),
            7 if self.has_everything() => self.unusual_statement(scope),
            5..=9 => self.choice_of_value(scope),
            10..=12 => self.if_statement(scope, depth - 1),
            _ if self.is_tame() => self.counted_loop(scope, depth - 1),
            _ => self.wild_compound(scope, depth - 1),
        }
    }

    fn assignment(&mut self, scope: &Scope) -> String {
        let (lvalue, value) = (self.lvalue(scope, 2), self.expression(scope, 3));
        if !value.exceeds(LARGEST_VARIABLE) {
            format!("{lvalue} := {value}")
        } else if lvalue.ends_with(']') {
            format!("{lvalue} := {}", value.within(LARGEST_VARIABLE))
        } else {
            // The last digits keep more of the value than a quotient would.
            let base = LARGEST_VARIABLE + 1;
            format!("{lvalue} := {value};\n{lvalue} := {lvalue} - {lvalue} / {base} * {base}")
        }
    }

    /// Input, output, and what does nothing.
    fn input_or_output(&mut self, scope: &Scope) -> String {
        match self.rng.u32(..6) {
            0 => format!("?{}", self.lvalue(scope, 0)),
            1 if self.has(Extension::Texts) => {
                format!("!\"{}\"", self.pick(&["here", "begin; end.", "a + b"]))
            }
            2 if self.has(Extension::Comments) => {
                format!("(* x := 1; *) !{}", self.lvalue(scope, 0))
            }
            3 if self.has(Extension::Wirth) => String::new(),
            _ => format!("!{}", self.lvalue(scope, 0)),
        }
    }

    /// An `if` whose branches assign to one variable, of which the JIT makes a conditional move.
    fn choice_of_value(&mut self, scope: &Scope) -> String {
        let (variable, test) = (self.pick(&scope.integers), self.condition(scope, 0));
        let has_else = self.has(Extension::Else) && self.rng.bool();
        let mut branch =
            || format!("{variable} := {}", self.expression(scope, 1).within(LARGEST_VARIABLE));
        let otherwise = if has_else { format!(" else {}", branch()) } else { String::new() };
        format!("if {test} then {}{otherwise}", branch())
    }

    fn if_statement(&mut self, scope: &Scope, depth: u32) -> String {
        let condition = self.condition(scope, 2);
        let statement = format!("if {condition} then{}", block(&self.statements(scope, depth)));
        if self.has(Extension::Else) && !self.one_in(3) {
            format!("{statement}\nelse{}", block(&self.statement(scope, depth)))
        } else {
            statement
        }
    }

    fn counted_loop(&mut self, outer: &Scope, depth: u32) -> String {
        let (counter, mut scope) = (COUNTERS[depth as usize], outer.clone());
        scope.fixed.push(counter.to_owned());
        let (body, iterations) = (self.statements(&scope, depth), self.rng.u32(..4));
        let up = format!("{body};\n{counter} := {counter} + 1");
        let down = format!("{counter} := {counter} - 1;\n{body}");
        match self.rng.u32(..if self.has(Extension::Loops) { 5 } else { 3 }) {
            0 => format!("{counter} := 0;\nwhile {counter} < {iterations} do{}", block(&up)),
            1 => format!("{counter} := 1;\nwhile {counter} <= {iterations} do{}", block(&up)),
            2 => format!("{counter} := {iterations};\nwhile {counter} # 0 do{}", block(&down)),
            3 => format!("{counter} := 0;\nrepeat\n{up}\nuntil {counter} >= {iterations}"),
            _ => format!("for {counter} := 1 to {iterations} do{}", block(&body)),
        }
    }
}
