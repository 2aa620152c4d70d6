//! From the bytes that people save to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{GBK, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use pl0_format::CodeFile;

/// A character encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    /// The encoding of this name, such as `utf-8`, `utf-16le`, `windows-1252` or `gbk`.
    pub fn named(name: &str) -> Option<Self> {
        encoding_rs::Encoding::for_label_no_replacement(name.as_bytes()).map(Self)
    }
}

/// The text, or why there is none.
pub(super) fn decode(bytes: Vec<u8>, chosen: Option<Encoding>) -> Result<String, String> {
    let start = &bytes[..bytes.len().min(256)];
    if start.contains(&0) && !CodeFile::read(start, None).procedures().is_empty() {
        return Err(
            "this is a code file, not source text: run it with `pl0vm`, or list it with `pl0dump`"
                .into(),
        );
    }
    if start.starts_with(b"\xFF\xFE\0\0") || start.starts_with(b"\0\0\xFE\xFF") {
        return Err("the file is in UTF-32: save it as UTF-8".into());
    }
    let marked = encoding_rs::Encoding::for_bom(start);
    let known = marked.map(|(encoding, _)| encoding).or(chosen.map(|chosen| chosen.0));
    let (encoding, bytes) = match known.or_else(|| unmarked_utf16(start)) {
        Some(encoding) => (encoding, bytes),
        None if start.contains(&0) => {
            return Err("this is not a text file: it holds NUL bytes".into());
        }
        None => match String::from_utf8(bytes) {
            Ok(text) => return Ok(text),
            Err(invalid) => (guess_code_page(invalid.as_bytes()), invalid.into_bytes()),
        },
    };
    let mut body = &bytes[marked.map_or(0, |(_, length)| length)..];
    if encoding.output_encoding() == UTF_8 && encoding != UTF_8 && body.len() % 2 == 1 {
        // DOS tools append their Ctrl-Z as one byte, even to UTF-16.
        body = body.strip_suffix(b"\x1A").unwrap_or(body);
    }
    match encoding.decode_without_bom_handling(body) {
        (text, false) => Ok(text.into_owned()),
        (text, true) => {
            let before = text.split('\u{FFFD}').next().unwrap_or_default();
            let (line, name) = (before.matches('\n').count() + 1, encoding.name());
            Err(format!(
                "line {line} is not valid {name}: name the file's encoding with `--encoding`"
            ))
        }
    }
}

/// Programs are mostly ASCII, so in UTF-16 about every other byte is 0.
fn unmarked_utf16(start: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let zeros_from = |first| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros_from(0), zeros_from(1)) {
        (even, odd) if odd > 8 * even && odd > start.len() / 16 => Some(UTF_16LE),
        (even, odd) if even > 8 * odd && even > start.len() / 16 => Some(UTF_16BE),
        _ => None,
    }
}

fn guess_code_page(bytes: &[u8]) -> &'static encoding_rs::Encoding {
    /// With fewer bytes outside ASCII, the detector's choice among thirty code pages is a toss.
    const ENOUGH_EVIDENCE: usize = 64;
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    if bytes.iter().filter(|byte| !byte.is_ascii()).count() >= ENOUGH_EVIDENCE {
        guess
    } else if looks_chinese(bytes, guess == GBK) {
        GBK
    } else {
        WINDOWS_1252
    }
}

/// Common Chinese characters are pairs of high bytes. Such a pair in a Western word (the `öß` of
/// `Größe`) has a letter on each side.
fn looks_chinese(bytes: &[u8], detector_agrees: bool) -> bool {
    let runs: Vec<&[u8]> = bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii()).collect();
    let is_letter = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_alphabetic);
    let high_runs = || runs.iter().enumerate().filter(|(_, run)| !run[0].is_ascii());
    let is_paired =
        high_runs().all(|(_, run)| run.len() % 2 == 0 && run.iter().all(|&byte| byte > 0xA0));
    let stands_apart = high_runs().any(|(index, run)| {
        let before = index.checked_sub(1).and_then(|previous| runs[previous].last());
        let after = runs.get(index + 1).and_then(|next| next.first());
        run.len() > 2 || (run.len() == 2 && !is_letter(before) && !is_letter(after))
    });
    let is_valid = GBK.decode_without_bom_handling_and_without_replacement(bytes).is_some();
    is_valid && stands_apart && (is_paired || detector_agrees)
}
