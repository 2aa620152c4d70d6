//! PL/0 programs that use everything, aliases above all, and whose meaning is never unspecified.

use fastrand::Rng;

use super::pick;

/// What a piece of code can name.
#[derive(Clone, Default)]
struct Scope {
    integers: Vec<String>,
    /// Of the type `row`.
    rows: Vec<String>,
    /// They point at integers that outlive them.
    pointers: Vec<String>,
    callees: Vec<Callee>,
    /// The procedure's own integers and pointer.
    own: Vec<String>,
    own_pointer: Option<String>,
    function: Option<String>,
}

#[derive(Clone)]
struct Callee {
    name: String,
    parameters: Vec<&'static str>,
    is_function: bool,
}

pub struct Generator {
    rng: Rng,
    /// Keep to what `--classic` accepts, with every index in bounds.
    is_classic: bool,
    largest: i64,
    names: usize,
}

impl Generator {
    pub fn program(seed: u64, is_classic: bool, largest: i64) -> String {
        let mut generator = Self { rng: Rng::with_seed(seed), is_classic, largest, names: 0 };
        let strings =
            |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect::<Vec<_>>();
        let mut scope = Scope { integers: strings(&["a", "b", "c", "d"]), ..Scope::default() };
        let mut setup = String::new();
        if !is_classic {
            (scope.rows, scope.pointers) =
                (strings(&["v", "w", "box.cells", "grid[1]"]), strings(&["p", "q"]));
            scope.integers.extend(strings(&["box.value", "list.value"]));
            setup += "p := @a; new(q); new(list);";
        } else if seed.is_multiple_of(2) {
            scope.rows = strings(&["v", "w"]);
        }
        let procedures = generator.procedures(&mut scope, 2);
        let (rounds, body) =
            (pick(&mut generator.rng, &[1, 3, 40, 400]), generator.statements(&scope, 3));
        format!(
            "type row = array[1..8] of integer; link = ^node; node = record value: integer; cells: row; next: link end;
            var a, b, c, d, fuel, round, line, last, stride; v, w: row;
            grid: array[-1..2] of row; box: node; list, fresh: link; p, q: ^integer;
            {procedures}
            begin {setup} for round := 1 to {rounds} do begin fuel := 25; {body} end; !a; !b; !c; !d end."
        )
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn procedures(&mut self, scope: &mut Scope, depth: u32) -> String {
        (0..self.rng.u32(depth / 2..=depth + 1)).map(|_| self.procedure(scope, depth)).collect()
    }

    fn procedure(&mut self, outer: &mut Scope, depth: u32) -> String {
        let kinds: &[_] = if self.is_classic {
            &["", "", "var"]
        } else {
            &["", "", "", "var", "var", "row", "var row"]
        };
        let parameters: Vec<_> = (0..pick(&mut self.rng, &[0, 0, 1, 2, 3, 6]))
            .map(|_| pick(&mut self.rng, kinds))
            .collect();
        let callee = Callee {
            name: self.name("f"),
            parameters,
            is_function: !self.is_classic && self.rng.bool(),
        };
        outer.callees.push(callee.clone());
        let mut scope = Scope {
            own: vec![self.name("x"), self.name("x")],
            function: callee.is_function.then(|| callee.name.clone()),
            ..outer.clone()
        };
        let mut header = Vec::new();
        for kind in callee.parameters {
            let (name, is_row) = (self.name("n"), kind.ends_with("row"));
            header.push(format!(
                "{} {name}: {}",
                kind.trim_end_matches("row"),
                if is_row { "row" } else { "integer" }
            ));
            if is_row { &mut scope.rows } else { &mut scope.integers }.extend([name.clone(), name]);
        }
        let mut variables = scope.own.join(", ") + ";";
        scope.integers.extend([scope.own.clone(), scope.own.clone()].concat());
        scope.own_pointer = (!self.is_classic && self.rng.u32(..4) == 0).then(|| self.name("r"));
        let mut setup = String::new();
        if let Some(pointer) = &scope.own_pointer {
            variables += &format!("{pointer}: ^integer; {pointer}row: row;");
            setup = format!("{pointer} := @{};", scope.own[0]);
            scope.pointers.push(pointer.clone());
            scope.rows.push(format!("{pointer}row"));
        }
        let nested = if depth > 0 { self.procedures(&mut scope, depth - 1) } else { String::new() };
        let keyword = if callee.is_function { "function" } else { "procedure" };
        let depth = self.rng.u32(..3);
        let body = self.statements(&scope, depth);
        format!(
            "{keyword} {}({}); var {variables}\n{nested} if fuel > 0 then begin fuel := fuel - 1; {setup} {body} end;\n",
            callee.name,
            header.join("; ")
        )
    }

    fn statements(&mut self, scope: &Scope, depth: u32) -> String {
        (0..self.rng.u32(1..=depth + 2))
            .map(|_| self.statement(scope, depth))
            .collect::<Vec<_>>()
            .join(";\n")
    }

    fn statement(&mut self, scope: &Scope, depth: u32) -> String {
        match self.rng.u32(..if depth == 0 { 10 } else { 18 }) {
            0..=3 => format!("{} := {}", self.place(scope, 2), self.expression(scope, 3)),
            4 => format!("!{}", self.expression(scope, 2)),
            5 | 6 if !scope.callees.is_empty() => self.call(scope, false).unwrap_or_default(),
            7 if !self.is_classic => self.unusual_statement(scope),
            5..=9 => {
                let (variable, test) =
                    (pick(&mut self.rng, &scope.integers), self.condition(scope, 0));
                let otherwise = if self.rng.bool() {
                    format!("else {variable} := {}", self.expression(scope, 1))
                } else {
                    String::new()
                };
                format!(
                    "begin if {test} then {variable} := {} {otherwise} end",
                    self.expression(scope, 1)
                )
            }
            _ => self.compound(scope, depth - 1),
        }
    }

    fn compound(&mut self, scope: &Scope, depth: u32) -> String {
        let counter = if scope.own.is_empty() {
            pick(&mut self.rng, &["a", "b", "c", "d"]).to_owned()
        } else {
            pick(&mut self.rng, &scope.own)
        };
        let mut body = self.statements(scope, depth);
        if let (Some(row), false) = (scope.rows.last(), self.is_classic)
            && self.rng.u32(..4) == 0
        {
            body = format!(
                "if ({counter} > 0) and ({counter} < {}) then {row}[{counter}] := {counter} / 3; {body}",
                pick(&mut self.rng, &[8, 9, 9, 9, 10])
            );
        }
        if !self.is_classic && self.rng.u32(..4) == 0 {
            return self.kernel(scope, &counter);
        }
        // The body may assign to the counter, so only the fuel makes sure of an end.
        let brake = format!("fuel := fuel - 1; if fuel < -40 then {counter} := 9");
        match self.rng.u32(..7) {
            0 | 1 => format!(
                "if {} then begin {body} end else begin {} end",
                self.condition(scope, 2),
                self.statement(scope, depth)
            ),
            2 => format!(
                "for {counter} := {} to 8 do begin {body}; {brake} end",
                self.rng.i32(-1..4)
            ),
            3 => format!(
                "for {counter} := 8 downto 1 do begin {body}; fuel := fuel - 1; if fuel < -40 then {counter} := 0 end"
            ),
            4 => format!(
                "begin {counter} := 0; while ({counter} < 7) and {} do begin {body}; {counter} := {counter} + 1; {brake} end end",
                self.condition(scope, 1)
            ),
            5 => format!(
                "repeat {body}; fuel := fuel - 1 until (fuel < 0) or {}",
                self.condition(scope, 1)
            ),
            _ => {
                let (far, selector) =
                    (pick(&mut self.rng, &[4, 5, 700]), self.expression(scope, 1));
                format!(
                    "case {selector} of -1, 0: begin {body} end; 1..2: !1; {far}: !2; else {} end",
                    self.statement(scope, 0)
                )
            }
        }
    }

    /// A tight loop over arrays, whose checks the JIT hoists. Now and then it runs out of bounds.
    fn kernel(&mut self, scope: &Scope, counter: &str) -> String {
        let (to, from) = (pick(&mut self.rng, &scope.rows), pick(&mut self.rng, &scope.rows));
        let (shift, excess) = (self.rng.i32(-1..=1), i32::from(self.rng.u32(..12) == 0));
        let body = format!(
            "{to}[{counter}] := {from}[{counter} + {shift}] + grid[line][{counter}] + list.value"
        );
        let setup = format!(
            "line := {} mod 2; last := {} mod 3 + 5 + {excess};",
            self.operand(scope, 0),
            self.operand(scope, 0)
        );
        let first = 2 - excess;
        let kernel = match self.rng.u32(..4) {
            0 => format!("for {counter} := {first} to last do {body}"),
            1 => format!("last := 9 - last; for {counter} := 7 + {excess} downto last do {body}"),
            _ => {
                let (relation, stride) =
                    (pick(&mut self.rng, &["<", "<="]), pick(&mut self.rng, &["1", "stride"]));
                format!("stride := line + 2; {counter} := {first};
                    while {counter} {relation} last do begin {body}; {counter} := {counter} + {stride} end")
            }
        };
        format!("begin {setup} {kernel} end")
    }

    fn unusual_statement(&mut self, scope: &Scope) -> String {
        match (self.rng.u32(..9), &scope.function, &scope.own_pointer) {
            (0, Some(_), _) => format!("begin if {} then return {} end", self.condition(scope, 0), self.expression(scope, 2)),
            (1 | 2, Some(function), _) => format!("{function} := {}", self.expression(scope, 2)),
            (3 | 4, _, Some(pointer)) => format!("{pointer} := @{}", pick(&mut self.rng, &scope.own)),
            (5, ..) => format!("{} := {}", pick(&mut self.rng, &scope.rows), pick(&mut self.rng, &scope.rows)),
            (6, ..) => "begin new(fresh); if fresh # nil then begin fresh.next := list; list := fresh end end".into(),
            (7, ..) => "begin if list.next # nil then begin fresh := list; list := list.next; dispose(fresh) end end".into(),
            (0, ..) if self.rng.u32(..8) == 0 => "a := list.next.value".into(),
            (8, ..) => format!("begin ?{}; writeln(a, '|', b, c) end", self.place(scope, 1)),
            _ => format!("p := @{}", pick(&mut self.rng, &["a", "b", "v[3]", "box.value", "grid[2][8]"])),
        }
    }

    fn call(&mut self, scope: &Scope, needs_value: bool) -> Option<String> {
        let callee =
            self.rng.choice(&scope.callees).filter(|callee| callee.is_function || !needs_value)?;
        let argument = |kind: &&str| match *kind {
            "" => self.expression(scope, 1),
            "var" => self.place(scope, 1),
            _ => pick(&mut self.rng, &scope.rows),
        };
        Some(format!(
            "{}({})",
            callee.name,
            callee.parameters.iter().map(argument).collect::<Vec<_>>().join(", ")
        ))
    }

    fn place(&mut self, scope: &Scope, depth: u32) -> String {
        match self.rng.u32(..10) {
            0 if !scope.pointers.is_empty() => pick(&mut self.rng, &scope.pointers) + "^",
            1 | 2 if !scope.rows.is_empty() => {
                format!("{}[{}]", pick(&mut self.rng, &scope.rows), self.index(scope, depth))
            }
            3 if !self.is_classic && depth > 0 => {
                format!("grid[{} mod 2][{}]", self.operand(scope, 0), self.index(scope, depth))
            }
            _ => pick(&mut self.rng, &scope.integers),
        }
    }

    fn index(&mut self, scope: &Scope, depth: u32) -> String {
        match self.rng.u32(..200) {
            _ if self.is_classic || depth == 0 => self.rng.u32(1..=8).to_string(),
            0 => self.expression(scope, depth - 1),
            _ => format!("{} mod 4 + {}", self.operand(scope, depth - 1), self.rng.u32(4..=5)),
        }
    }

    fn condition(&mut self, scope: &Scope, depth: u32) -> String {
        match self.rng.u32(..if depth == 0 { 5 } else { 8 }) {
            0 => format!("(odd {})", self.expression(scope, 1)),
            1..=4 => format!(
                "({} {} {})",
                self.expression(scope, 1),
                pick(&mut self.rng, &["=", "#", "<", "<=", ">", ">="]),
                self.expression(scope, 0)
            ),
            5 => format!("(not {})", self.condition(scope, depth - 1)),
            _ => format!(
                "({} {} {})",
                self.condition(scope, depth - 1),
                pick(&mut self.rng, &["and", "or", "&", "|"]),
                self.condition(scope, depth - 1)
            ),
        }
    }

    fn operand(&mut self, scope: &Scope, depth: u32) -> String {
        format!("({})", self.expression(scope, depth))
    }

    fn expression(&mut self, scope: &Scope, depth: u32) -> String {
        match self.rng.u32(..if depth == 0 { 6 } else { 15 }) {
            0 | 1 if self.rng.u32(..30) == 0 => {
                pick(&mut self.rng, &[self.largest, -self.largest - 1, self.largest / 2])
                    .to_string()
            }
            0 | 1 => self.rng.i32(-2..12).to_string(),
            2..=5 => self.place(scope, depth),
            6 => self
                .call(scope, true)
                .unwrap_or_else(|| format!("-{}", self.operand(scope, depth - 1))),
            7..=11 => format!(
                "{} {} {}",
                self.operand(scope, depth - 1),
                pick(&mut self.rng, &["+", "+", "-", "*"]),
                self.operand(scope, depth - 1)
            ),
            _ => {
                let divisor = match self.rng.u32(..100) {
                    0 => self.operand(scope, 0),
                    1..=30 => format!("({} * 2 + 1)", self.operand(scope, 0)),
                    _ => pick(&mut self.rng, &["2", "3", "8", "10", "(-1)", "(-4)"]).to_owned(),
                };
                format!(
                    "{} {} {divisor}",
                    self.operand(scope, depth - 1),
                    if self.is_classic || self.rng.bool() { "/" } else { "mod" }
                )
            }
        }
    }
}
