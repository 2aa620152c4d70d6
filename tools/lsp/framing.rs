//! The frames of the language server's and the debug adapter's messages: a length, and then JSON.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

/// The next message, or why it is none. None at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Result<Value, String>>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        } else if line.trim_ascii().is_empty() {
            break;
        }
        // After a wrong length, the rest of a body may stand before the header.
        if let Some((_, value)) =
            String::from_utf8_lossy(&line).to_lowercase().rsplit_once("content-length:")
        {
            length = value.trim().parse().ok();
        }
    }
    let Some(length) = length else {
        return Ok(Some(Err("the header has no Content-Length".into())));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Some(serde_json::from_slice(&body).map_err(|error| error.to_string())))
}

pub fn write(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
