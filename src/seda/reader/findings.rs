//! Checks values and attributes, and collects the faults of a manifest.

use std::rc::Rc;

use super::ids::Ids;
use crate::model::{Element, SedaVersion};
use crate::seda::fault::{Fault, Invalid, Located};
use crate::seda::schema::{Child, Model};
use crate::seda::value::Simple;
use crate::text::excerpt;

const MOST_FAULTS: usize = 100;

#[derive(Default)]
pub struct Findings {
    pub faults: Vec<Located>,
    /// The ids of the units, groups and objects that are open.
    pub owners: Vec<Option<Rc<str>>>,
    pub ids: Ids,
}

/// The type of an attribute that XML itself defines, wherever it stands.
fn global_attribute(name: &str) -> Simple {
    match name {
        "xml:id" => Simple::Id,
        "xml:lang" => Simple::LanguageOrEmpty,
        "xml:space" => Simple::OneOf(&["default", "preserve"]),
        _ => Simple::String,
    }
}

pub fn is_nil(element: &Element) -> bool {
    element.attribute("xsi:nil").is_some_and(|value| matches!(value.trim_ascii(), "true" | "1"))
}

impl Findings {
    pub fn owner(&self) -> Option<String> {
        self.owners.last()?.as_deref().map(str::to_owned)
    }

    pub fn is_full(&self) -> bool {
        self.faults.len() >= MOST_FAULTS
    }

    pub fn report(&mut self, line: u32, invalid: Invalid) {
        if !self.is_full() {
            self.faults.push(Located { line, id: self.owner(), fault: Fault::Invalid(invalid) });
        }
    }

    pub fn report_dangling_references(&mut self) {
        let room = MOST_FAULTS.saturating_sub(self.faults.len());
        self.faults.extend(self.ids.dangling().take(room));
        self.faults.sort_by_key(|located| located.line);
    }

    pub fn check_value(
        &mut self,
        expected: Simple,
        value: &str,
        (version, line): (SedaVersion, u32),
        field: impl FnOnce() -> String,
    ) {
        if !expected.accepts(value, version) {
            let (field, value) = (excerpt(&field()), excerpt(value));
            self.report(line, Invalid::BadValue { field, value, expected, version });
        } else if expected == Simple::Id && !self.ids.declare(value) {
            self.report(line, Invalid::RepeatedId { id: excerpt(value.trim_ascii()) });
        } else if expected == Simple::IdRef {
            self.ids.refer(value, line, self.owners.last().cloned().flatten());
        }
    }

    /// `model` is `None` for an extension, and `declared` also for the root.
    pub fn check_attributes(
        &mut self,
        element: &mut Element,
        model: Option<&Model>,
        declared: Option<&Child>,
        version: SedaVersion,
    ) {
        let (name, line) = (&element.name, element.line);
        for (key, value) in &mut element.attributes {
            let listed = model.and_then(|model| model.attribute(key));
            let expected = match (listed, model) {
                (Some(attribute), _) => attribute.value,
                _ if key == "xsi:type" => Simple::String,
                _ if key == "xsi:nil" && declared.is_some_and(|one| one.declaration.nillable) => {
                    Simple::Boolean
                }
                (None, Some(model)) if !model.any_attribute || key == "xsi:nil" => {
                    let expected = model.attributes.iter().map(|one| one.name).collect();
                    let (name, element) = (excerpt(key), name.to_string());
                    self.report(line, Invalid::UnknownAttribute { name, element, expected });
                    continue;
                }
                (None, _) => global_attribute(key),
            };
            if matches!(expected, Simple::Id | Simple::IdRef) && value.trim_ascii() != value {
                *value = value.trim_ascii().to_owned();
            }
            self.check_value(expected, value, (version, line), || format!("{name}/@{key}"));
        }
        for attribute in model.iter().flat_map(|model| &model.attributes) {
            if attribute.required && element.attribute(attribute.name).is_none() {
                let element = name.to_string();
                self.report(line, Invalid::MissingAttribute { name: attribute.name, element });
            }
        }
    }
}
