//! Users' text, as any layer may have to test or quote it.

pub mod markup;

/// The start of a user's text, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 160;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// An excerpt on one line, for a table.
pub fn one_line(text: &str) -> String {
    excerpt(&Vec::from_iter(text.split_whitespace()).join(" "))
}
