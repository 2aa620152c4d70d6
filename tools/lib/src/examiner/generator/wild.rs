//! What only a wild program has: types, pointers, the heap, and loops whose bodies assign to their
//! counters.

use super::Generator;
use super::scope::Scope;
use super::statements::block;

const DECLARATIONS: &str = "\
    type row = array[1..8] of integer; link = ^node;
    node = record value: integer; cells: row; next: link end;
    var a, b, c, d, fuel, round, line, last, stride; v, w: row;
    grid: array[-1..2] of row; box: node; list, fresh: link; p, q: ^integer;
";

fn strings(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}

impl Generator<'_> {
    pub(super) fn wild_program(&mut self) -> String {
        let integers = strings(&["a", "b", "c", "d"]);
        let mut scope = Scope { own: integers.clone(), integers, ..Scope::default() };
        let mut setup = "";
        if self.has_everything() {
            scope.rows = strings(&["v", "w", "box.cells", "grid[1]"]);
            scope.pointers = strings(&["p", "q"]);
            scope.integers.extend(strings(&["box.value", "list.value"]));
            setup = "p := @a; new(q); new(list);";
        } else if self.rng.bool() {
            scope.rows = strings(&["v", "w"]);
        }
        let procedures = self.procedures(&mut scope, 2);
        let (iterations, body) = (self.pick(&[1, 3, 40, 400]), self.statements(&scope, 3));
        let body = block(&format!("fuel := 25;\n{body}"));
        format!(
            "{DECLARATIONS}{procedures}begin\n{setup}\nfor round := 1 to {iterations} do{body};\n!a; !b; !c; !d\nend."
        )
    }

    /// A procedure's variables, and the statements that give its pointer a value.
    pub(super) fn wild_declarations(&mut self, scope: &mut Scope) -> (String, String) {
        scope.own = vec![self.name("x"), self.name("x")];
        scope.integers.extend([scope.own.clone(), scope.own.clone()].concat());
        let variables = format!("var {};\n", scope.own.join(", "));
        if !(self.has_everything() && self.one_in(4)) {
            return (variables, String::new());
        }
        let pointer = self.name("r");
        scope.pointers.push(pointer.clone());
        scope.rows.push(format!("{pointer}row"));
        scope.own_pointer = Some(pointer.clone());
        let setup = format!("{pointer} := @{};\n", scope.own[0]);
        (format!("{variables}{pointer}: ^integer; {pointer}row: row;\n"), setup)
    }

    pub(super) fn wild_compound(&mut self, scope: &Scope, depth: u32) -> String {
        let (counter, mut body) = (self.pick(&scope.own), self.statements(scope, depth));
        if let Some(row) = scope.rows.last()
            && self.has_everything()
            && self.one_in(4)
        {
            let limit = self.pick(&[8, 9, 9, 9, 10]);
            body = format!(
                "if ({counter} > 0) and ({counter} < {limit}) then {row}[{counter}] := {counter} / 3;\n{body}"
            );
        }
        if self.has_everything() && self.one_in(3) {
            return self.kernel(scope, &counter);
        }
        // The body may assign to the counter, so only the fuel makes sure of an end.
        let braked = |body: &str, last| {
            block(&format!("{body};\nfuel := fuel - 1; if fuel < -40 then {counter} := {last}"))
        };
        match self.rng.u32(..5) {
            0 => format!("for {counter} := {} to 8 do{}", self.rng.i32(-1..4), braked(&body, 9)),
            1 => format!("for {counter} := 8 downto 1 do{}", braked(&body, 0)),
            2 => {
                let body = braked(&format!("{body};\n{counter} := {counter} + 1"), 9);
                let condition = self.condition(scope, 1);
                format!("{counter} := 0;\nwhile ({counter} < 7) and ({condition}) do{body}")
            }
            3 => format!(
                "repeat\n{body};\nfuel := fuel - 1\nuntil (fuel < 0) or ({})",
                self.condition(scope, 1)
            ),
            _ => {
                let (far, selector) = (self.pick(&[4, 5, 700]), self.expression(scope, 1));
                let (first, otherwise) = (block(&body), self.statement(scope, 0));
                format!(
                    "case {selector} of -1, 0:{first};\n1..2: !1; {far}: !2; else {otherwise} end"
                )
            }
        }
    }

    /// A tight loop over arrays, whose checks the JIT hoists. Now and then it runs out of bounds.
    fn kernel(&mut self, scope: &Scope, counter: &str) -> String {
        let (to, from) = (self.pick(&scope.rows), self.pick(&scope.rows));
        let (shift, excess) = (self.rng.i32(-1..=1), i32::from(self.rng.u32(..12) == 0));
        let body = format!(
            "{to}[{counter}] := {from}[{counter} + {shift}] + grid[line][{counter}] + list.value"
        );
        let setup = format!(
            "line := {} mod 2; last := {} mod 3 + 5 + {excess};",
            self.expression(scope, 0).as_factor(),
            self.expression(scope, 0).as_factor()
        );
        let first = 2 - excess;
        let kernel = match self.rng.u32(..4) {
            0 => format!("for {counter} := {first} to last do {body}"),
            1 => format!("last := 9 - last; for {counter} := 7 + {excess} downto last do {body}"),
            _ => {
                let (relation, stride) = (self.pick(&["<", "<="]), self.pick(&["1", "stride"]));
                format!("stride := line + 2; {counter} := {first};
                    while {counter} {relation} last do begin {body}; {counter} := {counter} + {stride} end")
            }
        };
        format!("begin {setup} {kernel} end")
    }

    pub(super) fn unusual_statement(&mut self, scope: &Scope) -> String {
        match (self.rng.u32(..9), &scope.function, &scope.own_pointer) {
            (0, Some(_), _) => format!("begin if {} then return {} end", self.condition(scope, 0), self.expression(scope, 2)),
            (1 | 2, Some(function), _) => format!("{function} := {}", self.expression(scope, 2)),
            (3 | 4, _, Some(pointer)) => format!("{pointer} := @{}", self.pick(&scope.own)),
            (5, ..) => format!("{} := {}", self.pick(&scope.rows), self.pick(&scope.rows)),
            (6, ..) => "begin new(fresh); if fresh # nil then begin fresh.next := list; list := fresh end end".into(),
            (7, ..) => "begin if list.next # nil then begin fresh := list; list := list.next; dispose(fresh) end end".into(),
            (0, ..) if self.rng.u32(..8) == 0 => "a := list.next.value".into(),
            (8, ..) => format!("begin ?{}; writeln(a, '|', b, c) end", self.lvalue(scope, 1)),
            _ => format!("p := @{}", self.pick(&["a", "b", "v[3]", "box.value", "grid[2][8]"])),
        }
    }
}
