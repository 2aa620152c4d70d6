//! The inputs on which both translations run.

use fastrand::Rng;
use pl0_compiler::tree::{Expression, ExpressionKind, Shape};

use crate::shared::wording::joined;
use crate::translation::Translation;

const CASES: u64 = 200;
const NUMBERS_IN_AN_INPUT: usize = 50;
/// A generated input may well make a program run for ever. That must not take long.
const STEPS_FOR_GENERATED_CASES: u64 = 100_000;

#[derive(Default)]
pub(super) struct Case {
    pub(super) input: Vec<u8>,
    /// The addresses of the cells that do not start at 0, and their values.
    pub(super) start: Vec<(i32, i32)>,
    pub(super) max_steps: u64,
}

/// The `given` input, and then generated ones if the program reads.
pub(super) fn of_inputs(given: &[u8], max_steps: u64, scheme: &Translation) -> Vec<Case> {
    let mut cases = vec![Case { input: given.to_vec(), start: Vec::new(), max_steps }];
    if scheme.program.reads_input() {
        let constants = constants_of(scheme);
        cases.extend((0..CASES).map(|seed| {
            let input = joined(numbers(seed, &constants).take(NUMBERS_IN_AN_INPUT), " ") + "\n";
            Case {
                input: input.into(),
                start: Vec::new(),
                max_steps: max_steps.min(STEPS_FOR_GENERATED_CASES),
            }
        }));
    }
    cases
}

/// An exercise is often one statement, whose variables could hold anything. So these cases give
/// the main program's integer variables other first values.
pub(super) fn of_other_starts(scheme: &Translation) -> impl Iterator<Item = Case> {
    let (tree, constants) = (&scheme.tree, constants_of(scheme));
    let is_integer =
        |&&id: &&usize| matches!(tree.types[tree.variables[id].type_index].shape, Shape::Integer);
    let addresses: Vec<i32> = tree.procedures[0]
        .variables
        .iter()
        .filter(is_integer)
        .map(|&id| scheme.addresses[id])
        .collect();
    (0..CASES).map(move |seed| {
        let mut numbers = numbers(seed, &constants);
        let start = addresses.iter().copied().zip(&mut numbers).collect();
        let input = joined(numbers.take(NUMBERS_IN_AN_INPUT), " ") + "\n";
        Case { input: input.into(), start, max_steps: STEPS_FOR_GENERATED_CASES }
    })
}

/// The first seeds give small positive numbers, which are easy to follow by hand. Later ones add
/// what finds a wrong comparison: 0, negative numbers, equal neighbours, and numbers near `constants`.
fn numbers(seed: u64, constants: &[i32]) -> impl Iterator<Item = i32> {
    let (mut rng, mut last) = (Rng::with_seed(seed), 1);
    std::iter::repeat_with(move || {
        last = match if seed < 10 { 0 } else { rng.u8(..if seed < 100 { 6 } else { 8 }) } {
            0 => rng.i32(1..10),
            1 => rng.i32(-3..=3),
            2 => last,
            3 | 4 => {
                rng.choice(constants).map_or(0, |constant| constant.saturating_add(rng.i32(-1..=1)))
            }
            5 => rng.i32(-20..=20),
            6 => rng.i32(0..100),
            _ => rng.i32(-1000..=1000),
        };
        last
    })
}

fn constants_of(scheme: &Translation) -> Vec<i32> {
    fn collect(expression: &Expression, constants: &mut Vec<i32>) {
        match expression.kind {
            ExpressionKind::Number(value) => constants.extend([value, value.wrapping_neg()]),
            _ => expression.parts().into_iter().for_each(|part| collect(part, constants)),
        }
    }
    let mut constants = Vec::new();
    for statement in scheme.tree.procedures.iter().flat_map(|procedure| &procedure.body) {
        statement.each_expression(&mut |expression| collect(expression, &mut constants));
    }
    constants.sort_unstable();
    constants.dedup();
    constants
}
