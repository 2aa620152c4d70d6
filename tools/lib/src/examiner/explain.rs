//! Puts a failure into a teacher's words.

use pl0_format::{CodeFile, Opcode, Problem, escape};

use super::judge::{Symptom, Verdict, most_steps, numbers_in};
use super::pcode;
use super::plan::{Plan, Role};
use super::reference;
use super::report::Failure;
use super::test::{Stage, Test};
use crate::wording::excerpt;

/// The well-known mistake that gives exactly this wrong result, if the test has one.
pub(super) fn known_mistake(plan: &Plan, test: &Test, verdict: &Verdict) -> Option<String> {
    // The others speak of a compiler.
    if plan.role == Role::Machine && test.stage != Stage::Opcodes {
        return None;
    }
    let result = match verdict.symptom {
        Symptom::Accepted => "accepted".to_owned(),
        Symptom::WrongOutput => numbers_in(&verdict.actual).join(" "),
        _ => return None,
    };
    let (_, mistake) = test.known_mistakes.iter().find(|(wrong, _)| *wrong == result)?;
    Some(match test.program.trim_end().strip_prefix('!').and_then(|rest| rest.strip_suffix('.')) {
        Some(expression) => format!("`{expression}` gives {result}: {mistake}"),
        None => (*mistake).to_owned(),
    })
}

/// What the compiler has written, if the failure is in that.
fn faulty_code(verdict: &Verdict) -> Option<&[u8]> {
    let (Symptom::BrokenCode | Symptom::RunTimeError | Symptom::WrongOutput) = verdict.symptom
    else {
        return None;
    };
    verdict.reply.code.as_deref()
}

/// The compiler's `.cl0` file with all that the verifier has to say of it, if the failure is in that file.
pub(super) fn code_of(verdict: &Verdict) -> Option<CodeFile> {
    let code = faulty_code(verdict).filter(|code| !pcode::has_pcode(code))?;
    let mut file = CodeFile::read(code, None);
    file.look_for_mistakes();
    Some(file)
}

/// Other warnings are also given for code that works.
pub(super) fn sure_finding(file: &CodeFile) -> Option<&Problem> {
    let named = file.problems().iter().filter(|problem| problem.name.is_some());
    // A wrong procedure number also makes a frame look small.
    file.fault().or(named.min_by_key(|problem| problem.name == Some("small-frame")))
}

/// `test` has been shrunk.
pub(super) fn failure(
    plan: &Plan,
    test: &Test,
    verdict: &Verdict,
    mistake: Option<String>,
) -> Failure {
    let file = code_of(verdict);
    let finding = file.as_ref().and_then(sure_finding);
    let details = match &file {
        Some(file) => {
            let problem =
                finding.or(file.problems().first()).map(|problem| format!("verifier: {problem}"));
            problem.into_iter().chain(first_difference(plan, test, file)).collect()
        }
        None => match faulty_code(verdict).and_then(pcode::Listing::of) {
            Some(listing) => listing.explanation(plan, test, most_steps(test)),
            None => first_messages(plan, verdict),
        },
    };
    let what =
        finding.map_or_else(|| symptom(plan.role, verdict), |problem| problem.message.clone());
    let is_machine = plan.role == Role::Machine;
    Failure {
        stage: test.stage,
        symptom: verdict.symptom,
        cause: mistake.unwrap_or_else(|| format!("{}: {what}", topic(test))),
        program: plan.source_of(test),
        code: if is_machine { reference::code_of(&test.program, plan.word) } else { None },
        input: test.input.clone(),
        expected: test.expected.clone(),
        actual: verdict.actual.clone(),
        details,
    }
}

/// The start of the command's messages, which a compiler may also write to its output.
fn first_messages(plan: &Plan, verdict: &Verdict) -> Vec<String> {
    let output = if plan.role == Role::Compiler { verdict.reply.output.as_str() } else { "" };
    let lines =
        verdict.reply.messages.lines().chain(output.lines()).filter(|line| !line.trim().is_empty());
    lines
        .take(5)
        .map(|line| format!("it said:  {}", escape(&line[..line.floor_char_boundary(200)])))
        .collect()
}

/// What the failing program stands for.
fn topic(test: &Test) -> String {
    match test.stage {
        Stage::Own => format!("`{}`", excerpt(&test.about)),
        _ => test.about.clone(),
    }
}

fn symptom(role: Role, verdict: &Verdict) -> String {
    let particulars = &verdict.particulars;
    let who = match role {
        Role::Compiler => "the compiler",
        Role::Toolchain => "the compiler or its machine",
        Role::Machine => "the VM",
    };
    match verdict.symptom {
        Symptom::Refused => format!("{who} refuses a valid program, with {particulars}"),
        Symptom::Accepted => format!("{who} accepts an invalid program"),
        Symptom::Crash => format!("{who} crashes, with {particulars}"),
        Symptom::TimeOut => format!("{who} hangs"),
        Symptom::Flood => format!("{who} writes without end"),
        Symptom::NoCode => format!("{who} writes no code file, and ends with {particulars}"),
        Symptom::RunTimeError
            if particulars.contains("steps") || particulars.contains("without end") =>
        {
            "its code never ends: does a jump lead to the wrong place?".to_owned()
        }
        Symptom::BrokenCode | Symptom::RunTimeError => format!("its code stops: {particulars}"),
        Symptom::WrongOutput => "the output is wrong".to_owned(),
    }
}

/// The first instruction that is not the one which `pl0c` has there. A jump changes with any
/// difference further on, so it counts only if nothing else differs.
fn first_difference(plan: &Plan, test: &Test, theirs: &CodeFile) -> Option<String> {
    if theirs.fault().is_some() {
        return None;
    }
    let ours = CodeFile::read(&reference::code_of(&test.program, plan.word)?, None);
    let shown = |file: &CodeFile, index: usize| {
        let text = file.instruction_text(index).split_whitespace().collect::<Vec<_>>().join(" ");
        let is_constant = file.instructions()[index].opcode() == Opcode::PushConst;
        match file.instruction_comment(index) {
            Some(value) if is_constant => format!("{text} ({value})"),
            _ => text,
        }
    };
    let gist = |file: &CodeFile, index: usize| match file.instructions()[index].opcode() {
        Opcode::PushConst => file.instruction_comment(index).unwrap_or_default(),
        opcode if opcode.is_jump() || opcode == Opcode::EntryProc => opcode.name().to_owned(),
        // There is more than one right way to name a variable.
        opcode => match file.instructions()[index].variable(file.procedure_at(index).number) {
            Some(variable) => format!("{} {variable:?}", &opcode.name()[.."PushAdr".len()]),
            None => file.instruction_text(index),
        },
    };
    let mut common = 0..theirs.instructions().len().min(ours.instructions().len());
    let target = |file: &CodeFile, index: usize| file.instructions()[index].target();
    let other_gist = common.clone().find(|&index| gist(theirs, index) != gist(&ours, index));
    let index = other_gist.or(common.find(|&at| target(theirs, at) != target(&ours, at)))?;
    let offset = theirs.instructions()[index].offset();
    let (yours, ours) = (shown(theirs, index), shown(&ours, index));
    Some(format!("first difference: at offset {offset:04X} you have {yours}, and pl0c has {ours}"))
}
