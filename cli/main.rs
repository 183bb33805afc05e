//! The `wayword` command.

fn main() -> std::process::ExitCode {
    wayword_command::run(std::env::args_os()).into()
}
