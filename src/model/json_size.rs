//! Measures JSON before it is parsed, since its tree can take a hundred times its bytes.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct JsonSize {
    /// About one for each key and each value.
    pub items: usize,
    pub depth: usize,
}

impl JsonSize {
    pub fn of(json: &[u8]) -> JsonSize {
        let (mut size, mut level, mut is_text) = (JsonSize::default(), 0usize, false);
        let mut bytes = json.iter();
        while let Some(byte) = bytes.next() {
            match (byte, is_text) {
                (b'"', _) => is_text = !is_text,
                (b'\\', true) => drop(bytes.next()),
                (b'[' | b'{', false) => (level, size.items) = (level + 1, size.items + 1),
                (b']' | b'}', false) => level = level.saturating_sub(1),
                (b',' | b':', false) => size.items += 1,
                _ => {}
            }
            size.depth = size.depth.max(level);
        }
        size
    }
}

#[cfg(test)]
mod tests {
    use super::JsonSize;

    #[test]
    fn signs_inside_texts_do_not_count() {
        assert_eq!(JsonSize::of(br#"{"a\"[,": [1, {}]}"#), JsonSize { items: 5, depth: 3 });
    }
}
