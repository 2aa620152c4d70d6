//! Seeded MiniJava programs for the JIT's passes: loops over arrays and through pointers, small
//! records, and predicates. Now and then a loop runs out of its array, or divides by 0, halfway.

use fastrand::Rng;

use super::pick;

const DECLARATIONS: &str = "
struct pair { int x, y; };
struct wide { struct pair low; int rest[14]; };
struct list { int length; int items[70]; };
int a[70], b[70], grid[4][70], s, t, least, most;
struct pair pairs[70], here; struct wide wides[3]; struct list box;
int *heap = malloc(140); int *nothing;
int smaller(int x, int y) { return x < y ? x : y; }
int is_small(int x) { return x > -9 && x < 9; }
int dot(struct pair p, struct pair q) { return p.x * q.x + p.y * q.y; }
void turn(struct pair *p, int by) { int x = p->x; p->x = p->y + by; p->y = -x; }
void swap(int *x, int *y) { int kept = *x; *x = *y; *y = kept; }
int tally(int n) { t += n; return n < 1 ? 0 : tally(n / 8) + 1; }
";

/// Each has elements from 0 to 69 and, but for the pointers, checks that.
const ARRAYS: [&str; 7] = ["a", "b", "grid[row]", "list->items", "own", "p", "q"];
const CHECKED_ARRAYS: usize = 5;

pub fn program(seed: u64) -> String {
    let mut generator = Generator(Rng::with_seed(seed));
    let count = generator.0.usize(1..4);
    let kernels: String = (0..count).map(|_| generator.kernel()).collect();
    let calls: String = (0..3).map(|_| generator.call()).collect();
    let iterations = pick(&mut generator.0, &[1, 2, 2, 40]);
    format!(
        "{DECLARATIONS}
void work(int *p, int *q, struct list *list, int first, int last, int row, int stride) {{
int own[70], u = row, v = last; struct pair mine;
{kernels}
s += own[last % 9] + mine.x - mine.y + u + v;
}}
for (int i = 0; i < 70; i++) {{ a[i] = i * i % 23 - 9; b[i] = 1000 * (i % 7) - i; heap[i] = i - 30; pairs[i].x = i; }}
for (int iteration = 0; iteration < {iterations}; iteration++) {{
{calls}
}}
for (int i = 0; i < 70; i++) t = t * 3 + a[i] + b[i] + grid[1][i] + box.items[i] + heap[i] + pairs[i].y;
write(s, t, least, most, here.x, wides[1].low.y);"
    )
}

struct Generator(Rng);

impl Generator {
    fn one_in(&mut self, count: u32) -> bool {
        self.0.u32(..count) == 0
    }

    /// The pointers often overlap each other, or an array that the loops name.
    fn call(&mut self) -> String {
        let mut pointer = || match self.0.u32(..60) {
            0 => "nothing".to_owned(),
            1..20 => format!("heap + {}", self.0.u32(..9)),
            _ => pick(&mut self.0, &["a", "b", "grid[1]", "box.items"]).to_owned(),
        };
        let (p, q) = (pointer(), pointer());
        let (first, last) = (self.0.i32(6..10), pick(&mut self.0, &[5, 9, 12, 29, 40, 57, 62, 63]));
        let row = if self.one_in(50) { 4 } else { self.0.i32(0..4) };
        format!(
            "box.length = {last}; work({p}, {q}, &box, {first}, {last}, {row}, {});\n",
            self.0.i32(1..4)
        )
    }

    fn kernel(&mut self) -> String {
        // Only a checked array may be overrun: the rest would be stray pointers.
        let overruns = self.one_in(12);
        let arrays = &ARRAYS[..if overruns { CHECKED_ARRAYS } else { ARRAYS.len() }];
        let last = if overruns {
            "last + 20"
        } else {
            pick(&mut self.0, &["last", "last", "list->length", "61"])
        };
        let count = pick(&mut self.0, &[1, 1, 1, 2, 3]);
        let body: String = (0..count).map(|_| self.statement(arrays)).collect();
        match self.0.u32(..13) {
            0 => format!("for (int i = {last}; i >= first; i--) {{ {body} }}\n"),
            1 => format!("for (int i = {last}; i > 6; i -= stride) {{ {body} }}\n"),
            2 => format!(
                "for (int i = first; i < {last}; i += {}) {{ {body} }}\n",
                pick(&mut self.0, &["2", "3", "stride"])
            ),
            3 => format!("if (first <= last) for (int i = first; i != last; i++) {{ {body} }}\n"),
            4 => format!(
                "{{ int i = first; while (b[i] != 77 && i < {last}) {{ {body} i++; }} v += i; }}\n"
            ),
            5 => format!("{{ int i = first; do {{ {body} }} while (i++ < {last}); }}\n"),
            6 if !overruns => {
                let (test, value) = (pick(&mut self.0, &["<", "!="]), self.value(arrays, 1));
                format!(
                    "{{ int i = 6; for (int *at = p + 5; at {test} p + last; at++) {{ *at += {value}; i++; }} }}\n"
                )
            }
            7 => format!(
                "for (int j = 0; j < 2; j++) for (int i = first + j; i <= {last}; i++) {{ {body} }}\n"
            ),
            8 => format!("for (int i = first; ; i++) {{ {body} if (i >= {last}) break; }}\n"),
            _ => format!("for (int i = first; i < {last}; i++) {{ {body} }}\n"),
        }
    }

