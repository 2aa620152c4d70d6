//! The schemes for the whole program, for functions, and for calls and returns.

use pl0_compiler::tree::{Expression, ProcedureId, Shape, Tree, VariableId};

use super::Schemes;
use crate::cma::clearing::{can_complete, read_before_assigned};
use crate::cma::instructions::Op::*;
use crate::shared::code::{Code, Translated};
use crate::shared::control::Control;
use crate::shared::wording::joined;

/// The offset from FP of the first parameter's last cell, which later takes the result.
const RESULT: i32 = -3;

/// enter q; alloc (k + 1); the main program's statements; halt; the functions
pub(crate) fn program(tree: &Tree) -> Translated {
    let mut code = Code::default();
    let entries = tree.procedures.iter().map(|_| code.new_label()).collect();
    let mut schemes = Schemes { tree, code, rho: vec![0; tree.variables.len()], entries };
    let first_free = 1 + schemes.lay_out(0);
    schemes.code.begin("code (program) ∅", Default::default());
    schemes.body(0, first_free);
    for function in 1..tree.procedures.len() {
        schemes.function(function);
    }
    schemes.code.end();
    let environment = (0..tree.procedures.len()).map(|each| schemes.environment(each)).collect();
    Translated { code: schemes.code, addresses: schemes.rho, first_free, environment }
}

impl Schemes<'_> {
    /// Enters a procedure's parameters and variables in ρ, and returns the cells of its variables.
    fn lay_out(&mut self, id: ProcedureId) -> i32 {
        let procedure = &self.tree.procedures[id];
        let mut lowest = RESULT + 1;
        for &parameter in &procedure.parameters {
            lowest = lowest.saturating_sub(self.cells_of(parameter));
            self.rho[parameter] = lowest;
        }
        let mut cells = 0;
        for &variable in &procedure.variables {
            self.rho[variable] = 1 + cells;
            cells += self.cells_of(variable);
        }
        cells
    }

    /// _f: enter q; alloc k; the body; return
    fn function(&mut self, id: ProcedureId) {
        let function = &self.tree.procedures[id];
        // In PL/0, two procedures in different scopes may have the same name.
        let is_nested = function.parent != 0;
        let name = if is_nested {
            format!("_{id}{}", function.name)
        } else {
            format!("_{}", function.name)
        };
        self.code.labels[self.entries[id].0].name = Some(name);
        self.code.procedure = id;
        self.code.begin("code (function …) ρ", function.span);
        self.code.place(self.entries[id]);
        let cells = self.lay_out(id);
        self.body(id, cells);
        self.code.end();
    }

    /// `enter` needs the stack's greatest height, so its operand is patched in at the end.
    fn body(&mut self, id: ProcedureId, cells: i32) {
        let procedure = &self.tree.procedures[id];
        let enter = self.code.here();
        self.code.height = 0;
        self.code.greatest_height = 0;
        self.code.emit(Enter, &[0]);
        self.code.emit(Alloc, &[cells]);
        self.code.raise(cells);
        // Our variables start at 0. The globals' cells have never been used, so they hold that.
        if id != 0 {
            read_before_assigned(procedure).into_iter().for_each(|local| self.clear(local));
        }
        self.statements(&procedure.body);
        if can_complete(&procedure.body) {
            self.return_statement(None);
        } else {
            self.emit(if id == 0 { Halt } else { Return });
        }
        self.code.instructions[enter].numbers = vec![self.code.greatest_height];
    }

    /// code (return e;)   =   code_R e; storer -3; return
    pub(super) fn return_statement(&mut self, value: Option<&Expression>) {
        match value {
            _ if self.code.procedure == 0 => return self.emit(Halt),
            Some(value) => self.code_r(value),
            None if self.tree.procedures[self.code.procedure].has_result => {
                self.code.emit(Loadc, &[0])
            }
            None => return self.emit(Return),
        }
        self.code.emit(Storer, &[RESULT]);
        self.emit(Return);
        self.code.raise(1);
        self.code.raise(-2);
    }

    /// code_R f(e1, …, en)   =   code_R en; …; code_R e1; mark; loadc _f; call; slide (m − 1)
    pub(super) fn call(&mut self, function: ProcedureId, arguments: &[Expression]) {
        let (tree, before) = (self.tree, self.code.height);
        for (argument, &parameter) in
            arguments.iter().zip(&tree.procedures[function].parameters).rev()
        {
            self.copy_of(argument, &tree.types[tree.variables[parameter].type_index]);
        }
        if arguments.is_empty() {
            self.code.emit(Alloc, &[1]);
            self.code.raise(1);
        }
        let m = self.code.height - before;
        self.emit(Mark);
        self.code.emit_to(Loadc, &[], self.entries[function]);
        self.emit(Call);
        self.slide(m - 1);
    }

    /// The main program's ρ also has the offsets of all components, as in the lecture.
    fn environment(&self, id: ProcedureId) -> String {
        let (tree, procedure) = (self.tree, &self.tree.procedures[id]);
        let variables = procedure.parameters.iter().chain(&procedure.variables);
        let named = variables
            .map(|&x| (&tree.variables[x].name, self.rho[x]))
            .filter(|(name, _)| !name.is_empty());
        if id != 0 {
            let locals = named.map(|(name, offset)| format!("{name} ↦ (L, {offset})"));
            return format!("ρ_{} = ρ ⊕ {{{}}}", procedure.name, joined(locals, ", "));
        }
        let fields = tree.types.iter().flat_map(|each| match &each.shape {
            Shape::Record(fields) => &fields[..],
            _ => &[],
        });
        let all = named.chain(fields.map(|field| (&field.name, field.offset)));
        format!(
            "ρ = {{{}}}",
            joined(all.map(|(name, address)| format!("{name} ↦ {address}")), ", ")
        )
    }

    fn cells_of(&self, variable: VariableId) -> i32 {
        self.tree.types[self.tree.variables[variable].type_index].cells
    }
}
