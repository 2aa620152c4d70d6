//! Seeded programs with characters, booleans and other courses' statements. Each has a twin with
//! none of those, which must print the same. There a `char` and a `boolean` are integers.

use fastrand::Rng;

use super::pick;

/// A piece of the program, and the same piece of its twin.
pub type Twins = [String; 2];

/// Formats a piece for each twin. In each, the named parts stand for that twin's own.
macro_rules! twins {
    ($own:literal, $plain:literal $(, $part:ident)*) => {
        [{ $(let $part = &$part[0];)* format!($own) }, { $(let $part = &$part[1];)* format!($plain) }]
    };
}

pub fn program(seed: u64) -> Twins {
    let mut generator = Generator { rng: Rng::with_seed(seed), loops: 0, is_in_function: true };
    let inner = generator.statements(2);
    generator.is_in_function = false;
    let (body, iterations) = (generator.statements(3), pick(&mut generator.rng, &[1, 3, 60]));
    twins!(
        "var x, y, iteration, i0, i1, i2: int; c: char; b: boolean; grid: array[3, 1..2] of int;
        var packed text size 4, row size 2;
        function f(n: int, k: char): char = var i0, i1, i2; begin result := k + n; {inner} end;
        procedure twice(n); begin return := n; if odd n then return 1 - n; return := 2 * return end;
        for iteration := 1 to {iterations} do begin {body} end; print x, y, ord(c), ord(b), grid[1, 2].",
        "var x, y, iteration, i0, i1, i2, c, b, text[4], row[2]; grid: array[3] of array[1..2] of integer;
        function low(n); low := (n mod 256 + 256) mod 256;
        function magnitude(n); if n < 0 then magnitude := -n else magnitude := n;
        function f(n, k); var i0, i1, i2; begin f := low(k + n); {inner} end;
        function twice(n); if odd n then twice := 1 - n else twice := 2 * n;
        for iteration := 1 to {iterations} do begin {body} end; writeln(x, y, c, b, grid[1][2]).",
        inner,
        body
    )
}

struct Generator {
    rng: Rng,
    /// How many loops are open. Each has a counter of its own.
    loops: usize,
    is_in_function: bool,
}

impl Generator {
    fn statements(&mut self, depth: u32) -> Twins {
        let list: Vec<Twins> = (0..self.rng.usize(1..5)).map(|_| self.statement(depth)).collect();
        [0, 1].map(|twin| {
            let own: Vec<&str> = list.iter().map(|each| each[twin].as_str()).collect();
            format!("begin {} end", own.join(";\n"))
        })
    }

    fn statement(&mut self, depth: u32) -> Twins {
        if depth > 0 && self.rng.u32(..3) == 0 {
            return self.structure(depth - 1);
        }
        let (place, value, test) = (self.place(), self.value(2), self.condition(2));
        let (sign, index) = (pick(&mut self.rng, &["+", "-", "*"]), self.rng.u32(..4));
        match self.rng.u32(..13) {
            0 | 1 => twins!(
                "{place} {sign}= {value}",
                "{place} := {place} {sign} ({value})",
                place,
                value
            ),
            2 => twins!("{place}++", "{place} := {place} + 1", place),
            3 => twins!("dec({place}, {value})", "{place} := {place} - ({value})", place, value),
            4 => twins!("c := {value}", "c := low({value})", value),
            5 => twins!("--text[{index}]", "text[{index}] := low(text[{index}] - 1)"),
            6 => twins!("c += {value}", "c := low(c + ({value}))", value),
            7 | 8 => twins!("b := {test}", "if {test} then b := 1 else b := 0", test),
            9 => twins!("writeln({test})", "if {test} then !'true' else !'false'", test),
            10 => twins!("begin writeInt {value}; writeChar 10 end", "!{value}", value),
            11 => twins!(
                "writeln(chr('x' + ord({test})), b:6)",
                "begin if {test} then write('y') else write('x'); if b = 1 then !'  true' else !' false' end",
                test
            ),
            _ => twins!("skip", "begin end"),
        }
    }

