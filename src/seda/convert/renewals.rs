//! The changes between versions that are not a matter of order: what 2.1 did to `Content` and to
//! `DateSignature`, and what 2.3 did to `Signature`.

use std::collections::HashSet;

use super::Conversion;
use crate::model::SedaVersion::{V2_0, V2_3};
use crate::model::{Element, Node};
use crate::seda::schema::Model;
use crate::seda::value::Simple;

/// Blocks of lists, of which two can be made one.
const LISTS: [&str; 3] = ["Coverage", "CustodialHistory", "RelatedObjectReference"];

impl Conversion {
    pub(super) fn renew(&mut self, element: &mut Element) {
        match &*element.name {
            "ArchiveUnit" if self.from == V2_0 => self.merge_contents(element),
            "Content" if self.from < V2_3 && self.to == V2_3 => self.renew_signatures(element),
            "Content" if self.from == V2_0 => date_signature_as_event(element),
            "BinaryDataObject" => self.take_back_fields(element),
            _ => {}
        }
        if self.from == V2_0 && element.name == "Content" {
            self.attributes_as_fields(element);
        }
    }

    /// Several `Content` are most often one description in several languages.
    fn merge_contents(&mut self, unit: &mut Element) {
        if unit.all("Content").count() < 2 {
            return;
        }
        let model = Model::named("Content", self.to).next();
        let takes_language = |field: &Element| {
            let declared = model.and_then(|model| model.child(&field.name));
            declared.is_some_and(|one| one.repeats && one.model().attribute("xml:lang").is_some())
        };
        let mut merged = Element::new("Content");
        let mut lists: [Option<Element>; LISTS.len()] = Default::default();
        let mut earlier = HashSet::new();
        for mut content in unit.take(|child| child.name == "Content") {
            // No one language will describe the whole, so each text gets its own.
            let language = content.attributes.extract_if(.., |(name, _)| name == "xml:lang").next();
            self.attributes_as_fields(&mut content);
            let mut own = Vec::new();
            for mut field in content.take(|_| true) {
                if let Some((_, language)) = &language
                    && takes_language(&field)
                    && field.attribute("xml:lang").is_none()
                {
                    field = field.with_attribute("xml:lang", language);
                }
                let spelling = serde_json::to_string(&field).unwrap_or_default();
                if earlier.contains(&spelling) {
                    continue;
                }
                own.push(spelling);
                match LISTS.iter().position(|name| *name == field.name).map(|at| &mut lists[at]) {
                    Some(Some(list)) => list.nodes.append(&mut field.nodes),
                    Some(first) => *first = Some(field),
                    None => merged.push(field),
                }
            }
            earlier.extend(own);
        }
        merged.nodes.extend(lists.into_iter().flatten().map(Node::Element));
        unit.push(merged);
    }

    /// From 2.1, `Content` has no attributes.
    fn attributes_as_fields(&mut self, content: &mut Element) {
        for (name, value) in std::mem::take(&mut content.attributes) {
            match &*name {
                "xml:lang" if !Simple::Language.accepts(&value, self.to) => {}
                "xml:lang" if content.child("DescriptionLanguage").is_none() => {
                    content.push(Element::leaf("DescriptionLanguage", value));
                }
                "xml:lang" if content.text_at(&["DescriptionLanguage"]) == Some(&value) => {}
                _ if name.contains(':') && !name.starts_with('{') => {
                    self.dropped.push(format!("ArchiveUnit/Content/@{name}"));
                }
                _ => content.push(Element::leaf(name, value)),
            }
        }
    }

    /// Each signer gets a `SignatureDescription`. `Extended` keeps the old blocks whole, because
    /// the signed object and its digest have no field in 2.3.
    fn renew_signatures(&self, content: &mut Element) {
        if content.child("Signature").is_none() || content.child("SigningInformation").is_some() {
            return;
        }
        let mut signing =
            Element::new("SigningInformation").with(Element::leaf("SigningRole", "SignedDocument"));
        // The official schema gives `Extended` an abstract type, and this one derives from it.
        let mut extended =
            Element::new("Extended").with_attribute("xsi:type", "SignatureMessageType");
        for signature in content.take(|child| child.name == "Signature") {
            for signer in signature.all("Signer") {
                let mut description = Element::new("SignatureDescription").with(signer.clone());
                description.nodes.extend(signature.child("Validator").cloned().map(Node::Element));
                signing.push(description);
            }
            extended.push(self.set_apart(signature));
        }
        content.push(signing.with(extended));
    }

    /// Undoes what an export to an older version did with the fields that it lacked.
    fn take_back_fields(&self, object: &mut Element) {
        let own_namespace = format!("{{{}}}", self.to.namespace());
        let Some(other) = object.child_mut("OtherMetadata") else { return };
        let fields = other.take(|child| child.name.starts_with(&own_namespace));
        if !fields.is_empty() && other.nodes.is_empty() && other.attributes.is_empty() {
            object.take(|child| child.name == "OtherMetadata");
        }
        object.nodes.extend(fields.into_iter().map(Node::Element));
    }
}

/// The date is kept as an event, unless the signer's own says the same.
fn date_signature_as_event(content: &mut Element) {
    let mut events = Vec::new();
    for signature in content.children_mut().filter(|child| child.name == "Signature") {
        for date in signature.take(|child| child.name == "DateSignature") {
            if signature.text_at(&["Signer", "SigningTime"]) != Some(date.text()) {
                let event = Element::new("Event")
                    .with(Element::leaf("EventType", "Signature"))
                    .with(Element::leaf("EventDateTime", date.text()));
                events.push(Node::Element(event));
            }
        }
    }
    content.nodes.append(&mut events);
}
