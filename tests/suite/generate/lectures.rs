//! Programs in the language of each lecture's machine. All of them end, and no index is out of
//! bounds. They may divide by zero, and they may depend on the order of evaluation.

use fastrand::Rng;
use pl0_lectures::Machine;

use super::pick;

/// The file's name, and its text.
pub fn program(seed: u64, machine: Machine) -> (&'static str, String) {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        machine,
        variables: Vec::new(),
        callable: Vec::new(),
        loops: 0,
        names: 0,
    };
    let globals = generator.declare(3);
    if machine == Machine::PCode {
        let procedures = generator.procedures(2);
        let (body, prints) = (generator.block(3), generator.variables.join("; !"));
        return (
            "a.pl0",
            format!(
                "const k = 7; var fuel, {globals};\n{procedures}begin fuel := 60; {body}; !{prints} end."
            ),
        );
    }
    let mut text = format!("const int k = 7; int fuel = 60, {globals};\n");
    if machine != Machine::MiniJvm {
        text += "struct pair { int left; int right[2]; struct pair *next; };
            int a[4], m[2][2], *p, *q; struct pair s, t, *r; char c; boolean b;
            p = a; q = new int[4]; r = new struct pair; s.next = r; r->next = &t; t.next = &s;\n";
    }
    if machine == Machine::Cma {
        text.extend((0..3).map(|_| generator.function()));
    }
    text += &generator.block(3);
    text.extend(generator.variables.iter().map(|name| format!("write({name});")));
    ("a.mj", text)
}

struct Generator {
    rng: Rng,
    machine: Machine,
    /// Those in scope.
    variables: Vec<String>,
    callable: Vec<String>,
    /// How many loops are open.
    loops: u32,
    names: u32,
}

