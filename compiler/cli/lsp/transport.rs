//! Reads messages. The reader of lsp-server gives up at the first malformed one; this one replies.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

/// The next message or, if it is malformed, the reply to it. None at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Result<Message, Value>>> {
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
        return Ok(Some(Err(refusal(
            &Value::Null,
            ErrorCode::ParseError,
            "the header has no Content-Length",
        ))));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body)?;
    Ok(Some(parse(&body)))
}

fn parse(body: &[u8]) -> Result<Message, Value> {
    let value: Value = serde_json::from_slice(body)
        .map_err(|error| refusal(&Value::Null, ErrorCode::ParseError, &error.to_string()))?;
    let has = |field| value.get(field).is_some();
    match serde_json::from_value(value.clone()) {
        Ok(request @ Message::Request(_)) => Ok(request),
        Ok(response @ Message::Response(_)) if has("result") || has("error") => Ok(response),
        Ok(notification @ Message::Notification(_)) if !has("id") => Ok(notification),
        _ => Err(refusal(
            &value["id"],
            ErrorCode::InvalidRequest,
            "this is no request, response or notification",
        )),
    }
}

fn refusal(id: &Value, code: ErrorCode, message: &str) -> Value {
    json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": message}})
}

/// For a reply whose id may be null, which a [`Message`] cannot hold.
pub fn write(output: &mut impl Write, message: &Value) -> io::Result<()> {
    let body = message.to_string();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
