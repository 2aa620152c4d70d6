//! The libraries as a WebAssembly module. The page's worker writes a request into a buffer as JSON,
//! and reads the reply from the same buffer. `protocol` has the types of both.

#![allow(unsafe_code, reason = "an exported function's name must not be mangled")]

mod code;
mod compiling;
mod console;
mod editor;
mod front_end;
mod lecture;
mod line_summary;
mod memory;
mod offsets;
mod protocol;
mod running;
mod tabs;
mod workbench;

use std::cell::RefCell;

use protocol::reply::Reply;
use workbench::Workbench;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
    static WORKBENCH: RefCell<Workbench> = RefCell::default();
}

/// Gives the buffer this length, and tells where it is.
#[unsafe(no_mangle)]
pub extern "C" fn buffer(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

/// Replaces the request in the buffer by its reply, and gives the length of that.
#[unsafe(no_mangle)]
pub extern "C" fn respond() -> usize {
    BUFFER.with_borrow_mut(|buffer| {
        let reply = match serde_json::from_slice(buffer) {
            Ok(request) => WORKBENCH.with_borrow_mut(|workbench| workbench.respond(request)),
            Err(error) => Some(Reply::Malformed(error.to_string())),
        };
        *buffer = serde_json::to_vec(&reply).expect("JSON can hold any reply");
        buffer.len()
    })
}
