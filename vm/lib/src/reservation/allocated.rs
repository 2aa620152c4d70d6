//! Without mappings, as in WebAssembly, all the bytes are allocated at once.

use std::io;

pub(crate) type Reservation = Vec<u8>;

pub(crate) fn reserve(bytes: usize) -> io::Result<Reservation> {
    let mut reservation = Vec::new();
    reservation.try_reserve_exact(bytes)?;
    reservation.resize(bytes, 0);
    Ok(reservation)
}
