//! The screen: an overview of every line, which takes turns with a page for each line that has errors.

use nes_asm::{Asm, Label, X, Y, Zp, imm};

use super::{
    ROUNDS, STAGE, Stage,
    habits::HABITS,
    line::LINE_COUNT,
    margins::{RANGE_OFFSETS, RANGES, SETTINGS},
    pass::{ALL_BYTES, Passes, REPORT_BYTES},
    pause::SLOWEST,
    soak::{BIT_ERRORS, HABIT_COUNT, HABIT_ERRORS, REPORT_BITS, Soak},
    status::{STATUSES, Status},
};
use crate::{
    hardware::{Timing, set},
    shell::{Ink, Shell},
};

const LINE_NAMES: [&str; 4] = ["PORT 1", "PORT 2", "EXP 1", "EXP 2"];
const SHORT_NAMES: [&str; 4] = ["P1", "P2", "E1", "E2"];
/// Pages 0 to 3 are the lines'.
const OVERVIEW: u8 = LINE_COUNT;
/// Frames when stopped, and rounds in a soak.
const TICKS_A_PAGE: u8 = 150;
/// Enough for the shell to send the whole screen, and to publish a verdict.
const FRAMES_TO_SHOW: u8 = 8;
const STAGE_ROW: u16 = row(10);

/// Text is on every other row, so that it can be read on a composite TV.
const fn row(index: u16) -> u16 {
    6 + 2 * index
}

pub(super) struct View {
    /// Takes the pattern, and turns to the overview.
    pub(super) reset: Label,
    /// Sets the stage from A, and shows it. Keeps X.
    pub(super) enter_stage: Label,
    pub(super) draw: Label,
    /// Draws, and waits until it can be seen.
    pub(super) show_now: Label,
    /// Draws a round's new errors. The first ones turn to their line's page.
    pub(super) show_errors: Label,
    /// The shell's frame, which also turns the page when that is due.
    pub(super) frame: Label,
    /// The same for when nothing is being measured. The page for a photo takes its turns in it.
    pub(super) idle_frame: Label,
}

impl View {
    pub(super) fn new(a: &mut Asm, shell: &Shell, passes: &Passes, soak: &Soak) -> Self {
        let [page, ticks] = ["page", "page_ticks"].map(|name| a.zp(name, 1));
        let held = a.zp("shown_pattern", ALL_BYTES);
        let writer = Writer::new(a, shell);
        let overview = writer.overview(a, held);
        let line_page = writer.line_page(a, page, held, soak.last_wrong);
        let enter_stage = enter_stage(a, shell);

        let reset = a.subroutine("reset_view", |a| {
            a.repeat_x(ALL_BYTES, |a| {
                a.lda(passes.pattern + 0xFF + X);
                a.sta(held + 0xFF + X);
            });
            set(a, page, OVERVIEW);
        });
        // It clears nothing, so a host that reads the screen from RAM never finds it blank.
        let refresh = a.label("refresh");
        let draw = a.subroutine("draw", |a| {
            a.jsr(shell.screen.clear);
            shell.screen.ink(a, row(0), Ink::Heading);
            a.lda(STAGE.at());
            a.jsr(enter_stage);
            a.bind(refresh);
            a.lda(page);
            a.cmp(imm(OVERVIEW));
            a.far(Asm::beq, overview);
            a.jsr(line_page);
        });
        let frames_left = a.zp("frames_left", 1);
        let show_now = a.subroutine("show_now", |a| {
            a.jsr(draw);
            set(a, frames_left, FRAMES_TO_SHOW);
            let each = a.here("each_frame");
            a.jsr(shell.frame);
            a.dec(frames_left);
            a.bne(each);
        });

        let turn = a.subroutine("turn_page", |a| {
            let found = a.label("found");
            set(a, ticks, TICKS_A_PAGE);
            let next = a.here("next_page");
            a.ldx(page);
            a.inx();
            a.cpx(imm(OVERVIEW + 1));
            a.skip_if(Asm::bcc, |a| a.ldx(imm(0)));
            a.stx(page);
            a.cpx(imm(OVERVIEW));
            a.beq(found);
            offset_of(a, page, every(HABIT_COUNT));
            a.lda(imm(0));
            (0..HABIT_COUNT).for_each(|habit| a.ora(HABIT_ERRORS.at() + u16::from(habit) + X));
            a.beq(next);
            a.bind(found);
            a.jsr(draw);
        });
        let show_errors = a.subroutine("show_errors", |a| {
            a.lda(STAGE.at());
            a.cmp(Stage::Errors.imm());
            a.far(Asm::bne, turn);
            a.jsr(refresh);
        });
        let frame = a.subroutine("view_frame", |a| {
            a.lda(soak.has_errors);
            a.skip_if(Asm::beq, |a| {
                a.dec(ticks);
                a.skip_if(Asm::bne, |a| a.jsr(turn));
            });
            a.jsr(shell.frame);
        });
        let idle_frame = idle_frame(a, shell, frame);
        Self {
            idle_frame,
            reset,
            enter_stage,
            draw,
            show_now,
            show_errors,
            frame,
        }
    }
}

