//! Seeded PL/0 programs that tempt an optimiser to do too much. They have loops that run once or
//! never, values that turn out constant late, wild indexes and zero divisors behind tests, and
//! addresses that are taken inside loops.
//!
//! `k` is often far outside each array. `n` always equals `k`, so `zero` is 0, but only a pass that
//! knows ranges finds that out.

use fastrand::Rng;

use super::pick;

const SMALL: [&str; 8] = ["0", "1", "2", "5", "9", "i", "j", "zero"];
const NEVER: [&str; 4] = ["k mod 2 > 5", "k mod 7 < -9", "ord(odd k) = 2", "k # k"];
const WILD: [&str; 3] = ["maxint - r", "r - maxint", "maxint / 37 + r"];
const TAME: [&str; 5] = ["r + 9", "r + 9", "r mod 9", "r mod 3", "-r"];
/// A loop's first and last value. Most of these loops turn out to run once, or never.
const BOUNDS: [(&str, &str); 8] = [
    ("0", "zero"),
    ("0", "zero"),
    ("0", "zero"),
    ("zero", "0"),
    ("1", "zero"),
    ("0", "zero - 1"),
    ("0", "zero + 1"),
    ("1", "5"),
];

pub fn program(seed: u64) -> String {
    let mut generator = Generator { rng: Rng::with_seed(seed), counters: 0 };
    let inner = generator.statements(0);
    let body = match generator.rng.u32(..3) {
        0 => generator.statements(3),
        1 => format!("{}; {}", generator.disguise(), generator.hazard(3)),
        _ => generator.long_loop(),
    };
    let disguise = generator.disguise();
    let last = generator.pick(&["", "", "inner(9)"]);
    let calls = generator.pick(&["2", "9", "40"]);
    let [wild, tame] = [generator.pick(&WILD), generator.pick(&TAME)];
    let counters: String = (0..generator.counters).map(|number| format!(", c{number}")).collect();
    format!(
        "var a[10], s, r; b: array[1..9] of integer; kept: array[2] of ^integer;
procedure work(k);
  var x, y, z, n, zero, i, j{counters}; p, q: ^integer;
  procedure inner(depth);
  begin {inner}; if (depth > 0) and (depth < 12) then inner(depth - 1) end;
begin
  p := @y; q := @y; kept[0] := nil; kept[1] := @y;
  {disguise};
  {body};
  {last};
  s := s * 3 + x + y + z
end;
begin
  for r := 1 to 9 do begin a[r] := r * r - 20; b[r] := 7 - r end;
  for r := 1 to {calls} do begin work({wild}); work({tame}) end;
  !s; !a[0] + a[1] + a[9]
end."
    )
}

