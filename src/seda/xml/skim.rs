//! A short cut through the plain text and tags that make up nearly all of a manifest.
//!
//! It reads them in place, where `quick-xml` would copy and decode each again. Whatever it is not
//! sure of, every fault of markup included, it leaves to `quick-xml`.

use quick_xml::parser::{ElementParser, Parser};

use super::{Document, Opener, Visitor};
use crate::seda::fault::Stop;

impl<V: Visitor> Document<'_, V> {
    /// Reads the pieces at the start of `text` that it can, and returns their length.
    /// `line` follows, and stays at the start of a piece that fails.
    pub(super) fn skim(&mut self, text: &str, line: &mut u32) -> Result<usize, Stop<V::Error>> {
        let mut rest = text;
        while !self.open.is_empty() {
            let length = match rest.as_bytes() {
                [b'<', b'/', tag @ ..] => match self.innermost() {
                    Some((name, Opener::Skim))
                        if tag.get(name.len()) == Some(&b'>')
                            && tag.starts_with(name.as_bytes()) =>
                    {
                        rest = &rest[name.len() + "</>".len()..];
                        self.end()?;
                        continue;
                    }
                    _ => break,
                },
                [b'<', tag @ ..] => {
                    let name = tag.iter().take_while(|&&byte| PLAIN[usize::from(byte)]).count();
                    let (name, after) = rest[1..].split_at(name);
                    match after.as_bytes() {
                        _ if name.is_empty() => break,
                        [b'>', ..] => {
                            self.start(name, "", Opener::Skim, *line)?;
                            rest = &after[1..];
                            continue;
                        }
                        [b' ', ..] => {}
                        _ => break,
                    }
                    let Some(end) = ElementParser::Outside.feed(after.as_bytes()) else { break };
                    let of_empty = after[..end].strip_suffix('/');
                    self.start(name, of_empty.unwrap_or(&after[..end]), Opener::Skim, *line)?;
                    of_empty.map_or(Ok(()), |_| self.end())?;
                    name.len() + end + "<>".len()
                }
                [b'\n', indent @ ..]
                    if let spaces = indent.iter().take_while(|&&byte| byte == b' ').count()
                        && indent.get(spaces) == Some(&b'<') =>
                {
                    let indent;
                    (indent, rest) = rest.split_at(spaces + 1);
                    self.visitor.text(indent, *line)?;
                    *line = line.saturating_add(1);
                    continue;
                }
                bytes => match memchr::memchr3(b'<', b'&', b'>', bytes) {
                    Some(end) if bytes[end] == b'<' => {
                        self.visitor.text(&rest[..end], *line)?;
                        end
                    }
                    _ => break,
                },
            };
            let piece;
            (piece, rest) = rest.split_at(length);
            // Counting is dearer than looking, and few pieces have a line end.
            if memchr::memchr(b'\n', piece.as_bytes()).is_some() {
                *line = line.saturating_add(piece.matches('\n').count() as u32);
            }
        }
        Ok(text.len() - rest.len())
    }
}

/// The ASCII characters of names.
const PLAIN: [bool; 256] = {
    let (mut plain, mut byte) = ([false; 256], 0u8);
    while byte < 128 {
        plain[byte as usize] =
            byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'.' | b':');
        byte += 1;
    }
    plain
};

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::super::{Tag, parse_with};
    use super::*;
    use crate::model::Limits;

    #[derive(Default)]
    struct Log(Vec<String>);

    impl Log {
        fn note(&mut self, piece: String) -> Result<(), Stop<()>> {
            self.0.push(piece);
            Ok(())
        }
    }

    impl Visitor for Log {
        type Error = ();

        fn start(&mut self, tag: Tag) -> Result<(), Stop<()>> {
            self.note(format!("{:?}", (tag.namespace, tag.local, tag.attributes, tag.line)))
        }

        fn text(&mut self, text: &str, line: u32) -> Result<(), Stop<()>> {
            self.note(format!("{text:?} {line}"))
        }

        fn end(&mut self) -> Result<(), Stop<()>> {
            self.note("end".to_owned())
        }
    }

    fn pieces(document: &str, skims: bool) -> Vec<String> {
        let mut log = Log::default();
        let outcome = parse_with(document.as_bytes(), &Limits::default(), &mut log, skims);
        if let Err((line, Stop::Fault(fault))) = outcome {
            log.0.push(format!("{fault:?} {line}"));
        }
        log.0
    }

    const SOUND: &[&str] = &[
        "<a>x</a>",
        "<a><é>é</é></a >",
        "<b c='>' d=\"/\"\n/>",
        "<b/>",
        "<b />",
        "\n  ",
        "x\ny",
        " > ",
        "&amp;",
        "<!-- c -->",
        "<![CDATA[<]]>",
        "<p:a xmlns:p='u'>\n</p:a>",
        "<a\n>\r\n<a>",
        "<a>",
    ];
    const RISKY: &[&str] =
        &["</a>", "</r>", "</ab>", "</>", "<", "]]>", "&", "<a b>", "<a b='", "<1>", "<q:a>", "<>"];

    proptest! {
        #![proptest_config(Config {
            cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default()
        })]

        #[test]
        fn it_changes_no_piece_no_line_and_no_fault(
            // The second range puts the end of the first chunk among the pieces.
            padding in prop_oneof![4 => Just(0usize), 1 => 65_450..65_536usize],
            tokens in prop::collection::vec(prop_oneof![
                5 => prop::sample::select(SOUND), 1 => prop::sample::select(RISKY),
            ], 0..12),
        ) {
            let document = format!("<r>{}{}</r>", " ".repeat(padding), tokens.concat());
            prop_assert_eq!(pieces(&document, true), pieces(&document, false));
        }
    }
}