    fn structure(&mut self, depth: u32) -> Twins {
        let (i, kind) = (format!("i{}", self.loops), self.rng.u32(..6));
        self.loops += 1;
        let (first, second) = (self.statements(depth), self.statements(depth));
        self.loops -= 1;
        let (test, other) = (self.condition(2), self.condition(1));
        let (last, step) = (self.rng.i32(-1..9), self.rng.i32(1..4));
        match kind {
            0 => twins!(
                "if {test} then {first} elif {other} then {second} else skip",
                "if {test} then {first} else if {other} then {second} else",
                test,
                other,
                first,
                second
            ),
            1 => twins!(
                "for {i} := 0 to {last} by {step} do begin if {test} then continue; !{i}; {first} end",
                "begin {i} := 0; while {i} <= {last} do
                begin if not {test} then begin !{i}; {first} end; {i} := {i} + {step} end end",
                test,
                first
            ),
            2 => twins!(
                "for {i} := {last} downto 0 step {step} do begin {first}; if {test} then break end",
                "begin {i} := {last}; while {i} >= 0 do
                begin {first}; if {test} then {i} := -1 else {i} := {i} - {step} end end",
                test,
                first
            ),
            3 => twins!(
                "begin {i} := 0; do begin {first}; inc({i}) end while {i} < {last} && {test} end",
                "begin {i} := 0; repeat {first}; {i} := {i} + 1 until not ({i} < {last} and {test}) end",
                test,
                first
            ),
            _ => twins!(
                "case c of 'a'..'z', '\\0': {first}; otherwise {second} end",
                "case c of 97..122, 0: {first}; else {second} end",
                first,
                second
            ),
        }
    }

    fn place(&mut self) -> Twins {
        let (row, column) = (self.rng.u32(..3), self.rng.u32(1..3));
        match self.rng.u32(..4) {
            0 => twins!("grid[{row}, {column}]", "grid[{row}][{column}]"),
            _ => [0, 1].map(|_| ["x", "y", "row[1]"][row as usize].to_owned()),
        }
    }

    fn value(&mut self, depth: u32) -> Twins {
        let number = self.rng.i32(0..400);
        if depth == 0 {
            return match self.rng.u32(..8) {
                0 => twins!("(c + 0)", "c"),
                1 => twins!("ord(text[1])", "text[1]"),
                2 => twins!("ord(b)", "b"),
                3 => twins!("('a' - {number})", "(97 - {number})"),
                4 => twins!("{number}", "{number}"),
                _ => self.place(),
            };
        }
        let (a, b) = (self.value(depth - 1), self.value(depth - 1));
        let sign = pick(&mut self.rng, &["+", "-", "*"]);
        match self.rng.u32(..7) {
            0 => twins!("abs({a})", "magnitude({a})", a),
            1 => twins!("ord(chr({a}))", "low({a})", a),
            2 if !self.is_in_function => twins!("ord(f({a}, {b}))", "f({a}, low({b}))", a, b),
            3 if !self.is_in_function => twins!("call twice({a})", "twice({a})", a),
            _ => twins!("({a} {sign} {b})", "({a} {sign} {b})", a, b),
        }
    }

    fn condition(&mut self, depth: u32) -> Twins {
        if depth == 0 {
            let (a, b) = (self.value(1), self.value(0));
            return match self.rng.u32(..8) {
                0 | 1 => twins!("b", "(b = 1)"),
                2 => twins!("true", "(0 = 0)"),
                3 => twins!("odd({a})", "(odd {a})", a).map(|odd| format!("({odd})")),
                4 => twins!("(c >= 'a')", "(c >= 97)"),
                _ => twins!("({a} < {b})", "({a} < {b})", a, b),
            };
        }
        let (a, b) = (self.condition(depth - 1), self.condition(depth - 1));
        match self.rng.u32(..7) {
            0 => twins!("({a} && {b})", "({a} and {b})", a, b),
            1 => twins!("({a} || {b})", "({a} or {b})", a, b),
            2 => twins!("({a} | {b})", "({a} | {b})", a, b),
            3 => twins!("(!{a})", "(not {a})", a),
            4 => twins!("({a} # false)", "{a}", a),
            _ => a,
        }
    }
}
