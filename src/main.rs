#[cfg(all(feature = "desktop", target_os = "linux", target_arch = "x86_64"))]
mod late_sdl;

fn main() -> std::process::ExitCode {
    #[cfg(all(feature = "desktop", target_os = "linux", target_arch = "x86_64"))]
    return powerlogo::main_with(late_sdl::load);
    #[cfg(not(all(feature = "desktop", target_os = "linux", target_arch = "x86_64")))]
    powerlogo::main()
}
