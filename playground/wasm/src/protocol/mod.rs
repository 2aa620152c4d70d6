//! The messages between the page and this module. The page's TypeScript types are generated from
//! these, so the two sides cannot disagree.

/// Declares types of the protocol. Each derives the given trait of serde, and has a TypeScript twin.
macro_rules! protocol {
    ($serde:ident: $($item:item)*) => {$(
        #[derive(Clone, serde::$serde)]
        #[cfg_attr(test, derive(ts_rs::TS), ts(export_to = "protocol.ts"))]
        #[serde(rename_all = "camelCase")]
        $item
    )*};
}

pub mod reply;
pub mod request;

/// `playground/build` runs this. As a test, it keeps ts-rs out of the WebAssembly module.
#[test]
fn write_typescript() -> Result<(), ts_rs::ExportError> {
    use ts_rs::TS;
    let config = ts_rs::Config::new().with_large_int("number").with_out_dir("../src/worker");
    request::Request::export_all(&config)?;
    reply::Reply::export_all(&config)
}
