//! Writes a SEDA message as indented UTF-8 XML. Whatever its texts hold, they stay text.

use std::io::{self, Write};

use super::xml::{XML, XSI, is_allowed};
use crate::model::element::{Name, split_expanded};
use crate::model::{Element, Node, SedaVersion};

/// It makes many small writes: give it a buffered `W`.
pub struct XmlWriter<W> {
    out: W,
    namespace: &'static str,
    open: Vec<String>,
}

impl<W: Write> XmlWriter<W> {
    pub fn new(out: W, root: &str, version: SedaVersion) -> io::Result<Self> {
        XmlWriter::in_namespace(out, root, version.namespace(), ("xsi", XSI))
    }

    /// For another vocabulary, whose elements then have the bare names that SEDA's have.
    pub fn in_namespace(
        mut out: W,
        root: &str,
        namespace: &'static str,
        (prefix, prefixed): (&str, &str),
    ) -> io::Result<Self> {
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        write!(out, r#"<{root} xmlns="{namespace}" xmlns:{prefix}="{prefixed}">"#)?;
        Ok(XmlWriter { out, namespace, open: vec![root.to_owned()] })
    }

    /// Starts a SEDA element whose children will be written one by one.
    pub fn open(&mut self, name: &str, attributes: &[(Name, String)]) -> io::Result<()> {
        self.indent(self.open.len())?;
        self.write(["<", name])?;
        self.attributes(attributes, self.namespace)?;
        self.open.push(name.to_owned());
        self.out.write_all(b">")
    }

    pub fn element(&mut self, element: &Element) -> io::Result<()> {
        self.tree(element, self.namespace, Some(self.open.len()))
    }

    /// A SEDA element that holds only a text.
    pub fn leaf(&mut self, name: &str, text: &str) -> io::Result<()> {
        self.indent(self.open.len())?;
        self.write(["<", name, ">"])?;
        self.escaped(text, false)?;
        self.write(["</", name, ">"])
    }

    /// Ends the element that was opened last.
    pub fn close(&mut self) -> io::Result<()> {
        let Some(name) = self.open.pop() else { return Ok(()) };
        self.indent(self.open.len())?;
        self.write(["</", &name, ">"])
    }

    /// Ends all that is still open, and flushes.
    pub fn finish(mut self) -> io::Result<W> {
        while !self.open.is_empty() {
            self.close()?;
        }
        self.out.write_all(b"\n")?;
        self.out.flush()?;
        Ok(self.out)
    }

    /// `depth` is `None` among text, where white space would change the content.
    fn tree(&mut self, element: &Element, outer: &str, depth: Option<usize>) -> io::Result<()> {
        let (namespace, local) =
            split_expanded(&element.name).unwrap_or((self.namespace, &element.name));
        // XML's own namespace cannot be the default one.
        let (prefix, default) = if namespace == XML { ("xml:", outer) } else { ("", namespace) };
        depth.map_or(Ok(()), |depth| self.indent(depth))?;
        self.write(["<", prefix, local])?;
        if default != outer {
            self.attribute("xmlns", default)?;
        }
        self.attributes(&element.attributes, default)?;
        if element.nodes.is_empty() {
            return self.out.write_all(b"/>");
        }
        let depth = depth.filter(|_| !element.nodes.iter().any(|n| matches!(n, Node::Text(_))));
        self.out.write_all(b">")?;
        for node in &element.nodes {
            match node {
                Node::Text(text) => self.escaped(text, false)?,
                Node::Element(child) => self.tree(child, default, depth.map(|depth| depth + 1))?,
            }
        }
        depth.map_or(Ok(()), |depth| self.indent(depth))?;
        self.write(["</", prefix, local, ">"])
    }

    fn attributes(&mut self, attributes: &[(Name, String)], default: &str) -> io::Result<()> {
        for (index, (name, value)) in attributes.iter().enumerate() {
            if let Some((namespace, local)) = split_expanded(name) {
                let name = self.qualified(index, namespace, local)?;
                self.attribute(&name, value)?;
            } else if name == "xsi:type" {
                let (namespace, local) = split_expanded(value).unwrap_or((self.namespace, value));
                let value = match namespace == default {
                    true => local.to_owned(),
                    false => self.qualified(index, namespace, local)?,
                };
                self.attribute(name, &value)?;
            } else {
                self.attribute(name, value)?;
            }
        }
        Ok(())
    }

    /// Declares a prefix for the tag's attribute of this index, and returns the name with it.
    fn qualified(&mut self, index: usize, namespace: &str, local: &str) -> io::Result<String> {
        Ok(match namespace {
            "" => local.to_owned(),
            XML => format!("xml:{local}"),
            _ => {
                self.attribute(&format!("xmlns:ns{index}"), namespace)?;
                format!("ns{index}:{local}")
            }
        })
    }

    fn attribute(&mut self, name: &str, value: &str) -> io::Result<()> {
        self.write([" ", name, "=\""])?;
        self.escaped(value, true)?;
        self.out.write_all(b"\"")
    }

    fn escaped(&mut self, text: &str, in_attribute: bool) -> io::Result<()> {
        // A fold is vectorised. U+FFFE and U+FFFF start with 0xEF.
        let suspect = |byte: u8| (byte < b' ') | matches!(byte, b'&' | b'<' | b'>' | b'"' | 0xEF);
        if !text.bytes().fold(false, |found, byte| found | suspect(byte)) {
            return self.write([text]);
        }
        let mut written = 0;
        for (offset, character) in text.char_indices() {
            let replacement = match character {
                '&' => "&amp;",
                '<' => "&lt;",
                '>' => "&gt;",
                '\r' => "&#13;",
                '"' if in_attribute => "&quot;",
                '\t' if in_attribute => "&#9;",
                '\n' if in_attribute => "&#10;",
                _ if is_allowed(character) => continue,
                _ => "\u{FFFD}",
            };
            self.write([&text[written..offset], replacement])?;
            written = offset + character.len_utf8();
        }
        self.write([&text[written..]])
    }

    fn indent(&mut self, depth: usize) -> io::Result<()> {
        const USUAL: &[u8] = b"\n                ";
        let at_once = depth.min(USUAL.len() / 2);
        self.out.write_all(&USUAL[..=2 * at_once])?;
        (at_once..depth).try_for_each(|_| self.out.write_all(b"  "))
    }

    fn write<const N: usize>(&mut self, pieces: [&str; N]) -> io::Result<()> {
        pieces.iter().try_for_each(|piece| self.out.write_all(piece.as_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::model::SedaVersion::V2_2;
    use crate::seda::samples::{last_part, rewritten, with_content};

    #[test]
    fn elements_are_indented_but_mixed_content_is_not() {
        let mut mixed = Element::leaf("Note", "a\u{1}");
        mixed.push(Element::new("B").with(Element::new("C")));
        let mut writer = XmlWriter::new(Vec::new(), "Root", V2_2).unwrap();
        writer.open("Unit", &[("id".into(), "U".into())]).unwrap();
        writer.element(&Element::new("Content").with(mixed)).unwrap();
        let text = String::from_utf8(writer.finish().unwrap()).unwrap();
        let expected = [
            "  <Unit id=\"U\">",
            "    <Content>",
            "      <Note>a\u{FFFD}<B><C/></B></Note>",
            "    </Content>",
            "  </Unit>",
            "</Root>",
        ];
        assert!(text.lines().skip(2).eq(expected), "{text}");
    }

    #[test]
    fn namespaces_are_read_back() {
        let content = "<x:A xmlns:x='urn:x' xmlns:y='urn:y&amp;' y:k='1' xsi:type='y:T'>\
            <B xmlns=''><x:C xsi:nil='true'/></B><D/><x:E xsi:type='OpenType'/><xml:F/></x:A>";
        let unit = last_part(with_content(V2_2, content));
        assert_eq!(last_part(rewritten(&unit, V2_2)), unit);
    }

    proptest! {
        #![proptest_config(crate::seeded::config())]

        #[test]
        fn any_text_is_read_back(text in "[<>&\"'\\]\r\n\t ;#aé𝄞]{0,12}") {
            let own = Element::leaf("Own", &text).with_attribute("note", &text);
            let unit = Element::new("ArchiveUnit")
                .with_attribute("id", "U")
                .with(Element::new("Content").with(own));
            prop_assert_eq!(last_part(rewritten(&unit, V2_2)), unit);
        }
    }
}
