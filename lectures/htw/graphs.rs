//! The grammar, as seven syntax graphs.
//!
//! A graph is an array of arcs, and starts at arc 0. If an arc matches, the parser calls its
//! routine and goes on at the arc `next`. If not, the parser tries its `alternative`. So an arc and
//! its alternatives leave the same node of the drawing.

use super::lexer::Kind::{self, Name, Number};
use super::routines::*;
use Matches::*;

pub struct Graph {
    pub name: &'static str,
    pub arcs: &'static [Arc],
}

pub struct Arc {
    pub matches: Matches,
    pub routine: Option<&'static Routine>,
    pub next: usize,
    pub alternative: Option<usize>,
}

pub enum Matches {
    /// Always, and takes no token.
    Nil,
    /// This keyword or sign.
    Symbol(&'static str),
    /// Any name, or any number.
    Class(Kind),
    /// What a whole graph matches. Such an arc is the last alternative, so the parser never goes back.
    Walk(&'static Graph),
    /// The graph ends here.
    End,
}

pub static ALL: [&Graph; 7] =
    [&PROGRAM, &BLOCK, &STATEMENT, &CONDITION, &EXPRESSION, &TERM, &FACTOR];

const fn arc(
    matches: Matches,
    routine: Option<&'static Routine>,
    next: usize,
    alternative: Option<usize>,
) -> Arc {
    Arc { matches, routine, next, alternative }
}

/// program = block "." .
#[rustfmt::skip]
pub static PROGRAM: Graph = Graph { name: "program", arcs: &[
    //           matches              routine      next alternative
    /*  0 */ arc(Walk(&BLOCK),        None,        1,   None),
    /*  1 */ arc(Symbol("."),         Some(&pr1),  2,   None),
    /*  2 */ arc(End,                 None,        0,   None),
]};

/// block = [ "const" name "=" number { "," name "=" number } ";" ] [ "var" name { "," name } ";" ]
///         { "procedure" name ";" block ";" } statement .
#[rustfmt::skip]
pub static BLOCK: Graph = Graph { name: "block", arcs: &[
    //           matches              routine      next alternative
    /*  0 */ arc(Symbol("CONST"),     None,        2,   Some(1)),
    /*  1 */ arc(Nil,                 None,        7,   None),
    /*  2 */ arc(Class(Name),         Some(&bl1),  3,   None),
    /*  3 */ arc(Symbol("="),         None,        4,   None),
    /*  4 */ arc(Class(Number),       Some(&bl2),  5,   None),
    /*  5 */ arc(Symbol(","),         None,        2,   Some(6)),
    /*  6 */ arc(Symbol(";"),         None,        7,   None),
    /*  7 */ arc(Symbol("VAR"),       None,        9,   Some(8)),
    /*  8 */ arc(Nil,                 None,        12,  None),
    /*  9 */ arc(Class(Name),         Some(&bl3),  10,  None),
    /* 10 */ arc(Symbol(","),         None,        9,   Some(11)),
    /* 11 */ arc(Symbol(";"),         None,        12,  None),
    /* 12 */ arc(Symbol("PROCEDURE"), None,        14,  Some(13)),
    /* 13 */ arc(Nil,                 Some(&bl6),  18,  None),
    /* 14 */ arc(Class(Name),         Some(&bl4),  15,  None),
    /* 15 */ arc(Symbol(";"),         None,        16,  None),
    /* 16 */ arc(Walk(&BLOCK),        None,        17,  None),
    /* 17 */ arc(Symbol(";"),         Some(&bl5),  12,  None),
    /* 18 */ arc(Walk(&STATEMENT),    None,        19,  None),
    /* 19 */ arc(End,                 None,        0,   None),
]};

/// statement = [ name ":=" expression | "if" condition "then" statement
///             | "while" condition "do" statement | "begin" statement { ";" statement } "end"
///             | "call" name | "?" name | "!" expression ] .
#[rustfmt::skip]
pub static STATEMENT: Graph = Graph { name: "statement", arcs: &[
    //           matches              routine      next alternative
    /*  0 */ arc(Class(Name),         Some(&st1),  8,   Some(1)),
    /*  1 */ arc(Symbol("IF"),        None,        10,  Some(2)),
    /*  2 */ arc(Symbol("WHILE"),     Some(&st5),  13,  Some(3)),
    /*  3 */ arc(Symbol("BEGIN"),     None,        16,  Some(4)),
    /*  4 */ arc(Symbol("CALL"),      None,        19,  Some(5)),
    /*  5 */ arc(Symbol("?"),         None,        20,  Some(6)),
    /*  6 */ arc(Symbol("!"),         None,        21,  Some(7)),
    /*  7 */ arc(Nil,                 None,        22,  None),
    /*  8 */ arc(Symbol(":="),        None,        9,   None),
    /*  9 */ arc(Walk(&EXPRESSION),   Some(&st2),  22,  None),
    /* 10 */ arc(Walk(&CONDITION),    Some(&st3),  11,  None),
    /* 11 */ arc(Symbol("THEN"),      None,        12,  None),
    /* 12 */ arc(Walk(&STATEMENT),    Some(&st4),  22,  None),
    /* 13 */ arc(Walk(&CONDITION),    Some(&st6),  14,  None),
    /* 14 */ arc(Symbol("DO"),        None,        15,  None),
    /* 15 */ arc(Walk(&STATEMENT),    Some(&st7),  22,  None),
    /* 16 */ arc(Walk(&STATEMENT),    None,        17,  None),
    /* 17 */ arc(Symbol(";"),         None,        16,  Some(18)),
    /* 18 */ arc(Symbol("END"),       None,        22,  None),
    /* 19 */ arc(Class(Name),         Some(&st8),  22,  None),
    /* 20 */ arc(Class(Name),         Some(&st9),  22,  None),
    /* 21 */ arc(Walk(&EXPRESSION),   Some(&st10), 22,  None),
    /* 22 */ arc(End,                 None,        0,   None),
]};

/// condition = "odd" expression | expression ( "=" | "#" | "<" | "<=" | ">" | ">=" ) expression .
#[rustfmt::skip]
pub static CONDITION: Graph = Graph { name: "condition", arcs: &[
    //           matches              routine      next alternative
    /*  0 */ arc(Symbol("ODD"),       None,        2,   Some(1)),
    /*  1 */ arc(Walk(&EXPRESSION),   None,        3,   None),
    /*  2 */ arc(Walk(&EXPRESSION),   Some(&co1),  10,  None),
    /*  3 */ arc(Symbol("="),         Some(&co2),  9,   Some(4)),
    /*  4 */ arc(Symbol("#"),         Some(&co3),  9,   Some(5)),
    /*  5 */ arc(Symbol("<"),         Some(&co4),  9,   Some(6)),
    /*  6 */ arc(Symbol("<="),        Some(&co5),  9,   Some(7)),
    /*  7 */ arc(Symbol(">"),         Some(&co6),  9,   Some(8)),
    /*  8 */ arc(Symbol(">="),        Some(&co7),  9,   None),
    /*  9 */ arc(Walk(&EXPRESSION),   Some(&co8),  10,  None),
    /* 10 */ arc(End,                 None,        0,   None),
]};

/// expression = [ "+" | "-" ] term { ( "+" | "-" ) term } .
#[rustfmt::skip]
pub static EXPRESSION: Graph = Graph { name: "expression", arcs: &[
    //           matches              routine      next alternative
    /*  0 */ arc(Symbol("-"),         None,        3,   Some(1)),
    /*  1 */ arc(Symbol("+"),         None,        4,   Some(2)),
    /*  2 */ arc(Nil,                 None,        4,   None),
    /*  3 */ arc(Walk(&TERM),         Some(&ex1),  5,   None),
    /*  4 */ arc(Walk(&TERM),         None,        5,   None),
    /*  5 */ arc(Symbol("+"),         None,        8,   Some(6)),
    /*  6 */ arc(Symbol("-"),         None,        9,   Some(7)),
    /*  7 */ arc(End,                 None,        0,   None),
    /*  8 */ arc(Walk(&TERM),         Some(&ex2),  5,   None),
    /*  9 */ arc(Walk(&TERM),         Some(&ex3),  5,   None),
]};

/// term = factor { ( "*" | "/" ) factor } .
#[rustfmt::skip]
pub static TERM: Graph = Graph { name: "term", arcs: &[
    //           matches              routine      next alternative
    /*  0 */ arc(Walk(&FACTOR),       None,        1,   None),
    /*  1 */ arc(Symbol("*"),         None,        4,   Some(2)),
    /*  2 */ arc(Symbol("/"),         None,        5,   Some(3)),
    /*  3 */ arc(End,                 None,        0,   None),
    /*  4 */ arc(Walk(&FACTOR),       Some(&te1),  1,   None),
    /*  5 */ arc(Walk(&FACTOR),       Some(&te2),  1,   None),
]};

/// factor = number | name | "(" expression ")" .
#[rustfmt::skip]
pub static FACTOR: Graph = Graph { name: "factor", arcs: &[
    //           matches              routine      next alternative
    /*  0 */ arc(Class(Number),       Some(&fa1),  5,   Some(1)),
    /*  1 */ arc(Class(Name),         Some(&fa2),  5,   Some(2)),
    /*  2 */ arc(Symbol("("),         None,        3,   None),
    /*  3 */ arc(Walk(&EXPRESSION),   None,        4,   None),
    /*  4 */ arc(Symbol(")"),         None,        5,   None),
    /*  5 */ arc(End,                 None,        0,   None),
]};

impl Matches {
    /// What a drawing writes on the arc.
    pub fn label(&self) -> &'static str {
        match self {
            Nil => "nil",
            Symbol(symbol) => symbol,
            Class(Number) => "number",
            Class(_) => "name",
            Walk(graph) => graph.name,
            End => "end",
        }
    }
}
