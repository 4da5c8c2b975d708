//! Builds the description of one row. An element's `line` is the column that made it, from 1.

use std::sync::LazyLock;

use regex::Regex;

use super::columns::{Columns, Field};
use super::files::Named;
use super::{Sheet, values};
use crate::description::Norms;
use crate::ingest::policy::Objection;
use crate::model::{Element, Name, Outcome, SedaVersion, UnitKind};
use crate::pack::Fault;
use crate::pack::tree::default_content;
use crate::saved::Record;
use crate::seda;
use crate::text::excerpt;

/// What a row is held to.
pub struct Standard {
    pub seda: SedaVersion,
    pub kind: UnitKind,
    pub norms: Norms,
}

impl Standard {
    /// The ingest would refuse the same, but later, and without the column. It gives the warnings.
    fn faults(&self, unit: &Element) -> Vec<(u32, Fault)> {
        let invalid = seda::faults_of(unit, self.seda).into_iter();
        let mut faults: Vec<_> = invalid.map(|it| (it.line, Fault::Seda(it.fault))).collect();
        if faults.is_empty() {
            let report =
                &mut |line, flaw| faults.push((line, Fault::Objection(Objection::Unit(flaw))));
            self.norms.description(unit, self.kind, self.seda, report);
            let management =
                unit.child("Management").filter(|_| self.kind != UnitKind::HoldingTree);
            management.inspect(|management| self.norms.management(management, report));
        }
        faults.retain(|(_, fault)| !Outcome::of_code(fault.code()).is_accepted());
        faults
    }
}

/// An element that is being built, with which of its name it is.
#[derive(Default)]
struct Draft<'a> {
    element: Element,
    step: Option<&'a (String, u32)>,
    children: Vec<Draft<'a>>,
}

/// An `ArchiveUnit`. That of a faulty row has only the defaults.
pub fn describe(
    row: &Record,
    columns: &Columns,
    named: &Named,
    standard: &Standard,
    sheet: &mut Sheet,
) -> Element {
    let (mut draft, errors) = (Draft::default(), sheet.found.errors());
    for field in columns.fields.iter().filter(|field| !row.cells[field.index].is_empty()) {
        let text = sheet.value(row, field.index);
        let written = match field.is_of_attributes {
            true => draft.set_attributes(field, &text),
            false => values::read(text, field.value, &mut sheet.found.notices)
                .and_then(|text| draft.set_text(field, text)),
        };
        written.unwrap_or_else(|fault| sheet.fault(row.line, Some(field.index), fault));
    }
    let level = if named.objects.is_empty() { "RecordGrp" } else { "Item" };
    let defaults = default_content(&named.name, level);
    let mut unit = Element { name: "ArchiveUnit".into(), ..draft.finish() };
    match unit.child_mut("Content") {
        None => unit.push(defaults.clone()),
        Some(content) => {
            for field in defaults.children() {
                if content.child(&field.name).is_none() {
                    seda::insert(content, field.clone(), standard.seda);
                }
            }
        }
    }
    unit = unit.with_attribute("id", "u");
    for (column, fault) in standard.faults(&unit) {
        sheet.fault(row.line, (column as usize).checked_sub(1), fault);
    }
    if sheet.found.errors() > errors { Element::new("ArchiveUnit").with(defaults) } else { unit }
}

impl<'a> Draft<'a> {
    /// Fields come in order, so an element that exists is the last of its parent.
    fn set_text(&mut self, field: &'a Field, text: String) -> Result<(), Fault> {
        let (header, mut draft) = (|| field.header.clone(), self);
        for (depth, step) in field.path.iter().enumerate() {
            if !draft.element.nodes.is_empty() {
                return Err(Fault::ValueAndChildren { header: header() });
            }
            let last = draft.children.last().and_then(|last| last.step);
            let is_a_detail = depth == 2 && field.rule().is_some() && step.0 != "Rule";
            // It would pass for a detail of the rule before.
            if is_a_detail && last.map(|(_, number)| *number) != field.rule() {
                return Err(Fault::DetailWithoutRule { header: header() });
            }
            if last != Some(step) {
                let element =
                    Element { line: field.index as u32 + 1, ..Element::new(step.0.clone()) };
                draft.children.push(Draft { element, step: Some(step), children: Vec::new() });
            }
            draft = draft.children.last_mut().expect("it was there, or has been added");
        }
        draft.element.set_text(text);
        Ok(())
    }

    fn set_attributes(&mut self, field: &Field, text: &str) -> Result<(), Fault> {
        let attributes =
            attributes(text).ok_or_else(|| Fault::BadAttributes { text: excerpt(text) })?;
        let draft = field.path.iter().try_fold(self, |draft, step| {
            draft.children.iter_mut().find(|child| child.step == Some(step))
        });
        let name = || field.path.last().map(|(name, _)| excerpt(name)).unwrap_or_default();
        let draft =
            draft.ok_or_else(|| Fault::AttributesOfEmpty { text: excerpt(text), field: name() })?;
        draft.element.attributes = attributes;
        Ok(())
    }

    fn finish(self) -> Element {
        self.children.into_iter().map(Draft::finish).fold(self.element, Element::with)
    }
}

/// `xml:lang="fr" when='2019'`, in any quotes that a spreadsheet may have put.
fn attributes(mut text: &str) -> Option<Vec<(Name, String)>> {
    static ONE: LazyLock<Regex> = LazyLock::new(|| {
        let pattern = r#"^((?:xml:)?[A-Za-z_][A-Za-z0-9_-]*)\s*=\s*(?:"([^"]*)"|'([^']*)'|[«“]\s*(.*?)\s*[»”])\s*"#;
        Regex::new(pattern).expect("the pattern is well formed")
    });
    let mut attributes = Vec::<(Name, String)>::new();
    while !text.is_empty() {
        let (whole, [name, value]) = ONE.captures(text)?.extract();
        let name = if name == "lang" { "xml:lang" } else { name };
        if name == "xmlns" || attributes.iter().any(|(other, _)| other == name) {
            return None;
        }
        attributes.push((name.to_owned().into(), value.to_owned()));
        text = &text[whole.len()..];
    }
    Some(attributes)
}
