//! Manifest reading and conversion, for benchmarks, fuzz targets and the comparison with xmllint.

use std::convert::Infallible;

use crate::model::{Element, Limits, Node, SedaVersion};
use crate::seda::{self, Located, Part, XmlWriter};
use crate::wording::{Lang, Worded};

/// The manifest's faults, each as `CODE line N: cause; fix`. Empty if it is valid.
pub fn read_manifest(bytes: &[u8]) -> Vec<String> {
    match seda::read_manifest(bytes, &Limits::default(), |_, _| Ok::<(), Infallible>(())) {
        Ok(manifest) => manifest.faults.iter().map(describe).collect(),
        Err(aborted) => vec![format!("{aborted:?}")],
    }
}

fn describe(Located { line, fault, .. }: &Located) -> String {
    let words = fault.words(Lang::English);
    format!("{} line {line}: {}; {}", fault.code(), words.cause, words.fix)
}

/// A valid manifest, written again in the version `to` (such as `2.3`) with its required header
/// fields and its package. `None` if it is not valid.
pub fn convert_manifest(bytes: &[u8], to: &str) -> Option<Vec<u8>> {
    let to: SedaVersion = to.parse().ok()?;
    let mut package = Package::default();
    let manifest = seda::read_manifest(bytes, &Limits::default(), |from, part| {
        package.add(part, from, to);
        Ok::<(), Infallible>(())
    });
    let manifest = manifest.ok().filter(|manifest| manifest.faults.is_empty())?;
    let (mut header, from) = (manifest.header?, manifest.version?);

    let mut writer = XmlWriter::new(Vec::new(), &header.name, to).ok()?;
    for field in header.children_mut() {
        match &*field.name {
            "Date" | "MessageIdentifier" => {}
            "CodeListVersions" => field.nodes.clear(),
            "ArchivalAgency" | "TransferringAgency" => drop(seda::convert(field, from, to)),
            "DataObjectPackage" => {
                seda::convert(field.child_mut("ManagementMetadata")?, from, to);
                field.child_mut("DescriptiveMetadata")?.nodes.append(&mut package.units);
                field.nodes.splice(..0, package.objects.drain(..));
            }
            _ => continue,
        }
        writer.element(field).ok()?;
    }
    writer.finish().ok()
}

/// Puts the converted parts of a manifest together again.
#[derive(Default)]
struct Package {
    objects: Vec<Node>,
    units: Vec<Node>,
    /// For each group or unit that is open, where its children start in one of the lists above.
    starts: Vec<usize>,
}

impl Package {
    fn add(&mut self, part: Part, from: SedaVersion, to: SedaVersion) {
        let converted = |mut element: Element| {
            seda::convert(&mut element, from, to);
            element
        };
        let (list, mut parent) = match part {
            Part::GroupStart { .. } => return self.starts.push(self.objects.len()),
            Part::UnitStart { .. } => return self.starts.push(self.units.len()),
            Part::Object(object) => return self.objects.push(Node::Element(converted(object))),
            Part::GroupEnd(group) => (&mut self.objects, converted(group)),
            Part::UnitEnd(unit) => (&mut self.units, converted(unit)),
        };
        for node in list.split_off(self.starts.pop().unwrap_or_default()) {
            if let Node::Element(child) = node {
                seda::insert(&mut parent, child, to);
            }
        }
        list.push(Node::Element(parent));
    }
}
