//! The instruments that tests share: variables, and routines that read the ports.

use nes_asm::{A, Abs, Asm, Label, X, Zp, imm};

use super::{Edition, expansion::Expansion, out_pins::OutPins, pad::Pads, prompt::Prompts};
use crate::{hardware::*, shell::Shell};

/// In these routines, X is a port: 0 for $4016 and 1 for $4017.
pub(super) struct Bench<'a> {
    pub(super) shell: &'a Shell,
    pub(super) edition: Edition,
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
    pub(super) pads: Pads,
    pub(super) pins: OutPins,
    pub(super) expansion: Expansion,
    // Other modules emit these.
    pub(super) start_sample: Label,
    pub(super) stagger: Label,
    pub(super) prompts: Prompts,
}

impl<'a> Bench<'a> {
    pub(super) fn new(a: &mut Asm, shell: &'a Shell, edition: Edition) -> Self {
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

        let pins = OutPins::new(a);
        Self {
            shell,
            edition,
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
            pads: Pads::new(a),
            expansion: Expansion::new(a, &pins),
            pins,
            stagger: a.label("stagger"),
            start_sample: a.label("start_sample"),
            prompts: Prompts::declare(a),
        }
    }

    /// Leaves in A how often two reads in a row clock pad 1.
    pub(super) fn clocks_of_two_reads(&self, a: &mut Asm) {
        self.pads.clocks_during(a, JOY1, |a| {
            a.comment("Both bytes that this writes back have bit 0 clear, so it does not strobe.");
            a.ldx(imm(0));
            a.asl(JOY1 + X);
        });
        a.jsr(self.pins.mend);
    }

    pub(super) fn wait_frames(&self, a: &mut Asm, frames: u8) {
        set(a, self.trials_left, frames);
        a.counted_loop(frames.into(), Asm::bne, |a| {
            a.jsr(self.shell.frame);
            a.dec(self.trials_left);
        });
    }

    /// Takes the next pseudo-random byte, of 255, into A.
    pub(super) fn next_random(&self, a: &mut Asm) {
        a.lda(self.random);
        a.asl(A);
        a.skip_if(Asm::bcc, |a| a.eor(imm(0x1D)));
        a.sta(self.random);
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
