//! Pairs the instructions of the code made by hand with the scheme's, as `diff` pairs lines.
//! Labels, short forms and the frame of a whole program do not count.

use std::ops::Range;

use similar::{Algorithm, DiffTag, capture_diff_slices};

use crate::cma::instructions::Op as Cma;
use crate::pcode::instructions::Op as PCode;
use crate::program::Program;
use crate::shared::listing::Line;
use crate::shared::machines::Machine;

/// Pairing can take time in the square of the length. Longer code is taken as one difference.
const MOST_PAIRED: usize = 20_000;

/// What an instruction does, whatever its spelling: its mnemonic, and its operands but for a target.
pub(super) type Gist = (&'static str, [i32; 2]);

/// A program's instructions, with each short form spelt out.
#[derive(Default)]
struct Plain {
    gists: Vec<Gist>,
    /// For each gist: the index of its instruction.
    lines: Vec<usize>,
}

/// Some gists of the scheme, and those that stand in their place.
struct Part {
    is_alike: bool,
    scheme: Range<usize>,
    mine: Range<usize>,
}

/// Instructions of the scheme, and those that stand in their place. Either range may be empty.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Difference {
    pub(super) scheme: Range<usize>,
    pub(super) mine: Range<usize>,
    /// Both are the same jump, but lead to different places.
    pub(super) is_target: bool,
}

pub(super) struct Alignment {
    /// In the order of the code.
    pub(super) differences: Vec<Difference>,
    /// The indexes of the instructions that are alike: the scheme's, and the other. Both rise.
    pairs: Vec<(usize, usize)>,
    my_length: usize,
}

impl Alignment {
    pub(super) fn new(scheme: &Program, mine: &Program) -> Self {
        let (right, own) = (Plain::of(scheme), Plain::of(mine));
        let mut alignment =
            Self { differences: Vec::new(), pairs: Vec::new(), my_length: mine.lines.len() };
        for part in join_reordered(parts(&right.gists, &own.gists), &right.gists, &own.gists) {
            if part.is_alike {
                let pairs = part.scheme.zip(part.mine).map(|(i, j)| (right.lines[i], own.lines[j]));
                alignment.pairs.extend(pairs);
            } else {
                let (scheme, mine) = (right.lines_of(part.scheme), own.lines_of(part.mine));
                alignment.differences.push(Difference { scheme, mine, is_target: false });
            }
        }
        for &(i, j) in &alignment.pairs {
            let leads_alike = match (scheme.lines[i].target, mine.lines[j].target) {
                (Some(target), Some(my_target)) => {
                    let place = alignment.mine_for(target..target);
                    // Nothing but the frame may lie between two places that count as one.
                    (place.start..=place.end).contains(&my_target)
                }
                (None, None) => true,
                _ => false,
            };
            if !leads_alike {
                alignment.differences.push(Difference {
                    scheme: i..i + 1,
                    mine: j..j + 1,
                    is_target: true,
                });
            }
        }
        alignment.differences.sort_by_key(|difference| difference.scheme.start);
        alignment
    }

    pub(super) fn is_exact(&self) -> bool {
        self.differences.is_empty()
    }

    /// All that lies between the partners of the instructions before and after `scheme`.
    pub(super) fn mine_for(&self, scheme: Range<usize>) -> Range<usize> {
        let (before, after) = (
            self.pairs.partition_point(|pair| pair.0 < scheme.start),
            self.pairs.partition_point(|pair| pair.0 < scheme.end),
        );
        let start = before.checked_sub(1).map_or(0, |last| self.pairs[last].1 + 1);
        let end = self.pairs.get(after).map_or(self.my_length, |pair| pair.1);
        start.min(end)..end
    }
}

fn parts(scheme: &[Gist], mine: &[Gist]) -> Vec<Part> {
    if scheme.len() + mine.len() > MOST_PAIRED {
        let common = scheme.iter().zip(mine).take_while(|(right, own)| right == own).count();
        let mut parts = vec![Part { is_alike: true, scheme: 0..common, mine: 0..common }];
        if scheme != mine {
            let (scheme, mine) = (common..scheme.len(), common..mine.len());
            parts.push(Part { is_alike: false, scheme, mine });
        }
        return parts;
    }
    let parts = capture_diff_slices(Algorithm::Myers, scheme, mine).into_iter().map(|part| Part {
        is_alike: part.tag() == DiffTag::Equal,
        scheme: part.old_range(),
        mine: part.new_range(),
    });
    let parts = Vec::from_iter(parts);
    // A replaced instruction may look like its neighbour. It is still paired with its own place.
    let paired: usize = parts.iter().filter(|part| part.is_alike).map(|part| part.mine.len()).sum();
    let alike_in_place = Vec::from_iter(scheme.iter().zip(mine).map(|(right, own)| right == own));
    if scheme.len() != mine.len()
        || alike_in_place.iter().filter(|&&is_alike| is_alike).count() < paired
    {
        return parts;
    }
    let mut end = 0;
    let runs = alike_in_place.chunk_by(|one, next| one == next).map(|run| {
        end += run.len();
        Part { is_alike: run[0], scheme: end - run.len()..end, mine: end - run.len()..end }
    });
    runs.collect()
}

