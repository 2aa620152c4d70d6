//! Reads and writes messages. The reader of lsp-server gives up at the first malformed one; this one replies.

use std::io::{self, BufRead, Write};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

use super::{framing, uris};

const NO_MESSAGE: &str = "this is no request, response or notification";

/// The next message or, if it is malformed, the reply to it. None at the end of the input.
pub fn read(input: &mut impl BufRead) -> io::Result<Option<Result<Message, Value>>> {
    Ok(framing::read(input)?.map(|value| {
        parse(value.map_err(|cause| refusal(&Value::Null, ErrorCode::ParseError, &cause))?)
    }))
}

fn parse(mut value: Value) -> Result<Message, Value> {
    uris::change_all(&mut value, uris::wrapped);
    let has = |field| value.get(field).is_some();
    match serde_json::from_value(value.clone()) {
        Ok(request @ Message::Request(_)) => Ok(request),
        Ok(response @ Message::Response(_)) if has("result") || has("error") => Ok(response),
        Ok(notification @ Message::Notification(_)) if !has("id") => Ok(notification),
        _ => Err(refusal(&value["id"], ErrorCode::InvalidRequest, NO_MESSAGE)),
    }
}

fn refusal(id: &Value, code: ErrorCode, message: &str) -> Value {
    json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": message}})
}

pub fn write(output: &mut impl Write, message: impl Into<Message>) -> io::Result<()> {
    let mut value = serde_json::to_value(message.into())?;
    value["jsonrpc"] = "2.0".into();
    uris::change_all(&mut value, uris::unwrapped);
    framing::write(output, &value)
}
