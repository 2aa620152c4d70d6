//! Talks to the language server or the debug adapter, as an editor does.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout};

use serde_json::Value;

use crate::support::Folder;

pub struct Connection {
    pub server: Child,
    replies: BufReader<ChildStdout>,
    pub folder: Folder,
}

impl Connection {
    pub fn start(words: &[&str]) -> Self {
        let folder = Folder::new();
        let mut server = folder.command(words).spawn().unwrap();
        Self { replies: BufReader::new(server.stdout.take().unwrap()), server, folder }
    }

    pub fn send(&mut self, body: &str) {
        write!(self.server.stdin.as_mut().unwrap(), "Content-Length: {}\r\n\r\n{body}", body.len())
            .unwrap();
    }

    pub fn receive(&mut self) -> Value {
        let headers: Vec<String> = (&mut self.replies)
            .lines()
            .map(Result::unwrap)
            .take_while(|line| !line.is_empty())
            .collect();
        let length = headers[0].strip_prefix("Content-Length: ").unwrap().parse().unwrap();
        serde_json::from_reader((&mut self.replies).take(length)).unwrap()
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        let _ = self.server.wait();
    }
}

/// This field of each item of a list.
pub fn each(list: &Value, field: &str) -> Vec<Value> {
    list.as_array().unwrap().iter().map(|item| item[field].clone()).collect()
}
