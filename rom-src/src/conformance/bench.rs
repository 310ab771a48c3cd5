//! The instruments that tests share: variables, and routines that read the ports.
//!
//! An idle pad is the main instrument. It gives eight 0s and then 1s, so the number of 0s left in it
//! tells how often it has been clocked, with nobody pressing anything.

use nes_asm::{Abs, Asm, Label, X, Zp, imm};

use crate::{hardware::*, shell::Shell};

pub(super) const D0: u8 = 0x01;
pub(super) const D1: u8 = 0x02;
pub(super) const D2: u8 = 0x04;
pub(super) const D3: u8 = 0x08;
pub(super) const D4: u8 = 0x10;

/// Where a count of 0s gives up.
pub(super) const ZEROS_LIMIT: u8 = 32;

/// In these routines, X is a port: 0 for $4016 and 1 for $4017.
pub(super) struct Bench<'a> {
    pub(super) shell: &'a Shell,
    /// A byte for the running test's own use.
    pub(super) kept: Zp,
    /// The port of the device that the test needs, and the data line that `read_byte` reads.
    pub(super) port: Zp,
    pub(super) line: Zp,
    /// The outcome, if the test finds that it must be skipped.
    pub(super) excuse: Zp,
    /// Set by a test that changes the screen or is answered by a player, and so cannot be looked at again.
    pub(super) was_prompted: Zp,
    /// For each register, the lines that followed the bus.
    pub(super) floating: Zp,
    pub(super) trials_left: Zp,
    pub(super) random: Zp,
    /// Reads 8 bits from port X into A, slowly enough for any mouse. Sets Z by A. Keeps X and Y.
    pub(super) read_byte: Label,
    /// Strobes, then reads byte number Y of line A of port X, as `read_byte` does.
    pub(super) read_report: Label,
    zeros: Label,
    // Other modules emit these.
    /// Sets Z if port X has an idle official pad.
    pub(super) idle_pad: Label,
    pub(super) start_sample: Label,
    pub(super) prompts: super::prompt::Prompts,
}

impl<'a> Bench<'a> {
    pub(super) fn new(a: &mut Asm, shell: &'a Shell) -> Self {
        let [
            kept,
            port,
            line,
            excuse,
            was_prompted,
            trials_left,
            random,
            shifter,
        ] = [
            "kept",
            "port",
            "line",
            "excuse",
            "was_prompted",
            "trials_left",
            "random",
            "shifter",
        ]
        .map(|name| a.zp(name, 1));

        let read_byte = a.subroutine("read_byte", |a| {
            set(a, shifter, 1);
            a.counted_loop(8, Asm::bcc, |a| {
                a.lda(JOY1 + X);
                a.and(line);
                a.cmp(imm(1));
                a.rol(shifter);
            });
            a.lda(shifter);
        });
        let read_report = a.here("read_report");
        a.sta(line);
        strobe(a);
        let skip_byte = a.here("skip_byte");
        a.dey();
        a.bmi(read_byte);
        a.jsr(read_byte);
        a.jmp(skip_byte);

        let zeros = a.subroutine("count_zeros", |a| {
            let counted = a.label("counted");
            a.ldy(imm(0));
            let next = a.here("next");
            a.lda(JOY1 + X);
            a.and(imm(D0));
            a.bne(counted);
            a.iny();
            a.cpy(imm(ZEROS_LIMIT));
            a.bne(next);
            a.bind(counted);
            a.tya();
        });
        Self {
            shell,
            kept,
            port,
            line,
            excuse,
            was_prompted,
            floating: a.zp("floating", 2),
            trials_left,
            random,
            read_byte,
            read_report,
            zeros,
            idle_pad: a.label("idle_pad"),
            start_sample: a.label("start_sample"),
            prompts: super::prompt::Prompts::declare(a),
        }
    }

    /// Leaves in A the number of 0s that port X gives on D0 before its first 1.
    pub(super) fn count_zeros_x(&self, a: &mut Asm) {
        a.jsr(self.zeros);
    }

    pub(super) fn count_zeros(&self, a: &mut Asm, port: Abs) {
        a.ldx(imm(u8::from(port == JOY2)));
        self.count_zeros_x(a);
    }

    /// Leaves in A how often the idle pad in `port` was clocked by `action`, up to 8.
    pub(super) fn clocks_during(&self, a: &mut Asm, port: Abs, action: impl FnOnce(&mut Asm)) {
        strobe(a);
        action(a);
        self.count_zeros(a, port);
        a.comment("8 - A");
        a.eor(imm(0xFF));
        a.sec();
        a.adc(imm(8));
    }

    /// Strobes, and leaves in A byte number `index` of `line` of port X.
    pub(super) fn report_byte(&self, a: &mut Asm, line: u8, index: u8) {
        a.lda(imm(line));
        a.ldy(imm(index));
        a.jsr(self.read_report);
    }

    /// The same, from the port and line on which the needed device was found.
    pub(super) fn device_byte(&self, a: &mut Asm, index: u8) {
        a.ldx(self.port);
        a.lda(self.line);
        a.ldy(imm(index));
        a.jsr(self.read_report);
    }
}

/// Reads `register` several times, 4 cycles apart.
pub(super) fn clock(a: &mut Asm, register: Abs, times: u32) {
    (0..times).for_each(|_| a.lda(register));
}

/// Reads twice in a row. Both bytes that it writes back have bit 0 clear, so it does not strobe.
pub(super) fn read_twice(a: &mut Asm) {
    a.ldx(imm(0));
    a.asl(JOY1 + X);
}
