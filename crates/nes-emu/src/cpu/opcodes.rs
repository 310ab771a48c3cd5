//! All 256 opcodes. The assembler has a table of its own, so that each can test the other.

use super::{
    BREAK_FLAG, Cpu, LoopWatch, Next,
    addressing::{Mode, pointer},
};
use crate::bus::Cycles;

/// Expands the table to one exhaustive `match`, and its reads to another.
macro_rules! decode {
    (
        $cpu:ident, $bus:ident, $watch:ident, $opcode:ident,
        immediate { $($take:ident: $($t:literal)+;)* }
        read { $($read:ident: $($r:literal $r_mode:ident),+;)* }
        modify { $($modify:ident: $($m:literal $m_mode:ident),+;)* }
        modify_then_read { $($first:ident $second:ident: $($c:literal $c_mode:ident),+;)* }
        store { $($value:expr => $($s:literal $s_mode:ident),+;)* }
        implied { $($i:pat => $effect:expr,)* }
        other { $($rest:tt)* }
    ) => {
        /// Runs one instruction. If the bus refuses it, this gives none, and only the core has changed.
        #[inline(always)]
        pub(super) fn execute(&mut $cpu, $bus: &mut impl Cycles, $watch: &mut LoopWatch) -> Option<Next> {
            let $opcode = $bus.fetch_opcode($cpu.pc);
            $cpu.pc = $cpu.pc.wrapping_add(1);
            match $opcode {
                $($($t)|+ => {
                    let value = $cpu.fetch($bus);
                    $cpu.$take(value);
                })*
                $($($r => {
                    let address = $cpu.address($bus, Mode::$r_mode, false)?;
                    if !$bus.can_read(address) {
                        return Some(Next::LastRead { opcode: $opcode, address });
                    }
                    $cpu.$read($bus.read(address));
                })+)*
                $($($m => $cpu.modify($bus, Mode::$m_mode, Cpu::$modify)?,)+)*
                $($($c => $cpu.modify($bus, Mode::$c_mode, #[inline(always)] |cpu, value| {
                    let value = cpu.$first(value);
                    cpu.$second(value);
                    value
                })?,)+)*
                $($($s => {
                    let address = $cpu.address($bus, Mode::$s_mode, true)?;
                    if !$bus.can_write(address) {
                        return Some(Next::LastWrite { address, value: $value });
                    }
                    $bus.write(address, $value);
                })+)*
                $($i => {
                    $cpu.idle($bus);
                    $effect;
                })*
                $($rest)*
            }
            Some(Next::after_poll($cpu.poll($bus)))
        }

        /// Ends an instruction that gave [`Next::LastRead`].
        #[inline(always)]
        pub(super) fn take_operand(&mut self, opcode: u8, value: u8) {
            match opcode {
                $($($r)|+ => self.$read(value),)*
                _ => {}
            }
        }
    };
}

