//! A place in a source, as the fields of a JSON object.

use pl0_compiler::{Source, Span};
use serde_json::Value;

/// `object` with the line and the column where `span` starts, and those just after it.
pub(super) fn located(source: &Source, span: Span, mut object: Value) -> Value {
    let pair = |(line, column): (usize, usize)| (line.into(), column.into());
    (object["line"], object["column"]) = pair(source.position(span.range().start));
    (object["end_line"], object["end_column"]) = pair(source.position(span.range().end));
    object
}