    fn statement(&mut self, arrays: &[&str]) -> String {
        let (element, value) = (self.element(arrays), self.value(arrays, 2));
        let (sum, test) = (pick(&mut self.0, &["s", "u"]), self.test(arrays));
        match self.0.u32(..24) {
            0 | 1 => format!("{sum} {}= {value};", pick(&mut self.0, &["+", "-"])),
            2 => format!("if ({test}) {sum} += {value};"),
            3 => format!("if ({element} < least) least = {element};"),
            4 => format!("most = most > {element} ? most : {element}; v = smaller(v, {value});"),
            5 => format!("if ({value} > {element}) {element} = {value};"),
            6 => format!(
                "if ({test}) {element} = {value}; else {element} = {};",
                self.value(arrays, 1)
            ),
            7 => format!("if (is_small({element}) || {test}) t++;"),
            8 => format!("swap(&{element}, &{});", self.element(arrays)),
            9 => pick(
                &mut self.0,
                &[
                    "pairs[i] = pairs[i - 1];",
                    "mine = pairs[i]; turn(&mine, i); pairs[i - 2] = mine;",
                    "turn(&here, u); s += dot(here, pairs[i]);",
                ],
            )
            .to_owned(),
            10 => format!(
                "{{ struct wide copy; copy.low.y = {value}; copy.rest[i % 14] = i; wides[i % 3] = copy; wides[1] = wides[row % 3]; }}"
            ),
            11 => format!(
                "if ({test}) {};",
                pick(
                    &mut self.0,
                    &[
                        "u += tally(i)",
                        "write(i)",
                        "if (i > 30) u = 9 / (i - 44)",
                        "{ u += v; v = u; }"
                    ]
                )
            ),
            12 => format!("if (i > 20) {element} = a[i - 21];"),
            13 | 14 => format!("{element} += {value};"),
            _ => format!("{element} = {value};"),
        }
    }

    fn element(&mut self, arrays: &[&str]) -> String {
        let index = match self.0.u32(..14) {
            0 => "row".to_owned(),
            1 => "69 - i".to_owned(),
            2 => pick(&mut self.0, &["i / 2", "i + row", "3", "last"]).to_owned(),
            3..7 => format!("i + {}", self.0.i32(-5..6)),
            _ => "i".to_owned(),
        };
        format!("{}[{index}]", pick(&mut self.0, arrays))
    }

    fn test(&mut self, arrays: &[&str]) -> String {
        let relation = pick(&mut self.0, &["<", "<=", ">", ">=", "==", "!="]);
        match self.0.u32(..4) {
            0 => format!("{} % 2 {relation} 0", self.element(arrays)),
            _ => format!("{} {relation} {}", self.element(arrays), self.value(arrays, 0)),
        }
    }

    fn value(&mut self, arrays: &[&str], depth: u32) -> String {
        if depth == 0 || self.one_in(3) {
            return match self.0.u32(..12) {
                0..6 => self.element(arrays),
                6..10 => {
                    pick(&mut self.0, &["i", "i", "row", "last", "u", "list->length"]).to_owned()
                }
                _ => pick(&mut self.0, &["0", "1", "3", "-7", "1000", "32767"]).to_owned(),
            };
        }
        let (a, b) = (self.value(arrays, depth - 1), self.value(arrays, depth - 1));
        match self.0.u32(..9) {
            0 | 1 => format!(
                "({a} {} {})",
                pick(&mut self.0, &["/", "%"]),
                pick(&mut self.0, &[2, 3, 7, 8, 10, 10007, -3])
            ),
            2 => format!("({} ? {a} : {b})", self.test(arrays)),
            3 => format!("({a} < {b})"),
            _ => format!("({a} {} {b})", pick(&mut self.0, &["+", "+", "-", "*"])),
        }
    }
}
