//! Warns of assignments, conditions and results that cannot be what their author meant.

use crate::names::{Meaning, Name};
use crate::operand::{Location, Operand, Operator};
use crate::translator::Translator;
use crate::type_id::TypeId;
use crate::{Diagnostic, Language, Span, Warning};

impl<'s> Translator<'s> {
    /// The store of an assignment has been emitted.
    pub(crate) fn check_assignment(&mut self, target: &Operand, value: &Operand) {
        self.note_stored(target);
        if target.variable.is_none() || target.type_id != TypeId::INTEGER {
            self.note_result_or_pointer(target, value);
        }
    }

    pub(crate) fn check_self_assignment(&mut self, target: &Operand, value: &Operand) {
        if value.declaration == target.declaration && value.is_lvalue {
            self.warn_if_same_lvalue(target, value);
        }
    }

    #[cold]
    fn warn_if_same_lvalue(&mut self, target: &Operand, value: &Operand) {
        let [left, right] = [target, value].map(|side| &self.source.text()[side.span.range()]);
        let is_same = match (target.location, value.location) {
            (Location::Variable(_), Location::Variable(_)) => target.variable == value.variable,
            // The same text may lead to two addresses, if it holds a call or a step.
            _ if left.contains('(') || left.contains("++") || left.contains("--") => false,
            _ => left.trim_start_matches("this.") == right.trim_start_matches("this."),
        };
        if !is_same {
            return;
        }
        // `then x := x else …` is how some say that there is nothing to do.
        let before = self.source.text()[..target.span.start()].trim_end().as_bytes();
        let word = before.last_chunk::<4>().map(|word| word.to_ascii_lowercase());
        if matches!(word.as_deref(), Some(b"then" | b"else")) {
            return;
        }
        let message = format!("`{left}` is assigned to itself");
        let warning =
            Diagnostic::warning(Warning::SelfAssignment, target.span.to(value.span), message);
        let members = self.open_class().map(|class| &self.types.records[class.record].members);
        let hides_field = target.variable.is_some()
            && target.span != target.declaration
            && members.is_some_and(|members| members.search(left, false).is_some());
        self.report.add(if hides_field {
            let help = format!("this `{left}` hides the field, which is `this.{left}`");
            warning.fix(help, target.span.before(), "this.")
        } else {
            warning.help("that changes nothing: is one side another name?")
        });
    }

    /// Deals with the 2 of `x = 1 or 2`. Comparing it with 0 would make that always true.
    pub(crate) fn check_operand_of_logic(
        &mut self,
        operator: Operator,
        left: Option<Span>,
        operand: Operand,
    ) -> Operand {
        let is_constant = matches!(operand.location, Location::Constant(_));
        if matches!(operand.type_id, TypeId::INTEGER | TypeId::CHAR)
            && (is_constant || !self.rules.conditions_are_integers)
        {
            self.check_lone_value(operator, left, operand)
        } else {
            operand
        }
    }

    #[cold]
    fn check_lone_value(
        &mut self,
        operator: Operator,
        left: Option<Span>,
        value: Operand,
    ) -> Operand {
        use Operator::*;
        let (relation, start) = self.warnings.last_comparison.unwrap_or((Equal, Span::default()));
        let text = |span: Span| &self.source.text()[span.range()];
        let follows_comparison = left.is_some_and(|left| left.to(start) == left);
        let is_number =
            |text: &str| text.starts_with(|first: char| first.is_ascii_digit() || first == '\'');
        // After a number, a name is rather a flag.
        let is_alike =
            is_number(text(value.span)) || !is_number(&self.source.text()[start.end()..]);
        let lists_values = follows_comparison
            && matches!((relation, operator), (Equal, Or | StrictOr) | (NotEqual, And | StrictAnd))
            && !matches!(text(value.span), "true" | "false");
        let is_constant = matches!(value.location, Location::Constant(_));
        if !is_constant && !lists_values {
            return value;
        }
        let advise = |diagnostic: Diagnostic| {
            let help = "each side needs a comparison of its own";
            if lists_values && is_constant {
                diagnostic.fix(help, value.span.before(), text(start))
            } else {
                diagnostic.help(help)
            }
        };
        if !self.rules.conditions_are_integers {
            self.report.add(advise(self.mismatch(&value, "a condition")));
            return Operand::unknown(value.span);
        } else if (lists_values && is_alike)
            || (left.is_some()
                && is_number(text(value.span))
                && !matches!(value.location, Location::Constant(0 | 1)))
        {
            let message = "this constant is a condition by itself, and is compared with nothing";
            self.report.add(advise(Diagnostic::warning(
                Warning::LoneConstant,
                value.span,
                message,
            )));
        }
        value
    }

