//! A place in a source, as the fields of a JSON object.

use pl0_compiler::{Source, Span};
use serde_json::Value;

/// `object` with the line and the column where `span` starts, and those just after it.
pub(crate) fn located(source: &Source, span: Span, mut object: Value) -> Value {
    let (line, column) = source.position(span.range().start);
    let (end_line, end_column) = source.position(span.range().end);
    object["line"] = line.into();
    object["column"] = column.into();
    object["end_line"] = end_line.into();
    object["end_column"] = end_column.into();
    object
}
