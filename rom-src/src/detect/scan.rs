//! What a poll cannot see: the devices that answer to OUT1 and OUT2, and pads too slow for it.
//!
//! A Turbo File stores OUT0 at each fall of OUT2. So every fall here is given the bit that is stored
//! already, and nothing else is tried once a Turbo File has answered.

use nes_asm::{A, Abs, Asm, Label, X, Y, imm};

use super::poll::Poll;
use crate::hardware::*;

/// D1 to D4.
pub(super) const COLUMNS: u8 = 0x1E;
const D2: u8 = 0x04;
/// The Family Trainer can take a millisecond to follow its row.
const MAT_CYCLES: u32 = 1_800;
/// The Oeka Kids tablet takes "upwards of 200" to follow an edge.
const TABLET_CYCLES: u32 = 260;
const KEYBOARD_CYCLES: u32 = 50;
/// More than any limit that a slow pad is known to have.
const SLOW_PAD_CYCLES: u32 = 260;
/// The Family BASIC keyboard's rows that have keys, and the Subor keyboard's.
pub(super) const KEY_ROWS: u8 = 9;
pub(super) const ROWS: u8 = 13;
/// Bytes 1 and 2 of a Turbo File are its first file's ID, so these are never all alike if it has one.
const TURBO_FILE_BITS: u8 = 24;

/// A byte that a scan leaves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Seen {
    /// D1 to D4 of $4017, with this value on the OUT pins.
    Out(u8),
    /// The same at the end, with OUT at 0 again.
    OutAgain,
    /// Those of D1 to D4 that were 1 in any of these.
    Ever,
    /// Those that were 1 with each of the mat's rows selected in turn.
    EveryMatRow,
    /// The Family Trainer's buttons 1 to 12, from bit 7 of the first of two bytes on.
    Mat(u8),
    /// A keyboard's row, 1 where pressed: D4 to D1 of its first half, and then of its second.
    Keys(u8),
    /// 1 unless the first nine of those rows are alike.
    RowsDiffer,
    /// The eight reads of D1 after a strobe, for the mahjong controller's rows 1 to 3.
    Tiles(u8),
    /// The ninth read of each of those, in the low three bits.
    TileTails,
    /// The tablet's 18 bits as they are on D3, to the right of three bytes.
    Stylus(u8),
    /// 1 if D2 follows the clock on OUT2, and goes back with OUT1.
    TurboFile,
    /// For a register, the lines that give a pad's eight buttons and 1s when read very slowly.
    SlowPad(u8),
    /// The lines of $4016 that were 1 in any of those slow reads.
    EverFirst,
}

impl Seen {
    const BYTES: u8 = Self::EverFirst.offset() + 1;

