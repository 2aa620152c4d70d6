//! The semantic actions, under the lecture's names. A routine runs when the parser follows its arc.

#![allow(non_upper_case_globals, reason = "these are the lecture's names")]

use pl0_compiler::trace::lecture::Change;
use pl0_format::Opcode::{self, *};

use super::compiler::{Compiler, Fallible, HOLE};
use super::names::{Description, Procedure};

pub struct Routine {
    pub name: &'static str,
    /// What it does. The playground shows this.
    pub purpose: &'static str,
    pub(super) run: fn(&mut Compiler<'_, '_>) -> Fallible,
}

/// Makes a `Routine` of each function below, with its comment as the purpose. Read `fn bl1(c)` as
/// `fn bl1(c: &mut Compiler) -> Fallible`.
macro_rules! routines {
    ($(#[doc = $purpose:literal] fn $name:ident($c:ident) $body:block)*) => {$(
        pub static $name: Routine = Routine {
            name: stringify!($name),
            purpose: $purpose.trim_ascii(),
            run: |$c| {
                $body;
                Ok(())
            },
        };
    )*};
}

routines! {
    /// Ends the main program. The constant block follows its code in the file.
    fn pr1(c) { end_procedure(c) }

    /// Enters a constant's name in the current name list.
    fn bl1(c) { c.declare(None)? }

    /// Finds the value in the constant block or adds it, and gives the newest name its description.
    fn bl2(c) {
        let (value, index) = c.constant()?;
        if let Some(name) = c.current.names.front_mut() {
            name.description = Some(Description::Constant { value, index });
        }
        c.reporter.change(c.accepted, || c.current.newest_name());
    }

    /// Enters a variable's name in the current name list, with the next free displacement.
    fn bl3(c) {
        let displacement = c.create_variable()?;
        c.declare(Some(Description::Variable { displacement }))?;
    }

    /// Enters a procedure's name in the current name list, and makes that procedure the current one.
    fn bl4(c) {
        c.procedures += 1;
        let number = c.procedures;
        c.declare(Some(Description::Procedure { number }))?;
        let parent = Some(Box::new(std::mem::take(&mut c.current)));
        c.current = Procedure { number, parent, ..Procedure::default() };
        c.reporter.change(c.accepted, || Change::ScopeOpened { procedure: number });
    }

    /// Ends a procedure: writes its code to the file, and drops its name list.
    fn bl5(c) { end_procedure(c) }

    /// Starts the current procedure's code with `entryProc`.
    fn bl6(c) {
        c.buffer.emit_entry(c.current.number);
        c.reporter.change(c.accepted, || Change::EntryEmitted { procedure: c.current.number });
    }

    // x := e   becomes   the address of x   st1
    //                    e
    //                    StoreVal           st2

    /// Emits the address of the variable that is assigned to.
    fn st1(c) { push_address(c)? }

    /// Emits the instruction that stores the value.
    fn st2(c) { c.emit(StoreVal, [0, 0]) }

    // if b then s   becomes        b
    //                              JmpNot END   st3
    //                              s
    //                         END:              st4

    /// Emits a jump over the statement. Its target is a hole, so its position is noted.
    fn st3(c) { jump_unless(c) }

    /// Patches the jump of `if`, whose target is known now.
    fn st4(c) {
        let jump = c.labels.pop().unwrap_or_default();
        c.patch(jump);
    }

    // while b do s   becomes   TOP:              st5
    //                               b
    //                               JmpNot END   st6
    //                               s
    //                               Jmp TOP      st7
    //                          END:

    /// Notes where the loop's condition starts.
    fn st5(c) { c.labels.push(c.buffer.here()) }

    /// Emits a jump out of the loop. Its target is a hole, so its position is noted.
    fn st6(c) { jump_unless(c) }

    /// Emits the jump back to the condition, and patches the jump out of the loop.
    fn st7(c) {
        let jump = c.labels.pop().unwrap_or_default();
        let top = c.labels.pop().unwrap_or_default();
        c.emit(Jmp, [top as i32, 0]);
        c.patch(jump);
    }

    /// Looks the procedure up, and emits its call.
    fn st8(c) {
        let (Description::Procedure { number }, _) = c.look_up()? else {
            return Err(c.token_error("is not a procedure"));
        };
        c.emit(Call, [number as i32, 0]);
    }

    /// Emits the variable's address, and the instruction that reads a number into it.
    fn st9(c) {
        push_address(c)?;
        c.emit(GetVal, [0, 0]);
    }

    /// Emits the instruction that prints the value.
    fn st10(c) { c.emit(PutVal, [0, 0]) }

    /// Emits the test for an odd number.
    fn co1(c) { c.emit(Odd, [0, 0]) }

    /// Notes the relation `=`, since its instruction comes after the second operand.
    fn co2(c) { c.relation = CmpEqual }

    /// Notes the relation `#`, since its instruction comes after the second operand.
    fn co3(c) { c.relation = CmpNotEqual }

    /// Notes the relation `<`, since its instruction comes after the second operand.
    fn co4(c) { c.relation = CmpLessThan }

    /// Notes the relation `<=`, since its instruction comes after the second operand.
    fn co5(c) { c.relation = CmpLessEqual }

    /// Notes the relation `>`, since its instruction comes after the second operand.
    fn co6(c) { c.relation = CmpGreaterThan }

    /// Notes the relation `>=`, since its instruction comes after the second operand.
    fn co7(c) { c.relation = CmpGreaterEqual }

    /// Emits the comparison that was noted.
    fn co8(c) { c.emit(c.relation, [0, 0]) }

    /// Emits the change of sign.
    fn ex1(c) { c.emit(VzMinus, [0, 0]) }

    /// Emits the addition.
    fn ex2(c) { c.emit(Add, [0, 0]) }

    /// Emits the subtraction.
    fn ex3(c) { c.emit(Sub, [0, 0]) }

    /// Emits the multiplication.
    fn te1(c) { c.emit(Mul, [0, 0]) }

    /// Emits the division.
    fn te2(c) { c.emit(Div, [0, 0]) }

    /// Finds the number in the constant block or adds it, and emits the instruction that pushes it.
    fn fa1(c) {
        let (_, index) = c.constant()?;
        c.emit(PushConst, [index, 0]);
    }

    /// Looks the name up, and emits the instruction that pushes its value.
    fn fa2(c) {
        match c.look_up()? {
            (Description::Constant { index, .. }, _) => {
                c.emit(PushConst, [index, 0]);
            }
            (Description::Variable { displacement }, owner) => {
                access(c, displacement, owner, [PushValVarMain, PushValVarLocal, PushValVarGlobal]);
            }
            _ => return Err(c.token_error("is a procedure, and has no value")),
        }
    }
}

