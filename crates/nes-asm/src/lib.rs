//! A typed 6502 assembler and linker for NES ROMs written in Rust.
//!
//! One statement is one instruction, and the operand's type is its addressing mode, so a mode
//! that does not exist does not compile. Rust functions and loops are the macro language.
//!
//! ```
//! use nes_asm::{A, Abs, Asm, Header, imm};
//!
//! const JOY1: Abs = Abs::at(0x4016);
//!
//! let mut a = Asm::new(0xC000);
//! let buttons = a.zp("buttons", 1);
//! let reset = a.here("reset");
//! a.exact_cycles(141, |a| {
//!     a.lda(imm(1));
//!     a.sta(JOY1);
//!     a.lda(imm(0));
//!     a.sta(JOY1);
//!     a.repeat_x(8, |a| {
//!         a.lda(JOY1);
//!         a.lsr(A);
//!         a.rol(buttons);
//!     });
//! });
//! a.jmp(reset);
//! a.vectors(reset, reset, reset);
//!
//! let program = a.link()?;
//! let rom = program.ines(Header::Ines, &[0; 0x2000])?;
//! assert_eq!(rom.len(), 16 + 0x4000 + 0x2000);
//! assert!(program.listing().contains("lda $4016"));
//! # Ok::<(), nes_asm::Errors>(())
//! ```
//!
//! | Mode | Written | Mode | Written |
//! |---|---|---|---|
//! | immediate | [`imm(1)`](imm), [`lo(label)`](lo), [`hi(label)`](hi) | accumulator | [`A`] |
//! | zero page | [`Zp`], `zp + X`, `zp + Y` | absolute | [`Abs`], `abs + X`, `abs + Y` |
//! | indirect | [`ind(abs)`](ind) | indexed indirect | `ind(zp + X)`, `ind(zp) + Y` |
//!
//! ```compile_fail,E0277
//! nes_asm::Asm::new(0xC000).sta(nes_asm::imm(1));
//! ```
//!
//! ```compile_fail,E0277
//! nes_asm::Asm::new(0xC000).lda(1); // A forgotten `imm`.
//! ```
//!
//! ```compile_fail,E0277
//! nes_asm::Asm::new(0xC000).stx(nes_asm::Zp(0) + nes_asm::X);
//! ```
//!
//! Nothing changes size silently: write [`Zp::abs`] or [`Asm::far`] to get the longer form.
//! [`Asm::link`] checks every timing assertion once addresses are known, and returns all errors,
//! each with its Rust line. Cycle counts leave out DMA and interrupts.
//!
//! # Banks and mappers
//!
//! A larger cartridge is several programs, one for each bank, on a [`Board`]. [`Asm::new_bank`] shares
//! variables between them, and [`Asm::switch_bank`] switches without a bus conflict. [`Image`], whose
//! page has a whole example, checks that the banks suit the board and that the CPU survives each
//! switch. It gives the `.nes` file, each chip's contents, and symbols that know their bank.

mod asm;
mod assertion;
mod board;
mod delay;
mod error;
mod image;
mod instructions;
mod link;
mod listing;
mod operand;
mod ram;
mod source;
mod symbols;
mod timing;

pub use asm::Asm;
pub use board::Board;
pub use error::{Error, Errors};
pub use image::{Header, Image, Mirroring};
pub use instructions::modes;
pub use link::Program;
pub use listing::disassemble;
pub use operand::{A, Abs, Imm, Ind, Indexed, Label, Operand, X, Y, Zp, hi, imm, ind, lo};
pub use source::Syntax;
