//! Which files are written, and under which names.

use nes_emu::Event;
use nes_port::{Model, Setup, Slot};

use super::project::Project;

#[test]
fn the_released_options_write_the_released_files_and_labels() {
    for (options, endings) in [
        ("", &["s", "asm"][..]),
        ("--syntax ca65", &["s"]),
        ("--syntax ASM6", &["asm"]),
    ] {
        let project = Project::new();
        project.export(options);
        assert_eq!(project.files().len(), 7 * endings.len());
        for ending in endings {
            let text = ["read_pads", "detect_devices"]
                .map(|file| project.text(&format!("{file}.{ending}")))
                .concat();
            let labels = "buttons read_basic read_two_pads read_combined read_until_equal \
                          read_synced devices console_timing start_detection detect_devices";
            for label in labels.split(' ') {
                assert!(text.contains(&format!("\n{label}:")), "{label}");
            }
            if *ending == "asm" {
                for base in ["pads_zp", "detect_zp", "detect_ram"] {
                    assert!(text.contains(&format!("\nenum {base}\n")), "{base}");
                }
            }
        }
    }
}

#[test]
fn one_routine_comes_alone_and_a_safe_one_comes_first() {
    let project = Project::new();
    project.export("--syntax nesasm --routine read_until_equal,read_until_equal");
    assert_eq!(project.files(), ["read_until_equal.asm"]);
    assert!(
        !project
            .text("read_until_equal.asm")
            .contains("read_two_pads")
    );

    let listed = project.output("padlab export --out .").stdout;
    assert!(listed.starts_with(b"./pads.s: written\n"));
    let classics = project.text("read_pads.s");
    assert!(classics.rfind(": safe").unwrap() < classics.find(": UNSAFE").unwrap());
}

#[test]
fn the_oam_page_and_the_names_can_be_set() {
    let Some(project) = Project::with_cc65("export's options") else {
        return;
    };
    project.assemble("read_synced", "joy_read_synced");
    project.export("--routine read_synced --oam-page '$0700' --prefix joy_ --rename buttons=joy");
    project.run("ca65 read_synced.s -o routine.o");
    let rom = project.link(0x8000);
    let mut game = rom.start(Setup::new(Model::Nes001), "joy_read_synced");
    game.hold(Slot::Port2, "b");
    game.finish_call();
    assert_eq!(game.bytes("joy"), [0, 0x40]);
    assert_eq!(
        game.cycles_of(|event| event == Event::Write(0x4014, 7))
            .len(),
        1
    );
    let text = project.text("read_synced.s");
    assert!(text.contains("from $0700") && text.contains("; `joy`, 2 bytes"));

    project.export("--syntax cc65 --prefix my_ --rename pads_held=joy,devices=plugged");
    project.write(
        "game.c",
        "#include \"padlab.h\"
         char pads_poll, mouse_dx, devices, PADS_A, SOCKET_PORT1;
         void main(void) { my_pads_poll(); my_mouse_poll(MY_SOCKET_PORT1); \
         joy[0] = MY_PADS_A + my_mouse_dx + plugged[0]; }",
    );
    project.run("cl65 -t nes -o game.nes game.c padlab.s");
}

#[test]
fn a_games_own_file_is_kept_and_an_earlier_export_is_replaced() {
    let project = Project::new();
    project.write("pads.s", "; mine");
    let chosen = project.output("padlab export --out . --routine gun,pads");
    assert_eq!((chosen.status.code(), project.files().len()), (Some(2), 1));
    let all = project.output("padlab export --out .");
    assert!(all.status.success() && all.stderr.starts_with(b"notice: ./pads.s"));
    assert_eq!(project.text("pads.s"), "; mine");

    project.export("--syntax cc65 --routine gun");
    project.export("--syntax cc65 --routine mat");
    assert!(project.text("padlab.h").contains("mat_poll"));
}

#[test]
fn bad_choices_are_refused_and_write_nothing() {
    let project = Project::new();
    for (options, phrase) in [
        ("--routine joystick", "possible values: pads, mouse"),
        ("--syntax cc65 --routine read_synced", "needs the zero page"),
        ("--oam-page 20", "a page of RAM is 00 to 07"),
        ("--oam-page 0201", "a page of RAM is 00 to 07"),
        ("--prefix 1st", "a name is a letter"),
        ("--prefix much_too_long_", "over 10 characters"),
        ("--rename buttons", "OLD=NEW"),
        ("--routine gun --rename buttons=b1", "there are gun_held"),
        ("--rename buttons=b1,buttons=b2", "renamed twice"),
        ("--rename buttons=", "a name is a letter"),
        ("--rename 'buttons=b */ c'", "a name is a letter"),
        ("--rename buttons=LDA", "reserves it"),
        ("--rename buttons=x", "reserves it"),
        ("--rename buttons=pads_held", "is taken"),
        ("--rename buttons=pads_vote", "is taken"),
        ("--rename buttons=pads_zp", "is taken"),
        ("--syntax cc65 --rename pads_held=PADS_A", "is taken"),
        (
            "--syntax nesasm --rename buttons=a_name_that_nesasm_would_cut_short",
            "over 30",
        ),
    ] {
        let output = project.output(&format!("padlab export --out . {options}"));
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{options}");
        assert!(message.contains(phrase), "{options}: {message}");
    }
    assert_eq!(project.files(), [""; 0]);
}
