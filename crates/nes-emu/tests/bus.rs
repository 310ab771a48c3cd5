//! What the public suites establish about ports and DMA, in tests that need none of them.

use nes_asm::{A, Abs, Asm, Header, X, Zp, imm};
use nes_emu::{Alignment, Cartridge, Config, Console, Event, Sample};
use nes_port::{CartBus, Model, Setup};

const JOY1: Abs = Abs::at(0x4016);

fn store(a: &mut Asm, address: u16, value: u8) {
    a.lda(imm(value));
    a.sta(Abs::at(address));
}

/// Runs `body` to its end.
fn run(config: &Config, body: impl FnOnce(&mut Asm)) -> Console {
    let mut a = Asm::new(0xC000);
    let reset = a.here("reset");
    body(&mut a);
    let end = a.here("end");
    a.jmp(end);
    a.vectors(end, reset, end);
    let program = a.link().unwrap();
    let cartridge = Cartridge::from_ines(&program.ines(Header::Ines, &[]).unwrap()).unwrap();
    let mut console = Console::new(&cartridge, config).unwrap();
    while Some(console.registers().pc) != program.address(end) {
        assert!(console.cycle() < 100_000);
        console.step();
    }
    console
}

fn on(model: Model) -> Config {
    Config::new(Setup::new(model))
}

fn alignments() -> [Config; 2] {
    [Alignment::Get, Alignment::Put].map(|alignment| {
        let mut config = on(Model::Nes001);
        config.alignment = alignment;
        config
    })
}

/// Leaves an idle pad's eight reads in $00, where each lost bit shows as a trailing 1.
fn read_pad(a: &mut Asm) {
    for _ in 0..8 {
        a.lda(JOY1);
        a.lsr(A);
        a.rol(Zp(0));
    }
}

#[test]
fn the_assemblers_delays_are_exact_at_any_address() {
    for cycles in (2..60).chain([1_277, 1_278, 1_279, 30_000]) {
        for offset in [0, 0xFA, 0xFC, 0xFE] {
            let console = run(&on(Model::Nes001), |a| {
                a.jmp(Abs::at(0xC100 + offset));
                a.org(0xC100 + offset);
                a.exact_cycles(cycles, |a| a.delay(cycles));
            });
            assert_eq!(console.cycle(), 7 + 3 + u64::from(cycles));
        }
    }
}

#[test]
fn undriven_lines_are_open_bus_or_pulled_up() {
    for (model, pulled_up) in [
        (Model::Nes001, 0xE0),
        (Model::Nes101, 0xE4),
        (Model::Famicom, 0xF8),
    ] {
        let mut config = on(model);
        assert_eq!(run(&config, |a| a.lda(JOY1)).registers().a, 0x40);
        config.cart_bus = CartBus::PullUp;
        assert_eq!(run(&config, |a| a.lda(JOY1)).registers().a, pulled_up);
    }
}

#[test]
fn a_one_cycle_strobe_is_seen_on_one_alignment_only() {
    let mut results = alignments().map(|config| {
        let console = run(&config, |a| {
            store(a, 0x4016, 1);
            store(a, 0x4016, 0);
            read_pad(a);
            a.dec(JOY1);
            read_pad(a);
        });
        console.peek(0)
    });
    results.sort();
    assert_eq!(results, [0x00, 0xFF]);
}

#[test]
fn oam_dma_takes_513_or_514_cycles() {
    let mut costs = alignments().map(|config| {
        let console = run(&config, |a| {
            store(a, 0x4014, 2);
            a.nop();
        });
        console.cycle() - 7 - 8
    });
    costs.sort();
    assert_eq!(costs, [513, 514]);
}

fn play_a_long_sample(a: &mut Asm) {
    store(a, 0x4010, 0x4F);
    store(a, 0x4013, 0xFF);
    store(a, 0x4015, 0x10);
}

fn most_bits_lost(model: Model, delays: std::ops::Range<u32>) -> Option<u32> {
    let lost = |delay| {
        let console = run(&on(model), |a| {
            play_a_long_sample(a);
            a.delay(delay);
            store(a, 0x4016, 1);
            store(a, 0x4016, 0);
            read_pad(a);
        });
        console.peek(0).count_ones()
    };
    delays.map(lost).max()
}

#[test]
fn a_sample_fetch_loses_each_consoles_number_of_bits() {
    for (model, lost) in [
        (Model::Nes001, 1),
        (Model::AvFamicom, 1),
        (Model::Famicom, 3),
        (Model::Pal, 0),
    ] {
        assert_eq!(most_bits_lost(model, 900..1_340), Some(lost), "{model}");
    }
}

