//! The program as source for other assemblers, to be placed at any address.

use std::{collections::BTreeMap, fmt::Write};

use crate::{
    Abs, Program,
    asm::{Content, Item},
    listing::{decorate, hex},
    operand::{Mode, Value},
};

/// An assembler to write for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// cc65's assembler. Variables go in the ZEROPAGE and BSS segments, and code in CODE.
    Ca65,
    /// loopy's assembler. Variables go at two addresses that the including file defines.
    Asm6,
}

struct Writer<'a> {
    program: &'a Program,
    syntax: Syntax,
    prefix: &'a str,
    names: BTreeMap<u16, String>,
    text: String,
}

impl Program {
    /// Source text with the comments, and an assertion for each [`crate::Asm::same_page`].
    ///
    /// Names other than the `public` ones get `prefix`, to keep them apart from a game's.
    pub fn source(&self, syntax: Syntax, prefix: &str, public: &[&str]) -> String {
        let mut names = self.names(true);
        for name in names
            .values_mut()
            .filter(|name| !public.contains(&name.as_str()))
        {
            *name = format!("{prefix}_{}", name.replace("__", "_"));
        }
        let mut writer = Writer {
            program: self,
            syntax,
            prefix,
            names,
            text: String::new(),
        };
        writer.variables(public);
        self.source
            .items
            .iter()
            .for_each(|item| writer.item(item, public));
        writer.text
    }
}

