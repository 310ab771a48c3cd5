//! The header that declares a library to cc65.

use super::{
    library::Library,
    manual::{Call, Kind, Manual, Variable, wrap},
};

const SOCKETS: &str = "
/* A `socket` is one of these. */
#define SOCKET_PORT1 0
#define SOCKET_PORT2 1
#define SOCKET_EXPANSION 2
";

/// `guard` is the macro that keeps it from being read twice.
pub(super) fn header(library: &Library, guard: &str) -> String {
    let mut lines = library.credits();
    lines.push("It uses no zero page and no C stack.".to_owned());
    let mut text = comment(&lines) + &format!("\n#ifndef {guard}\n#define {guard}\n");
    let mut routines = library.manuals.iter().flat_map(|manual| &manual.routines);
    if routines.any(|routine| !matches!(routine.call, Call::Plain)) {
        text += SOCKETS;
    }
    text.extend(library.manuals.iter().map(declarations));
    text + "\n#endif\n"
}

fn declarations(manual: &Manual) -> String {
    let mut text = format!("\n\n{}", comment(&wrap("", &manual.about)));
    for routine in &manual.routines {
        let name = routine.name;
        text += &format!("\n{}", comment(&routine.lines("")));
        text += &match routine.call {
            Call::Plain => format!("void {name}(void);\n"),
            Call::TakesSocket => format!("void __fastcall__ {name}(unsigned char socket);\n"),
            Call::ReturnsFlag => format!("unsigned char {name}(void);\n"),
        };
    }
    text.push('\n');
    for Variable { name, kind, about } in &manual.variables {
        text += &comment(&wrap("", about));
        text += &match kind {
            Kind::Byte => format!("extern unsigned char {name};\n"),
            Kind::Signed => format!("extern signed char {name};\n"),
            Kind::Word => format!("extern unsigned int {name};\n"),
            Kind::Bytes(count) => format!("extern unsigned char {name}[{count}];\n"),
        };
    }
    if !manual.constants.is_empty() {
        text.push('\n');
    }
    for (name, value) in &manual.constants {
        text += &format!("#define {name} 0x{value:02X}\n");
    }
    text
}

fn comment(lines: &[String]) -> String {
    format!("/* {} */\n", lines.join("\n * "))
}

/// The macros of the header.
pub(super) fn macros(header: &str) -> impl Iterator<Item = &str> {
    header
        .lines()
        .filter_map(|line| line.strip_prefix("#define ")?.split(' ').next())
}
