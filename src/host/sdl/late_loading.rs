//! SDL is loaded only when a desktop is opened. It brings some forty libraries with it, and loading those is most of
//! the time and the memory of a short `run`.
//!
//! The binary has its own function of each name that the `sdl2` crate calls, which jumps through a table. The linker
//! then finds no need of the library. If a name is missing here, it links the library as usual, and only the gain is
//! lost.
//!
//! This file is a module of the binary, and not of the library, so that a program which embeds the library keeps its
//! own SDL.

#![allow(unsafe_code)]

use std::ffi::c_void;
use std::sync::atomic::{AtomicPtr, Ordering};

macro_rules! late {
    ($($name:ident)*) => {
        #[allow(non_upper_case_globals)]
        mod table {
            $(pub static $name: super::AtomicPtr<super::c_void> = super::AtomicPtr::new(std::ptr::null_mut());)*
        }

        $(std::arch::global_asm!(
            concat!(".text\n.globl ", stringify!($name), "\n.hidden ", stringify!($name), "\n", stringify!($name), ":"),
            "jmp qword ptr [rip + {}]",
            sym table::$name
        );)*

        static FUNCTIONS: &[(&str, &AtomicPtr<c_void>)] = &[$((stringify!($name), &table::$name)),*];
    };
}

late! {
    SDL_CreateRGBSurfaceFrom SDL_CreateShapedWindow SDL_CreateSystemCursor SDL_CreateWindow SDL_DestroyWindow SDL_FillRect
    SDL_FreeCursor SDL_FreeSurface SDL_GameControllerClose SDL_GameControllerGetAttached SDL_GameControllerGetAxis
    SDL_GameControllerGetButton SDL_GameControllerOpen SDL_GetClipboardText SDL_GetCurrentVideoDriver SDL_GetDisplayUsableBounds
    SDL_GetDisplayBounds SDL_GetKeyFromScancode SDL_GetWindowBordersSize SDL_SetWindowModalFor SDL_SetWindowPosition
    SDL_GetError SDL_GetKeyboardState SDL_GetWindowFlags SDL_GetWindowID SDL_GetWindowPosition SDL_GetWindowSize
    SDL_GetWindowSurface SDL_HideWindow SDL_Init SDL_InitSubSystem SDL_IntersectRect SDL_MapRGBA SDL_MaximizeWindow
    SDL_MinimizeWindow SDL_NumJoysticks SDL_PixelFormatEnumToMasks SDL_PollEvent SDL_PushEvent SDL_Quit SDL_QuitSubSystem
    SDL_RaiseWindow SDL_RegisterEvents SDL_RestoreWindow SDL_SetClipboardText SDL_SetCursor SDL_SetHint
    SDL_SetWindowFullscreen SDL_SetWindowTitle SDL_ShowWindow SDL_UpdateWindowSurface
    SDL_UpdateWindowSurfaceRects SDL_UpperBlit SDL_WaitEvent SDL_free
}

/// Must succeed before anything of SDL's is called.
pub fn load() -> Result<(), String> {
    // SAFETY: this is the library that would otherwise have been linked, and it is never unloaded.
    let library =
        unsafe { libloading::Library::new("libSDL2-2.0.so.0") }.map_err(|_| "the SDL2 library is not installed")?;
    for (name, entry) in FUNCTIONS {
        // SAFETY: only the address is taken. The `sdl2` crate has the type.
        let function =
            unsafe { library.get::<*mut c_void>(*name) }.map_err(|_| format!("the SDL2 library has no {name}"))?;
        entry.store(*function, Ordering::Release);
    }
    std::mem::forget(library);
    Ok(())
}
