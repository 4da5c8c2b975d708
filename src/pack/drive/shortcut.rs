//! Reads the target of a Windows shortcut, as Microsoft's MS-SHLLINK lays it out.

use encoding_rs::{UTF_16LE, WINDOWS_1252};

use crate::ingest::package::OnDisk;

/// The header's length and class.
const START: &[u8] = b"\x4C\0\0\0\x01\x14\x02\0\0\0\0\0\xC0\0\0\0\0\0\0\x46";
const HEADER_BYTES: usize = 0x4C;
const MOST_BYTES: u64 = 1 << 20;

const HAS_ID_LIST: usize = 1;
const HAS_LINK_INFO: usize = 1 << 1;
const HAS_NAME: usize = 1 << 2;
const HAS_RELATIVE_PATH: usize = 1 << 3;
const IS_UNICODE: usize = 1 << 7;

/// Paths with backslashes.
#[derive(Debug, Default, PartialEq)]
pub struct Shortcut {
    pub relative: Option<String>,
    pub full: Option<String>,
}

/// `None` for any other file, whatever its name.
pub fn read(file: &OnDisk) -> Option<Shortcut> {
    let is_named_so = file.path.extension().is_some_and(|it| it.eq_ignore_ascii_case("lnk"));
    if !is_named_so || file.stamp.size > MOST_BYTES {
        return None;
    }
    parse(&file.bytes().ok()?)
}

fn parse(bytes: &[u8]) -> Option<Shortcut> {
    let flags = number(bytes.strip_prefix(START)?, 0, 4)?;
    let (mut rest, mut shortcut) = (bytes.get(HEADER_BYTES..)?, Shortcut::default());
    if flags & HAS_ID_LIST != 0 {
        rest = rest.get(2 + number(rest, 0, 2)?..)?;
    }
    if flags & HAS_LINK_INFO != 0 {
        let info;
        (info, rest) = rest.split_at_checked(number(rest, 0, 4)?)?;
        shortcut.full = full_path(info);
    }
    let is_wide = flags & IS_UNICODE != 0;
    let mut counted_text = || {
        let text;
        (text, rest) = rest.get(2..)?.split_at_checked(number(rest, 0, 2)? << u8::from(is_wide))?;
        Some(decoded(text, is_wide))
    };
    if flags & HAS_NAME != 0 {
        counted_text()?;
    }
    if flags & HAS_RELATIVE_PATH != 0 {
        shortcut.relative = Some(counted_text()?);
    }
    Some(shortcut)
}

/// A local path or a share's name, then the rest.
fn full_path(info: &[u8]) -> Option<String> {
    let is_wide = number(info, 4, 4)? >= 0x24;
    let text_at = |block: &[u8], field: usize, is_wide: bool| {
        let text = block.get(number(block, field, 4).filter(|offset| *offset > 0)?..)?;
        decoded(text, is_wide).split('\0').next().map(str::to_owned)
    };
    let (base, suffix) = if is_wide { (28, 32) } else { (16, 24) };
    let share = || text_at(info.get(number(info, 20, 4).filter(|it| *it > 0)?..)?, 8, false);
    let start = text_at(info, base, is_wide).or_else(share)?;
    Some(format!("{start}\\{}", text_at(info, suffix, is_wide).unwrap_or_default()))
}

fn number(bytes: &[u8], offset: usize, width: usize) -> Option<usize> {
    let digits = bytes.get(offset..offset + width)?;
    Some(digits.iter().rev().fold(0, |number, byte| number << 8 | usize::from(*byte)))
}

fn decoded(bytes: &[u8], is_wide: bool) -> String {
    let encoding = if is_wide { UTF_16LE } else { WINDOWS_1252 };
    encoding.decode_without_bom_handling(bytes).0.into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// To `C:\Mairie\été.txt`, with an id list and a name before its relative path.
    fn sample() -> Vec<u8> {
        let mut bytes = [START, &[0x8F]].concat();
        bytes.resize(HEADER_BYTES, 0);
        bytes.extend([2, 0, 0, 0]);
        let path = b"C:\\Mairie\\\xE9t\xE9.txt\0\0";
        let end = 28 + path.len() as u32;
        bytes.extend([end, 28, 1, 0, 28, 0, end - 1].into_iter().flat_map(u32::to_le_bytes));
        bytes.extend(path);
        for text in ["note", "..\\été.txt"] {
            let length = [text.chars().count() as u16];
            bytes.extend(length.into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes));
        }
        bytes
    }

    #[test]
    fn both_paths_are_read() {
        let (relative, full) = (Some("..\\été.txt".into()), Some("C:\\Mairie\\été.txt\\".into()));
        assert_eq!(parse(&sample()), Some(Shortcut { relative, full }));
    }

    #[test]
    fn a_cut_file_is_no_shortcut() {
        let bytes = sample();
        (0..bytes.len()).for_each(|length| assert_eq!(parse(&bytes[..length]), None));
    }
}
