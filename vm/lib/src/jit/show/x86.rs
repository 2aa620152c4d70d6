//! Machine code as text, on x86-64. It is decoded from its bytes, which tells each instruction's
//! source line and the registers of the variables.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_codegen::{CompiledCode, LabelValueLoc};
use iced_x86::{
    Code, Decoder, DecoderOptions, Formatter, Instruction, IntelFormatter, OpKind, Register,
};

use super::addresses::Addresses;
use super::names::Names;
use crate::ir::IrOperand;

pub(super) fn text(names: &Names<'_>, addresses: &Addresses<'_>, code: &CompiledCode) -> String {
    let mut formatter = IntelFormatter::new();
    let options = formatter.options_mut();
    options.set_number_base(iced_x86::NumberBase::Decimal);
    options.set_space_after_operand_separator(true);
    options.set_signed_immediate_operands(true);
    options.set_show_branch_size(false);
    options.set_branch_leading_zeros(false);
    options.set_first_operand_char_index(8);
    let (mut text, mut line, homes) = (String::new(), 0, homes(names, code));
    let mut spans = code.buffer.get_srclocs_sorted().iter().peekable();
    for instruction in instructions(code) {
        let start = instruction.ip() as u32;
        while spans.next_if(|span| span.end <= start).is_some() {}
        let span = spans.peek().filter(|span| span.start <= start && !span.loc.is_default());
        text.extend(span.and_then(|span| names.new_line(span.loc.bits(), &mut line)));
        let mut spelt = String::new();
        formatter.format(&instruction, &mut spelt);
        if let Some(name) = name_in(names, addresses, &instruction) {
            spelt = format!("{} {name}", spelt.rsplit_once(' ').map_or("", |(before, _)| before));
        }
        let row = match homes.get(&(instruction.next_ip() as u32)) {
            Some(homes) => {
                format!("{spelt:44}; {}", Vec::from_iter(homes.iter().cloned()).join(", "))
            }
            None => spelt,
        };
        text += &format!("{start:6}  {row}\n");
    }
    text
}

/// The instructions that control can reach. Tables and constants lie between them and after them.
fn instructions(code: &CompiledCode) -> Vec<Instruction> {
    let (bytes, mut found) = (code.buffer.data(), BTreeMap::new());
    let mut starts: Vec<u64> =
        code.bb_starts.iter().map(|&start| start.into()).chain([0]).collect();
    while let Some(start) = starts.pop() {
        let rest = bytes.get(start as usize..).unwrap_or_default();
        for instruction in Decoder::with_ip(64, rest, start, DecoderOptions::NONE) {
            if found.insert(instruction.ip(), instruction).is_some() {
                break;
            }
            if instruction.op0_kind() == OpKind::NearBranch64 {
                starts.push(instruction.near_branch64());
            }
            if matches!(
                instruction.code(),
                Code::Retnq | Code::Jmp_rel32_64 | Code::Jmp_rel8_64 | Code::Jmp_rm64 | Code::Ud2
            ) {
                break;
            }
        }
    }
    found.into_values().collect()
}

/// What its last operand stands for, if that is an address.
fn name_in(
    names: &Names<'_>,
    addresses: &Addresses<'_>,
    instruction: &Instruction,
) -> Option<String> {
    match instruction.code() {
        Code::Mov_r64_imm64 => addresses.name(instruction.immediate64() as usize),
        // Only a unit's call of itself is direct.
        Code::Call_rel32_64 => addresses.name(addresses.table[names.procedures[0]]),
        _ => None,
    }
}

/// For each offset, the variables that are in a register from there on.
fn homes(names: &Names<'_>, code: &CompiledCode) -> BTreeMap<u32, BTreeSet<String>> {
    let mut homes = BTreeMap::<_, BTreeSet<_>>::new();
    for (label, ranges) in &code.value_labels_ranges {
        let Some(name) = names.held_in(IrOperand::Temp(label.as_u32())) else { continue };
        let mut last = None;
        for range in ranges {
            let LabelValueLoc::Reg(register) = range.loc else { continue };
            let Some(real) = register.to_real_reg() else { continue };
            if last == Some(real) {
                continue;
            }
            last = Some(real);
            let is_integer = real.class() == cranelift_codegen::RegClass::Int;
            let first = if is_integer { Register::RAX } else { Register::XMM0 };
            let register = format!("{:?}", first + u32::from(real.hw_enc())).to_lowercase();
            homes.entry(range.start).or_default().insert(format!("{name} in {register}"));
        }
    }
    homes
}
