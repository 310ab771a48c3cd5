//! The opcode table, expanded to one method for each mnemonic.

use crate::{
    Asm, Label,
    operand::{Mode, Value},
};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Instruction {
    pub(crate) mnemonic: &'static str,
    pub(crate) mode: Mode,
    pub(crate) opcode: u8,
    /// Without the cost of a taken branch or a crossed page.
    pub(crate) cycles: u32,
}

impl Instruction {
    /// Stores and read-modify-writes always spend the extra cycle, and have it in their count.
    pub(crate) fn pays_for_crossing(self) -> bool {
        matches!(
            (self.mode, self.cycles),
            (Mode::AbsX | Mode::AbsY, 4) | (Mode::IndY, 5)
        )
    }
}

/// The mnemonic and mode of an official opcode.
pub(crate) fn decode(opcode: u8) -> Option<(&'static str, Mode)> {
    let mut table = [WITH_OPERAND, IMPLIED, BRANCHES].into_iter().flatten();
    table
        .find(|row| row.0 == opcode)
        .map(|&(_, mnemonic, mode)| (mnemonic, mode))
}

macro_rules! with_operand {
    ($($name:ident $legal:ident: $($mode:ident $opcode:literal $cycles:literal),+;)*) => {
        /// One trait for each mnemonic, implemented by the operands that it takes.
        pub mod modes {
            use crate::{Operand, operand::types};
            $(
                #[doc = concat!("An operand of `", stringify!($name), "`.")]
                #[diagnostic::on_unimplemented(message = "this instruction has no addressing mode `{Self}`")]
                pub trait $legal: Operand {
                    #[doc(hidden)]
                    const ENCODING: (u8, u32);
                }
                $(impl $legal for types::$mode {
                    const ENCODING: (u8, u32) = ($opcode, $cycles);
                })+
            )*
        }

        const WITH_OPERAND: &[(u8, &str, Mode)] = &[$($(($opcode, stringify!($name), Mode::$mode),)+)*];

        impl Asm {$(
            #[doc = concat!("Emits `", stringify!($name), "`.")]
            #[track_caller]
            pub fn $name<O: modes::$legal>(&mut self, operand: O) {
                let (opcode, cycles) = O::ENCODING;
                let instruction = Instruction { mnemonic: stringify!($name), mode: O::MODE, opcode, cycles };
                self.instruction(instruction, operand.value());
            }
        )*}
    };
}

macro_rules! implied {
    ($($name:ident $opcode:literal $cycles:literal),*) => {
        const IMPLIED: &[(u8, &str, Mode)] = &[$(($opcode, stringify!($name), Mode::Implied)),*];

        impl Asm {$(
            #[doc = concat!("Emits `", stringify!($name), "`.")]
            #[track_caller]
            pub fn $name(&mut self) {
                let instruction = Instruction { mnemonic: stringify!($name), mode: Mode::Implied, opcode: $opcode, cycles: $cycles };
                self.instruction(instruction, Value::None);
            }
        )*}
    };
}

macro_rules! branches {
    ($($name:ident $opcode:literal),*) => {
        const BRANCHES: &[(u8, &str, Mode)] = &[$(($opcode, stringify!($name), Mode::Relative)),*];

        impl Asm {$(
            #[doc = concat!("Emits `", stringify!($name), "`.")]
            #[track_caller]
            pub fn $name(&mut self, target: Label) {
                let instruction = Instruction { mnemonic: stringify!($name), mode: Mode::Relative, opcode: $opcode, cycles: 2 };
                self.instruction(instruction, Value::Relative(target));
            }
        )*}
    };
}

