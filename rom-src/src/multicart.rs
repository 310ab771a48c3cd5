//! `padlab.nes`: a menu in bank 0, and each ROM in a bank of its own, just as it is when alone.

use nes_asm::{Abs, Asm, Board, Errors, Image, Label, Program, X, Zp, imm};

use crate::{
    Built, Once, Rom,
    detect::steering::{ADVICE, List, Steering},
    hardware::*,
    shadow::WIDTH,
    shell::{self, BANK_SWITCH, Body, Ink, SHOW_SPRITES_TOO, Shell, Text},
};

/// The menu, from bank 1 on. With no input, the first starts.
const ITEMS: [(Rom, &str); Rom::ALL.len()] = [
    (Rom::Detect, "WHAT IS PLUGGED IN?"),
    (Rom::ReadRoutines, "DO READ ROUTINES AGREE?"),
    (Rom::DpcmStress, "DO SAMPLES SPOIL READS?"),
    (Rom::Conformance, "DO THE PORTS WORK RIGHT?"),
    (Rom::Timing, "HOW FAST CAN A PAD GO?"),
    (Rom::ConformanceStrict, "FOR EMULATORS: TWO PADS"),
];
const FIRST_ROW: u16 = 6;
/// A name, its help, and a gap.
const ROWS_AN_ITEM: u16 = 3;
const STATUS_ROW: u16 = 24;
const ADVICE_ROW: u16 = 26;
const SECONDS_TO_START: u8 = 8;
/// How long the input that chose has to end, so that the program does not find it down.
const FRAMES_TO_LET_GO: u8 = 60;
/// Past the `ldx` by which Reset picks the menu's bank.
const SWITCH_TO_X: Abs = Abs::at(BANK_SWITCH + 2);

/// A cartridge that holds every [`Rom`] behind a menu.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Multicart {
    /// For flash carts: mapper 34.
    Bnrom,
    /// Mapper 111.
    Gtrom,
}

impl Multicart {
    /// Every one.
    pub const ALL: &[Self] = &[Self::Bnrom, Self::Gtrom];

    /// Its file name, without `.nes`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Bnrom => "padlab",
            Self::Gtrom => "padlab-gtrom",
        }
    }

    /// Assembles it, or returns what an earlier call did.
    pub fn build(self) -> Result<Built, Errors> {
        static BUILT: [Once<Built>; Multicart::ALL.len()] =
            [const { Once::new() }; Multicart::ALL.len()];
        BUILT[self as usize].get_or_init(|| self.link()).clone()
    }

    fn link(self) -> Result<Built, Errors> {
        static MENU: Once<Body> = Once::new();
        let board = match self {
            Self::Bnrom => Board::Bnrom,
            Self::Gtrom => Board::Gtrom,
        };
        let menu = MENU.get_or_init(|| shell::assemble(None, |a, shell, _| Ok(menu(a, shell))));
        let bodies = [menu.clone()]
            .into_iter()
            .chain(ITEMS.map(|item| item.0.body()));
        let banks = bodies
            .map(|body| bank(body?, board))
            .collect::<Result<_, _>>()?;
        Image::new(board, banks, &[]).map(Built::new)
    }
}

fn bank(mut body: Body, board: Board) -> Result<Program, Errors> {
    let a = &mut body.asm;
    a.comment("Any bank may be there at power-on, and Reset leaves it there.");
    let to_menu = a.here("to_menu");
    a.ldx(imm(0));
    a.switch_bank(board);
    a.jmp(body.reset);
    a.vectors(body.nmi, to_menu, body.irq);
    body.asm.link()
}

fn row_of(item: u16) -> u16 {
    FIRST_ROW + ROWS_AN_ITEM * item
}