fn end_procedure(c: &mut Compiler<'_, '_>) {
    c.emit(ReturnProc, [0, 0]);
    c.flush();
    c.reporter.change(c.accepted, || c.current.dropped_names());
    // The parent becomes the current procedure again, which frees the name list.
    if let Some(parent) = c.current.parent.take() {
        c.current = *parent;
    }
}

fn jump_unless(c: &mut Compiler<'_, '_>) {
    let jump = c.emit(JmpNot, [HOLE, 0]);
    c.labels.push(jump);
}

fn push_address(c: &mut Compiler<'_, '_>) -> Fallible {
    let (Description::Variable { displacement }, owner) = c.look_up()? else {
        return Err(c.token_error("is not a variable"));
    };
    access(c, displacement, owner, [PushAdrVarMain, PushAdrVarLocal, PushAdrVarGlobal]);
    Ok(())
}

/// The instruction depends on the procedure that declares the variable.
fn access(c: &mut Compiler<'_, '_>, displacement: i32, owner: u32, opcodes: [Opcode; 3]) {
    let [main, local, global] = opcodes;
    match owner {
        0 => c.emit(main, [displacement, 0]),
        _ if owner == c.current.number => c.emit(local, [displacement, 0]),
        _ => c.emit(global, [displacement, owner as i32]),
    };
}
