//! Random programs, each from a seed. All of them end.
//!
//! A *tame* program is for other people's compilers. It keeps to the chosen extensions, assigns each
//! variable before it reads it, and has no number beyond 16 bits. A *wild* one is for this project's
//! engines. It uses everything, aliases above all, and may overflow or fail, but its meaning is never
//! unspecified.

mod expressions;
mod procedures;
mod scope;
mod statements;
mod wild;

use fastrand::Rng;
use pl0_format::WordSize;

use super::extension::Extension;
use super::layout::indented;
use scope::Scope;

/// What a random program may do.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Recipe<'r> {
    /// Only what any right compiler for these extensions gets right.
    Tame(&'r [Extension]),
    /// Anything that `--classic` accepts, with words of this size.
    Classic(WordSize),
    /// Anything, with words of this size.
    Wild(WordSize),
}

/// A PL/0 program. Another release may give another one for the same seed.
pub fn random_program(seed: u64, recipe: Recipe<'_>) -> String {
    let mut generator = Generator { rng: Rng::with_seed(seed), recipe, names: 0 };
    indented(&if generator.is_tame() { generator.tame_program() } else { generator.wild_program() })
}

struct Generator<'r> {
    rng: Rng,
    recipe: Recipe<'r>,
    names: usize,
}

impl Generator<'_> {
    fn is_tame(&self) -> bool {
        matches!(self.recipe, Recipe::Tame(_))
    }

    /// Whether it may use what needs version 1 of the code file.
    fn has_everything(&self) -> bool {
        matches!(self.recipe, Recipe::Wild(_))
    }

    fn has(&self, extension: Extension) -> bool {
        let Recipe::Tame(extensions) = self.recipe else { return true };
        extensions.contains(&extension)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn one_in(&mut self, times: u32) -> bool {
        self.rng.u32(..times) == 0
    }

    /// A name that nothing else has.
    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn tame_program(&mut self) -> String {
        let mut scope = Scope::default();
        let (declarations, setup) = self.tame_declarations(&mut scope, &["fuel"]);
        let depth = self.rng.u32(..3);
        let (procedures, body) = (self.procedures(&mut scope, depth), self.statements(&scope, 2));
        let calls: String =
            (0..depth).filter_map(|_| Some(self.call(&scope, false)? + ";\n")).collect();
        let prints: Vec<String> = scope.own.iter().map(|name| format!("!{name}")).collect();
        let prints = prints.join(";\n");
        format!(
            "{declarations}{procedures}begin\nfuel := 12;\n{setup}{body};\n{calls}{prints}\nend."
        )
    }
}