fn idle_frame(a: &mut Asm, shell: &Shell, frame: Label) -> Label {
    a.subroutine("idle_frame", |a| {
        let done = a.label("done");
        a.lda(STAGE.at());
        a.cmp(Stage::Learning.imm());
        a.beq(done);
        a.cmp(Stage::NoPattern.imm());
        a.skip_if(Asm::bne, |a| {
            a.comment("Here a button starts the test, so it holds nothing.");
            a.lda(imm(1));
            a.jsr(shell.photo.pause_when_due);
            a.jmp(done);
        });
        a.jsr(shell.photo.alternate);
        a.bind(done);
        a.jsr(frame);
    })
}

fn enter_stage(a: &mut Asm, shell: &Shell) -> Label {
    a.subroutine("enter_stage", |a| {
        let [rounds, done] = ["rounds", "done"].map(|name| a.label(name));
        a.sta(STAGE.at());
        shell.colour_by_verdict(a);
        shell.text.at(a, STAGE_ROW, 0);
        a.lda(STAGE.at());
        shell.text.choice(a, Stage::SHOWN);
        shell.screen.ink(a, STAGE_ROW, Ink::Attention);
        a.lda(STAGE.at());
        a.cmp(Stage::Errors.imm());
        a.beq(rounds);
        a.cmp(Stage::Soaking.imm());
        a.bne(done);
        shell.screen.ink(a, STAGE_ROW, Ink::Good);
        a.bind(rounds);
        shell.text.at(a, STAGE_ROW, 23);
        shell.text.word(a, ROUNDS.at());
        a.bind(done);
    })
}

/// Where each line starts in a table that gives it `size` bytes.
fn every(size: u8) -> [u8; 4] {
    [0, 1, 2, 3].map(|line| line * size)
}

/// Loads X with the one of `offsets` that belongs to a line. Clobbers A.
fn offset_of(a: &mut Asm, line: Zp, offsets: [u8; 4]) {
    let table = a.inline_data("offsets", |a| a.bytes(offsets));
    a.ldx(line);
    a.lda(table + X);
    a.tax();
}

/// The parts that both kinds of page are made of. Each keeps X.
struct Writer<'a> {
    shell: &'a Shell,
    /// Writes the range at offset X, in seven columns.
    put_range: Label,
    /// Writes the cycles in A as microseconds, in five columns, or spaces for 0.
    put_time: Label,
}

impl<'a> Writer<'a> {
    fn new(a: &mut Asm, shell: &'a Shell) -> Self {
        let text = &shell.text;
        let microseconds = |clock_rate: f64| {
            let time = |cycles| format!("{:5.1}", f64::from(cycles) * 1e6 / clock_rate);
            let times = (1..=SLOWEST).map(time);
            [String::new()].into_iter().chain(times).collect::<Vec<_>>()
        };
        let by_timing = [
            (Timing::Ntsc, 1_789_773.0),
            (Timing::Pal, 1_662_607.0),
            (Timing::Dendy, 1_773_448.0),
        ]
        .map(|(timing, clock_rate)| {
            let put = |a: &mut Asm| text.choice(a, &microseconds(clock_rate));
            (timing, a.subroutine("put_microseconds", put))
        });
        let put_time = a.subroutine("put_time", |a| {
            a.ldy(shell.timing);
            for (timing, routine) in by_timing {
                a.cpy(imm(timing as u8));
                a.far(Asm::beq, routine);
            }
        });
        let put_range = a.subroutine("put_range", |a| {
            a.lda(RANGES + X);
            a.skip_if(Asm::bne, |a| {
                a.lda(STAGE.at());
                a.cmp(Stage::Measuring.imm());
                a.skip_if(Asm::beq, |a| text.append(a, "   NONE"));
                a.rts();
            });
            text.byte(a, RANGES + X);
            text.append(a, "-");
            text.byte(a, RANGES + 1 + X);
        });
        Self {
            shell,
            put_range,
            put_time,
        }
    }

