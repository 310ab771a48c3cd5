use crate::sandbox::{Sandbox, nrom, report};

#[test]
fn every_command_has_an_example_in_its_help() {
    let sandbox = Sandbox::new();
    assert_eq!(
        sandbox.padlab("--version").stdout,
        format!("padlab {}\n", env!("CARGO_PKG_VERSION"))
    );
    let help = sandbox.padlab("--help").stdout;
    let list = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    let commands: Vec<&str> = list.filter(|&command| command != "help").collect();
    assert!(commands.contains(&"audit"));
    for command in commands {
        assert!(
            sandbox
                .padlab(&format!("{command} --help"))
                .stdout
                .contains(&format!("\n  padlab {command}")),
            "{command}"
        );
    }
}

#[test]
fn no_color_wins_over_forced_colour() {
    let sandbox = Sandbox::with_rom(nrom(&report(0, b"fine")));
    for (no_color, is_coloured) in [("", true), ("1", false)] {
        let output = sandbox
            .command("run a.nes")
            .env("CLICOLOR_FORCE", "1")
            .env("NO_COLOR", no_color)
            .output()
            .unwrap();
        assert_eq!(output.stdout.contains(&0x1B), is_coloured);
    }
}
