#[cfg(all(feature = "desktop", target_os = "linux", target_arch = "x86_64"))]
#[path = "host/sdl/late_loading.rs"]
mod late_loading;

fn main() -> std::process::ExitCode {
    #[cfg(all(feature = "desktop", target_os = "linux", target_arch = "x86_64"))]
    return powerlogo::main_with(late_loading::load);
    #[cfg(not(all(feature = "desktop", target_os = "linux", target_arch = "x86_64")))]
    powerlogo::main()
}
