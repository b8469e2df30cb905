fn main() -> std::process::ExitCode {
    powerlogo::main()
}