/// To `diff`, exchanged operands are an insertion and a deletion. To a reader they are one mistake.
fn join_reordered(mut parts: Vec<Part>, scheme: &[Gist], mine: &[Gist]) -> Vec<Part> {
    const MOST_JOINED: usize = 7;
    let mut first = 0;
    while first < parts.len() {
        let up_to = |last: usize| Part {
            is_alike: false,
            scheme: parts[first].scheme.start..parts[last].scheme.end,
            mine: parts[first].mine.start..parts[last].mine.end,
        };
        let is_reordering = |&last: &usize| {
            let whole = up_to(last);
            !parts[first].is_alike && is_permutation(&scheme[whole.scheme], &mine[whole.mine])
        };
        if let Some(last) = (first..parts.len()).take(MOST_JOINED).find(is_reordering) {
            let whole = up_to(last);
            parts.splice(first..=last, [whole]);
        }
        first += 1;
    }
    parts
}

pub(super) fn is_permutation(left: &[Gist], right: &[Gist]) -> bool {
    let sorted = |gists: &[Gist]| {
        let mut gists = gists.to_vec();
        gists.sort_unstable();
        gists
    };
    left.len() == right.len() && sorted(left) == sorted(right)
}

impl Plain {
    fn of(program: &Program) -> Self {
        let mut plain = Self::default();
        for (index, line) in
            program.lines.iter().enumerate().filter(|&(index, _)| !is_frame(program, index))
        {
            let gists = gists_of(line, program.machine);
            plain.lines.extend(gists.iter().map(|_| index));
            plain.gists.extend(gists);
        }
        plain
    }

    fn lines_of(&self, part: Range<usize>) -> Range<usize> {
        let after_all = self.lines.last().map_or(0, |last| last + 1);
        let start = self.lines.get(part.start).copied().unwrap_or(after_all);
        if part.is_empty() { start..start } else { start..self.lines[part.end - 1] + 1 }
    }
}

pub(super) fn gists_of(line: &Line, machine: Machine) -> Vec<Gist> {
    let (name, [a, b]) = (line.row.name(), line.operands);
    match machine {
        _ if line.target.is_some() => vec![(name, [if name == "cal" { a } else { 0 }, 0])],
        Machine::Cma => match Cma::from(line.row) {
            Cma::Loada => vec![("loadc", [a, 0]), ("load", [b, 0])],
            Cma::Storea => vec![("loadc", [a, 0]), ("store", [b, 0])],
            Cma::Loadr => vec![("loadrc", [a, 0]), ("load", [b, 0])],
            Cma::Storer => vec![("loadrc", [a, 0]), ("store", [b, 0])],
            // The first is only a bound, and the others do nothing.
            Cma::Enter => Vec::new(),
            Cma::Alloc | Cma::Slide | Cma::Pop if a == 0 => Vec::new(),
            _ => vec![(name, [a, b])],
        },
        Machine::PCode if PCode::from(line.row) == PCode::Ret => vec![("opr", [0, 0])],
        _ => vec![(name, [a, b])],
    }
}

/// How many steps at the start make room for the main program's variables. None if none does.
pub(super) fn frame_length(program: &Program) -> Option<u64> {
    let (mut pc, mut length) = (0, None);
    for steps in 1..=3 {
        let Some(line) = program.lines.get(pc) else { break };
        match line.row.name() {
            "ALLOC" | "alloc" | "int" => length = Some(steps),
            "enter" => {}
            "jmp" if pc == 0 => {}
            _ => break,
        }
        pc = line.target.unwrap_or(pc + 1);
    }
    length
}

/// Whether the instruction belongs to the frame of a whole program: the room for the variables at
/// its start, or the stop at its end.
pub(super) fn is_frame(program: &Program, index: usize) -> bool {
    let line = &program.lines[index];
    let has_no_procedures = program.lines[0].target.is_none_or(|target| target == 1);
    let is_start = (index as u64) < frame_length(program).unwrap_or(0) && has_no_procedures;
    let is_stop =
        matches!(gists_of(line, program.machine)[..], [("HALT" | "halt", _) | ("opr", [_, 0])]);
    let is_empty_main = index == 2 && frame_length(program) == Some(2) && line.row.name() == "halt";
    is_start || is_empty_main || (is_stop && index + 1 == program.lines.len())
}
