//! Runs each test whose need is met, and judges what it measures.

use nes_asm::{A, Asm, Label, X, Y, Zp, hi, imm, ind, lo};

use super::{
    CONSOLE, COUNTS, FIRST_FAILURE, FOUND, OUTCOMES,
    bench::Bench,
    recognise,
    test::{CONSOLES, Expect, Need, Outcome, Test},
};
use crate::hardware::*;

/// A range whose least value is one of these, and whose greatest is 0, is no range.
const OBSERVE: u8 = 0xFF;
const SKIP: u8 = 0xFE;

/// The tests, as tables that X indexes.
pub(super) struct Tables {
    pub(super) count: u8,
    pub(super) codes: Label,
    pub(super) names: Vec<String>,
    /// Loads `range` with the least and greatest value that this console may measure. Keeps X.
    pub(super) load_range: Label,
    pub(super) range: Zp,
    recognise: Label,
    measure: Label,
    /// 1 if running it shows that a device was tested. A ROM of one test counts any.
    counts: Label,
    pub(super) tested_a_device: Zp,
}

impl Tables {
    pub(super) fn new(a: &mut Asm, bench: &Bench, tests: &[&Test]) -> Self {
        let mut recognisers: Vec<(Need, Label)> = Vec::new();
        let (mut needs, mut measures) = (Vec::new(), Vec::new());
        for test in tests {
            if recognisers.iter().all(|(need, _)| *need != test.need) {
                recognisers.push((test.need, recognise::routine(a, bench, test.need)));
            }
            needs.extend(
                recognisers
                    .iter()
                    .filter(|(need, _)| *need == test.need)
                    .map(|(_, routine)| *routine),
            );
            measures.push(a.subroutine(test.name, |a| (test.measure)(a, bench)));
        }
        let table = |a: &mut Asm, name: &str, byte: &dyn Fn(&Test) -> u8| {
            let start = a.here(name);
            a.bytes(tests.iter().map(|test| byte(test)).collect::<Vec<u8>>());
            start
        };
        let ranges: Vec<Label> = (0..CONSOLES)
            .map(|console| {
                let start = a.here("ranges");
                for test in tests {
                    a.bytes(match test.expect.0[console] {
                        Expect::Between(least, most) => [least, most],
                        Expect::Observe => [OBSERVE, 0],
                        Expect::Skip => [SKIP, 0],
                    });
                }
                start
            })
            .collect();
        let [range, pointer] = ["range", "range_pointer"].map(|name| a.zp(name, 2));
        let by_console = halves(a, "ranges_by_console", &ranges, 0);
        let load_range = a.subroutine("load_range", |a| {
            a.ldy(CONSOLE.at());
            for (half, table) in (0..).zip(by_console) {
                a.lda(table + Y);
                a.sta(pointer + half);
            }
            a.txa();
            a.asl(A);
            a.tay();
            for end in 0..2 {
                a.lda(ind(pointer) + Y);
                a.sta(range + end);
                a.iny();
            }
        });
        Self {
            count: tests.len() as u8,
            codes: table(a, "codes", &|test| test.code),
            counts: table(a, "tests_a_device", &|test| {
                u8::from(!matches!(test.need, Need::Nothing | Need::OpenBus) || tests.len() == 1)
            }),
            names: tests
                .iter()
                .map(|test| format!("{} {}", test.code, test.name.to_uppercase()))
                .collect(),
            load_range,
            range,
            recognise: dispatch(a, "call_recogniser", &needs),
            measure: dispatch(a, "call_test", &measures),
            tested_a_device: a.zp("tested_a_device", 1),
        }
    }
}

/// Tables of the low and the high bytes of addresses, less `back`.
fn halves(a: &mut Asm, name: &str, targets: &[Label], back: u16) -> [Label; 2] {
    [lo, hi].map(|half| {
        let start = a.here(name);
        targets
            .iter()
            .for_each(|&target| a.byte(half(target - back)));
        start
    })
}

/// Emits a routine that goes on to the target that X selects.
fn dispatch(a: &mut Asm, name: &str, targets: &[Label]) -> Label {
    let [low, high] = halves(a, "targets", targets, 1);
    a.subroutine(name, |a| {
        for half in [high, low] {
            a.lda(half + X);
            a.pha();
        }
    })
}

pub(super) fn routine(a: &mut Asm, bench: &Bench, tables: &Tables) -> Label {
    let index = a.zp("test_index", 1);
    let (shell, range) = (bench.shell, tables.range);

    let judge = a.subroutine("judge_test", |a| {
        let [done, wrong] = ["done", "wrong"].map(|name| a.label(name));
        let unless_range = |a: &mut Asm, marker: u8, outcome: Outcome| {
            a.lda(range);
            a.eor(imm(marker));
            a.ora(range + 1);
            a.skip_if(Asm::bne, |a| {
                a.lda(outcome.imm());
                a.rts();
            });
        };
        a.ldx(index);
        a.jsr(tables.load_range);
        unless_range(a, SKIP, Outcome::OtherConsole);
        a.jsr(tables.recognise);
        a.bne(done);
        a.sta(bench.excuse);
        a.sta(bench.was_prompted);
        a.ldx(index);
        a.jsr(tables.measure);
        a.ldx(index);
        a.ldy(tables.codes + X);
        a.sta(FOUND.at() + Y);
        set(a, JOY1, 0);
        a.lda(bench.excuse);
        a.bne(done);
        unless_range(a, OBSERVE, Outcome::Observed);
        a.lda(FOUND.at() + Y);
        a.cmp(range);
        a.bcc(wrong);
        a.lda(range + 1);
        a.cmp(FOUND.at() + Y);
        a.bcc(wrong);
        a.lda(Outcome::Pass.imm());
        a.rts();

        a.bind(wrong);
        a.comment("It is no failure if someone has touched the device.");
        a.lda(bench.was_prompted);
        a.skip_if(Asm::bne, |a| {
            a.jsr(tables.recognise);
            a.bne(done);
        });
        a.lda(Outcome::Fail.imm());
        a.bind(done);
    });

    a.subroutine("run_tests", |a| {
        let next = a.here("next_test");
        shell.text.put(a, 6, 0, "RUNNING; HANDS OFF");
        a.ldx(index);
        shell.text.byte(a, tables.codes + X);
        a.jsr(shell.frame);
        a.jsr(judge);
        a.ldx(index);
        a.ldy(tables.codes + X);
        a.sta(OUTCOMES.at() + Y);
        a.cmp(Outcome::Fail.imm());
        a.skip_if(Asm::bne, |a| {
            a.lda(FIRST_FAILURE.at());
            a.skip_if(Asm::bne, |a| a.sty(FIRST_FAILURE.at()));
            a.lda(Outcome::Fail.imm());
        });
        a.tay();
        a.cpy(Outcome::NoDevice.imm());
        a.lda(tables.counts + X);
        a.skip_if(Asm::bcc, |a| {
            a.ldy(Outcome::NoDevice.imm());
            a.lda(imm(0));
        });
        a.ora(tables.tested_a_device);
        a.sta(tables.tested_a_device);
        a.tya();
        a.tax();
        a.inc(COUNTS[0].at() - 1 + X);
        a.inc(index);
        a.lda(index);
        a.cmp(imm(tables.count));
        a.far(Asm::bne, next);
    })
}
