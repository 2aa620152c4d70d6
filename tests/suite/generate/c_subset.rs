//! Programs that are both MiniJava and C, and never depend on C's order of evaluation.

use fastrand::Rng;

use super::pick;

/// Declarations, ending in the function `run`, which prints with `write`.
pub fn declarations(seed: u64) -> String {
    let mut generator = Generator { rng: Rng::with_seed(seed), functions: 0 };
    let mut text = String::from(
        "struct pair { int left; int right[2]; struct pair *next; };\nint g, h, a[8], m[2][4], *p; struct pair s, t;\n",
    );
    for number in 0..3 {
        let (body, result) = (generator.block(2), generator.expression(2));
        text += &format!(
            "int f{number}(int x, int *r) {{ int y = *r; {body} *r += y; return {result}; }}\n"
        );
        generator.functions += 1;
    }
    let body = generator.block(3);
    text + &format!(
        "void run() {{ int x = 1, y = 2; p = a + 2; s.next = &t; t.next = &s; {body} write(x); write(y); write(g); write(h); }}\n"
    )
}

struct Generator {
    rng: Rng,
    functions: u32,
}

impl Generator {
    fn block(&mut self, depth: u32) -> String {
        let statements: Vec<String> =
            (0..self.rng.u32(2..5)).map(|_| self.statement(depth)).collect();
        format!("{{ {} }}", statements.join("\n"))
    }

    fn statement(&mut self, depth: u32) -> String {
        match self.rng.u32(..if depth == 0 { 8 } else { 13 }) {
            0..=2 => format!(
                "{} {} {};",
                self.place(2),
                pick(&mut self.rng, &["=", "=", "+=", "-=", "*="]),
                self.expression(3)
            ),
            3 => format!(
                "{}{};",
                self.place(1),
                pick(&mut self.rng, &["++", "--", " /= 3", " %= 7"])
            ),
            4 => format!("write({});", self.expression(3)),
            5 => format!(
                "{{ int z = {}; write(z); }}",
                pick(
                    &mut self.rng,
                    &["x++", "--a[3]", "(g = h = y + 1)", "(*p)--", "(s.next->left += 2)"]
                )
            ),
            6 if self.functions > 0 => format!(
                "{{ int z = f{}({}, &{}); g += z; }}",
                self.rng.u32(..self.functions),
                self.expression(1),
                self.place(0)
            ),
            6 | 7 => pick(
                &mut self.rng,
                &["p = &m[1][1];", "p = a + 5;", "t = s;", "{ int x = y * 2; write(x); }"],
            )
            .into(),
            8 => format!(
                "if ({}) {} else {}",
                self.expression(2),
                self.block(depth - 1),
                self.statement(depth - 1)
            ),
            9 => format!(
                "for (int i = 0; i < 4; i++) {{ if ({}) continue; a[i] += i; {} if ({}) break; }}",
                self.expression(1),
                self.block(depth - 1),
                self.expression(1)
            ),
            10 => format!(
                "{{ int n = 3; do {} while (--n > 0 && {}); }}",
                self.block(depth - 1),
                self.expression(1)
            ),
            11 => format!("{{ int n = 3; while (n--) {} }}", self.block(depth - 1)),
            _ => {
                let labels = [
                    "case -1",
                    "case 0",
                    "default",
                    "case 1",
                    pick(&mut self.rng, &["case 2", "case 900"]),
                ];
                let arms = labels.map(|label| {
                    format!(
                        "{label}: {} {}",
                        self.statement(depth - 1),
                        pick(&mut self.rng, &["break;", ""])
                    )
                });
                format!("switch (({}) % 3) {{ {} }}", self.expression(1), arms.join(" "))
            }
        }
    }

    fn place(&mut self, depth: u32) -> String {
        match self.rng.u32(..if depth == 0 { 4 } else { 6 }) {
            0..=2 => pick(&mut self.rng, &["x", "y", "g", "h"]).into(),
            3 => pick(
                &mut self.rng,
                &[
                    "(*p)",
                    "p[1]",
                    "1[p]",
                    "(*(p - 1))",
                    "s.left",
                    "s.next->right[1]",
                    "t.next->next->left",
                ],
            )
            .into(),
            4 => format!("a[({}) % 4 + 4]", self.expression(depth - 1)),
            _ => format!("m[!({})][({}) % 2 + 2]", self.expression(0), self.expression(depth - 1)),
        }
    }

    fn expression(&mut self, depth: u32) -> String {
        match self.rng.u32(..if depth == 0 { 3 } else { 11 }) {
            0 => self.rng.u32(..20).to_string(),
            1 | 2 => self.place(depth),
            3 => {
                format!("{} {}", pick(&mut self.rng, &["-", "!", "+"]), self.expression(depth - 1))
            }
            4 => format!(
                "({} ? {} : {})",
                self.expression(depth - 1),
                self.expression(depth - 1),
                self.expression(depth - 1)
            ),
            5 => format!(
                "({} {} {})",
                self.expression(depth - 1),
                pick(&mut self.rng, &["/", "%"]),
                self.rng.u32(1..9)
            ),
            _ => {
                // Without parentheses, so that precedence is compared too.
                let operator = pick(
                    &mut self.rng,
                    &["+", "-", "*", "+", "-", "*", "<", "<=", ">", ">=", "==", "!=", "&&", "||"],
                );
                format!("{} {operator} {}", self.expression(depth - 1), self.expression(depth - 1))
            }
        }
    }
}
