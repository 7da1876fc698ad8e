//! The `wahook` command, with the built-in providers alone.

fn main() -> std::process::ExitCode {
    wahook_cli::run(&[])
}
