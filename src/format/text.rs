//! Whether bytes look like plain text, as file(1) and siegfried judge it.

/// Only the start of a file is judged.
const JUDGED: usize = 4096;

pub fn looks_like_text(head: &[u8]) -> bool {
    let head = &head[..head.len().min(JUDGED)];
    // A fold has no early exit, and so is vectorised.
    let has_control = head.iter().fold(false, |found, &byte| found | is_control(byte));
    match head {
        _ if !has_control => true,
        [0xff, 0xfe, rest @ ..] => is_utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => is_utf16(rest, u16::from_be_bytes),
        _ => head.iter().all(|&byte| is_ebcdic(byte)),
    }
}

/// All but the bell, backspace, tabs, line ends, form feed and escape.
fn is_control(byte: u8) -> bool {
    (byte < 0x20) & (byte.wrapping_sub(0x07) > 6) & (byte != 0x1b) | (byte == 0x7f)
}

fn is_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let mut units = bytes.as_chunks().0.iter().copied().map(unit);
    units.all(|unit| unit != 0xfffe && !u8::try_from(unit).is_ok_and(is_control))
}

fn is_ebcdic(byte: u8) -> bool {
    matches!(byte, 0x05 | 0x0b..=0x0d | 0x15 | 0x16 | 0x25 | 0x27 | 0x2f | 0x40..)
}
