//! Standard output. A closed pipe silences it, and changes nothing else.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::io::{self, BufWriter, ErrorKind, Stdout, Write};
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;

use super::terminal::Terminal;
use crate::failure::{AtPath, Result};

pub const NAME: &str = "<stdout>";

pub struct Output {
    writer: RefCell<BufWriter<Stdout>>,
    is_closed: Cell<bool>,
    terminal: Arc<Terminal>,
}

impl Output {
    pub fn new(terminal: Arc<Terminal>) -> Output {
        let writer = RefCell::new(BufWriter::with_capacity(1 << 16, io::stdout()));
        Output { writer, is_closed: Cell::new(false), terminal }
    }

    /// For people. What users wrote cannot drive their terminal.
    pub fn line(&self, text: impl AsRef<str>) -> Result<()> {
        self.write(|out| writeln!(out, "{}", printable(text.as_ref()).trim_end()))
    }

    pub fn json(&self, value: &impl Serialize) -> Result<()> {
        self.write(|out| {
            serde_json::to_writer(&mut *out, value)?;
            out.write_all(b"\n")
        })
    }

    pub fn bytes(&self, bytes: &[u8]) -> Result<()> {
        self.write(|out| out.write_all(bytes))
    }

    pub fn flush(&self) -> Result<()> {
        self.write(Write::flush)
    }

    /// Whether the reader has gone, so that a long listing can stop.
    pub fn is_closed(&self) -> bool {
        self.is_closed.get()
    }

    fn write(&self, write: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>) -> Result<()> {
        if self.is_closed() {
            return Ok(());
        }
        self.terminal.clear();
        match write(&mut self.writer.borrow_mut()) {
            Err(error) if error.kind() == ErrorKind::BrokenPipe => self.is_closed.set(true),
            other => other.writing(Path::new(NAME))?,
        }
        Ok(())
    }
}

/// One line, with no control character and no mark that reverses the direction of text.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |it: char| {
        it.is_control() || matches!(it, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    if !text.contains(is_unsafe) {
        return text.into();
    }
    let shown = |it: char| match is_unsafe(it) {
        true if it.is_whitespace() => ' ',
        true => char::REPLACEMENT_CHARACTER,
        false => it,
    };
    text.chars().map(shown).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_cannot_drive_the_terminal() {
        assert_eq!(
            super::printable("a\nb\u{1b}[2J\u{9b}é\u{202e}"),
            "a b\u{fffd}[2J\u{fffd}é\u{fffd}"
        );
    }
}
