//! Reads a piece of a manifest that has a file of its own, with no root and no namespace.

use std::convert::Infallible;

use super::fault::{Fault, Syntax};
use super::xml::XSI;
use super::xml::plain::{self, Piece, Tag};
use crate::model::element::split_expanded;
use crate::model::{Element, Limits, Node, SedaVersion};

/// Its elements, as the children of one named `parent`. The error comes after its line.
pub fn read_fragment(bytes: &[u8], parent: &str) -> Result<Element, (u32, Fault)> {
    let wrapped = match plain::decoded(bytes) {
        Some(text) => {
            let seda = SedaVersion::LATEST.namespace();
            format!(r#"<{parent} xmlns="{seda}" xmlns:xsi="{XSI}">{text}</{parent}>"#).into_bytes()
        }
        // The reader says what is wrong with these bytes.
        None => bytes.to_vec(),
    };
    let (mut open, mut whole) = (Vec::<Element>::new(), None);
    // A whole block with `xmlns=""` can only mean SEDA's. Further down, that marks an extension.
    let mut is_bare = false;
    let walked = plain::walk(&wrapped[..], &Limits::default(), |piece| {
        match (piece, open.last_mut()) {
            (Piece::Start(tag), _) => {
                if open.len() <= 1 {
                    is_bare = tag.namespace.is_empty();
                }
                open.push(element(tag, is_bare));
            }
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

fn element(Tag { namespace, local, mut attributes, line }: Tag, is_bare: bool) -> Element {
    let name = |namespace: &str, local: &str| {
        let is_seda = SedaVersion::ALL.iter().any(|version| version.namespace() == namespace);
        match is_seda || (is_bare && namespace.is_empty()) {
            true => local.to_owned(),
            false => format!("{{{namespace}}}{local}"),
        }
    };
    for (_, value) in attributes.iter_mut().filter(|(name, _)| name == "xsi:type") {
        if let Some((namespace, local)) = split_expanded(value) {
            *value = name(namespace, local);
        }
    }
    Element { name: name(namespace, local).into(), attributes, nodes: Vec::new(), line }
}
