//! The program in ordinary assembler syntax.

use std::{collections::BTreeMap, path::Path};

use crate::{
    Program,
    asm::Content,
    instructions::decode,
    operand::{Mode, Value},
};

impl Program {
    /// Each item's address, bytes, cycles, text and Rust line. `+` marks a cost that can grow.
    pub fn listing(&self) -> String {
        let names = self.names(true);
        let mut listing = String::new();
        for item in &self.source.items {
            if let Some(name) = names.get(&item.address) {
                listing += &format!("{name}:\n");
            }
            for comment in &item.comments {
                listing += &format!("{:20}; {comment}\n", "");
            }
            let start = usize::from(item.address - self.source.origin);
            let bytes = &self.bytes()[start..start + item.content.size()];
            let (cycles, text) = match item.content {
                Content::Code(instruction, value) => {
                    let more =
                        instruction.pays_for_crossing() || instruction.mode == Mode::Relative;
                    let operand = decorate(
                        instruction.mode,
                        &self.spell(value, instruction.mode, &names),
                    );
                    (
                        format!("{}{}", instruction.cycles, if more { "+" } else { "" }),
                        format!("{} {operand}", instruction.mnemonic),
                    )
                }
                Content::Value(value) => {
                    let directive = if value.size() == 2 { ".word" } else { ".byte" };
                    (
                        String::new(),
                        format!("{directive} {}", self.spell(value, Mode::Imm, &names)),
                    )
                }
                Content::Bytes(_) => (String::new(), format!(".byte {}", hex(bytes, "$", ","))),
                Content::Padding(size) => (String::new(), format!(".res {size}, $FF")),
            };
            let file = Path::new(item.location.file())
                .file_name()
                .unwrap_or_default()
                .display();
            let shown = hex(&bytes[..bytes.len().min(3)], "", " ");
            listing += &format!(
                "{:04X}  {shown:9} {cycles:3} {text:36} ; {file}:{}\n",
                item.address,
                item.location.line()
            );
        }
        listing
    }

    fn spell(&self, value: Value, mode: Mode, names: &BTreeMap<u16, String>) -> String {
        let Some((operand, address)) = value.address().and_then(|at| Some((at, self.address(at)?)))
        else {
            return String::new();
        };
        let is_constant = mode == Mode::Imm && operand.label.is_none();
        match (value, names.get(&address).filter(|_| !is_constant)) {
            (Value::Low(_), Some(name)) if mode == Mode::Imm => format!("<{name}"),
            (Value::High(_), Some(name)) => format!(">{name}"),
            (_, Some(name)) => name.clone(),
            (Value::Low(_), None) => format!("${:02X}", address & 0xFF),
            (Value::High(_), None) => format!("${:02X}", address >> 8),
            (_, None) => format!("${address:04X}"),
        }
    }
}

/// The instruction that starts with `bytes` at `address`, as text, and its length. `name` may
/// name the address that it refers to.
pub fn disassemble(
    address: u16,
    bytes: [u8; 3],
    name: impl Fn(u16) -> Option<String>,
) -> (String, u16) {
    let Some((mnemonic, mode)) = decode(bytes[0]) else {
        return (format!(".byte ${:02X}", bytes[0]), 1);
    };
    let named =
        |target: u16, digits: usize| name(target).unwrap_or_else(|| format!("${target:0digits$X}"));
    let (operand, length) = match mode {
        Mode::Implied | Mode::Acc => (String::new(), 1),
        Mode::Imm => (format!("${:02X}", bytes[1]), 2),
        Mode::Relative => (
            named(
                address
                    .wrapping_add(2)
                    .wrapping_add_signed((bytes[1] as i8).into()),
                4,
            ),
            2,
        ),
        Mode::Abs | Mode::AbsX | Mode::AbsY | Mode::Ind => {
            (named(u16::from_le_bytes([bytes[1], bytes[2]]), 4), 3)
        }
        _ => (named(bytes[1].into(), 2), 2),
    };
    (
        format!("{mnemonic} {}", decorate(mode, &operand))
            .trim_end()
            .to_owned(),
        length,
    )
}

pub(crate) fn decorate(mode: Mode, operand: &str) -> String {
    match mode {
        Mode::Acc => "a".to_owned(),
        Mode::Imm => format!("#{operand}"),
        Mode::ZpX | Mode::AbsX => format!("{operand},x"),
        Mode::ZpY | Mode::AbsY => format!("{operand},y"),
        Mode::Ind => format!("({operand})"),
        Mode::IndX => format!("({operand},x)"),
        Mode::IndY => format!("({operand}),y"),
        Mode::Implied | Mode::Zp | Mode::Abs | Mode::Relative => operand.to_owned(),
    }
}

pub(crate) fn hex(bytes: &[u8], prefix: &str, between: &str) -> String {
    let each: Vec<String> = bytes
        .iter()
        .map(|byte| format!("{prefix}{byte:02X}"))
        .collect();
    each.join(between)
}
