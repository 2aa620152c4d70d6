//! The examiner catches the mistakes that students make, and passes what is right.

mod compiler;
mod machine;

use pl0_compiler::Source;
use pl0_tools::examiner::{Failure, Plan, Report, Role, Subject, examine};
use pl0_vm::{Machine, Program};

use crate::support::compile;
use compiler::Mistake;
use machine::Bug;

fn report_on(role: Role, subject: &dyn Subject) -> Report {
    let mut plan = Plan::default();
    plan.role = role;
    examine(&plan, subject, &|_| {})
}

fn tokens_in(program: &str) -> usize {
    let mut options = pl0_compiler::Options::default();
    options.outline = true;
    pl0_compiler::compile(&Source::new("", program), &options).outline.unwrap().tokens.len()
}

fn assert_is_true(failure: &Failure) {
    let Some(expected) = &failure.expected else { return };
    let (program, mut output) =
        (Program::load(&compile(&failure.program, &Default::default()), None).unwrap(), Vec::new());
    Machine::new(&program, &Default::default(), failure.input.as_bytes(), &mut output)
        .unwrap()
        .run()
        .unwrap();
    assert_eq!(output, expected.as_bytes(), "{}", failure.program);
}

/// Each subject has a part of its first cause, and the most tokens that its first program may have.
fn assert_caught<S: Subject + std::fmt::Debug>(role: Role, cases: &[(S, &str, usize)]) {
    for (subject, cause, most_tokens) in cases {
        let failures = report_on(role, subject).failures;
        let summary: Vec<_> =
            failures.iter().map(|each| (&each.cause, tokens_in(&each.program))).collect();
        println!("{subject:?}: {summary:#?}");
        assert!(
            summary.first().is_some_and(|first| first.0.contains(cause) && first.1 <= *most_tokens),
            "{subject:?}"
        );
        assert!(failures.len() <= 3, "{subject:?} has one cause");
        failures.iter().for_each(assert_is_true);
    }
}

#[test]
fn other_code_that_is_right_passes() {
    for report in
        [report_on(Role::Compiler, &Mistake::Nothing), report_on(Role::Machine, &Bug::Nothing)]
    {
        assert!(
            report.failures.is_empty() && report.counts(None)[0] > 150,
            "{:#?}",
            report.failures
        );
    }
}

#[test]
fn mistakes_in_expressions_and_constants() {
    use Mistake::*;
    assert_caught(
        Role::Compiler,
        &[
            (SumsGroupRight, "`10 - 3 - 2` gives 9: subtraction groups to the right", 7),
            (ProductsGroupRight, "division groups to the right", 7),
            (SignTakesTheSum, "negates the whole sum", 6),
            (LessEqualIsLess, "`<=` is compiled as `<`", 8),
            (OddIsDropped, "`odd` is not emitted", 7),
            (ConstantsInTwoBytes, "cut to 16 bits", 3),
            (BigEndianConstants, "big-endian", 3),
            (InputTakesTheValue, "takes a value for an address", 6),
            // No smaller program has so many numbers.
            (SmallConstantTable, "300 numbers: the compiler crashes", 3 * 257 + 2),
        ],
    );
}

#[test]
fn mistakes_in_names_and_frames() {
    use Mistake::*;
    assert_caught(
        Role::Compiler,
        &[
            (OuterNamesWin, "from the outside in", 30),
            (NamesStay, "hides one of main's", 30),
            (NamesAreCut, "differ only after", 30),
            (KeywordsByPrefix, "names that start with a keyword", 15),
            (ConstantsDoNotHide, "from the outside in", 30),
            (LocalsAreMains, "shares its place", 30),
            (LevelForNumber, "procedure number", 40),
            (NearestFrameOnly, "nearest enclosing procedure only", 45),
            (CountsVariables, "It must count bytes", 25),
            (ReservesNothing, "does entryProc count bytes?", 8),
            (OneFreeDisplacement, "100 variables", 40),
        ],
    );
}

#[test]
fn mistakes_in_jumps_and_checks() {
    use Mistake::*;
    assert_caught(
        Role::Compiler,
        &[
            (JumpFromItsStart, "counted from the end of the jump", 8),
            (OneOpenJump, "inner `if` overwrites", 20),
            (LoopIntoItsBody, "never ends", 25),
            (JumpsInOneByte, "a jump over 300 bytes", 120),
            (DuplicatesPass, "declared twice", 20),
            (ConstantsAreAssigned, "not checked to be a variable", 20),
            (ThenIsOptional, "a missing `then`", 20),
            (HangsWithoutEnd, "without `end`: the compiler hangs", 20),
            (HangsInInnerProcedures, "inside another: the compiler hangs", 15),
            (CrashesOnUndeclared, "not declared: the compiler crashes", 20),
        ],
    );
}

#[test]
fn two_mistakes_are_two_failures() {
    let failures = report_on(Role::Compiler, &Mistake::SumsAndComparisons).failures;
    assert!(
        matches!(&failures[..], [sum, comparison] if sum.cause.contains("groups") && comparison.cause.contains("`<=`")),
        "{failures:#?}"
    );
}

#[test]
fn bugs_in_machines() {
    use Bug::*;
    assert_caught(
        Role::Machine,
        &[
            (SubtractsBackwards, "`OpSub` has its operands swapped", 5),
            (DividesDownwards, "`OpDiv` rounds down", 8),
            (OddByRemainder, "negative number", 8),
            (OpcodesOutOfOrder, "the order is LT, GT, LE, GE", 8),
            (UnsignedJumps, "`jmp` backwards", 25),
            (ShortConstants, "cut to 16 bits", 3),
            (ProceduresByPosition, "not by their numbers", 20),
            (OneFrameEach, "share one frame", 50),
            (OuterIsTheCaller, "uses the caller's frame", 45),
            (DropsTheSignOfInput, "drops the sign", 20),
            (ShallowCalls, "a recursion 60 calls deep", 40),
            (JumpLeavesItsCondition, "the VM crashes", 60),
        ],
    );
}