struct Generator {
    rng: Rng,
    /// How many loops have a counter of their own.
    counters: usize,
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        pick(&mut self.rng, choices)
    }

    fn disguise(&mut self) -> String {
        let never = self.pick(&NEVER);
        format!("n := k; if {never} then n := 0; zero := n - k")
    }

    /// A loop that runs long enough to be compiled halfway. Its last statements prepare the next
    /// iteration.
    fn long_loop(&mut self) -> String {
        let counter = format!("c{}", self.counters);
        self.counters += 1;
        let last = self.pick(&["2", "9", "70"]);
        let [first, second] = match self.rng.u32(..3) {
            0 => [self.statements(1), self.statements(1)],
            1 => [self.disguise(), self.hazard(2)],
            _ => {
                let (pointer, variable) = (self.pick(&["p", "q"]), self.pick(&["x", "z"]));
                let (other, between) = (self.pick(&["nil", "@y"]), self.statement(1));
                [
                    format!(
                        "{variable} := k; {pointer}^ := 7; s := s + {variable}; {pointer} := {other}"
                    ),
                    format!("{between}; {pointer} := @{variable}"),
                ]
            }
        };
        let step = format!("{counter} := {counter} + 1");
        match self.rng.u32(..3) {
            0 => format!("while {counter} < {last} do begin {first}; {second}; {step} end"),
            _ => format!(
                "while true do begin {first}; if {counter} >= {last} then break; {step}; {second} end"
            ),
        }
    }

    fn statements(&mut self, depth: u32) -> String {
        let count = self.rng.usize(1..4);
        (0..count).map(|_| self.statement(depth)).collect::<Vec<_>>().join(";\n  ")
    }

    /// Depth 0 is for `inner`, which has no loops and makes no calls.
    fn statement(&mut self, depth: u32) -> String {
        let (variable, pointer) = (self.pick(&["x", "y", "z"]), self.pick(&["p", "q", "kept[1]"]));
        match self.rng.u32(..if depth == 0 { 6 } else { 11 }) {
            0 => format!("{variable} := {}", self.value()),
            1 => format!("{pointer} := @{variable}"),
            2 => format!("if {pointer} # nil then {pointer}^ := {}", self.value()),
            3 => {
                let (pointer, never) = (self.pick(&[pointer, "kept[r mod 2]"]), self.pick(&NEVER));
                format!(
                    "{pointer} := @{variable}; if {never} then {pointer} := nil;
                    s := s + ord({pointer} # nil)"
                )
            }
            4 => format!("if {} then {variable} := {variable} + 1", self.rare_test()),
            5 => format!("if {pointer} # nil then s := s + {pointer}^ - {variable}"),
            6 => format!("inner({})", self.pick(&["0", "9", "k"])),
            7 => format!("if {} then begin {} end", self.rare_test(), self.statements(depth - 1)),
            _ => self.hazard(depth),
        }
    }

    /// Something that would fail, behind tests that mostly keep it from running.
    fn hazard(&mut self, depth: u32) -> String {
        let counter = if depth % 2 == 1 { "j" } else { "i" };
        let divisor = self.pick(&["zero", "zero", "zero - 1", "zero + 2", "k", counter]);
        let division =
            format!("{} {} ({divisor})", self.pick(&["k", "k", "s"]), self.pick(&["/", "mod"]));
        let (outer_tests, statement) = match self.rng.u32(..8) {
            0..3 => {
                let element = format!("a[k + {}]", self.pick(&[counter, counter, "zero", "0"]));
                let statement = match self.rng.u32(..4) {
                    0 => format!("{element} := {element} + 1"),
                    1 => format!("if {element} > z then z := {element}"),
                    _ => format!("s := s + {element}"),
                };
                (
                    self.pick(&["if k >= 0 then if k < 5 then", "if (k > 0) & (k < 5) then"]),
                    statement,
                )
            }
            3 => ("", format!("if {divisor} # 0 then s := s + {division}")),
            4 => ("if k >= 0 then", format!("if {divisor} > 0 then z := z + {division}")),
            5 | 6 => {
                let test = self.rare_test();
                ("if k >= 0 then", format!("if {test} then s := b[{divisor}] + {division}"))
            }
            _ => ("if q # nil then", "z := z + q^".to_owned()),
        };
        let (first, last) = pick(&mut self.rng, &BOUNDS);
        let repeated = match self.rng.u32(..7) {
            0 => statement,
            1 => format!(
                "begin {counter} := {first}; while {counter} <= {last} do begin {statement}; {counter} := {counter} + 1 end end"
            ),
            2 => format!("for {counter} := {last} downto {first} do {statement}"),
            _ => format!("for {counter} := {first} to {last} do {statement}"),
        };
        format!("{outer_tests} {repeated}")
    }

    fn rare_test(&mut self) -> String {
        format!("{} = {}", self.pick(&["k", "k", "x"]), self.pick(&SMALL))
    }

    fn value(&mut self) -> String {
        let operator = self.pick(&["+", "-", "*"]);
        format!("{} {operator} {}", self.pick(&["x", "y", "z", "k"]), self.pick(&SMALL))
    }
}
