//! Host addresses for machine code that is only shown.

use std::ops::Range;

use crate::Program;
use crate::jit::native::{Helper, Links};

/// The host addresses that the code has built in are made up, each in a region of its own.
const REGION: usize = 1 << 40;
const REGIONS: [&str; 10] = [
    "driver",
    "helper",
    "stop",
    "interrupt",
    "table",
    "display",
    "heap_floor",
    "memory",
    "memory_cell",
    "code",
];

pub(super) struct Addresses<'a> {
    program: &'a Program,
    pub(super) links: Links,
    /// As if every procedure were compiled.
    pub(super) table: Vec<usize>,
}

fn region(name: &str) -> usize {
    REGIONS.iter().position(|&other| other == name).map_or(0, |index| (index + 1) * REGION)
}

impl<'a> Addresses<'a> {
    pub(super) fn new(program: &'a Program, memory: &Range<usize>) -> Self {
        let links = Links {
            driver: region("driver"),
            helper_address: |helper| region("helper") + helper as usize,
            stop: region("stop"),
            interrupt: region("interrupt"),
            table: region("table"),
            display: region("display"),
            heap_floor: region("heap_floor"),
            memory: region("memory"),
            memory_cell: region("memory_cell"),
            bottom: memory.start,
            top: memory.end,
        };
        Self { program, links, table: (region("code")..).take(program.procedures.len()).collect() }
    }

    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    pub(super) fn name(&self, address: usize) -> Option<String> {
        let (name, offset) = (*REGIONS.get((address / REGION).checked_sub(1)?)?, address % REGION);
        Some(match name {
            "helper" => format!("<{:?}>", Helper::ALL.get(offset)?),
            "code" if offset >= self.table.len() => return None,
            "code" => format!("<{}>", self.program.file.procedure_name(offset)),
            _ if offset > u32::MAX as usize => return None,
            _ if offset > 0 => format!("<{name} + {offset}>"),
            _ => format!("<{name}>"),
        })
    }
}