with_operand! {
    adc AdcOperand: Imm 0x69 2, Zp 0x65 3, ZpX 0x75 4, Abs 0x6D 4, AbsX 0x7D 4, AbsY 0x79 4, IndX 0x61 6, IndY 0x71 5;
    and AndOperand: Imm 0x29 2, Zp 0x25 3, ZpX 0x35 4, Abs 0x2D 4, AbsX 0x3D 4, AbsY 0x39 4, IndX 0x21 6, IndY 0x31 5;
    asl AslOperand: Acc 0x0A 2, Zp 0x06 5, ZpX 0x16 6, Abs 0x0E 6, AbsX 0x1E 7;
    bit BitOperand: Zp 0x24 3, Abs 0x2C 4;
    cmp CmpOperand: Imm 0xC9 2, Zp 0xC5 3, ZpX 0xD5 4, Abs 0xCD 4, AbsX 0xDD 4, AbsY 0xD9 4, IndX 0xC1 6, IndY 0xD1 5;
    cpx CpxOperand: Imm 0xE0 2, Zp 0xE4 3, Abs 0xEC 4;
    cpy CpyOperand: Imm 0xC0 2, Zp 0xC4 3, Abs 0xCC 4;
    dec DecOperand: Zp 0xC6 5, ZpX 0xD6 6, Abs 0xCE 6, AbsX 0xDE 7;
    eor EorOperand: Imm 0x49 2, Zp 0x45 3, ZpX 0x55 4, Abs 0x4D 4, AbsX 0x5D 4, AbsY 0x59 4, IndX 0x41 6, IndY 0x51 5;
    inc IncOperand: Zp 0xE6 5, ZpX 0xF6 6, Abs 0xEE 6, AbsX 0xFE 7;
    jmp JmpOperand: Abs 0x4C 3, Ind 0x6C 5;
    jsr JsrOperand: Abs 0x20 6;
    lda LdaOperand: Imm 0xA9 2, Zp 0xA5 3, ZpX 0xB5 4, Abs 0xAD 4, AbsX 0xBD 4, AbsY 0xB9 4, IndX 0xA1 6, IndY 0xB1 5;
    ldx LdxOperand: Imm 0xA2 2, Zp 0xA6 3, ZpY 0xB6 4, Abs 0xAE 4, AbsY 0xBE 4;
    ldy LdyOperand: Imm 0xA0 2, Zp 0xA4 3, ZpX 0xB4 4, Abs 0xAC 4, AbsX 0xBC 4;
    lsr LsrOperand: Acc 0x4A 2, Zp 0x46 5, ZpX 0x56 6, Abs 0x4E 6, AbsX 0x5E 7;
    ora OraOperand: Imm 0x09 2, Zp 0x05 3, ZpX 0x15 4, Abs 0x0D 4, AbsX 0x1D 4, AbsY 0x19 4, IndX 0x01 6, IndY 0x11 5;
    rol RolOperand: Acc 0x2A 2, Zp 0x26 5, ZpX 0x36 6, Abs 0x2E 6, AbsX 0x3E 7;
    ror RorOperand: Acc 0x6A 2, Zp 0x66 5, ZpX 0x76 6, Abs 0x6E 6, AbsX 0x7E 7;
    sbc SbcOperand: Imm 0xE9 2, Zp 0xE5 3, ZpX 0xF5 4, Abs 0xED 4, AbsX 0xFD 4, AbsY 0xF9 4, IndX 0xE1 6, IndY 0xF1 5;
    sta StaOperand: Zp 0x85 3, ZpX 0x95 4, Abs 0x8D 4, AbsX 0x9D 5, AbsY 0x99 5, IndX 0x81 6, IndY 0x91 6;
    stx StxOperand: Zp 0x86 3, ZpY 0x96 4, Abs 0x8E 4;
    sty StyOperand: Zp 0x84 3, ZpX 0x94 4, Abs 0x8C 4;
}

implied! {
    brk 0x00 7, clc 0x18 2, cld 0xD8 2, cli 0x58 2, clv 0xB8 2, dex 0xCA 2, dey 0x88 2,
    inx 0xE8 2, iny 0xC8 2, nop 0xEA 2, pha 0x48 3, php 0x08 3, pla 0x68 4, plp 0x28 4,
    rti 0x40 6, rts 0x60 6, sec 0x38 2, sed 0xF8 2, sei 0x78 2, tax 0xAA 2, tay 0xA8 2,
    tsx 0xBA 2, txa 0x8A 2, txs 0x9A 2, tya 0x98 2
}

branches! { bpl 0x10, bmi 0x30, bvc 0x50, bvs 0x70, bcc 0x90, bcs 0xB0, bne 0xD0, beq 0xF0 }
