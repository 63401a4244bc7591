//! A window that is never shown, since WGL gives a context only to a window.

use std::io;
use std::num::NonZeroIsize;
use std::ptr::null;
use std::sync::mpsc;

use chiaro_core::Result;
use raw_window_handle::{
    DisplayHandle, HandleError, HasDisplayHandle, HasWindowHandle, Win32WindowHandle, WindowHandle,
};
use windows_sys::Win32::System::LibraryLoader::GetModuleHandleW;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    CS_OWNDC, CreateWindowExW, DefWindowProcW, DestroyWindow, DispatchMessageW, GetMessageW, MSG, PostMessageW,
    RegisterClassW, WM_APP, WNDCLASSW, WS_POPUP,
};

use super::unavailable;

/// Tells the window's thread to destroy it and end.
const STOP: u32 = WM_APP;

/// It belongs to a thread of its own, which answers its messages. Other programs wait for a window that does not.
pub struct HiddenWindow {
    window: NonZeroIsize,
    module: Option<NonZeroIsize>,
}

impl HiddenWindow {
    pub fn new() -> Result<Self> {
        let (sender, receiver) = mpsc::channel();
        let thread = std::thread::Builder::new().name("chiaro-gl-window".into()).spawn(move || {
            let created = Self::create();
            let window = created.as_ref().ok().map(|created| created.window);
            if let (Ok(()), Some(window)) = (sender.send(created), window) {
                answer_messages(window);
            }
        });
        let created = thread.and_then(|_| receiver.recv().map_err(io::Error::other)?);
        created.map_err(|error| unavailable("WGL gets no window", error))
    }

    fn create() -> io::Result<Self> {
        let name = windows_sys::w!("ChiaroOpenGL");
        // SAFETY: all zeros are a valid class, and the name is a static wide string.
        unsafe {
            let module = GetModuleHandleW(null());
            let class = WNDCLASSW {
                style: CS_OWNDC,
                lpfnWndProc: Some(DefWindowProcW),
                hInstance: module,
                lpszClassName: name,
                ..std::mem::zeroed()
            };
            // This fails when the class exists already. Any other failure shows in the next call.
            RegisterClassW(&class);
            let window = CreateWindowExW(0, name, name, WS_POPUP, 0, 0, 1, 1, 0, 0, module, null());
            let window = NonZeroIsize::new(window).ok_or_else(io::Error::last_os_error)?;
            Ok(Self { window, module: NonZeroIsize::new(module) })
        }
    }
}

fn answer_messages(window: NonZeroIsize) {
    // SAFETY: all zeros are a valid message, and the window belongs to this thread.
    unsafe {
        let mut message: MSG = std::mem::zeroed();
        while GetMessageW(&mut message, 0, 0, 0) > 0 && message.message != STOP {
            DispatchMessageW(&message);
        }
        DestroyWindow(window.get());
    }
}

impl HasWindowHandle for HiddenWindow {
    fn window_handle(&self) -> Result<WindowHandle<'_>, HandleError> {
        let mut handle = Win32WindowHandle::new(self.window);
        handle.hinstance = self.module;
        // SAFETY: the window lives until `self` is dropped.
        Ok(unsafe { WindowHandle::borrow_raw(handle.into()) })
    }
}

impl HasDisplayHandle for HiddenWindow {
    fn display_handle(&self) -> Result<DisplayHandle<'_>, HandleError> {
        Ok(DisplayHandle::windows())
    }
}

impl Drop for HiddenWindow {
    fn drop(&mut self) {
        // SAFETY: the window still exists, since only this message ends it.
        unsafe { PostMessageW(self.window.get(), STOP, 0, 0) };
    }
}
