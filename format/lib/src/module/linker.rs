//! Makes one code file of a program and its modules. It renumbers the procedures, moves the modules'
//! variables into main's frame, and merges the constants. Main first calls each module's statements.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::debug_info::{self, lines_of};
use super::interface::Item;
use super::relocation::{Parts, Relocation, Target};
use super::unit::Module;
use crate::debug::{DebugInfo, Procedure};
use crate::{Code, Opcode, Writer, escape, limits};

/// Where the linker has put a module, or the program's own code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// Its name, which is empty for the program.
    pub module: String,
    /// The numbers of its procedures. The first has a module's statements; 0 has the program's.
    pub procedures: Range<usize>,
    /// The displacements of its variables in main's frame.
    pub variables: Range<usize>,
    /// The indexes of the constants that it has added to the block.
    pub constants: Range<usize>,
    /// Its code, as offsets in a listing.
    pub offsets: Range<usize>,
}

/// Returns the code file, and where everything has gone. Each module must come after those that it
/// imports, and fit their interfaces.
///
/// # Errors
/// If some code is damaged, or the whole is too large.
pub fn link<'m>(
    modules: &'m [Module],
    program: &'m Module,
    wants_debug_info: bool,
) -> Result<(Vec<u8>, Vec<Placement>), String> {
    let parts_of = |module: &'m Module| {
        Parts::of(&module.code, program.word, wants_debug_info).ok_or_else(|| damaged(module))
    };
    let own = parts_of(program)?;
    let main = Procedure { name: "main".to_owned(), ..Procedure::default() };
    let mut linker = Linker {
        writer: Writer::new(program.word),
        procedures: 1,
        variable_bytes: 0,
        lines: own.debug.as_ref().map_or(0, |debug| lines_of(&debug.source)),
        exports: FxHashMap::default(),
        bodies: Vec::new(),
        debug: wants_debug_info.then(|| DebugInfo::with_main(main)),
    };
    let mut placements = Vec::new();
    for module in modules {
        placements.push(linker.add(module, parts_of(module)?)?);
    }
    placements.push(linker.add(program, own)?);
    Ok((linker.writer.finish(linker.debug), placements))
}

struct Linker<'m> {
    writer: Writer,
    /// How many procedures are linked so far.
    procedures: usize,
    variable_bytes: usize,
    lines: u32,
    /// For each module, where its exported variables and procedures have gone.
    exports: FxHashMap<&'m str, Vec<Target>>,
    /// The numbers of the modules' statements.
    bodies: Vec<usize>,
    debug: Option<DebugInfo>,
}

impl<'m> Linker<'m> {
    fn add(&mut self, module: &'m Module, parts: Parts<'_>) -> Result<Placement, String> {
        let main = parts.procedures.iter().find(|piece| piece.number == 0);
        let variable_bytes = main.ok_or_else(|| damaged(module))?.variable_bytes;
        let variables = self.variable_bytes..self.variable_bytes + variable_bytes;
        let most_bytes =
            limits::FRAME_BYTES.min(module.word.max().try_into().unwrap_or(usize::MAX));
        if variables.end > most_bytes {
            return Err(format!(
                "the variables of all modules together take more than the limit of {most_bytes} bytes"
            ));
        }
        let procedure = self.procedures;
        let constant = self.writer.constants().len();
        let offset = self.writer.code().len();
        self.variable_bytes = variables.end;
        self.place(module, parts, variables.start as i32).ok_or_else(|| damaged(module))?;
        if self.writer.code().len() > limits::CODE_BYTES {
            let mebibytes = limits::CODE_BYTES >> 20;
            return Err(format!("the code is larger than the limit of {mebibytes} MiB"));
        }
        Ok(Placement {
            module: module.name.clone(),
            procedures: procedure..self.procedures,
            variables,
            constants: constant..self.writer.constants().len(),
            offsets: offset..self.writer.code().len(),
        })
    }

    fn place(&mut self, module: &'m Module, parts: Parts<'_>, displacement: i32) -> Option<()> {
        let is_program = module.name.is_empty();
        let mut relocation = Relocation {
            constants: parts.constants.iter().map(|&value| self.writer.constant(value)).collect(),
            displacement,
            lines_before: if is_program { 0 } else { self.lines },
            ..Relocation::default()
        };
        let first_own =
            self.number_procedures(module, parts.procedures.len(), &mut relocation.targets)?;
        self.note_exports(module, &relocation)?;

        let mut code = Code::new();
        for piece in parts.procedures.iter().filter(|piece| !(1..first_own).contains(&piece.number))
        {
            let Target::Procedure(number) = relocation.targets[piece.number] else { return None };
            code.clear();
            let variable_bytes = match (piece.number, is_program) {
                (0, true) => self.call_bodies(module, &mut code),
                (0, false) => 0,
                _ => piece.variable_bytes,
            };
            relocation.copy(piece, parts.debug.as_ref(), &mut code)?;
            self.writer.append(number, variable_bytes as u32, &code);
        }
        if let Some(whole) = &mut self.debug {
            let lines = parts.debug.as_ref().map_or(0, |part| lines_of(&part.source));
            self.lines = self.lines.saturating_add(lines);
            let own = std::iter::once(0).chain(first_own..parts.procedures.len());
            debug_info::add(whole, module, parts.debug, &relocation, own);
        }
        Some(())
    }

    /// Fills `targets` for a module's procedures. Returns the index of the first after its imports.
    fn number_procedures(
        &mut self,
        module: &Module,
        count: usize,
        targets: &mut Vec<Target>,
    ) -> Option<usize> {
        if module.name.is_empty() {
            targets.push(Target::Procedure(0));
        } else {
            self.bodies.push(self.procedures);
            targets.push(self.next_procedure());
        }
        for import in &module.imports {
            targets.extend(self.exports.get(import.name.as_str())?);
        }
        let first_own = Some(targets.len()).filter(|&first| first <= count)?;
        targets.resize_with(count, || self.next_procedure());
        Some(first_own)
    }

    fn next_procedure(&mut self) -> Target {
        self.procedures += 1;
        Target::Procedure(self.procedures as u32 - 1)
    }

    fn note_exports(&mut self, module: &'m Module, relocation: &Relocation) -> Option<()> {
        let linked = module.interface.exports.iter().filter(|export| export.item.is_linked());
        let targets = linked.zip(&module.places).map(|(export, &place)| match export.item {
            Item::Variable(_) => {
                relocation.displacement.checked_add_unsigned(place).map(Target::Variable)
            }
            _ => relocation.targets.get(place as usize).copied(),
        });
        self.exports.insert(&module.name, targets.collect::<Option<_>>()?);
        Some(())
    }

    /// Starts main's code with a call of each module. Returns the bytes of main's variables.
    fn call_bodies(&self, program: &Module, code: &mut Code) -> usize {
        if let Some(first) = program.imports.first() {
            code.mark_line(first.line);
        }
        for &body in &self.bodies {
            code.emit(Opcode::Call, [body as i32, 0]);
        }
        self.variable_bytes
    }
}

fn damaged(module: &Module) -> String {
    format!("the code of the module `{}` is damaged", escape(&module.name))
}
