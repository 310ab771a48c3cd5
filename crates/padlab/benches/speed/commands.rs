//! Times `padlab check` and `padlab build-roms`. We know of no other tool to time them beside.

use std::{
    fs,
    path::Path,
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use nes_asm::{A, Abs, Asm, Header, X, Zp, imm};

const PPU_CONTROL: Abs = Abs::at(0x2000);
const JOY1: Abs = Abs::at(0x4016);

/// A game whose `poll` reads all 24 bits of each port of a Four Score until two passes agree.
fn write_four_score_game(folder: &Path) -> Result<()> {
    let (pass, earlier, players) = (Zp(0x10), Zp(0x14), Zp(0x20));
    let mut a = Asm::new(0xC000);
    let read = a.subroutine("read_port", |a| {
        for level in [1, 0] {
            a.lda(imm(level));
            a.sta(JOY1);
        }
        for byte in 0..3 {
            a.lda(imm(1));
            a.sta(pass + byte);
            a.counted_loop(8, Asm::bcc, |a| {
                a.lda(JOY1 + X);
                a.lsr(A);
                a.rol(pass + byte);
            });
        }
    });
    let reread = a.subroutine("reread_port", |a| {
        a.jsr(read);
        let again = a.here("again");
        for byte in 0..3 {
            a.lda(pass + byte);
            a.sta(earlier + byte);
        }
        a.jsr(read);
        for byte in 0..3 {
            a.lda(pass + byte);
            a.cmp(earlier + byte);
            a.bne(again);
        }
        for byte in 0..2 {
            a.lda(pass + byte);
            a.sta(players + 2 * byte + X);
        }
    });
    let poll = a.subroutine("poll", |a| {
        for port in 0..2 {
            a.ldx(imm(port));
            a.jsr(reread);
        }
    });
    let nmi = a.here("nmi");
    a.jsr(poll);
    a.rti();
    let reset = a.here("reset");
    a.delay(60_000);
    a.lda(imm(0x80));
    a.sta(PPU_CONTROL);
    let idle = a.here("idle");
    a.jmp(idle);
    a.vectors(nmi, reset, reset);
    let program = a.link()?;
    fs::write(folder.join("four.nes"), program.ines(Header::Ines, &[])?)?;
    Ok(fs::write(folder.join("four.mlb"), program.mesen_labels())?)
}

/// The most memory that a running process has held, where the system tells.
fn peak_megabytes(process: u32) -> Option<u64> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? / 1_024)
}

fn time_one(folder: &Path, name: &str, arguments: &str) -> Result<()> {
    let (began, mut peak) = (Instant::now(), None);
    let mut command = Command::new(env!("CARGO_BIN_EXE_padlab"));
    command.args(arguments.split(' ')).current_dir(folder);
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let status = loop {
        peak = peak_megabytes(child.id()).or(peak);
        match child.try_wait()? {
            Some(status) => break status.code().with_context(|| format!("{name}: {status}"))?,
            None => thread::sleep(Duration::from_millis(10)),
        }
    };
    let peak = peak.map_or("-".to_owned(), |peak| peak.to_string());
    let seconds = began.elapsed().as_secs_f64();
    println!("{name:<40}{seconds:>8.1}{peak:>6}{status:>8}");
    Ok(())
}

pub(crate) fn time(quick: bool) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let time = |name: &str, arguments: &str| time_one(folder.path(), name, arguments);
    println!(
        "\n{:<40}{:>8}{:>6}{:>8}",
        "On all cores", "seconds", "MB", "status"
    );
    time("build-roms", "build-roms --listings --out .")?;
    let check =
        "check dpcm-stress.nes --symbols dpcm-stress.mlb --result buttons:2 --no-save --entry";
    for entry in [
        "read_combined",
        "read_synced",
        "reread_together",
        "read_until_equal",
    ] {
        time(&format!("check {entry}"), &format!("{check} {entry}"))?;
    }
    write_four_score_game(folder.path())?;
    time(
        "check a Four Score reread",
        "check four.nes --symbols four.mlb --entry poll --result 20:4 --port1 four-score --no-save",
    )?;
    if !quick {
        let exhaustive = format!("{check} read_until_equal --exhaustive");
        time("check read_until_equal --exhaustive", &exhaustive)?;
    }
    Ok(())
}
