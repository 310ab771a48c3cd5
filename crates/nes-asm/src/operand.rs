//! Operands. Each type is one addressing mode.

use std::ops::{Add, Sub};

/// The accumulator.
#[derive(Debug, Clone, Copy)]
pub struct A;
/// The X register, as an index.
#[derive(Debug, Clone, Copy)]
pub struct X;
/// The Y register, as an index.
#[derive(Debug, Clone, Copy)]
pub struct Y;

/// A zero-page address.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Zp(pub u8);

/// A 16-bit address: a number, or a label with an offset.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Abs {
    pub(crate) label: Option<usize>,
    pub(crate) offset: u16,
}

/// An address in the program. It works wherever any other address does.
pub type Label = Abs;

/// An immediate byte.
#[derive(Debug, Clone, Copy)]
pub struct Imm(pub(crate) Value);

/// An address plus an index register.
#[derive(Debug, Clone, Copy)]
pub struct Indexed<Base, Register>(Base, Register);

/// The address stored at an address.
#[derive(Debug, Clone, Copy)]
pub struct Ind<Pointer>(Pointer);

/// A constant operand.
pub const fn imm(byte: u8) -> Imm {
    Imm(Value::Low(Abs::at(byte as u16)))
}

/// The low byte of an address.
pub const fn lo(address: Abs) -> Imm {
    Imm(Value::Low(address))
}

/// The high byte of an address.
pub const fn hi(address: Abs) -> Imm {
    Imm(Value::High(address))
}

/// Goes through a pointer.
pub const fn ind<Pointer>(pointer: Pointer) -> Ind<Pointer> {
    Ind(pointer)
}

impl Zp {
    /// The same place, reached by the absolute mode.
    pub const fn abs(self) -> Abs {
        Abs::at(self.0 as u16)
    }
}

impl Abs {
    /// A fixed address.
    pub const fn at(address: u16) -> Self {
        Self {
            label: None,
            offset: address,
        }
    }
}

impl Add<u8> for Zp {
    type Output = Self;

    /// Wraps within the zero page, as indexing does.
    fn add(self, offset: u8) -> Self {
        Self(self.0.wrapping_add(offset))
    }
}

impl Add<u16> for Abs {
    type Output = Self;

    fn add(self, offset: u16) -> Self {
        Self {
            offset: self.offset.wrapping_add(offset),
            ..self
        }
    }
}

impl Sub<u16> for Abs {
    type Output = Self;

    fn sub(self, offset: u16) -> Self {
        Self {
            offset: self.offset.wrapping_sub(offset),
            ..self
        }
    }
}

macro_rules! indexable {
    ($($base:ty: $register:ty),*) => {$(
        impl Add<$register> for $base {
            type Output = Indexed<$base, $register>;

            fn add(self, register: $register) -> Self::Output {
                Indexed(self, register)
            }
        }
    )*};
}
indexable!(Zp: X, Zp: Y, Abs: X, Abs: Y, Ind<Zp>: Y);

pub(crate) use sealed::{Mode, Value};

mod sealed {
    use super::Abs;

    /// Operand or data bytes that are known once labels are.
    #[derive(Debug, Clone, Copy)]
    pub enum Value {
        None,
        Low(Abs),
        High(Abs),
        Word(Abs),
        Relative(Abs),
    }

    #[derive(Debug, Clone, Copy, PartialEq, Eq)]
    pub enum Mode {
        Implied,
        Acc,
        Imm,
        Zp,
        ZpX,
        ZpY,
        Abs,
        AbsX,
        AbsY,
        Ind,
        IndX,
        IndY,
        Relative,
    }

    pub trait Encode {
        const MODE: Mode;
        fn value(self) -> Value;
    }
}

/// Any operand.
pub trait Operand: sealed::Encode + Copy {}

macro_rules! operands {
    ($($mode:ident: $operand:ty => |$this:pat_param| $value:expr;)*) => {
        /// The operand type of each mode, under the mode's name in the opcode table.
        pub(crate) mod types {
            $(pub(crate) type $mode = $operand;)*
        }
        $(
            impl sealed::Encode for $operand {
                const MODE: Mode = Mode::$mode;

                fn value(self) -> Value {
                    let $this = self;
                    $value
                }
            }
            impl Operand for $operand {}
        )*
    };
}

operands! {
    Acc: crate::A => |_| Value::None;
    Imm: crate::Imm => |Imm(value)| value;
    Zp: crate::Zp => |zp| Value::Low(zp.abs());
    ZpX: crate::Indexed<crate::Zp, crate::X> => |Indexed(zp, _)| Value::Low(zp.abs());
    ZpY: crate::Indexed<crate::Zp, crate::Y> => |Indexed(zp, _)| Value::Low(zp.abs());
    Abs: crate::Abs => |abs| Value::Word(abs);
    AbsX: crate::Indexed<crate::Abs, crate::X> => |Indexed(abs, _)| Value::Word(abs);
    AbsY: crate::Indexed<crate::Abs, crate::Y> => |Indexed(abs, _)| Value::Word(abs);
    Ind: crate::Ind<crate::Abs> => |Ind(abs)| Value::Word(abs);
    IndX: crate::Ind<crate::Indexed<crate::Zp, crate::X>> => |Ind(Indexed(zp, _))| Value::Low(zp.abs());
    IndY: crate::Indexed<crate::Ind<crate::Zp>, crate::Y> => |Indexed(Ind(zp), _)| Value::Low(zp.abs());
}

impl Value {
    pub(crate) fn size(self) -> usize {
        match self {
            Self::None => 0,
            Self::Low(_) | Self::High(_) | Self::Relative(_) => 1,
            Self::Word(_) => 2,
        }
    }

    pub(crate) fn address(self) -> Option<Abs> {
        match self {
            Self::None => None,
            Self::Low(at) | Self::High(at) | Self::Word(at) | Self::Relative(at) => Some(at),
        }
    }
}
