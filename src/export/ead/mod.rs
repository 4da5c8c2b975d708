//! An EAD 2002 finding aid. Its links to files are the paths of a folder export.

mod component;
mod rules;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use component::Component;

use super::Remark;
use super::layout::{self, Step};
use super::names::Spelling;
use super::selection::Selection;
use crate::access::View;
use crate::failure::{AtPath, Result};
use crate::model::{Element, Name, Unit};
use crate::runtime::clock;
use crate::seda::XmlWriter;
use crate::wording::{Lang, export as wording};

const NAMESPACE: &str = "urn:isbn:1-931666-22-9";
const XLINK: (&str, &str) = ("xlink", "http://www.w3.org/1999/xlink");

/// `lang` is that of the words that are ours, such as those of rules.
pub fn write(
    view: &View,
    selection: &Selection,
    lang: Lang,
    out: impl Write,
    path: &Path,
) -> Result<BTreeSet<Remark>> {
    let mut xml = XmlWriter::in_namespace(out, "ead", NAMESPACE, XLINK).writing(path)?;
    let service = view.archive_service(&selection.first_ingest)?.map(|it| it.to_string());
    let repository =
        service.as_ref().map(|it| Element::new("repository").with(Element::leaf("corpname", it)));
    let top = match selection.roots[..] {
        [only] => Some(view.unit(only)?),
        _ => None,
    };
    let title = match &top {
        Some(unit) => unit.title().to_owned(),
        None => wording::selection(selection.units.len() as u64, lang),
    };
    xml.element(&header(top.as_ref(), &title, service, lang)).writing(path)?;
    if top.is_none() {
        let did = Element::new("did").with(Element::leaf("unittitle", title));
        xml.open("archdesc", &[("level".into(), "otherlevel".into())]).writing(path)?;
        xml.element(&repository.iter().cloned().fold(did, Element::with)).writing(path)?;
        xml.open("dsc", &[]).writing(path)?;
    }

    let (top, mut open) = (top.map(|unit| unit.id), 0);
    let mut remarks = layout::walk(view, selection, Spelling::Plain, |step| match step {
        Step::Enter(placed) => {
            view.store.watch.advance(placed.files.iter().map(|file| file.bytes.size).sum());
            let mut parts = Component { view, selection, placed: &placed, lang }.parts()?;
            let is_top = top == Some(placed.unit.id);
            if is_top {
                repository.iter().cloned().for_each(|it| parts[0].push(it));
            }
            open += usize::from(!is_top);
            let id = ("id".into(), placed.unit.id.to_string());
            xml.open(if is_top { "archdesc" } else { "c" }, &[id, level(&placed.unit)])
                .writing(path)?;
            parts.iter().try_for_each(|part| xml.element(part)).writing(path)?;
            if is_top && placed.has_children { xml.open("dsc", &[]).writing(path) } else { Ok(()) }
        }
        Step::Elsewhere(unit) => xml.element(&pointer(&unit)).writing(path),
        // The top unit stays open for the branches that lie too deep to nest.
        Step::Leave if open == 0 => Ok(()),
        Step::Leave => {
            open -= 1;
            xml.close().writing(path)
        }
    })?;
    xml.finish().writing(path)?;
    remarks.retain(|remark| !matches!(remark, Remark::Renamed(_)));
    Ok(remarks)
}

fn header(top: Option<&Unit>, title: &str, service: Option<String>, lang: Lang) -> Element {
    let id = top.map_or_else(clock::new_operation_id, |unit| unit.id);
    let mut file = Element::new("filedesc")
        .with(Element::new("titlestmt").with(Element::leaf("titleproper", title)));
    if let Some(service) = service {
        file.push(Element::new("publicationstmt").with(Element::leaf("publisher", service)));
    }
    let today = clock::today().to_string();
    let date = Element::leaf("date", &today).with_attribute("normal", today);
    let mut creation = Element::new("creation");
    creation.set_text(wording::made_by(lang));
    let mut profile = Element::new("profiledesc").with(creation.with(date));
    if let Some(code) = top.and_then(|unit| unit.field("DescriptionLanguage")) {
        profile.push(Element::new("langusage").with(component::language(code)));
    }
    Element::new("eadheader").with(Element::leaf("eadid", id.to_string())).with(file).with(profile)
}

/// SEDA took its levels from EAD.
fn level(unit: &Unit) -> (Name, String) {
    ("level".into(), unit.field("DescriptionLevel").unwrap_or("otherlevel").to_ascii_lowercase())
}

fn pointer(unit: &Unit) -> Element {
    let (name, level) = level(unit);
    let title = Element::new("unittitle").with(component::link(unit));
    Element::new("c").with_attribute(name, level).with(Element::new("did").with(title))
}
