//! Resolves labels and encodes the program.

use std::ops::RangeInclusive;

use crate::{
    Abs, Asm, Error, Errors, Label,
    asm::{Content, Item},
    operand::Value,
};

/// A linked program.
#[derive(Debug, Clone)]
pub struct Program {
    pub(crate) source: Asm,
    bytes: Vec<u8>,
}

impl Asm {
    /// Encodes the program and checks its assertions.
    pub fn link(mut self) -> Result<Program, Errors> {
        let mut errors = std::mem::take(&mut self.errors);
        let mut bytes = Vec::new();
        for item in &self.items {
            match self.encode(item) {
                Ok(encoded) => bytes.extend(encoded),
                Err(message) => errors.push(Error {
                    location: item.location,
                    message,
                }),
            }
        }
        errors.extend(
            self.assertions
                .iter()
                .filter_map(|assertion| self.check(assertion).err()),
        );
        if errors.is_empty() {
            Ok(Program {
                source: self,
                bytes,
            })
        } else {
            Err(Errors(errors))
        }
    }

    pub(crate) fn resolve(&self, address: Abs) -> Option<u16> {
        let base = address
            .label
            .map_or(Some(0), |id| self.labels.get(id)?.address)?;
        Some(base.wrapping_add(address.offset))
    }

    fn encode(&self, item: &Item) -> Result<Vec<u8>, String> {
        let (mut bytes, value) = match &item.content {
            Content::Bytes(bytes) => return Ok(bytes.clone()),
            Content::Padding(size) => return Ok(vec![0xFF; *size]),
            Content::Code(instruction, value) => (vec![instruction.opcode], *value),
            Content::Value(value) => (Vec::new(), *value),
        };
        let Some(operand) = value.address() else {
            return Ok(bytes);
        };
        let address = self.resolve(operand).ok_or_else(|| {
            let symbol = operand.label.and_then(|id| self.labels.get(id));
            format!(
                "label `{}` is never bound",
                symbol.map_or("?", |symbol| &symbol.name)
            )
        })?;
        let [low, high] = address.to_le_bytes();
        match value {
            Value::None => {}
            Value::Low(_) => bytes.push(low),
            Value::High(_) => bytes.push(high),
            Value::Word(_) => bytes.extend([low, high]),
            Value::Relative(_) => {
                let distance = i32::from(address) - i32::from(item.address) - 2;
                let offset = i8::try_from(distance).map_err(|_| {
                    format!("a branch of {distance} bytes is out of range; see `far`")
                })?;
                bytes.push(offset as u8);
            }
        }
        Ok(bytes)
    }
}

impl Program {
    /// The machine code and data, from the origin on.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Where a label ended up.
    pub fn address(&self, label: Label) -> Option<u16> {
        self.source.resolve(label)
    }

    /// The fewest and most cycles from a subroutine's first instruction through its `rts`.
    #[track_caller]
    pub fn cycles(&self, subroutine: Label) -> Result<RangeInclusive<u64>, Error> {
        self.source
            .subroutine_cost(subroutine)
            .map(|cost| cost.0..=cost.1)
    }
}
