//! Reads a piece of a manifest that has a file of its own, with no root and no namespace.

use std::convert::Infallible;

use super::fault::{Fault, Syntax};
use super::xml::XSI;
use super::xml::plain::{self, Piece, Tag};
use crate::model::{Element, Limits, Node, SedaVersion};

/// Its elements, as the children of one named `parent`. The error comes after its line.
pub fn read_fragment(bytes: &[u8], parent: &str) -> Result<Element, (u32, Fault)> {
    let wrapped = match plain::decoded(bytes) {
        Some(text) => format!(r#"<{parent} xmlns:xsi="{XSI}">{text}</{parent}>"#).into_bytes(),
        // The reader says what is wrong with these bytes.
        None => bytes.to_vec(),
    };
    let (mut open, mut whole) = (Vec::<Element>::new(), None);
    let walked = plain::walk(&wrapped[..], &Limits::default(), |piece| {
        match (piece, open.last_mut()) {
            (Piece::Start(tag), _) => open.push(element(tag)),
            (Piece::Text(more), Some(element)) => match element.nodes.last_mut() {
                Some(Node::Text(text)) => text.push_str(more),
                _ => element.nodes.push(Node::Text(more.to_owned())),
            },
            (Piece::Text(_), None) => {}
            (Piece::End, _) => {
                let mut ended = open.pop().expect("an element ends after it starts");
                super::reader::drop_indentation(&mut ended);
                match open.last_mut() {
                    Some(parent) => parent.push(ended),
                    None => whole = Some(ended),
                }
            }
        }
        Ok::<(), Infallible>(())
    });
    walked.unwrap_or(Ok(()))?;
    whole.ok_or((1, Syntax::NoRoot.into()))
}

fn element(Tag { namespace, local, attributes, line }: Tag) -> Element {
    let is_seda = SedaVersion::ALL.iter().any(|version| version.namespace() == namespace);
    let name = match is_seda || namespace.is_empty() {
        true => local.to_owned(),
        false => format!("{{{namespace}}}{local}"),
    };
    Element { name: name.into(), attributes, nodes: Vec::new(), line }
}
