//! The reader's checks of order and of values, on an element that is already in memory.

use super::findings::{Findings, is_nil};
use super::frame::{Admission, Frame};
use crate::model::{Element, SedaVersion};
use crate::seda::fault::{Fault, Located};
use crate::seda::schema::{Child, Model};
use crate::seda::table::Content;

/// The first fault of a SEDA element, such as a `Content`. References are not followed.
pub fn validate(element: &Element, version: SedaVersion) -> Result<(), Fault> {
    faults_of(element, version).into_iter().next().map_or(Ok(()), |located| Err(located.fault))
}

/// All its faults, each with the `line` of the element that it is about.
pub fn faults_of(element: &Element, version: SedaVersion) -> Vec<Located> {
    let mut findings = Findings::default();
    if let Some(model) = Model::of(&element.name, version) {
        check(element, model, None, version, &mut findings);
    }
    findings.faults
}

fn check(
    element: &Element,
    model: &'static Model,
    declared: Option<&Child>,
    version: SedaVersion,
    findings: &mut Findings,
) {
    let mut head = Element { line: element.line, ..Element::new(element.name.clone()) };
    head.attributes.clone_from(&element.attributes);
    findings.check_attributes(&mut head, Some(model), declared, version);
    let mut frame = Frame::new(head, Some(model), 0);
    for child in element.children() {
        match frame.admit(&child.name, (version, child.line), findings) {
            Admission::Declared(own) => check(child, own.model(), Some(own), version, findings),
            // A fault after it would name it.
            Admission::Extension => frame.element.push(Element::new(child.name.clone())),
            Admission::Refused => {}
        }
    }
    let (text, has_default) =
        (element.text(), declared.is_some_and(|it| it.declaration.default.is_some()));
    match model.content {
        Content::Sequence(_) | Content::All(_) | Content::Empty => {
            frame.check_indent(text, element.line, findings);
            frame.check_complete(findings);
        }
        Content::Text(_) if text.is_empty() && (has_default || is_nil(element)) => {}
        Content::Text(kind) => {
            findings.check_value(kind, text, (version, element.line), || element.name.to_string())
        }
        Content::Anything => {}
    }
}