impl Generator {
    fn is_pl0(&self) -> bool {
        self.machine == Machine::PCode
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn declare(&mut self, count: usize) -> String {
        let names: Vec<String> = (0..count).map(|_| self.name("v")).collect();
        self.variables.extend(names.clone());
        names.join(", ")
    }

    /// A procedure may call those around it, so each uses up fuel.
    fn procedures(&mut self, depth: u32) -> String {
        let mut text = String::new();
        for _ in 0..self.rng.u32(..=depth) {
            let (name, variables) = (self.name("p"), self.variables.len());
            self.callable.push(name.clone());
            let callable = self.callable.len();
            let (locals, inner, body) =
                (self.declare(2), self.procedures(depth - 1), self.block(2));
            text += &format!(
                "procedure {name}; var {locals};\n{inner}if fuel > 0 then begin fuel := fuel - 1; {body} end;\n"
            );
            self.variables.truncate(variables);
            self.callable.truncate(callable);
        }
        text
    }

    fn function(&mut self) -> String {
        let (name, variables) = (self.name("f"), self.variables.len());
        self.callable.push(name.clone());
        let (first, second, locals) = (self.declare(1), self.declare(1), self.declare(2));
        let (body, result) = (self.block(2), self.expression(2));
        self.variables.truncate(variables);
        let end = if self.rng.u8(..4) == 0 { String::new() } else { format!("return {result};") };
        format!(
            "int {name}(int {first}, struct pair s, char {second}) {{ int {locals}, m[2][2]; if (--fuel < 0) return 1; {body} {end} }}\n"
        )
    }

    fn block(&mut self, depth: u32) -> String {
        let variables = self.variables.len();
        let locals = if !self.is_pl0() && self.rng.u8(..3) == 0 {
            format!("int {};", self.declare(1))
        } else {
            String::new()
        };
        let statements: Vec<String> =
            (0..self.rng.u32(1..5)).map(|_| self.statement(depth)).collect();
        self.variables.truncate(variables);
        match self.is_pl0() {
            true => format!("begin {} end", statements.join(";\n")),
            false => format!("{{ {locals} {} }}", statements.join("\n")),
        }
    }

    /// Writes the first text for PL/0, and the second for MiniJava.
    fn either(&self, pl0: String, minijava: String) -> String {
        if self.is_pl0() { pl0 } else { minijava }
    }

    fn statement(&mut self, depth: u32) -> String {
        let (place, value, condition) = (self.place(), self.expression(3), self.condition(2));
        match self.rng.u32(..if depth == 0 { 8 } else { 14 }) {
            0 | 1 => self.either(format!("{place} := {value}"), format!("{place} = {value};")),
            2 => {
                let sign = pick(&mut self.rng, &["+=", "-=", "*="]);
                format!("{place} {sign} {value}") + if self.is_pl0() { "" } else { ";" }
            }
            3 => self.either(format!("?{place}"), format!("{place} = read();")),
            4 if self.loops > 0 => {
                let jump = pick(&mut self.rng, &["break", "continue"]);
                self.either(
                    format!("if {condition} then {jump}"),
                    format!("if ({condition}) {jump};"),
                )
            }
            5 if self.is_pl0() && !self.callable.is_empty() => {
                format!("call {}", pick(&mut self.rng, &self.callable))
            }
            5 if self.machine == Machine::Cma => {
                pick(&mut self.rng, &["s = t;", "t = *r;", "m[0] = m[1];", "p = q;", "p = &a;"])
                    .into()
            }
            6 if !self.is_pl0() => format!("{value};"),
            4..8 => self.either(
                format!("write({value}, {place})"),
                format!("write({value} + 0, {place} + 0);"),
            ),
            8 => {
                let then = self.block(depth - 1);
                self.either(
                    format!("if {condition} then {then}"),
                    format!("if ({condition}) {then}"),
                )
            }
            9 | 10 => {
                let (then, otherwise) = (self.block(depth - 1), self.statement(depth - 1));
                self.either(
                    format!("if {condition} then {then} else {otherwise}"),
                    format!("if ({condition}) {then} else {otherwise}"),
                )
            }
            11 if self.machine == Machine::Cma => self.switch(&value, depth),
            _ => self.repetition(&condition, depth),
        }
    }

    fn repetition(&mut self, condition: &str, depth: u32) -> String {
        self.loops += 1;
        let body = self.block(depth - 1);
        self.loops -= 1;
        let body = self.either(
            format!("begin fuel := fuel - 1; if fuel < 0 then break; {body} end"),
            format!("{{ if (--fuel < 0) break; {body} }}"),
        );
        let (counter, first, last) =
            (pick(&mut self.rng, &self.variables), self.expression(1), self.expression(1));
        let direction = pick(&mut self.rng, &["to", "downto"]);
        let step = pick(&mut self.rng, &["", "", "by 3"]);
        match self.rng.u8(..3) {
            0 => self.either(
                format!("while {condition} do {body}"),
                format!("while ({condition}) {body}"),
            ),
            1 => self.either(
                format!("repeat {body} until {condition}"),
                format!("do {body} while ({condition});"),
            ),
            _ => self.either(
                format!("for {counter} := {first} {direction} {last} {step} do {body}"),
                format!("for ({counter} = {first}; {counter} < {last}; {counter}++) {body}"),
            ),
        }
    }

    fn switch(&mut self, selector: &str, depth: u32) -> String {
        let (lowest, gap) = (self.rng.i32(-2..2), pick(&mut self.rng, &[1, 1, 2, 100]));
        let mut labels: Vec<String> =
            (0..self.rng.i32(0..4)).map(|each| format!("case {}", lowest + each * gap)).collect();
        labels.extend(self.rng.bool().then(|| "default".into()));
        self.rng.shuffle(&mut labels);
        let arm = |label| {
            format!(
                "{label}: {} {}",
                self.block(depth - 1),
                pick(&mut self.rng, &["break;", "break;", ""])
            )
        };
        format!(
            "switch (({selector}) % 4) {{ {} }}",
            Vec::from_iter(labels.into_iter().map(arm)).join("\n")
        )
    }

    fn place(&mut self) -> String {
        let variable = pick(&mut self.rng, &self.variables);
        if matches!(self.machine, Machine::MiniJvm | Machine::PCode) || self.rng.bool() {
            return variable;
        }
        let counts = self.machine == Machine::Cma && self.rng.u8(..6) == 0;
        let index = format!("({variable}{} % 2 + 2) % 2", if counts { "++" } else { "" });
        let places = [
            "a[#]",
            "(#)[a]",
            "m[#][1]",
            "p[#]",
            "(*(q + #))",
            "(*(# + p))",
            "s.right[#]",
            "s.next->left",
            "r->right[#]",
            "(*p)",
            "t.left",
            "c",
            "b",
        ];
        pick(&mut self.rng, &places).replace('#', &index)
    }

    fn expression(&mut self, depth: u32) -> String {
        let inner = depth.saturating_sub(1);
        match self.rng.u32(
            ..if depth == 0 {
                4
            } else if self.is_pl0() {
                10
            } else {
                15
            },
        ) {
            0 => pick(&mut self.rng, &["0", "1", "2", "k", "19", "300", "2147483647"]).into(),
            1..4 => self.place(),
            4 => format!("(-{})", self.expression(inner)),
            5 => {
                let sign = if self.rng.bool() {
                    "/".into()
                } else {
                    self.either("mod".into(), "%".into())
                };
                let divisor = if self.rng.u8(..30) == 0 {
                    self.expression(inner)
                } else {
                    pick(&mut self.rng, &["3", "k", "(-1)"]).into()
                };
                format!("({} {sign} {divisor})", self.expression(inner))
            }
            6..10 => format!(
                "({} {} {})",
                self.expression(inner),
                pick(&mut self.rng, &["+", "-", "*"]),
                self.expression(inner)
            ),
            10 => format!("({})", self.condition(inner)),
            11 => format!(
                "({} ? {} : {})",
                self.condition(inner),
                self.expression(inner),
                self.expression(inner)
            ),
            12 if !self.callable.is_empty() => {
                let (first, second) = (self.expression(inner), self.expression(0));
                format!(
                    "{}({first}, {}, {second})",
                    pick(&mut self.rng, &self.callable),
                    pick(&mut self.rng, &["s", "*r"])
                )
            }
            13 if self.machine != Machine::MiniJvm => {
                pick(&mut self.rng, &["(&a[3] - a)", "(r->next == &t)", "sizeof(struct pair)"])
                    .into()
            }
            _ => {
                let place = if self.machine == Machine::Cma {
                    self.place()
                } else {
                    pick(&mut self.rng, &self.variables)
                };
                let forms = if place == "b" {
                    &["(# = 5)"][..]
                } else {
                    &["(#++)", "(--#)", "(# = 5)", "(# += 2)", "read()"]
                };
                pick(&mut self.rng, forms).replace('#', &place)
            }
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        let inner = depth.saturating_sub(1);
        let [joiners, relations]: [&[&str]; 2] = match self.is_pl0() {
            true => [&["and", "or", "&", "|"], &["=", "#", "<", "<=", ">", ">="]],
            false => [&["&&", "||"], &["==", "!=", "<", "<=", ">", ">="]],
        };
        match self.rng.u32(..if depth == 0 { 5 } else { 8 }) {
            0 if self.is_pl0() => format!("odd {}", self.expression(inner)),
            0 => self.expression(inner),
            1..5 => format!(
                "{} {} {}",
                self.expression(depth),
                pick(&mut self.rng, relations),
                self.expression(inner)
            ),
            5 => format!("{}({})", if self.is_pl0() { "not " } else { "!" }, self.condition(inner)),
            _ => format!(
                "({}) {} ({})",
                self.condition(inner),
                pick(&mut self.rng, joiners),
                self.condition(inner)
            ),
        }
    }
}