    /// Writes the report at `reports` plus X.
    fn put_report(&self, a: &mut Asm, reports: Zp) {
        for byte in 0..REPORT_BYTES {
            a.lda(reports + byte + X);
            a.jsr(self.shell.text.hex);
        }
    }

    fn overview(&self, a: &mut Asm, held: Zp) -> Label {
        let Shell { text, screen, .. } = self.shell;
        let put_status = a.subroutine("put_status", |a| text.choice(a, Status::SHOWN));
        a.subroutine("overview", |a| {
            text.put(a, row(0), 0, "CYCLES  STROBE  DELAY    GAP");
            text.put(a, row(5), 0, "HELD      LEAST MICROSECONDS");
            screen.ink(a, row(5), Ink::Heading);
            for line in 0..LINE_COUNT {
                let [tested, next] = ["tested", "next_line"].map(|name| a.label(name));
                let index = usize::from(line);
                let [upper, lower] = [1, 6].map(|first| row(first + u16::from(line)));
                text.put(a, lower, 0, format!("{} ", SHORT_NAMES[index]));
                a.ldx(imm(line * REPORT_BYTES));
                self.put_report(a, held);
                text.put(a, upper, 0, format!("{:8}", LINE_NAMES[index]));
                a.lda(STATUSES.at() + u16::from(line));
                a.cmp(Status::Tested.imm());
                a.beq(tested);
                a.jsr(put_status);
                a.jmp(next);
                a.bind(tested);
                for setting in 0..SETTINGS.len() as u8 {
                    let column = 7 + 7 * u16::from(setting);
                    a.ldx(imm(RANGE_OFFSETS[index] + 2 * setting));
                    text.at(a, upper, column);
                    a.jsr(self.put_range);
                    text.at(a, lower, column + 2);
                    a.lda(RANGES + X);
                    a.jsr(self.put_time);
                }
                a.bind(next);
            }
        })
    }

    fn line_page(&self, a: &mut Asm, line: Zp, held: Zp, last_wrong: Zp) -> Label {
        let Shell { text, screen, .. } = self.shell;
        let digits = a.here("error_digits");
        a.bytes(".123456789+");
        a.subroutine("line_page", |a| {
            text.at(a, row(0), 0);
            a.lda(line);
            text.choice(a, &LINE_NAMES);
            text.append(a, "  CYCLES  MICROSECONDS");

            let counts = a.label("counts");
            a.ldx(line);
            a.lda(STATUSES.at() + X);
            a.cmp(Status::Tested.imm());
            a.skip_if(Asm::beq, |a| {
                text.put(a, row(2), 0, "NO MARGINS");
                a.jmp(counts);
            });
            offset_of(a, line, RANGE_OFFSETS);
            for (index, (name, ..)) in (1..).zip(SETTINGS) {
                text.put(a, row(index), 0, format!("{:7}", name.to_uppercase()));
                a.jsr(self.put_range);
                for (before, end) in [("  ", 0), (" -", 1)] {
                    text.append(a, before);
                    a.lda(RANGES + end + X);
                    a.jsr(self.put_time);
                }
                a.inx();
                a.inx();
            }

            a.bind(counts);
            offset_of(a, line, every(HABIT_COUNT));
            // The short names go on the left.
            let places = [
                (0, 0),
                (1, 0),
                (2, 0),
                (0, 1),
                (3, 0),
                (1, 1),
                (2, 1),
                (3, 1),
            ];
            for ((habit, (name, _)), (down, side)) in (0..).zip(HABITS).zip(places) {
                let (column, width) = [(0, 8), (13, 12)][side];
                let name = name.to_uppercase().replace('-', " ");
                text.put(a, row(4 + down), column, format!("{name:width$}"));
                text.byte(a, HABIT_ERRORS.at() + habit + X);
            }
            (4..9).for_each(|index| screen.ink(a, row(index), Ink::Attention));

            text.put(a, row(8), 0, "BIT ");
            offset_of(a, line, every(REPORT_BITS));
            for bit in 0..u16::from(REPORT_BITS) {
                a.ldy(BIT_ERRORS.at() + bit + X);
                a.cpy(imm(10));
                a.skip_if(Asm::bcc, |a| a.ldy(imm(10)));
                a.lda(digits + Y);
                a.jsr(text.character);
            }

            offset_of(a, line, every(REPORT_BYTES));
            for (column, label, reports) in [(0, "HELD ", held), (16, "WRONG ", last_wrong)] {
                text.put(a, row(9), column, label);
                self.put_report(a, reports);
            }
        })
    }
}
