//! Sorts what was added to a PDF after a signed revision.

use std::collections::HashSet;
use std::ptr::from_ref;

use lopdf::{Dictionary, Object};

use super::compare::Revisions;
use super::document::{Lineage, Pdf};
use super::field::is_filled;
use crate::signature::{Budget, Changes, Problem};

const DRAWN: [&str; 5] = ["Contents", "Resources", "MediaBox", "CropBox", "Rotate"];
/// What signing tools write in the catalog, or what is compared apart.
const CATALOG: [&str; 9] = [
    "Pages",
    "AcroForm",
    "DSS",
    "Perms",
    "Metadata",
    "Extensions",
    "Version",
    "StructTreeRoot",
    "MarkInfo",
];
const FORM: [&str; 5] = ["Fields", "SigFlags", "DR", "DA", "NeedAppearances"];
const LINKS: [&str; 5] = ["Parent", "Kids", "Annots", "Tabs", "P"];

/// The gravest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Nothing,
    /// Document timestamps, validation data and metadata.
    Upkeep,
    Signatures,
    FormValues,
    Annotations,
    Anything,
    Pages,
}

impl Change {
    pub fn family(self) -> Changes {
        match self {
            Change::Nothing => Changes::None,
            Change::Upkeep | Change::Signatures => Changes::Signing,
            Change::FormValues | Change::Annotations | Change::Anything => Changes::Other,
            Change::Pages => Changes::Content,
        }
    }

    /// By a certification of this `DocMDP` level.
    pub fn is_allowed_at(self, level: i64) -> bool {
        self <= match level {
            1 => Change::Upkeep,
            3 => Change::Annotations,
            _ => Change::FormValues,
        }
    }
}

/// Sets a signed revision against the whole file, which is longer.
pub fn after(old: &Pdf, new: &Pdf, budget: &Budget) -> Result<Change, Problem> {
    let change = between(&mut Revisions::new(old, new, budget), budget)?;
    // What follows the last revision is no part of one, and other readers may make more of it.
    let has_tail = old.0.xref_start == new.0.xref_start || new.0.xref_recovery.is_some();
    Ok(if has_tail { change.max(Change::FormValues) } else { change })
}

fn between(both: &mut Revisions, budget: &Budget) -> Result<Change, Problem> {
    let (old, new) = (both.old, both.new);
    let (old_pages, new_pages) = (old.pages(budget)?, new.pages(budget)?);
    if old_pages.is_empty() {
        return Err(Problem::NotCompared);
    }
    if old_pages.len() != new_pages.len() {
        return Ok(Change::Pages);
    }
    let pages = || old_pages.iter().zip(&new_pages);
    for ((before, now), key) in pages().flat_map(|pair| DRAWN.map(|key| (pair, key))) {
        let values = (drawn(old, before, key), drawn(new, now, key));
        if both.drawings_differ(values)? {
            return Ok(Change::Pages);
        }
    }

    let mut change = of_fields(both, budget)?;
    let mut found = |differs: bool, kind| change = change.max(if differs { kind } else { change });
    found(both.entries_differ(old.catalog(), new.catalog(), &CATALOG)?, Change::Anything);
    if let [Some(before), Some(now)] = [old, new].map(|it| it.dictionary(it.catalog(), "AcroForm"))
    {
        found(both.entries_differ(before, now, &FORM)?, Change::FormValues);
    }
    let signed: HashSet<_> = split(new, budget)?.0.iter().map(|it| from_ref(it[0])).collect();
    for (before, now) in pages() {
        found(both.entries_differ(before[0], now[0], &[DRAWN, LINKS].concat())?, Change::Anything);
        let ([old_frames, before], [frames, now]) =
            (annotations(old, before[0]), annotations(new, now[0]));
        budget.spend((before.len() + now.len() + frames.len()) * Budget::NODE)?;
        // The frame of a signature that is not there can be painted with anything.
        for frame in
            frames.into_iter().filter(|it| is_visible(new, it) && !signed.contains(&from_ref(*it)))
        {
            let mut is_new = true;
            for known in &old_frames {
                is_new = is_new && both.entries_differ(known, frame, &LINKS)?;
            }
            found(is_new, Change::Annotations);
        }
        found(before.len() != now.len(), Change::Annotations);
        for (before, now) in before.into_iter().zip(now) {
            let is_widget = old.name(before, "Subtype") == Some(b"Widget");
            let kind = if is_widget { Change::FormValues } else { Change::Annotations };
            found(both.entries_differ(before, now, &LINKS)?, kind);
        }
    }
    Ok(change)
}

