//! From bytes to text whose lines end in `\n`.

use std::borrow::Cow;

use crate::error::FileError;

pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, FileError> {
    let text = match bytes {
        [0x1f, 0x8b, ..] => {
            return Err(FileError::malformed(
                1,
                "the file is compressed with gzip; unpack it first",
            ));
        }
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(FileError::unsupported(1, "UTF-32"));
        }
        // Without a mark, the zero half of the first letter gives UTF-16 away.
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(bytes, u16::from_be_bytes),
        _ => {
            let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
            let latin1 = |_| bytes.iter().copied().map(char::from).collect();
            str::from_utf8(bytes).map_or_else(latin1, Cow::Borrowed)
        }
    };
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    } else {
        text
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Cow<'static, str> {
    let (pairs, stray) = bytes.as_chunks();
    char::decode_utf16(pairs.iter().copied().map(unit))
        .map(|letter| letter.unwrap_or(char::REPLACEMENT_CHARACTER))
        .chain(stray.iter().map(|_| char::REPLACEMENT_CHARACTER))
        .collect()
}
