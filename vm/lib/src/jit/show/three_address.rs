//! Three-address code as text.

use pl0_format::Opcode;

use super::names::Names;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, BlockId, Body, Guard, IrOperand, Op, Optimised, Terminator, Test};

pub(super) fn text(names: &Names<'_>, body: &Body) -> String {
    let (mut text, mut line) = (String::new(), 0);
    for (id, block) in body.blocks.iter().enumerate() {
        text += &format!("B{id}:{}\n", if block.is_cold { " ; seldom" } else { "" });
        for op in &block.ops {
            text.extend(names.new_line(op.site.pc, &mut line));
            let to = op.to.map(|to| format!("{} := ", names.operand(to)));
            text += &format!("    {}{}\n", to.unwrap_or_default(), action(names, op));
        }
        text.extend(names.new_line(block.terminator_pc, &mut line));
        text += &format!("    {}\n", terminator(names, &block.terminator));
    }
    text
}

fn list(names: &Names<'_>, operands: &[IrOperand]) -> String {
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

fn operation(names: &Names<'_>, a: IrOperand, operator: Operator, b: IrOperand) -> String {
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
    let (name, address) = (|operand| names.operand(operand), |lvalue| names.address(lvalue));
    match op.action {
        Action::Move(from) => name(from),
        Action::Arithmetic { operator, a, b, traps } => {
            operation(names, a, operator, b) + if traps { ", or stop on overflow" } else { "" }
        }
        Action::Compare(compared) => test(names, compared),
        Action::AddressOf(lvalue) => address(lvalue),
        Action::Load(lvalue) => format!("[{}]", address(lvalue)),
        Action::Store(lvalue, value) => format!("[{}] := {}", address(lvalue), name(value)),
        Action::Copy { to, from, bytes } => {
            format!("copy {bytes} bytes to {} from {}", address(to), address(from))
        }
        Action::Clear(lvalue, bytes) => format!("clear {bytes} bytes at {}", address(lvalue)),
        Action::CheckIndex { index, low, high } => {
            format!("check {} in {low}..{high}", name(index))
        }
        Action::CheckPointer(pointer) => format!("check {} is not nil", name(pointer)),
        Action::Call { callee, ref arguments, .. } => {
            let callee = names.program.file.procedure_name(callee);
            format!("call {callee}({})", list(names, arguments))
        }
        Action::Service(operands) => {
            let opcode = names.program.opcode_at(op.site.pc as usize);
            // The address of `GetVal` belongs to the store that follows.
            let count = if opcode == Opcode::GetVal { 0 } else { opcode.pops() };
            format!("{opcode:?}({})", list(names, &operands[..count]))
        }
        Action::Optimised(ref action) => optimised(names, action, op.site.call),
    }
}

fn optimised(names: &Names<'_>, action: &Optimised, call: u32) -> String {
    let (name, address) = (|operand| names.operand(operand), |lvalue| names.address(lvalue));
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
        Optimised::CheckAddress(lvalue, bytes) => {
            format!("check {bytes} bytes at {}", address(lvalue))
        }
        Optimised::Require(start, bytes) => format!("require {bytes} bytes at {}", name(start)),
        Optimised::TestsPassed => "the tests have passed".to_owned(),
        Optimised::SafeLoad(lvalue, Guard::Path) => format!("[{}]", address(lvalue)),
        Optimised::SafeLoad(lvalue, Guard::LoopTests(passed)) => {
            format!("[{}], safe after {}", address(lvalue), name(passed))
        }
        Optimised::SafeStore(lvalue, value) => format!("[{}] := {}", address(lvalue), name(value)),
        Optimised::Origin(lvalue) => format!("{}, in 64 bits", address(lvalue)),
        Optimised::Argument(later) => format!(
            "argument {}",
            names.program.procedures[names.procedures[0]].argument_words - later
        ),
        Optimised::Enter => format!("clear the frame of {}", procedure()),
        Optimised::CheckRoom => format!("check room for the frame of {}", procedure()),
        Optimised::CheckInterrupt { .. } => "stop if interrupted".to_owned(),
        Optimised::LoadLanes(lvalue) => format!("lanes [{}]", address(lvalue)),
        Optimised::StoreLanes(lvalue, value) => {
            format!("lanes [{}] := {}", address(lvalue), name(value))
        }
        Optimised::Lanes(first, step) => format!("lanes from {} by {step}", name(first)),
        Optimised::Lane(vector, lane) => format!("lane {lane} of {}", name(vector)),
    }
}

fn terminator(names: &Names<'_>, terminator: &Terminator) -> String {
    let labels = |targets: &[BlockId]| {
        targets.iter().map(|target| format!("B{target}")).collect::<Vec<_>>().join(", ")
    };
    match *terminator {
        Terminator::Jump(target) => format!("goto B{target}"),
        Terminator::Branch(condition, [then, otherwise]) => {
            format!("if {} goto B{then} else B{otherwise}", test(names, condition))
        }
        Terminator::Switch { value, low, ref targets } => {
            let (arms, otherwise) = targets.split_at(targets.len() - 1);
            let value = names.operand(value);
            format!("case {value} from {low} goto {} else {}", labels(arms), labels(otherwise))
        }
        Terminator::Return(_) if names.procedures[0] == 0 => "end".to_owned(),
        Terminator::Return(value) => format!("return {}", names.operand(value)),
        Terminator::End(_) | Terminator::Leave(_) => "end".to_owned(),
    }
}
