//! Erases chosen lines of a records file as it streams by. Each leaves its leaf, so the root holds.

use std::collections::BTreeSet;

use crate::model::Blake3;

const OPENING: &str = r#"{"erased":""#;
const CLOSING: &str = r#""}"#;

/// What stands for a line that was erased. `None` for any other line.
pub fn leaf_left(line: &[u8]) -> Option<Blake3> {
    let digits = line.strip_prefix(OPENING.as_bytes())?.strip_suffix(CLOSING.as_bytes())?;
    // One spelling only, or a changed byte could go unnoticed.
    str::from_utf8(digits).ok()?.parse().ok().filter(|leaf: &Blake3| leaf.digits() == digits)
}

pub struct Eraser<'a> {
    /// From 1.
    lines: &'a BTreeSet<u64>,
    seen: u64,
    /// The start of a line, left over from the last piece.
    rest: Vec<u8>,
    /// Whether it met a line that had yet to be erased.
    pub has_erased: bool,
}

impl<'a> Eraser<'a> {
    pub fn new(lines: &'a BTreeSet<u64>) -> Eraser<'a> {
        Eraser { lines, seen: 0, rest: Vec::new(), has_erased: false }
    }

    /// The whole lines that this piece completes.
    pub fn feed(&mut self, piece: &[u8]) -> Vec<u8> {
        let mut out = Vec::with_capacity(piece.len());
        for part in piece.split_inclusive(|byte| *byte == b'\n') {
            self.rest.extend_from_slice(part);
            let Some(line) = self.rest.strip_suffix(b"\n") else { break };
            self.seen += 1;
            if self.lines.contains(&self.seen) && leaf_left(line).is_none() {
                out.extend(format!("{OPENING}{}{CLOSING}\n", Blake3::of(line)).into_bytes());
                self.has_erased = true;
            } else {
                out.extend_from_slice(&self.rest);
            }
            self.rest.clear();
        }
        out
    }

    /// For a run of whole lines. It costs nothing in a file that loses none.
    pub fn pass(&mut self, run: Vec<u8>) -> Vec<u8> {
        if self.lines.is_empty() { run } else { self.feed(&run) }
    }

    pub fn is_between_lines(&self) -> bool {
        self.rest.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_leaves_its_leaf_however_the_file_is_cut_and_only_once() {
        let (file, lines) = (b"one\ntwo\nthree\n", BTreeSet::from([2]));
        let expected = format!("one\n{{\"erased\":\"{}\"}}\nthree\n", Blake3::of(b"two"));
        for length in 1..=file.len() {
            let mut eraser = Eraser::new(&lines);
            let erased: Vec<u8> = file.chunks(length).flat_map(|it| eraser.feed(it)).collect();
            assert!(erased == expected.as_bytes() && eraser.has_erased, "{length}");
        }
        let mut again = Eraser::new(&lines);
        assert!(again.feed(expected.as_bytes()) == expected.as_bytes() && !again.has_erased);
    }
}
