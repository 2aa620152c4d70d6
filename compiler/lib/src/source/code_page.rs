//! Guesses the encoding of a file that is not Unicode.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, GBK, WINDOWS_1252};

/// With fewer bytes outside ASCII, the detector's choice among thirty code pages is a toss.
const ENOUGH_EVIDENCE: usize = 64;
/// So many common Chinese characters are no accident.
const ENOUGH_CHINESE: usize = 4;

/// What Western keyboards have beyond ASCII: the signs of all, and the letters of each language.
const SIGNS: &str = "§°²³µ€£©«»„“”‘’–—…·×\u{A0}";
const ALPHABETS: [&str; 5] = [
    "äöüßÄÖÜé",
    "àâçéèêëîïôœùûÀÇÉÈÊ",
    "áéíóúüñÁÉÍÓÚÑ¿¡ªº",
    "áàâãçéêíìóòôõúùèÁÃÇÉÍÓÈ",
    "åäæöøéÅÄÆÖØ",
];

pub(super) struct Guess {
    pub(super) encoding: &'static Encoding,
    pub(super) is_doubtful: bool,
}

pub(super) fn guess(bytes: &[u8]) -> Guess {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let detected = detector.guess(None, Utf8Detection::Deny);
    let runs = || bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    let chinese = common_chinese_characters(bytes, detected == GBK);
    // The course is German, so German wins a tie.
    let languages = if chinese > 0 { &ALPHABETS[..1] } else { &ALPHABETS };
    let (encoding, is_sure) = if is_in_one_of(languages, bytes) {
        (WINDOWS_1252, chinese == 0)
    } else if runs().map(<[u8]>::len).sum::<usize>() >= ENOUGH_EVIDENCE {
        // Mostly UTF-8 means that something was pasted in, and no one encoding is right.
        (detected, runs().filter(|run| str::from_utf8(run).is_ok()).count() * 2 < runs().count())
    } else if chinese > 0 {
        (GBK, chinese >= ENOUGH_CHINESE && detected == GBK)
    } else if runs().any(|run| run.len() > 3) {
        // No Western word has so many accents in a row.
        (detected, false)
    } else {
        (WINDOWS_1252, false)
    };
    Guess { encoding, is_doubtful: !is_sure }
}

fn is_in_one_of(alphabets: &[&str], bytes: &[u8]) -> bool {
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
    let letters = || text.chars().filter(|&own| !own.is_ascii() && !SIGNS.contains(own));
    let is_between_letters = |(at, sign): (usize, &str)| {
        text[..at].ends_with(char::is_alphabetic)
            && text[at + sign.len()..].starts_with(char::is_alphabetic)
    };
    // Inside a word, a sign is some other code page's letter.
    let mut signs = text.match_indices(|own| SIGNS.contains(own) && !"’–—…\u{A0}".contains(own));
    !signs.any(is_between_letters)
        && alphabets.iter().any(|alphabet| letters().all(|letter| alphabet.contains(letter)))
}

/// How many there are, if the bytes look like GBK at all. A character is a pair of high bytes, and
/// such a pair in a Western word has a letter on each side.
fn common_chinese_characters(bytes: &[u8], detector_agrees: bool) -> usize {
    let runs: Vec<&[u8]> = bytes.chunk_by(|a, b| a.is_ascii() == b.is_ascii()).collect();
    let is_letter = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_alphabetic);
    let high_runs = || runs.iter().enumerate().filter(|(_, run)| !run[0].is_ascii());
    let stands_apart = high_runs().any(|(index, run)| {
        let before = index.checked_sub(1).and_then(|previous| runs[previous].last());
        let after = runs.get(index + 1).and_then(|next| next.first());
        run.len() > 2 || (run.len() == 2 && !is_letter(before) && !is_letter(after))
    });
    let pairs = || high_runs().flat_map(|(_, run)| run.chunks(2));
    // The rows of punctuation, and of the 3,755 characters in everyday use.
    let common =
        pairs().filter(|pair| matches!(pair, [0xA1 | 0xA3 | 0xB0..=0xD7, 0xA1..=0xFE])).count();
    let is_plain = common == pairs().count() || (detector_agrees && common * 2 > pairs().count());
    let is_valid = GBK.decode_without_bom_handling_and_without_replacement(bytes).is_some();
    if is_valid && stands_apart && is_plain { common } else { 0 }
}
