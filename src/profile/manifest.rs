//! Streams a manifest to a validator, and says where its findings are.

use std::io::{self, Read};

use super::{Breach, MOST_VIOLATIONS, Violation};
use crate::model::Limits;
use crate::model::element::split_expanded;
use crate::seda::Aborted;
use crate::seda::plain_xml::{self, Piece, Tag, XML, XSI};

/// `text` is all that stands between the tag and the one before it.
pub trait Validator {
    /// Comes before the start of a child.
    fn text(&mut self, text: &str, report: &mut Report);
    fn start(&mut self, tag: &Tag, report: &mut Report);
    fn end(&mut self, text: &str, report: &mut Report);
}

#[derive(Default)]
pub struct Report {
    /// The name and the line of each open element.
    open: Vec<(String, u32)>,
    violations: Vec<Violation>,
}

impl Report {
    /// About the innermost open element.
    pub fn add(&mut self, breach: Breach) {
        self.add_at(None, breach);
    }

    pub fn add_at(&mut self, attribute: Option<&str>, breach: Breach) {
        const STEPS_SHOWN: usize = 3;
        let shown = &self.open[self.open.len().saturating_sub(STEPS_SHOWN)..];
        let steps = shown.iter().map(|(name, _)| name.clone());
        let steps: Vec<_> = steps.chain(attribute.map(|name| format!("@{name}"))).collect();
        let line = shown.last().map(|(_, line)| *line);
        let breach = match (breach, self.open.len(), attribute) {
            (Breach::Unexpected { .. }, 1, None) => Breach::WrongRoot,
            (breach, ..) => breach,
        };
        if !self.is_closed() {
            self.violations.push(Violation { line, place: steps.join("/"), breach });
        }
    }

    fn is_closed(&self) -> bool {
        self.violations.len() == MOST_VIOLATIONS
            || self.violations.last().is_some_and(|last| last.breach == Breach::Unchecked)
    }
}

pub fn check(manifest: impl Read, validator: &mut impl Validator) -> io::Result<Vec<Violation>> {
    let limits = Limits {
        manifest_bytes: u64::MAX,
        value_bytes: u64::MAX,
        depth: Limits::DEEPEST,
        ..Limits::default()
    };
    let mut report = Report::default();
    let mut text = String::new();
    let walked = plain_xml::walk(manifest, &limits, |piece| {
        match piece {
            Piece::Text(more) => {
                text.push_str(more);
                return Ok(());
            }
            Piece::Start(tag) => {
                if !text.is_empty() {
                    validator.text(&text, &mut report);
                }
                report.open.push((tag.local.to_owned(), tag.line));
                validator.start(&tag, &mut report);
            }
            Piece::End => {
                validator.end(&text, &mut report);
                report.open.pop();
            }
        }
        text.clear();
        if report.is_closed() { Err(()) } else { Ok(()) }
    });
    match walked {
        Ok(Ok(())) | Err(Aborted::Sink(())) => Ok(report.violations),
        Ok(Err((line, _))) => Ok(vec![Violation { line: Some(line), ..Violation::unchecked() }]),
        Err(Aborted::Input(error)) => Err(error),
    }
}

/// The namespace and the local part of a name as the XML reader spells it.
pub fn split_name(name: &str) -> (&str, &str) {
    split_expanded(name).unwrap_or_else(|| match name.split_once(':') {
        Some(("xml", local)) => (XML, local),
        Some((_, local)) => (XSI, local),
        None => ("", name),
    })
}