fn menu(a: &mut Asm, shell: &Shell) -> Label {
    let Shell { text, screen, .. } = shell;
    let list = List {
        items: ITEMS.len() as u8,
        top: FIRST_ROW as u8 * 8 - 4,
        pitch: ROWS_AN_ITEM as u8 * 8,
    };
    let steering = Steering::new(a, shell, list);
    let [frames, seconds_left, patience] =
        ["frames", "seconds_left", "patience"].map(|name| a.zp(name, 1));
    let show_cursor = show_cursor(a, shell, steering.item);
    let advise = advise(a, shell, steering.kinds);
    let count_down = a.subroutine("count_down", |a| {
        a.comment("Sets Z when the time is up.");
        text.put(
            a,
            STATUS_ROW,
            0,
            format!("{:1$}", "RESET COMES BACK HERE", WIDTH.into()),
        );
        a.lda(steering.is_touched);
        a.skip_if(Asm::beq, Asm::rts);
        text.put(a, STATUS_ROW, 0, "DETECT STARTS IN");
        a.lda(seconds_left);
        a.jsr(text.two_digits);
        text.append(a, " S ");
        a.inc(frames);
        a.lda(imm(60));
        a.ldx(shell.timing);
        a.cpx(imm(Timing::Ntsc as u8));
        a.skip_if(Asm::beq, |a| a.lda(imm(50)));
        a.eor(frames);
        a.skip_if(Asm::bne, |a| {
            a.sta(frames);
            a.dec(seconds_left);
        });
    });

    let main = a.here("main");
    for (item, (rom, help)) in (0..).zip(ITEMS) {
        text.put(a, row_of(item), 2, rom.name().to_uppercase());
        text.put(a, row_of(item) + 1, 4, help);
    }
    screen.ink(a, STATUS_ROW, Ink::Attention);
    screen.ink(a, ADVICE_ROW, Ink::Heading);
    set(a, screen.layers, SHOW_SPRITES_TOO);
    set(a, seconds_left, SECONDS_TO_START);
    a.jsr(steering.begin);

    let start = a.label("start");
    let each_frame = a.here("each_frame");
    for step in [shell.frame, steering.steer, show_cursor, advise, count_down] {
        a.jsr(step);
    }
    a.beq(start);
    a.lda(steering.is_chosen);
    a.beq(each_frame);

    a.bind(start);
    a.lda(steering.item);
    a.pha();
    set(a, patience, FRAMES_TO_LET_GO);
    let held = a.here("held");
    a.jsr(shell.frame);
    a.jsr(steering.steer);
    a.lda(steering.is_choosing);
    a.skip_if(Asm::beq, |a| {
        a.dec(patience);
        a.bne(held);
    });
    a.comment("Rendering goes off in vertical blank, and the program starts as after Reset.");
    set(a, screen.layers, 0);
    a.jsr(shell.frame);
    restart_battle_box(a);
    a.pla();
    a.tax();
    a.inx();
    a.jmp(SWITCH_TO_X);
    main
}

fn show_cursor(a: &mut Asm, shell: &Shell, current: Zp) -> Label {
    a.subroutine("show_cursor", |a| {
        for item in 0..ITEMS.len() as u16 {
            a.ldx(imm(b' '));
            a.lda(imm(Ink::Plain as u8));
            a.ldy(current);
            a.cpy(imm(item as u8));
            a.skip_if(Asm::bne, |a| {
                a.ldx(imm(b'>'));
                a.lda(imm(Ink::Good as u8));
            });
            a.stx(Text::cell(row_of(item), 0));
            (0..2).for_each(|line| shell.screen.ink_from_a(a, row_of(item) + line));
        }
    })
}

/// Says how to use each socket's device in turn.
fn advise(a: &mut Asm, shell: &Shell, kinds: Zp) -> Label {
    const FRAMES_A_SOCKET: u8 = 120;
    let [socket, frames_left] = ["advised_socket", "advice_frames"].map(|name| a.zp(name, 1));
    a.subroutine("advise", |a| {
        let next = a.label("next_socket");
        a.ldx(socket);
        a.lda(kinds + X);
        a.beq(next);
        shell.text.at(a, ADVICE_ROW, 0);
        a.lda(kinds + X);
        shell.text.choice(a, &[&[""][..], &ADVICE].concat());
        a.dec(frames_left);
        a.skip_if(Asm::bmi, Asm::rts);
        a.bind(next);
        set(a, frames_left, FRAMES_A_SOCKET);
        a.dec(socket);
        a.skip_if(Asm::bpl, |a| set(a, socket, 2));
    })
}