impl Writer<'_> {
    fn line(&mut self, line: impl AsRef<str>) {
        writeln!(self.text, "{}", line.as_ref().trim_end()).ok();
    }

    fn pick<T>(&self, ca65: T, asm6: T) -> T {
        if self.syntax == Syntax::Ca65 {
            ca65
        } else {
            asm6
        }
    }

    fn variables(&mut self, public: &[&str]) {
        let mut variables: Vec<_> = self
            .program
            .source
            .ram
            .0
            .iter()
            .map(|(_, range)| range)
            .collect();
        variables.sort_by_key(|range| range.start);
        let (zero_page, others) =
            variables.split_at(variables.partition_point(|range| range.start < 0x100));
        for (ranges, segment, base) in [(zero_page, "ZEROPAGE", "zp"), (others, "BSS", "ram")] {
            if ranges.is_empty() {
                continue;
            }
            let size: usize = ranges.iter().map(|range| range.len()).sum();
            let base = format!("{}_{base}", self.prefix);
            self.line(self.pick(
                format!(".segment \"{segment}\""),
                format!(
                    "; Set {base} to the address of {size} free bytes before this file.\nenum \
                     {base}"
                ),
            ));
            for range in ranges {
                let name = format!("{}:", self.names[&(range.start as u16)]);
                self.line(format!(
                    "{name:39} {} {}",
                    self.pick(".res", "dsb"),
                    range.len()
                ));
            }
            if self.syntax == Syntax::Asm6 {
                self.line("ende");
            }
            self.line("");
        }
        if self.syntax == Syntax::Ca65 {
            for name in public {
                let is_zero_page = self
                    .program
                    .symbol(name)
                    .is_some_and(|address| address < 0x100);
                self.line(format!(
                    ".export{} {name}",
                    if is_zero_page { "zp" } else { "" }
                ));
            }
            self.line("\n.segment \"CODE\"");
        }
    }

    fn item(&mut self, item: &Item, public: &[&str]) {
        let address = usize::from(item.address);
        let label = self.names.get(&item.address).cloned();
        // A public routine's comments are its manual, and stand above it.
        let is_public = label.as_deref().is_some_and(|name| public.contains(&name));
        let comments = |indent: &str| {
            item.comments
                .iter()
                .map(|comment| format!("{indent}; {comment}"))
                .collect::<Vec<_>>()
        };
        let label = label.map(|name| format!("{name}:")).into_iter().collect();
        let lines = if is_public {
            [vec![String::new()], comments(""), label]
        } else {
            [Vec::new(), label, comments("    ")]
        };
        lines.concat().iter().for_each(|line| self.line(line));

        let spans: Vec<_> = self.program.source.same_page_spans().enumerate().collect();
        let page_label = |index: usize| format!("{}_timed_{index}", self.prefix);
        let starts = spans
            .iter()
            .filter(|(_, span)| span[0] == address)
            .map(|(index, _)| format!("{}:", page_label(*index)));
        let end = address + item.content.size();
        let assertions =
            spans
                .iter()
                .filter(|(_, span)| span[1] == end)
                .map(|&(index, [start, _, last])| {
                    let (first, length) = (page_label(index), last - start);
                    let message = "\"timed code crosses a page; move it\"";
                    self.pick(
                        format!("    .assert >{first} = >({first} + {length}), error, {message}"),
                        format!(
                            "    if ({first} >> 8) != (({first} + {length}) >> 8)\n        error \
                             {message}\n    endif"
                        ),
                    )
                });
        let lines: Vec<String> = starts
            .chain(self.statements(item))
            .chain(assertions)
            .collect();
        lines.iter().for_each(|line| self.line(line));
    }

    fn statements(&self, item: &Item) -> Vec<String> {
        let [byte, word] = self.pick([".byte", ".word"], ["db", "dw"]);
        let statements = match &item.content {
            Content::Code(instruction, value) => {
                let mode = instruction.mode;
                let operand = self.spell(*value, mode);
                let in_zero_page = value
                    .address()
                    .and_then(|at| self.program.address(at))
                    .is_some_and(|at| at < 0x100);
                let could_shrink =
                    in_zero_page && matches!(mode, Mode::Abs | Mode::AbsX | Mode::AbsY);
                let text =
                    |operand: &str| format!("{} {}", instruction.mnemonic, decorate(mode, operand));
                vec![match could_shrink {
                    true => self.pick(
                        text(&format!("a:{operand}")),
                        format!(
                            "db ${:02X}, {operand}, 0 ; {}",
                            instruction.opcode,
                            text(&operand)
                        ),
                    ),
                    false => text(&operand),
                }]
            }
            Content::Value(value) => vec![format!(
                "{} {}",
                if value.size() == 2 { word } else { byte },
                self.spell(*value, Mode::Imm)
            )],
            Content::Bytes(bytes) => bytes
                .chunks(16)
                .map(|row| format!("{byte} {}", hex(row, "$", ", ")))
                .collect(),
            Content::Padding(size) => vec![format!("{} {size}, $FF", self.pick(".res", "dsb"))],
        };
        statements
            .into_iter()
            .map(|statement| format!("    {statement}"))
            .collect()
    }

    fn spell(&self, value: Value, mode: Mode) -> String {
        let Some(operand) = value.address() else {
            return String::new();
        };
        match (value, operand.label) {
            (Value::Low(_), None) if mode == Mode::Imm => format!("${:02X}", operand.offset & 0xFF),
            (Value::Low(_), Some(_)) => format!("<({})", self.expression(operand)),
            (Value::High(_), _) => format!(">({})", self.expression(operand)),
            _ => self.expression(operand),
        }
    }

    /// A label or variable with an offset, or else a number.
    fn expression(&self, operand: Abs) -> String {
        let source = &self.program.source;
        let address = source.resolve(operand).unwrap_or_default();
        let base = match operand.label {
            Some(_) => Some(address.wrapping_sub(operand.offset)),
            None => source
                .ram
                .0
                .iter()
                .find(|(_, range)| range.contains(&address.into()))
                .map(|(_, range)| range.start as u16),
        };
        match base
            .and_then(|base| Some((self.names.get(&base)?, address.wrapping_sub(base) as i16)))
        {
            Some((name, 0)) => name.clone(),
            Some((name, offset)) => format!("{name}{offset:+}"),
            None if address < 0x100 => format!("${address:02X}"),
            None => format!("${address:04X}"),
        }
    }
}