    pub(super) const fn offset(self) -> u8 {
        match self {
            Self::Out(value) => value,
            Self::OutAgain => 8,
            Self::Ever => 9,
            Self::EveryMatRow => 10,
            Self::RowsDiffer => 11,
            Self::TileTails => 12,
            Self::TurboFile => 13,
            Self::Tiles(row) => 13 + row,
            Self::Stylus(byte) => 17 + byte,
            Self::Mat(byte) => 20 + byte,
            Self::Keys(row) => 22 + row,
            Self::SlowPad(register) => 22 + ROWS + register,
            Self::EverFirst => 24 + ROWS,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Scan {
    seen: Abs,
    /// The whole scan.
    pub(super) run: Label,
    /// The part that reads a mat and a keyboard, for their testers.
    pub(super) matrix: Label,
}

/// Each of these writes A to OUT, waits, and returns D1 to D4 in A. They preserve Y.
#[derive(Clone, Copy)]
struct Select {
    slowly: Label,
    quickly: Label,
    at_once: Label,
}

impl Scan {
    pub(super) fn at(self, seen: Seen) -> Abs {
        self.seen + u16::from(seen.offset())
    }

    pub(super) fn new(a: &mut Asm, poll: Poll) -> Self {
        let scan = Self {
            seen: a.ram("seen", Seen::BYTES.into()),
            run: a.label("scan"),
            matrix: a.label("scan_matrix"),
        };
        let [slowly, quickly, at_once] =
            [MAT_CYCLES, TABLET_CYCLES, KEYBOARD_CYCLES].map(|cycles| {
                a.subroutine("select", |a| {
                    a.sta(JOY1);
                    a.delay(cycles);
                    a.lda(JOY2);
                    a.and(imm(COLUMNS));
                    a.pha();
                    a.ora(scan.at(Seen::Ever));
                    a.sta(scan.at(Seen::Ever));
                    a.pla();
                })
            });
        let select = Select {
            slowly,
            quickly,
            at_once,
        };
        let begin = a.subroutine("begin_scan", |a| {
            a.lda(imm(0));
            a.repeat_x(Seen::BYTES, |a| a.sta(scan.seen - 1 + X));
            scan.note(a, at_once, 0);
        });
        let turbo_file = scan.turbo_file(a);
        let out_pins = scan.out_pins(a, select);
        let tablet = scan.tablet(a, select);
        let slow_pads = scan.slow_pads(a);

        a.bind(scan.matrix);
        a.jsr(begin);
        a.jmp(out_pins);

        a.bind(scan.run);
        a.jsr(begin);
        a.jsr(turbo_file);
        a.skip_if(Asm::bcs, |a| {
            a.jsr(out_pins);
            a.jsr(tablet);
        });
        a.jsr(slow_pads);
        a.jmp(poll.drain);
        scan
    }

    fn note(self, a: &mut Asm, select: Label, out: u8) {
        a.lda(imm(out));
        a.jsr(select);
        a.sta(self.at(Seen::Out(out)));
    }

    /// Reads as a game does, writing each bit back, up to the first that differs. Returns carry set
    /// for a Turbo File.
    fn turbo_file(self, a: &mut Asm) -> Label {
        let first = a.ram("first_saved_bit", 1);
        let read = a.subroutine("read_saved_bit", |a| {
            set(a, JOY1, 0b010);
            a.lda(JOY2);
            a.lsr(A);
            a.lsr(A);
            a.and(imm(1));
        });
        a.subroutine("try_turbo_file", |a| {
            let [differs, done] = ["differs", "done"].map(|name| a.label(name));
            a.jsr(read);
            a.sta(first);
            a.repeat_y(TURBO_FILE_BITS, |a| {
                for out in [0b110, 0b010] {
                    a.lda(first);
                    a.ora(imm(out));
                    a.sta(JOY1);
                }
                a.jsr(read);
                a.cmp(first);
                a.bne(differs);
            });
            a.beq(done);
            a.bind(differs);
            set(a, JOY1, 0);
            a.jsr(read);
            a.cmp(first);
            a.skip_if(Asm::bne, |a| a.inc(self.at(Seen::TurboFile)));
            a.bind(done);
            set(a, JOY1, 0);
            a.lda(self.at(Seen::TurboFile));
            a.lsr(A);
        })
    }

    /// Tries each value of OUT, with one rise and one fall of OUT2.
    fn out_pins(self, a: &mut Asm, select: Select) -> Label {
        let tiles = self.mahjong_row(a);
        let read_tiles = |a: &mut Asm, row: u8| {
            a.ldy(imm(row));
            a.jsr(tiles);
        };
        let keys = self.keys(a, select);
        a.subroutine("try_out_pins", |a| {
            self.note(a, select.quickly, 0b001);
            self.note(a, select.slowly, 0b011);
            self.note(a, select.at_once, 0b010);
            read_tiles(a, 1);
            self.note(a, select.slowly, 0b111);
            self.note(a, select.slowly, 0b101);
            a.comment(
                "That makes six reads with OUT0 high, which leave a mouse's speed as it was.",
            );
            (0..2).for_each(|_| a.lda(JOY2));
            self.note(a, select.at_once, 0b100);
            read_tiles(a, 3);
            read_tiles(a, 2);
            a.jsr(keys);

            a.comment(
                "With OUT1 low a Turbo File is at its first bit, which D2 showed at the start.",
            );
            a.lda(self.at(Seen::Out(0)));
            a.and(imm(D2));
            a.cmp(imm(1));
            a.adc(imm(0));
            a.and(imm(1));
            a.ora(imm(0b100));
            a.sta(JOY1);
            a.and(imm(1));
            a.sta(JOY1);
            a.lda(imm(0));
            a.jsr(select.at_once);
            a.sta(self.at(Seen::OutAgain));
            self.gather_mat(a);
        })
    }

    /// Takes the row in Y.
    fn mahjong_row(self, a: &mut Asm) -> Label {
        a.subroutine("read_mahjong_row", |a| {
            a.tya();
            a.tax();
            a.sec();
            a.rol(A);
            a.sta(JOY1);
            a.and(imm(0b110));
            a.sta(JOY1);
            let read = |a: &mut Asm| {
                a.lda(JOY2);
                a.lsr(A);
                a.lsr(A);
            };
            a.repeat_y(8, |a| {
                read(a);
                a.rol(self.at(Seen::Tiles(0)) + X);
            });
            read(a);
            a.rol(self.at(Seen::TileTails));
        })
    }

    /// Call with a keyboard just sent to its first row.
    fn keys(self, a: &mut Asm, select: Select) -> Label {
        let keys = self.at(Seen::Keys(0));
        a.subroutine("read_keys", |a| {
            a.ldy(imm(0));
            let row = a.here("row");
            a.lda(imm(0b100));
            a.jsr(select.at_once);
            (0..3).for_each(|_| a.asl(A));
            a.sta(keys + Y);
            a.comment("The row with no keys is also the time to see a mat's third row.");
            let [slowly, read] = ["slowly", "read"].map(|name| a.label(name));
            a.cpy(imm(KEY_ROWS));
            a.beq(slowly);
            a.lda(imm(0b110));
            a.jsr(select.at_once);
            a.jmp(read);
            a.bind(slowly);
            self.note(a, select.slowly, 0b110);
            a.bind(read);
            a.lsr(A);
            a.ora(keys + Y);
            a.eor(imm(0xFF));
            a.sta(keys + Y);
            a.cpy(imm(KEY_ROWS));
            a.skip_if(Asm::bcs, |a| {
                a.cmp(keys);
                a.skip_if(Asm::beq, |a| set(a, self.at(Seen::RowsDiffer), 1));
            });
            a.iny();
            a.cpy(imm(ROWS));
            a.bne(row);
        })
    }

    /// A 0 on OUT2, OUT1 or OUT0 selects the mat's first, second or third row.
    fn gather_mat(self, a: &mut Asm) {
        let [top, middle, bottom] = [0b011, 0b101, 0b110].map(|out| self.at(Seen::Out(out)));
        let [first, second] = [0, 1].map(|byte| self.at(Seen::Mat(byte)));
        for (row, place) in [(top, first), (bottom, second)] {
            a.lda(row);
            a.eor(imm(COLUMNS));
            (0..3).for_each(|_| a.asl(A));
            a.sta(place);
        }
        a.lda(middle);
        a.eor(imm(COLUMNS));
        a.lsr(A);
        a.ora(first);
        a.sta(first);
        a.lda(top);
        a.and(middle);
        a.and(bottom);
        a.sta(self.at(Seen::EveryMatRow));
    }

    /// Reads the tablet, if D2 has acknowledged OUT1 as a tablet's does.
    fn tablet(self, a: &mut Asm, select: Select) -> Label {
        a.subroutine("read_tablet", |a| {
            let done = a.label("done");
            a.lda(self.at(Seen::Out(0b001)));
            a.eor(self.at(Seen::Out(0b011)));
            a.and(imm(D2));
            a.beq(done);
            a.lda(self.at(Seen::Ever));
            a.and(imm(0x12));
            a.bne(done);
            a.comment("36 reads with OUT0 high leave a mouse's speed as it was.");
            a.repeat_y(18, |a| {
                for out in [0b001, 0b011] {
                    a.lda(imm(out));
                    a.jsr(select.quickly);
                }
                a.and(imm(0x08));
                a.cmp(imm(1));
                [2, 1, 0]
                    .into_iter()
                    .for_each(|byte| a.rol(self.at(Seen::Stylus(byte))));
            });
            a.bind(done);
        })
    }

    fn slow_pads(self, a: &mut Asm) -> Label {
        let [tails, buttons] = [self.at(Seen::SlowPad(0)), a.ram("slow_buttons", 2)];
        let pause = a.subroutine("slow_pause", |a| {
            a.comment("No two pauses are alike, so nothing that toggles can keep step.");
            a.delay(SLOW_PAD_CYCLES);
            a.tya();
            a.tax();
            let more = a.here("more");
            a.delay_unrolled(6);
            a.dex();
            a.bpl(more);
        });
        a.subroutine("try_slow_pads", |a| {
            a.ldy(imm(0));
            for level in [1, 0] {
                set(a, JOY1, level);
                a.jsr(pause);
            }
            let start = |a: &mut Asm, lines: Abs| {
                set(a, lines, 0xFF);
                a.sta(lines + 1);
            };
            for lines in [buttons, tails] {
                start(a, lines);
                a.repeat_y(8, |a| {
                    if lines == buttons {
                        a.comment("A turbo switch may be gating A and B, so they do not count.");
                        a.cpy(imm(6));
                        a.skip_if(Asm::bne, |a| start(a, buttons));
                    }
                    for (register, port) in (0..).zip([JOY1, JOY2]) {
                        a.lda(port);
                        if register == 0 {
                            a.tax();
                            a.ora(self.at(Seen::EverFirst));
                            a.sta(self.at(Seen::EverFirst));
                            a.txa();
                        }
                        a.and(lines + register);
                        a.sta(lines + register);
                    }
                    a.jsr(pause);
                });
            }
            a.comment("A line that gave nothing but 1s is no pad's.");
            for register in 0..2 {
                a.lda(buttons + register);
                a.eor(imm(0xFF));
                a.and(tails + register);
                a.sta(tails + register);
            }
        })
    }
}

/// The Family BASIC keyboard's keys, in the order in which its rows give them.
pub(super) fn key_names() -> impl Iterator<Item = &'static str> {
    const KEYS: &str = "] [ RETURN F8 STOP YEN R-SHIFT KANA ; : @ F7 ^ - / _ K L O F6 0 P , . J U I \
                        F5 8 9 N M H G Y F4 6 7 V B D R T F3 4 5 C F A S W F2 3 E Z X CTR Q ESC F1 2 \
                        1 GRPH L-SHIFT LEFT RIGHT UP HOME INS DEL SPACE DOWN";
    KEYS.split(' ')
}
