//! What is sent to the editor: responses and events.

use std::io;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::lsp::framing;

/// The body of a response, or why the request is refused.
pub type Reply<T = Value> = Result<T, String>;

pub fn parse<T: DeserializeOwned>(arguments: &Value) -> Reply<T> {
    let arguments = if arguments.is_null() { &json!({}) } else { arguments };
    T::deserialize(arguments).map_err(|error| format!("the arguments are wrong: {error}"))
}

#[derive(Default)]
pub struct Client {
    sent: u64,
    /// They follow the response to the request in hand.
    events: Vec<Value>,
}

impl Client {
    pub fn event(&mut self, name: &str, body: Value) {
        self.events.push(json!({"type": "event", "event": name, "body": body}));
    }

    /// Writes to the debug console. The `category` is `stdout`, `stderr` or `console`.
    pub fn print(&mut self, category: &str, text: &str) {
        if !text.is_empty() {
            self.event("output", json!({"category": category, "output": text}));
        }
    }

    pub fn respond(&mut self, request: &Value, reply: Reply) -> io::Result<()> {
        let mut response = json!({
            "type": "response", "success": reply.is_ok(),
            "request_seq": request["seq"].as_u64().unwrap_or(0),
            "command": request["command"].as_str().unwrap_or_default(),
        });
        match reply {
            Ok(Value::Null) => {}
            Ok(body) => response["body"] = body,
            Err(message) => {
                response["body"] = json!({"error": {"id": 1, "format": message}});
                response["message"] = message.into();
            }
        }
        self.send(response)
    }

    pub fn send_events(&mut self) -> io::Result<()> {
        std::mem::take(&mut self.events).into_iter().try_for_each(|event| self.send(event))
    }

    fn send(&mut self, mut message: Value) -> io::Result<()> {
        self.sent += 1;
        message["seq"] = self.sent.into();
        framing::write(&mut io::stdout().lock(), &message)
    }
}
