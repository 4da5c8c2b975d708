fn main() -> std::process::ExitCode {
    archive::cli::main()
}
