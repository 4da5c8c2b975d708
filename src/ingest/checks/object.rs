//! Checks of one object or group, as the manifest declares it.

use crate::digest::Algorithm;
use crate::ingest::outline::DeclaredFile;
use crate::ingest::problem::{Cause, Problems, Spot};
use crate::model::usage::UsageChoice;
use crate::model::{Element, Usage};
use crate::query::date_span;
use crate::text::excerpt;

fn is_binary(object: &Element) -> bool {
    object.name == "BinaryDataObject"
}

/// By `DataObjectVersion`, else by SEDA 2.3's `DataObjectUse` and `DataObjectNumber`.
pub fn usage(object: &Element, spot: &Spot, problems: &mut Problems) -> UsageChoice {
    let master = if is_binary(object) { Usage::BinaryMaster } else { Usage::PhysicalMaster };
    let read = match object.child("DataObjectVersion").map(Element::text) {
        Some(text) => text.parse().map_err(|_| text),
        None => {
            // The standard allows any text as a use: an unknown one is only metadata.
            let usage = object.text_at(&["DataObjectUse"]).and_then(|text| text.parse().ok());
            let number = object.text_at(&["DataObjectNumber"]);
            let version = number.map(|text| text.parse().map_err(|_| text)).transpose();
            version.map(|version| UsageChoice { usage: usage.unwrap_or(master), version })
        }
    };
    let cause = match read {
        Err(text) => Cause::InvalidUsage { text: excerpt(text) },
        Ok(read) if is_binary(object) && !read.usage.suits_binary() => Cause::PhysicalUsageOfBinary,
        Ok(read) if !is_binary(object) && !read.usage.suits_physical() => {
            Cause::BinaryUsageOfPhysical { usage: read.to_string() }
        }
        Ok(read) => return read,
    };
    problems.at(spot, cause);
    UsageChoice { usage: master, version: None }
}

/// `None` for a physical object.
pub fn declared_file(
    object: &Element,
    spot: &Spot,
    strict: bool,
    problems: &mut Problems,
) -> Option<DeclaredFile> {
    if !is_binary(object) {
        let needs_one = strict && object.child("DataObjectVersion").is_some();
        if object.child("PhysicalId").map_or(needs_one, |id| id.text().is_empty()) {
            problems.at(spot, Cause::NoPhysicalId);
        }
        return None;
    }
    let uri = object.text_at(&["Uri"]);
    if uri.is_none() {
        problems.at(spot, Cause::NoUri);
    }
    let digest = object.child("MessageDigest");
    let name = digest.map(|digest| digest.attribute("algorithm").unwrap_or_default().trim_ascii());
    let algorithm = name.and_then(Algorithm::from_name);
    if let (Some(name), None) = (name, algorithm) {
        problems.at(spot, Cause::UnknownAlgorithm { algorithm: excerpt(name) });
    }
    Some(DeclaredFile {
        uri: uri.unwrap_or_default().into(),
        name: object.text_at(&["FileInfo", "Filename"]).map(Box::from),
        algorithm: algorithm.unwrap_or(Algorithm::Sha512),
        digest: digest.map_or("", Element::text).into(),
        size: object.text_at(&["Size"]).map(Box::from),
        format: object.text_at(&["FormatIdentification", "FormatId"]).map(Box::from),
    })
}

/// A time with no zone may be local, so it is given the lead of the earliest zone.
pub fn latest_past_instant(now: &str) -> Option<String> {
    let latest = now.parse::<jiff::Timestamp>().ok()? + jiff::SignedDuration::from_hours(14);
    date_span(&format!("{latest:.0}")).map(|(_, last)| last)
}

pub fn events_are_past(
    group: &Element,
    latest: Option<&str>,
    spot: &Spot,
    problems: &mut Problems,
) {
    let events = group.all("LogBook").flat_map(|logbook| logbook.all("Event"));
    for time in events.filter_map(|event| event.child("EventDateTime")) {
        if date_span(time.text()).zip(latest).is_some_and(|((first, _), latest)| *first > *latest) {
            let cause = Cause::FutureEvent { time: excerpt(time.text()) };
            problems.at_line(time.line, Some(&spot.id), cause);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn usage_of(
        name: &'static str,
        fields: &[(&'static str, &str)],
    ) -> (String, Vec<&'static str>) {
        let object = fields.iter().fold(Element::new(name), |object, (field, text)| {
            object.with(Element::leaf(*field, *text))
        });
        let mut problems = Problems::default();
        let usage = usage(&object, &Spot::default(), &mut problems).to_string();
        let found = problems.take("CHECK_DATAOBJECTPACKAGE");
        (usage, found.iter().map(|problem| problem.code.rsplit('.').nth(1).unwrap()).collect())
    }

    #[test]
    fn use_and_number_stand_in_for_a_version() {
        let binary = |fields| usage_of("BinaryDataObject", fields).0;
        assert_eq!(
            binary(&[("DataObjectUse", "Thumbnail"), ("DataObjectNumber", "4")]),
            "Thumbnail_4"
        );
        assert_eq!(binary(&[("DataObjectUse", "Original")]), "BinaryMaster");
        assert_eq!(
            binary(&[("DataObjectVersion", "Thumbnail_2"), ("DataObjectNumber", "4")]),
            "Thumbnail_2"
        );
        assert_eq!(usage_of("PhysicalDataObject", &[]).0, "PhysicalMaster");
    }

    #[test]
    fn a_usage_must_exist_and_suit_its_object() {
        let refusal = |name, version| usage_of(name, &[("DataObjectVersion", version)]).1;
        assert_eq!(refusal("BinaryDataObject", "Copy_1"), ["INVALID_DATAOBJECTVERSION"]);
        assert_eq!(
            refusal("BinaryDataObject", "PhysicalMaster"),
            ["BDO_DATAOBJECTIONVERSION_PHYSICALMASTER"]
        );
        assert_eq!(
            refusal("PhysicalDataObject", "Thumbnail_1"),
            ["PDO_DATAOBJECTIONVERSION_BINARYMASTER"]
        );
        assert!(refusal("PhysicalDataObject", "Dissemination_1").is_empty());
    }
}