impl Cpu {
    decode! {
        self, bus, watch, opcode,
        immediate {
            ora: 0x09; and: 0x29; eor: 0x49; adc: 0x69; lda: 0xA9; cmp: 0xC9;
            sbc: 0xE9; ldx: 0xA2; ldy: 0xA0; cpx: 0xE0; cpy: 0xC0;
            // Unofficial.
            lax: 0xAB; anc: 0x0B 0x2B; alr: 0x4B; arr: 0x6B; ane: 0x8B; axs: 0xCB;
            sbc: 0xEB; nop: 0x80 0x82 0x89 0xC2 0xE2;
        }
        read {
            ora: 0x05 Zp, 0x15 ZpX, 0x0D Abs, 0x1D AbsX, 0x19 AbsY, 0x01 IndX, 0x11 IndY;
            and: 0x25 Zp, 0x35 ZpX, 0x2D Abs, 0x3D AbsX, 0x39 AbsY, 0x21 IndX, 0x31 IndY;
            eor: 0x45 Zp, 0x55 ZpX, 0x4D Abs, 0x5D AbsX, 0x59 AbsY, 0x41 IndX, 0x51 IndY;
            adc: 0x65 Zp, 0x75 ZpX, 0x6D Abs, 0x7D AbsX, 0x79 AbsY, 0x61 IndX, 0x71 IndY;
            lda: 0xA5 Zp, 0xB5 ZpX, 0xAD Abs, 0xBD AbsX, 0xB9 AbsY, 0xA1 IndX, 0xB1 IndY;
            cmp: 0xC5 Zp, 0xD5 ZpX, 0xCD Abs, 0xDD AbsX, 0xD9 AbsY, 0xC1 IndX, 0xD1 IndY;
            sbc: 0xE5 Zp, 0xF5 ZpX, 0xED Abs, 0xFD AbsX, 0xF9 AbsY, 0xE1 IndX, 0xF1 IndY;
            ldx: 0xA6 Zp, 0xB6 ZpY, 0xAE Abs, 0xBE AbsY;
            ldy: 0xA4 Zp, 0xB4 ZpX, 0xAC Abs, 0xBC AbsX;
            cpx: 0xE4 Zp, 0xEC Abs;
            cpy: 0xC4 Zp, 0xCC Abs;
            bit: 0x24 Zp, 0x2C Abs;
            // Unofficial.
            lax: 0xA7 Zp, 0xB7 ZpY, 0xAF Abs, 0xBF AbsY, 0xA3 IndX, 0xB3 IndY;
            las: 0xBB AbsY;
            nop: 0x04 Zp, 0x44 Zp, 0x64 Zp;
            nop: 0x14 ZpX, 0x34 ZpX, 0x54 ZpX, 0x74 ZpX, 0xD4 ZpX, 0xF4 ZpX, 0x0C Abs;
            nop: 0x1C AbsX, 0x3C AbsX, 0x5C AbsX, 0x7C AbsX, 0xDC AbsX, 0xFC AbsX;
        }
        modify {
            asl: 0x06 Zp, 0x16 ZpX, 0x0E Abs, 0x1E AbsX;
            rol: 0x26 Zp, 0x36 ZpX, 0x2E Abs, 0x3E AbsX;
            lsr: 0x46 Zp, 0x56 ZpX, 0x4E Abs, 0x5E AbsX;
            ror: 0x66 Zp, 0x76 ZpX, 0x6E Abs, 0x7E AbsX;
            dec: 0xC6 Zp, 0xD6 ZpX, 0xCE Abs, 0xDE AbsX;
            inc: 0xE6 Zp, 0xF6 ZpX, 0xEE Abs, 0xFE AbsX;
        }
        modify_then_read {
            asl ora: 0x07 Zp, 0x17 ZpX, 0x0F Abs, 0x1F AbsX, 0x1B AbsY, 0x03 IndX, 0x13 IndY;
            rol and: 0x27 Zp, 0x37 ZpX, 0x2F Abs, 0x3F AbsX, 0x3B AbsY, 0x23 IndX, 0x33 IndY;
            lsr eor: 0x47 Zp, 0x57 ZpX, 0x4F Abs, 0x5F AbsX, 0x5B AbsY, 0x43 IndX, 0x53 IndY;
            ror adc: 0x67 Zp, 0x77 ZpX, 0x6F Abs, 0x7F AbsX, 0x7B AbsY, 0x63 IndX, 0x73 IndY;
            dec cmp: 0xC7 Zp, 0xD7 ZpX, 0xCF Abs, 0xDF AbsX, 0xDB AbsY, 0xC3 IndX, 0xD3 IndY;
            inc sbc: 0xE7 Zp, 0xF7 ZpX, 0xEF Abs, 0xFF AbsX, 0xFB AbsY, 0xE3 IndX, 0xF3 IndY;
        }
        store {
            self.a => 0x85 Zp, 0x95 ZpX, 0x8D Abs, 0x9D AbsX, 0x99 AbsY, 0x81 IndX, 0x91 IndY;
            self.x => 0x86 Zp, 0x96 ZpY, 0x8E Abs;
            self.y => 0x84 Zp, 0x94 ZpX, 0x8C Abs;
            self.a & self.x => 0x87 Zp, 0x97 ZpY, 0x8F Abs, 0x83 IndX;
        }
        implied {
            0x0A => self.a = self.asl(self.a),
            0x2A => self.a = self.rol(self.a),
            0x4A => self.a = self.lsr(self.a),
            0x6A => self.a = self.ror(self.a),
            0xE8 => self.x = self.inc(self.x),
            0xCA => self.x = self.dec(self.x),
            0xC8 => self.y = self.inc(self.y),
            0x88 => self.y = self.dec(self.y),
            0xAA => self.ldx(self.a),
            0xA8 => self.ldy(self.a),
            0x8A => self.lda(self.x),
            0x98 => self.lda(self.y),
            0xBA => self.ldx(self.s),
            0x9A => self.s = self.x,
            0x18 => self.carry = false,
            0x38 => self.carry = true,
            0xB8 => self.overflow = false,
            0xD8 => self.decimal = false,
            0xF8 => self.decimal = true,
            0x48 => self.push(bus, self.a),
            0x08 => self.push(bus, self.flags() | BREAK_FLAG),
            0xEA | 0x1A | 0x3A | 0x5A | 0x7A | 0xDA | 0xFA => {},
        }
        other {
            0x10 => return Some(self.branch(bus, watch, !self.negative())),
            0x30 => return Some(self.branch(bus, watch, self.negative())),
            0x50 => return Some(self.branch(bus, watch, !self.overflow)),
            0x70 => return Some(self.branch(bus, watch, self.overflow)),
            0x90 => return Some(self.branch(bus, watch, !self.carry)),
            0xB0 => return Some(self.branch(bus, watch, self.carry)),
            0xD0 => return Some(self.branch(bus, watch, !self.zero())),
            0xF0 => return Some(self.branch(bus, watch, self.zero())),
            0x4C => return Some(self.jump(bus, watch)),
            0x6C => {
                let at = self.fetch_word(bus);
                bus.can_read(at).then_some(())?;
                self.pc = pointer(bus, at);
                bus.keep_open_bus();
            }
            0x20 => {
                let low = self.fetch(bus);
                bus.read(self.stack_top());
                self.push_pc(bus);
                self.pc = u16::from_le_bytes([low, self.fetch(bus)]);
                bus.keep_open_bus();
            }
            0x60 => {
                let last = u16::from_le_bytes([self.first_pull(bus), self.pull(bus)]);
                bus.can_read(last).then_some(())?;
                bus.read(last);
                self.pc = last.wrapping_add(1);
                bus.keep_open_bus();
            }
            0x40 => {
                bus.can_unmask_irq().then_some(())?;
                let flags = self.first_pull(bus);
                self.set_flags(flags);
                self.pc = u16::from_le_bytes([self.pull(bus), self.pull(bus)]);
                bus.keep_open_bus();
            }
            0x00 => {
                self.fetch(bus);
                self.interrupt(bus.whole_bus()?, BREAK_FLAG);
                return Some(Next::Instruction);
            }
            0x68 => {
                let value = self.first_pull(bus);
                self.lda(value);
            }
            // PLP, CLI and SEI poll before they change the I flag.
            0x28 => {
                bus.can_unmask_irq().then_some(())?;
                let flags = self.first_pull(bus);
                let next = Next::after_poll(self.poll(bus));
                self.set_flags(flags);
                return Some(next);
            }
            0x58 | 0x78 => {
                (opcode == 0x78 || bus.can_unmask_irq()).then_some(())?;
                self.idle(bus);
                let next = Next::after_poll(self.poll(bus));
                self.irq_disabled = opcode == 0x78;
                return Some(next);
            }
            0x93 => self.store_masked(bus.whole_bus()?, Mode::IndY, self.a & self.x),
            0x9F => self.store_masked(bus.whole_bus()?, Mode::AbsY, self.a & self.x),
            0x9C => self.store_masked(bus.whole_bus()?, Mode::AbsX, self.y),
            0x9E => self.store_masked(bus.whole_bus()?, Mode::AbsY, self.x),
            0x9B => {
                self.s = self.a & self.x;
                self.store_masked(bus.whole_bus()?, Mode::AbsY, self.s);
            }
            0x02 | 0x12 | 0x22 | 0x32 | 0x42 | 0x52 | 0x62 | 0x72 | 0x92 | 0xB2 | 0xD2 | 0xF2 => {
                bus.whole_bus()?;
                self.pc = self.pc.wrapping_sub(1);
                self.jammed = true;
                return Some(Next::Instruction);
            }
        }
    }
}
