//! Numbers, strings and lists as bytes, for the debug trailer and the module file.

use byteorder::{LE, ReadBytesExt};

pub(crate) struct Encoder<'a>(pub(crate) &'a mut Vec<u8>);

impl Encoder<'_> {
    pub(crate) fn number(&mut self, number: u32) {
        self.0.extend_from_slice(&number.to_le_bytes());
    }

    pub(crate) fn index(&mut self, index: usize) {
        self.number(index as u32);
    }

    pub(crate) fn indexes(&mut self, indexes: &[usize]) {
        indexes.iter().for_each(|&index| self.index(index));
    }

    pub(crate) fn integer(&mut self, integer: i64) {
        self.0.extend_from_slice(&integer.to_le_bytes());
    }

    pub(crate) fn string(&mut self, string: &str) {
        self.bytes(string.as_bytes());
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        self.index(bytes.len());
        self.0.extend_from_slice(bytes);
    }

    pub(crate) fn list<T>(&mut self, items: &[T], encode: impl Fn(&mut Self, &T)) {
        self.index(items.len());
        items.iter().for_each(|item| encode(self, item));
    }
}

pub(crate) struct Decoder<'a>(pub(crate) &'a [u8]);

impl Decoder<'_> {
    pub(crate) fn number(&mut self) -> Option<u32> {
        self.0.read_u32::<LE>().ok()
    }

    pub(crate) fn index(&mut self) -> Option<usize> {
        Some(self.number()? as usize)
    }

    pub(crate) fn integer(&mut self) -> Option<i64> {
        self.0.read_i64::<LE>().ok()
    }

    pub(crate) fn string(&mut self) -> Option<String> {
        String::from_utf8(self.bytes()?).ok()
    }

    pub(crate) fn bytes(&mut self) -> Option<Vec<u8>> {
        let length = self.index()?;
        Some(self.0.split_off(..length)?.to_vec())
    }

    pub(crate) fn list<T>(&mut self, decode: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.number()?).map(|_| decode(self)).collect()
    }
}
