//! Bytes to text, however an editor or a spreadsheet saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-8, UTF-16 or Windows-1252, and ends every line with `\n`.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let text = detect(bytes).decode(bytes).0;
    // DOS editors end a file with Ctrl-Z, and some tools write the byte-order mark twice.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() }
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return encoding;
    }
    // Without a mark, UTF-16 shows in the zero half of each ASCII character.
    let head = &bytes[..bytes.len().min(1024)];
    let mostly_zero =
        |first: usize| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() * 4 > head.len();
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let utf16 = |bytes: fn(u16) -> [u8; 2], text: &str| -> Vec<u8> {
            text.encode_utf16().flat_map(bytes).collect()
        };
        for bytes in [
            b"\xef\xbb\xbfcaf\xc3\xa9\r\n1".to_vec(),
            b"caf\xe9\r1".to_vec(),
            utf16(u16::to_le_bytes, "\u{feff}café\r\n1"),
            utf16(u16::to_le_bytes, "café\n1"),
            utf16(u16::to_be_bytes, "café\n1"),
        ] {
            assert_eq!(decode(&bytes), "café\n1");
        }
    }
}
