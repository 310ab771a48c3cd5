//! The `padlab` command.

fn main() -> std::process::ExitCode {
    padlab::main(std::env::args_os())
}
