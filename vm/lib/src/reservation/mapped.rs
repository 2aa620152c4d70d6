//! On Unix, an anonymous mapping gets each page when it is first touched.

use std::io;

use memmap2::MmapOptions;

pub(crate) type Reservation = memmap2::MmapMut;

pub(crate) fn reserve(bytes: usize) -> io::Result<Reservation> {
    MmapOptions::new().len(bytes).no_reserve_swap().map_anon()
}
