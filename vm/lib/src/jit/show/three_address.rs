//! Three-address code as text.

use pl0_format::Opcode;

use super::names::Names;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, BlockId, Body, Exit, Guard, Op, Operand, Optimised, Test};

pub(super) fn text(names: &Names<'_>, body: &Body) -> String {
    let (mut text, mut line) = (String::new(), 0);
    for (id, block) in body.blocks.iter().enumerate() {
        text += &format!("B{id}:{}\n", if block.is_cold { " ; seldom" } else { "" });
        for op in &block.ops {
            text.extend(names.new_line(op.site.pc, &mut line));
            let to = op.to.map(|to| format!("{} := ", names.operand(to)));
            text += &format!("    {}{}\n", to.unwrap_or_default(), action(names, op));
        }
        text.extend(names.new_line(block.exit_pc, &mut line));
        text += &format!("    {}\n", exit(names, &block.exit));
    }
    text
}

fn list(names: &Names<'_>, operands: &[Operand]) -> String {
    operands.iter().map(|&operand| names.operand(operand)).collect::<Vec<_>>().join(", ")
}

fn test(names: &Names<'_>, test: Test) -> String {
    let sign = match test.relation {
        Relation::Equal => "=",
        Relation::NotEqual => "#",
        Relation::Less => "<",
        Relation::LessEqual => "<=",
        Relation::Greater => ">",
        Relation::GreaterEqual => ">=",
    };
    format!("{} {sign} {}", names.operand(test.a), names.operand(test.b))
}

fn operation(names: &Names<'_>, a: Operand, operator: Operator, b: Operand) -> String {
    let sign = match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Remainder => "mod",
        Operator::And => "&",
    };
    format!("{} {sign} {}", names.operand(a), names.operand(b))
}

fn action(names: &Names<'_>, op: &Op) -> String {
    let (name, address) = (|operand| names.operand(operand), |place| names.address(place));
    match op.action {
        Action::Move(from) => name(from),
        Action::Arithmetic { operator, a, b, traps } => {
            operation(names, a, operator, b) + if traps { ", or stop on overflow" } else { "" }
        }
        Action::Compare(compared) => test(names, compared),
        Action::AddressOf(place) => address(place),
        Action::Load(place) => format!("[{}]", address(place)),
        Action::Store(place, value) => format!("[{}] := {}", address(place), name(value)),
        Action::Copy { to, from, bytes } => {
            format!("copy {bytes} bytes to {} from {}", address(to), address(from))
        }
        Action::Clear(place, bytes) => format!("clear {bytes} bytes at {}", address(place)),
        Action::CheckIndex { index, low, high } => {
            format!("check {} in {low}..{high}", name(index))
        }
        Action::CheckPointer(pointer) => format!("check {} is not nil", name(pointer)),
        Action::Call { callee, ref arguments, .. } => format!(
            "call {}({})",
            names.program.file.procedure_name(callee),
            list(names, arguments)
        ),
        Action::Service(operands) => {
            let opcode = names.program.file.instructions()[op.site.pc as usize].opcode();
            // The address of `GetVal` belongs to the store that follows.
            let count = if opcode == Opcode::GetVal { 0 } else { opcode.pops() };
            format!("{opcode:?}({})", list(names, &operands[..count]))
        }
        Action::Optimised(ref action) => optimised(names, action, op.site.call),
    }
}

fn optimised(names: &Names<'_>, action: &Optimised, call: u32) -> String {
    let (name, address) = (|operand| names.operand(operand), |place| names.address(place));
    let procedure = || names.program.file.procedure_name(names.procedures[call as usize]);
    match *action {
        Optimised::Phi(ref inputs) => {
            let inputs: Vec<_> =
                inputs.iter().map(|&(from, input)| format!("B{from}: {}", name(input))).collect();
            format!("phi({})", inputs.join(", "))
        }
        Optimised::Select(chooser, [first, second]) => {
            format!("{} ? {} : {}", test(names, chooser), name(first), name(second))
        }
        Optimised::Unsigned { operator, a, b } => {
            operation(names, a, operator, b) + ", without signs"
        }
        Optimised::AtMost(a, b) => format!("{} <= {}, without signs", name(a), name(b)),
        Optimised::CheckAddress(place, bytes) => {
            format!("check {bytes} bytes at {}", address(place))
        }
        Optimised::Require(start, bytes) => format!("require {bytes} bytes at {}", name(start)),
        Optimised::TestsPassed => "the tests have passed".to_owned(),
        Optimised::SafeLoad(place, Guard::Path) => format!("[{}]", address(place)),
        Optimised::SafeLoad(place, Guard::LoopTests(passed)) => {
            format!("[{}], safe after {}", address(place), name(passed))
        }
        Optimised::SafeStore(place, value) => format!("[{}] := {}", address(place), name(value)),
        Optimised::Origin(place) => format!("{}, in 64 bits", address(place)),
        Optimised::Argument(later) => format!(
            "argument {}",
            names.program.procedures[names.procedures[0]].argument_words - later
        ),
        Optimised::Enter => format!("clear the frame of {}", procedure()),
        Optimised::CheckRoom => format!("check room for the frame of {}", procedure()),
        Optimised::Poll { .. } => "stop if interrupted".to_owned(),
        Optimised::LoadLanes(place) => format!("lanes [{}]", address(place)),
        Optimised::StoreLanes(place, value) => {
            format!("lanes [{}] := {}", address(place), name(value))
        }
        Optimised::Lanes(first, step) => format!("lanes from {} by {step}", name(first)),
        Optimised::Lane(vector, lane) => format!("lane {lane} of {}", name(vector)),
    }
}

fn exit(names: &Names<'_>, exit: &Exit) -> String {
    let labels = |targets: &[BlockId]| {
        targets.iter().map(|target| format!("B{target}")).collect::<Vec<_>>().join(", ")
    };
    match *exit {
        Exit::Jump(target) => format!("goto B{target}"),
        Exit::Branch(condition, [then, otherwise]) => {
            format!("if {} goto B{then} else B{otherwise}", test(names, condition))
        }
        Exit::Switch { value, low, ref targets } => {
            let (arms, otherwise) = targets.split_at(targets.len() - 1);
            format!(
                "case {} from {low} goto {} else {}",
                names.operand(value),
                labels(arms),
                labels(otherwise)
            )
        }
        Exit::Return(_) if names.procedures[0] == 0 => "end".to_owned(),
        Exit::Return(value) => format!("return {}", names.operand(value)),
        Exit::End(_) | Exit::Leave(_) => "end".to_owned(),
    }
}
