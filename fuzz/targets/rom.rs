#![no_main]

use nes_emu::Cartridge;
use nes_run::run::Options;

// The input is a header and a program, which is repeated to fill whatever the header asks for.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = Cartridge::from_ines(bytes);
    let Some((header, program)) = bytes.split_at_checked(16) else {
        return;
    };
    let body = program.repeat(0x2_0000 / program.len().max(1));
    if let Ok(cartridge) = Cartridge::from_ines(&[header, &body].concat()) {
        _ = cartridge.clone().with_save(program);
        _ = cartridge.clone().with_save(&[b"PATCH", program].concat());
        let mut options = Options::default();
        options.devices = "header".parse().ok();
        let plan = options.plan(&cartridge);
        plan.notices(&cartridge);
        if let Ok(mut console) = plan.start(&cartridge) {
            (0..200).for_each(|_| console.step());
            for address in (0x3FF..=0xFFFF).step_by(0x400) {
                _ = (console.peek(address), console.peek_vram(address));
            }
        }
    }
});
