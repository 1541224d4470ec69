//! The `nasch` program.

fn main() -> std::process::ExitCode {
    nasch::cli::main()
}
