//! A VM as a student writes it, with a switch for each mistake. Like the course's, it ends with
//! status 1.

use std::time::Duration;

use pl0_tools::examiner::{Ending, Reply, Subject};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bug {
    Nothing,
    SubtractsBackwards,
    DividesDownwards,
    OddByRemainder,
    OpcodesOutOfOrder,
    UnsignedJumps,
    ShortConstants,
    ProceduresByPosition,
    OneFrameEach,
    OuterIsTheCaller,
    DropsTheSignOfInput,
    ShallowCalls,
    JumpLeavesItsCondition,
}

use Bug::*;

impl Subject for Bug {
    fn run(&self, file: &[u8], input: &str, _: Option<Duration>) -> Reply {
        let mut reply = Reply::default();
        reply.ending = execute(*self, file, input, &mut reply.output)
            .unwrap_or(Ending::Crash("SIGSEGV".into()));
        reply
    }
}

/// None if it touches what is not there.
fn execute(bug: Bug, file: &[u8], input: &str, output: &mut String) -> Option<Ending> {
    let short = |at: usize| Some(i16::from_le_bytes(*file.get(at..)?.first_chunk()?) as isize);
    let (mut entries, mut constants) = (vec![0; file[0].into()], 4);
    for position in 1..=entries.len() {
        let number = if bug == ProceduresByPosition {
            position % entries.len()
        } else {
            short(constants + 3)? as usize
        };
        entries[number] = constants;
        constants += short(constants + 1)? as usize;
    }
    let (mut memory, mut stack, mut input) =
        (vec![0; 1024], Vec::<i32>::new(), input.split_whitespace());
    // Of each call: its procedure, its frame, where it ends, and where it returns to.
    let (mut calls, mut pc) = (vec![(0, 0, 0, 0)], entries[0]);
    for _ in 0..200_000 {
        let (opcode, [first, second]) =
            (*file.get(pc)?, [1, 3].map(|at| short(pc + at).unwrap_or(0)));
        pc += [3, 3, 5, 3, 3, 5, 3]
            .get(usize::from(opcode))
            .unwrap_or(if matches!(opcode, 0x16 | 0x18 | 0x19) { &3 } else { &1 });
        let distance = if bug == UnsignedJumps { first & 0xFFFF } else { first };
        match opcode {
            0..=5 => {
                let call = match opcode % 3 {
                    0 => calls.last(),
                    1 => calls.first(),
                    _ if bug == OuterIsTheCaller => calls.iter().nth_back(1),
                    _ => calls.iter().rfind(|call| call.0 == second),
                };
                let address = call?.1 + first as usize / 4;
                stack.push(if opcode < 3 { *memory.get(address)? } else { address as i32 });
            }
            6 => {
                let value =
                    i32::from_le_bytes(*file.get(constants + 4 * first as usize..)?.first_chunk()?);
                stack.push(if bug == ShortConstants { (value as i16).into() } else { value });
            }
            7 | 9 => {
                let value = if opcode == 7 { stack.pop()? } else { input.next()?.parse().ok()? };
                *memory.get_mut(stack.pop()? as usize)? =
                    if opcode == 9 && bug == DropsTheSignOfInput { value.abs() } else { value };
            }
            8 => *output += &format!("{}\n", stack.pop()?),
            0x0A => *stack.last_mut()? *= -1,
            0x0B => {
                *stack.last_mut()? = (if bug == OddByRemainder {
                    stack.last()? % 2 == 1
                } else {
                    stack.last()? % 2 != 0
                })
                .into()
            }
            0x0C..=0x15 => {
                let right = stack.pop()?;
                *stack.last_mut()? = operate(bug, opcode, *stack.last()?, right)?;
            }
            0x16 if bug == ShallowCalls && calls.len() > 32 => return None,
            0x16 => {
                let top = calls.last()?.2;
                let earlier = calls.iter().find(|call| call.0 == first && bug == OneFrameEach);
                calls.push((first, earlier.map_or(top, |call| call.1), top, pc));
                pc = *entries.get(first as usize)?;
            }
            0x17 if calls.len() == 1 => return Some(Ending::Status(1)),
            0x17 => pc = calls.pop()?.3,
            0x18 => pc = pc.checked_add_signed(distance)?,
            0x19 => {
                let holds = if bug == JumpLeavesItsCondition {
                    if stack.len() < 10 { *stack.last()? } else { return None }
                } else {
                    stack.pop()?
                };
                pc = pc.checked_add_signed(if holds == 0 { distance } else { 0 })?;
            }
            0x1A => {
                calls.last_mut()?.2 += short(pc + 4)? as usize / 4;
                pc += 6;
            }
            _ => return None,
        }
    }
    Some(Ending::TimeOut)
}

fn operate(bug: Bug, opcode: u8, a: i32, b: i32) -> Option<i32> {
    Some(match (opcode, bug) {
        (0x0C, _) => a.wrapping_add(b),
        (0x0D, SubtractsBackwards) => b.wrapping_sub(a),
        (0x0D, _) => a.wrapping_sub(b),
        (0x0E, _) => a.wrapping_mul(b),
        (0x0F, DividesDownwards) => (f64::from(a) / f64::from(b)).floor() as i32,
        (0x0F, _) => a.checked_div(b)?,
        (_, OpcodesOutOfOrder) => {
            [a == b, a != b, a < b, a <= b, a > b, a >= b][usize::from(opcode - 0x10)].into()
        }
        _ => [a == b, a != b, a < b, a > b, a <= b, a >= b][usize::from(opcode - 0x10)].into(),
    })
}