/// Tools write out the values that a page has when it gives none.
fn drawn<'a>(pdf: &'a Pdf, page: &[&'a Dictionary], key: &str) -> Option<&'a Object> {
    let value = pdf.inherited(page, key);
    match (key, value) {
        ("CropBox", None) => pdf.inherited(page, "MediaBox"),
        ("Rotate", Some(Object::Integer(0))) => None,
        ("Contents", Some(Object::Array(streams))) if streams.len() == 1 => streams.first(),
        _ => value,
    }
}

fn is_visible(pdf: &Pdf, widget: &Dictionary) -> bool {
    let corners = pdf.list(widget, "Rect").into_iter().filter_map(|it| it.as_float().ok());
    let is_flat = matches!(corners.collect::<Vec<_>>()[..], [a, b, c, d] if a == c || b == d);
    !is_flat && ["AP", "MK"].iter().any(|key| pdf.get(widget, key).is_some())
}

/// The widgets of signature fields, and all others.
fn annotations<'a>(pdf: &'a Pdf, page: &'a Dictionary) -> [Vec<&'a Dictionary>; 2] {
    let all = pdf.list(page, "Annots").into_iter().filter_map(|it| it.as_dict().ok());
    let is_signature = |it: &Dictionary| {
        pdf.name(it, "Subtype") == Some(b"Widget") && pdf.is_signature_field(&pdf.lineage_of(it))
    };
    all.partition(|it| is_signature(it)).into()
}

fn of_fields(both: &mut Revisions, budget: &Budget) -> Result<Change, Problem> {
    let (old, new) = (both.old, both.new);
    let ((old_signed, old_others), (mut signed, others)) =
        (split(old, budget)?, split(new, budget)?);
    if old_others.len() != others.len() {
        return Ok(Change::Anything);
    }
    let mut change = Change::Upkeep;
    for (before, now) in old_others.iter().zip(&others) {
        for (before, now) in before.iter().zip(now) {
            if both.entries_differ(before, now, &LINKS)? {
                change = Change::FormValues;
            }
        }
    }
    for before in &old_signed {
        budget.spend(signed.len() * Budget::NODE)?;
        let same = signed
            .iter()
            .position(|now| value(new, now, "Contents") == value(old, before, "Contents"));
        let Some(now) = same.map(|place| signed.remove(place)) else { return Ok(Change::Anything) };
        if both.entries_differ(before[0], now[0], &[&LINKS[..], &["V", "StructParent"]].concat())? {
            change = change.max(Change::FormValues);
        }
        if let (Some(before), Some(now)) = (signature(old, before), signature(new, &now))
            && both.entries_differ(before, now, &[])?
        {
            return Ok(Change::Anything);
        }
    }
    budget.spend(signed.len() * old_signed.len() * Budget::NODE)?;
    let is_known = |now: &Lineage| {
        old_signed.iter().any(|it| value(old, it, "Contents") == value(new, now, "Contents"))
    };
    if signed.iter().any(is_known) {
        change = Change::Annotations;
    }
    let is_timestamp = |it: &Lineage| {
        value(new, it, "SubFilter").and_then(|it| it.as_name().ok()) == Some(b"ETSI.RFC3161")
            && !is_visible(new, it[0])
    };
    Ok(if signed.iter().all(is_timestamp) { change } else { change.max(Change::Signatures) })
}

/// The filled signature fields, and the fields of other kinds.
fn split<'a>(
    pdf: &'a Pdf,
    budget: &Budget,
) -> Result<(Vec<Lineage<'a>>, Vec<Lineage<'a>>), Problem> {
    let (mut signed, others): (Vec<_>, _) =
        pdf.fields(budget)?.into_iter().partition(|it| pdf.is_signature_field(it));
    signed.retain(|it| {
        value(pdf, it, "Contents").and_then(|it| it.as_str().ok()).is_some_and(is_filled)
    });
    Ok((signed, others))
}

/// An entry of a field's signature.
fn value<'a>(pdf: &'a Pdf, field: &[&'a Dictionary], key: &str) -> Option<&'a Object> {
    pdf.get(signature(pdf, field)?, key)
}

fn signature<'a>(pdf: &'a Pdf, field: &[&'a Dictionary]) -> Option<&'a Dictionary> {
    pdf.inherited(field, "V")?.as_dict().ok()
}