#[test]
fn the_samples_23rd_byte_aliases_the_port_and_costs_a_famicom_a_fourth_bit() {
    assert_eq!(most_bits_lost(Model::Famicom, 9_300..10_200), Some(4));
}

#[test]
fn a_fetch_near_a_stop_costs_one_three_or_four_cycles() {
    let stolen = |delay: u32| {
        let console = run(&on(Model::Nes001), |a| {
            play_a_long_sample(a);
            a.delay(delay);
            store(a, 0x4015, 0);
            a.delay(10);
        });
        console.cycle() - u64::from(delay)
    };
    let mut costs: Vec<u64> = (900..1_300).map(stolen).collect();
    costs.dedup();
    let extra: Vec<u64> = costs.iter().map(|cost| cost - costs[0]).collect();
    // As the stop comes later: no fetch, an aborted one, a whole one, one delayed by the write.
    assert_eq!(extra, [0, 1, 4, 3, 4]);
}

#[test]
fn an_indexed_stores_dummy_read_clocks_the_port() {
    let console = run(&on(Model::Nes001), |a| {
        store(a, 0x4016, 1);
        store(a, 0x4016, 0);
        a.sta(JOY1 + X);
        read_pad(a);
    });
    assert_eq!(console.peek(0), 0x01);
}

#[test]
fn each_mapper_selects_its_documented_bank() {
    let mmc1_bank_3 = [1, 1, 0, 0, 0].map(|bit| (0xE000, bit));
    for (mapper, writes, bank_at_8000) in [
        (1, &mmc1_bank_3[..], 6),
        (2, &[(0x8000, 3)], 6),
        (4, &[(0x8000, 6), (0x8001, 5)], 5),
        (7, &[(0x8000, 2)], 8),
        (
            28,
            &[(0x5000, 0x80), (0x8000, 0x2C), (0x5000, 1), (0x8000, 3)],
            6,
        ),
        (30, &[(0xE001, 3)], 6),
        (34, &[(0xE001, 2)], 8),
        (66, &[(0xE001, 0x20)], 8),
        (111, &[(0x5000, 2)], 8),
    ] {
        let mut a = Asm::new(0xE000);
        // A write to the $FF meets no bus conflict.
        a.bytes([0, 0xFF]);
        let reset = a.here("reset");
        writes
            .iter()
            .for_each(|&(address, value)| store(&mut a, address, value));
        let end = a.here("end");
        a.jmp(end);
        a.vectors(end, reset, end);
        // Sixteen 8 KiB banks with the same code, each starting with its number.
        let program = a.link().unwrap();
        let mut file = vec![
            b'N',
            b'E',
            b'S',
            0x1A,
            8,
            0,
            mapper << 4,
            mapper & 0xF0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
            0,
        ];
        (0..16).for_each(|bank| file.extend([&[bank], &program.bytes()[1..]].concat()));
        let mut console =
            Console::new(&Cartridge::from_ines(&file).unwrap(), &on(Model::Nes001)).unwrap();
        console.run_frame();
        assert_eq!(console.peek(0x8000), bank_at_8000, "mapper {mapper}");
    }
}

/// Seen on the Visual 2A03 netlist, and not on a console, so no test ROM judges by it.
#[test]
fn a_halted_page_crossing_read_gets_its_carry_after_the_first_cycle() {
    let reads_of_4016 = |base: u16| {
        let mut a = Asm::new(0xC000);
        let reset = a.here("reset");
        a.ldx(imm(0x20));
        a.lda(Abs::at(base) + X);
        a.vectors(reset, reset, reset);
        let rom = a.link().unwrap().ines(Header::Ines, &[]).unwrap();
        let cartridge = Cartridge::from_ines(&rom).unwrap();
        let mut console = Console::new(&cartridge, &on(Model::Famicom)).unwrap();
        console.step();
        // The dummy read is the fourth cycle, and a fetch halts on a put.
        let wait = u64::from(!console.is_get_cycle());
        console.probe().wait(wait);
        console.probe().isolate();
        console.probe().play(Sample {
            rate: 0,
            delay: 3,
            address: 0xC000,
            byte: 0,
            fetches: 1,
        });
        console.probe().record();
        let dummy = console.cycle() + 3;
        console.step();
        let events = console.events().iter();
        let reads = events.filter(|(_, event)| *event == Event::Read(0x4016));
        reads.map(|(cycle, _)| cycle - dummy).collect::<Vec<_>>()
    };
    assert_eq!(reads_of_4016(0x40F6), [0]);
    // The dummy and alignment cycles, the dummy read once more after the fetch, and the true read.
    assert_eq!(reads_of_4016(0x3FF6), [1, 2, 4, 5]);
}
