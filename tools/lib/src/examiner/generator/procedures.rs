//! Declarations and calls. Each call burns fuel, and does nothing once that is gone.

use super::Generator;
use super::scope::{COUNTERS, Callee, ELEMENTS, LARGEST_VARIABLE, Scope};
use crate::examiner::extension::Extension;

/// So few that inner names often hide outer ones.
const NAMES: [&str; 8] = ["a", "b", "c", "d", "m", "n", "x", "y"];

impl Generator<'_> {
    pub(super) fn procedures(&mut self, scope: &mut Scope, depth: u32) -> String {
        let count = if self.is_tame() {
            self.rng.u32(depth.min(1)..=depth)
        } else {
            self.rng.u32(depth / 2..=depth + 1)
        };
        (0..count).map(|_| self.procedure(scope, depth)).collect()
    }

    fn procedure(&mut self, outer: &mut Scope, depth: u32) -> String {
        let callee = self.callee();
        let function = callee.is_function.then(|| callee.name.clone());
        let mut scope = Scope { own: Vec::new(), own_pointer: None, function, ..outer.clone() };
        outer.callees.push(callee.clone());
        let parameters = self.parameters(&mut scope, &callee);
        let (declarations, setup) = if self.is_tame() {
            self.tame_declarations(&mut scope, &[])
        } else {
            scope.callees.push(callee.clone());
            self.wild_declarations(&mut scope)
        };
        let nested = if depth > 0 { self.procedures(&mut scope, depth - 1) } else { String::new() };
        // The course's VM loses the frame of a procedure that recurses and has others inside.
        if self.is_tame() && nested.is_empty() {
            scope.callees.push(callee.clone());
        }
        let keyword = if callee.is_function { "function" } else { "procedure" };
        let list = match parameters.join(if self.is_tame() { ", " } else { "; " }) {
            list if list.is_empty() => list,
            list => format!("({list})"),
        };
        let depth = self.rng.u32(..3);
        let mut body = self.statements(&scope, depth);
        if self.is_tame() {
            // What nothing prints, no test can tell.
            body += &format!(";\n!{}", scope.own.join(" - "));
        }
        format!(
            "{keyword} {}{list};\n{declarations}{nested}if fuel > 0 then\nbegin\nfuel := fuel - 1;\n{setup}{body}\nend;\n",
            callee.name
        )
    }

    fn callee(&mut self) -> Callee {
        let kinds: &[_] = match self.has_everything() {
            true => &["", "", "", "var", "var", "row", "var row"],
            false if self.is_tame() => &[""],
            false => &["", "", "var"],
        };
        let count =
            if self.has(Extension::Parameters) { self.pick(&[0, 0, 1, 2, 3, 6]) } else { 0 };
        let parameters = (0..count).map(|_| self.pick(kinds)).collect();
        let name = self.name("p");
        Callee { name, parameters, is_function: self.has_everything() && self.rng.bool() }
    }

    /// Enters them in the scope, and gives their declarations.
    fn parameters(&mut self, scope: &mut Scope, callee: &Callee) -> Vec<String> {
        let declare = |kind: &&str| {
            let (name, is_row) = (self.name("n"), kind.ends_with("row"));
            let names = if is_row { &mut scope.rows } else { &mut scope.integers };
            names.extend([name.clone(), name.clone()]);
            match (self.is_tame(), is_row) {
                (true, _) => name,
                (_, true) => format!("{}{name}: row", kind.trim_end_matches("row")),
                (_, false) => format!("{kind} {name}: integer"),
            }
        };
        callee.parameters.iter().map(declare).collect()
    }

    /// The constants and variables of a block, and the statements that give each variable a value.
    pub(super) fn tame_declarations(
        &mut self,
        scope: &mut Scope,
        more: &[&str],
    ) -> (String, String) {
        let mut names = NAMES;
        self.rng.shuffle(&mut names);
        let (constants, rest) = names.split_at(self.rng.usize(..3));
        let variables = &rest[..self.rng.usize(1..=3)];
        constants.iter().chain(variables).for_each(|name| scope.hide(name));
        scope.fixed.extend(constants.iter().map(|&name| name.to_owned()));
        scope.own = variables.iter().map(|&name| name.to_owned()).collect();
        scope.integers.extend(scope.own.clone());
        let (mut declared, mut lvalues) = (scope.own.clone(), scope.own.clone());
        if self.has(Extension::Arrays) && self.rng.bool() {
            let row = self.name("v");
            declared.insert(self.rng.usize(..=declared.len()), format!("{row}[{ELEMENTS}]"));
            lvalues.extend((0..ELEMENTS).map(|index| format!("{row}[{index}]")));
            scope.rows.push(row);
        }
        declared.extend(COUNTERS.iter().chain(more).map(|&name| name.to_owned()));
        let mut value = || self.rng.i64(0..=LARGEST_VARIABLE);
        let constants: Vec<String> =
            constants.iter().map(|name| format!("{name} = {}", value())).collect();
        let section = if constants.is_empty() {
            String::new()
        } else {
            format!("const {};\n", constants.join(", "))
        };
        let setup = lvalues.iter().map(|lvalue| format!("{lvalue} := {};\n", value())).collect();
        (format!("{section}var {};\n", declared.join(", ")), setup)
    }

    pub(super) fn call(&mut self, scope: &Scope, needs_value: bool) -> Option<String> {
        let callee =
            self.rng.choice(&scope.callees).filter(|callee| callee.is_function || !needs_value)?;
        let argument = |kind: &&str| match *kind {
            "" => self.expression(scope, 1).within(LARGEST_VARIABLE),
            "var" => self.lvalue(scope, 1),
            _ => self.pick(&scope.rows),
        };
        let arguments: Vec<String> = callee.parameters.iter().map(argument).collect();
        Some(match (self.is_tame(), &callee.name) {
            (true, name) if arguments.is_empty() => format!("call {name}"),
            (true, name) => format!("call {name}({})", arguments.join(", ")),
            (false, name) => format!("{name}({})", arguments.join(", ")),
        })
    }
}