    pub(crate) fn note_character(&mut self, left_operand: Span) {
        self.warnings.last_character = left_operand;
    }

    /// Warns if a `char` is compared in order to find the −1 at the end of the input.
    pub(crate) fn check_comparison(&mut self, operator: Operator, left: &Operand, right: &Operand) {
        self.warnings.last_comparison = Some((operator, left.span.to(right.span.before())));
        if self.warnings.last_character != left.span {
            return;
        }
        let asks_for_sign = match right.location {
            Location::Constant(0) => matches!(operator, Operator::Less | Operator::GreaterEqual),
            Location::Constant(number) => number < 0,
            _ => &self.source.text()[right.span.range()] == "-1",
        };
        if asks_for_sign && !left.is_unknown() {
            let message = "a `char` is never negative, so this comparison always gives the same";
            let warning =
                Diagnostic::warning(Warning::NegativeChar, left.span.to(right.span), message);
            self.report.add(warning.help("to see the end of the input, read into an integer"));
        }
    }

    /// The open procedure has been read to its end.
    pub(crate) fn check_result_is_given(&mut self) {
        let procedure = self.current_procedure();
        let Name { text, span } = procedure.header.name;
        // As in C, `int main()` needs no `return`.
        if procedure.header.result == TypeId::NOTHING || procedure.gives_result || text == "main" {
            return;
        }
        let help = match self.options.language {
            Language::Pl0 => format!("assign one with `{text} := …`, or make it a `procedure`"),
            Language::MiniJava => "give one with `return …;`, or declare it `void`".to_owned(),
        };
        let message = format!(
            "`{text}` never gives a result, so its calls give {}",
            self.zero_of(procedure.header.result)
        );
        self.report.add(Diagnostic::warning(Warning::NoResult, span, message).help(help));
    }

    /// `value` has been assigned to `target`, which is no plain integer variable.
    fn note_result_or_pointer(&mut self, target: &Operand, value: &Operand) {
        if target.variable.is_none()
            && target.declaration == self.current_procedure().header.name.span
        {
            self.warnings.path.result_assigned.get_or_insert(self.emitter.here());
            self.check_result(value);
        } else if self.types.is_pointer(target.type_id)
            && let Some(address) = self.local_address_in(value)
        {
            self.note_local_address(target, address);
        }
    }

    /// `value` becomes the result of the open function.
    pub(crate) fn check_result(&mut self, value: &Operand) {
        let Some(address) = self.local_address_in(value) else { return };
        let message = "this result points at a local variable, which is gone after the return";
        let mut warning = Diagnostic::warning(Warning::AddressOfLocal, value.span, message);
        if address != value.span {
            warning = warning.note(address, "its address is taken here");
        }
        self.report.add(warning.help("what must outlive the call is made with `new`"));
    }

    /// A function is called in an expression, by its name alone. In its own body, that is more
    /// likely meant to read the result so far, unless it looks like a recursion that can end.
    pub(crate) fn check_bare_call(&mut self, name: Name<'s>) {
        let is_own = matches!(self.peek_meaning(name.text), Some(&Meaning::Procedure { number })
            if number == self.emitter.procedure());
        let is_sum = self.warnings.path.result_assigned.is_some() || self.is_in_loop();
        if is_own && (is_sum || self.warnings.path.last_choice.is_none()) {
            let message = format!("this calls `{}` again, and does not read its result", name.text);
            let warning = Diagnostic::warning(Warning::FunctionNameRead, name.span, message);
            self.report.add(warning.help(format!(
                "{RESULT_IS_WRITE_ONLY}; or write `{}()` if a call is meant",
                name.text
            )));
        }
    }

    /// A call has the wrong number of arguments. Explains `s := s + i` in the function `s`.
    pub(crate) fn explain_bare_call(
        &self,
        error: Diagnostic,
        callee: u32,
        name: Span,
    ) -> Diagnostic {
        let names_result = self.procedures[callee as usize].result.is_some() && error.span == name;
        if names_result { error.help(RESULT_IS_WRITE_ONLY) } else { error }
    }

    /// What a variable of this type starts as.
    pub(crate) fn zero_of(&self, type_id: TypeId) -> &'static str {
        match self.options.language {
            _ if type_id == TypeId::BOOLEAN => "false",
            _ if !self.types.is_pointer(type_id) => "0",
            Language::Pl0 => "nil",
            Language::MiniJava => "null",
        }
    }
}

const RESULT_IS_WRITE_ONLY: &str = "the result so far is called `result`";
