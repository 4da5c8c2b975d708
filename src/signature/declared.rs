//! Sets what a unit's `SigningInformation` declares against what its files hold.

use std::collections::BTreeSet;

use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use super::Verdict;
use crate::model::{Element, Unit};
use crate::query;

const TOLERANCE: SignedDuration = SignedDuration::from_secs(60);
pub const SIGNATURE: &str = "Signature";
pub const TIMESTAMP: &str = "Timestamp";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mismatch {
    pub code: Code,
    /// A role, a name or a time. Empty where the fault is that nothing is declared.
    pub declared: String,
    pub found: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Code {
    RoleNotFound,
    RoleNotDeclared,
    RoleRepeated,
    DetachedRoleNotFound,
    DetachedRoleNotDeclared,
    SignedDocumentNotFound,
    SignerDiffers,
    SigningTimeDiffers,
    TimestampDiffers,
}

/// A unit, with what its own objects hold.
#[derive(Clone)]
pub struct Holder<'a> {
    pub unit: &'a Unit,
    pub verdicts: Vec<&'a Verdict>,
}

/// `is_linked` says whether an annex has a document.
pub fn mismatches(own: &Holder, annexes: &[Holder], is_linked: bool) -> Vec<Mismatch> {
    if blocks(own.unit).next().is_none() {
        return Vec::new();
    }
    let mut all = of_roles(own, annexes);
    if own.unit.is_signature_annex() && !is_linked {
        all.push(mismatch(Code::SignedDocumentNotFound, "", []));
    }
    // A document may repeat what its annexes declare.
    let signs = |it: &&Holder| roles(it.unit).any(|role| role == SIGNATURE || role == TIMESTAMP);
    let verdicts = annexes.iter().filter(signs).chain([own]).flat_map(|it| &it.verdicts);
    let (tokens, signatures): (Vec<&Verdict>, Vec<_>) =
        verdicts.partition(|it| it.finding.is_timestamp());
    let under = |holder, name| {
        blocks(own.unit).flat_map(move |it| it.all(holder)).flat_map(move |it| it.all(name))
    };
    all.extend(under("SignatureDescription", "Signer").filter_map(|it| of_signer(it, &signatures)));
    let times: Vec<_> = tokens.iter().filter_map(|it| it.finding.time).collect();
    let declared = under("TimestampingInformation", "TimeStamp").map(Element::text);
    all.extend(declared.filter_map(|it| of_time(Code::TimestampDiffers, it, &times)));
    all
}

fn blocks(unit: &Unit) -> impl Iterator<Item = &Element> {
    unit.contents().flat_map(|content| content.all("SigningInformation"))
}

fn roles(unit: &Unit) -> impl Iterator<Item = &str> {
    unit.signing("SigningRole")
}

fn mismatch(code: Code, declared: &str, found: impl IntoIterator<Item = String>) -> Mismatch {
    let found = Vec::from_iter(BTreeSet::from_iter(found));
    Mismatch { code, declared: declared.to_owned(), found }
}

fn of_roles(own: &Holder, annexes: &[Holder]) -> Vec<Mismatch> {
    let mut all = Vec::new();
    let declared: BTreeSet<_> = roles(own.unit).collect();
    let is_only_proof = declared.iter().eq(&["AdditionalProof"]);
    for role in [SIGNATURE, TIMESTAMP] {
        let is_held =
            own.verdicts.iter().any(|it| it.finding.is_timestamp() == (role == TIMESTAMP));
        all.extend(match (declared.contains(role), is_held) {
            (true, false) => Some(mismatch(Code::RoleNotFound, role, [])),
            (false, true) if !is_only_proof => {
                Some(mismatch(Code::RoleNotDeclared, "", [role.into()]))
            }
            _ => None,
        });
    }
    for field in ["SigningRole", "DetachedSigningRole"] {
        let mut seen = BTreeSet::new();
        let twice: BTreeSet<_> = own.unit.signing(field).filter(|it| !seen.insert(*it)).collect();
        all.extend(twice.into_iter().map(|role| mismatch(Code::RoleRepeated, role, [])));
    }
    let announced: BTreeSet<_> = own.unit.signing("DetachedSigningRole").collect();
    let linked: BTreeSet<_> = annexes.iter().flat_map(|it| roles(it.unit)).collect();
    all.extend(
        announced.difference(&linked).map(|it| mismatch(Code::DetachedRoleNotFound, it, [])),
    );
    let unannounced = linked.difference(&announced);
    all.extend(unannounced.map(|it| mismatch(Code::DetachedRoleNotDeclared, "", [(*it).into()])));
    all
}

fn of_signer(signer: &Element, signatures: &[&Verdict]) -> Option<Mismatch> {
    let given = |fields: &[&str]| {
        let name = Vec::from_iter(fields.iter().filter_map(|it| signer.text_at(&[it]))).join(" ");
        Some(name).filter(|it| !it.trim().is_empty())
    };
    let name =
        [&["FullName"][..], &["FirstName", "BirthName"], &["Corpname"]].into_iter().find_map(given);
    // An apostrophe parts words here, so that `d'Arc` is `D ARC` too.
    let words = |text: &str| query::words::split(&text.replace(['\'', '’'], " "));
    let wanted = words(name.as_deref().unwrap_or_default());
    let subjects =
        || signatures.iter().filter_map(|it| Some((it, &it.finding.signer.as_ref()?.subject)));
    let own = subjects().filter(|(_, subject)| {
        let held = words(&subject.naming);
        wanted.iter().all(|word| held.contains(word))
    });
    let own: Vec<_> = own.map(|(verdict, _)| verdict).collect();
    if own.is_empty() && !signatures.is_empty() {
        let found = subjects().map(|(_, subject)| subject.short.clone());
        return Some(mismatch(Code::SignerDiffers, &name?, found));
    }
    let times = own.iter().flat_map(|it| it.finding.time.iter().chain(&it.stamped));
    let times: Vec<_> = times.copied().collect();
    of_time(Code::SigningTimeDiffers, signer.text_at(&["SigningTime"])?, &times)
}

fn of_time(code: Code, declared: &str, found: &[Timestamp]) -> Option<Mismatch> {
    let is_near = |time: &Timestamp| {
        instant(declared).is_some_and(|it| it.duration_since(*time).abs() <= TOLERANCE)
    };
    let differs = !found.is_empty() && !found.iter().any(is_near);
    differs.then(|| mismatch(code, declared, found.iter().map(Timestamp::to_string)))
}

/// A time with no zone is UTC.
pub fn instant(text: &str) -> Option<Timestamp> {
    let text = text.trim();
    if let Some((day, zone)) = text.split_once("T24:00:00") {
        let start = instant(&format!("{day}T00:00:00{zone}"))?;
        return start.checked_add(SignedDuration::from_hours(24)).ok();
    }
    text.parse().ok().or_else(|| Offset::UTC.to_timestamp(text.parse::<DateTime>().ok()?).ok())
}
