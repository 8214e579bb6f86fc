fn main() -> std::process::ExitCode {
    ispace::main()
}
