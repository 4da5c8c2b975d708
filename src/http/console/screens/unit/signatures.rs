//! What a transfer declared of a unit's signatures, beside what its files were found to hold.

use super::description::fields_of;
use crate::access::View;
use crate::consult::signatures::{Report, Verifier};
use crate::http::console::call::Call;
use crate::http::console::parts::{Card, Html, Notice, Tone, aside, halves, hint, list, wrapped};
use crate::http::console::screens::tasks::{About, Done};
use crate::http::console::screens::{Reply, units};
use crate::model::{Element, Object, Unit, Usage};
use crate::refusal::Stop;
use crate::signature::{Integrity, Trust, Verdict};
use crate::wording::console::Texts;
use crate::wording::signature as said;

/// Past these, a page would keep its reader waiting.
const MOST_BYTES: u64 = 4 << 20;
const MOST_CHILDREN: u64 = 20;

pub fn card(
    call: &Call,
    view: &View,
    unit: &Unit,
    objects: &[Object],
    children: u64,
) -> Result<Option<Card>, Stop> {
    let t = call.t;
    let blocks = Vec::from_iter(
        unit.contents().flat_map(|it| it.all("SigningInformation").chain(it.all("Signature"))),
    );
    let masters =
        objects.iter().filter(|it| it.usage.usage == Usage::BinaryMaster).filter_map(|it| it.bytes);
    let bytes: u64 = masters.map(|it| it.size).sum();
    if blocks.is_empty() && (bytes == 0 || !view.gives(Usage::BinaryMaster)) {
        return Ok(None);
    }
    let found = if !view.gives(Usage::BinaryMaster) {
        hint(t.withheld())
    } else if bytes > MOST_BYTES || children > MOST_CHILDREN {
        call.post(format!("/units/{}/signatures", unit.id)).button(t.verify_now()).into()
    } else {
        // A damaged file must not keep the rest of the page from showing.
        match Verifier::new(view, None).and_then(|mut it| Ok(it.unit(unit.id)?)) {
            Ok(reports) if blocks.is_empty() && reports.iter().all(Report::is_empty) => {
                return Ok(None);
            }
            Ok(reports) => verified(view, &reports, t)?,
            Err(stop) => call.notice(&stop).into(),
        }
    };
    let declared = match blocks.is_empty() {
        true => hint(t.nothing_declared()),
        false => fields_of(blocks.into_iter().flat_map(Element::children), t).into(),
    };
    let side =
        |name: String, inner: Html| wrapped("div", "side", wrapped("h3", "", name).and(inner));
    let sides = halves(side(t.declared(), declared), side(t.verified(), found));
    Ok(Some(Card::new(t.signatures()).with(sides)))
}

fn finding(verdict: &Verdict, file: &str, t: Texts) -> Html {
    let tone = match (verdict.integrity(), verdict.trust()) {
        (Integrity::Broken, _) | (_, Trust::Revoked) => Tone::Bad,
        (Integrity::Intact, Trust::Trusted) => Tone::Good,
        _ => Tone::Warning,
    };
    let reasons =
        said::reasons(verdict, t.0).iter().map(|it| t.sentence(it)).collect::<Vec<_>>().join(" ");
    Html::from(
        Notice::new(tone, t.sentence(&said::headline(verdict, t.0).replacen("  ", " · ", 1)))
            .more(reasons),
    )
    .and(aside(file))
}

pub fn verified(view: &View, reports: &[Report], t: Texts) -> Result<Html, Stop> {
    let mut lines = Vec::new();
    for (index, report) in reports.iter().enumerate().filter(|(_, it)| !it.is_empty()) {
        // It may have been erased or hidden since.
        let Some(unit) = report.unit.map(|id| view.find_unit(id)).transpose()?.flatten() else {
            continue;
        };
        lines.extend((index > 0).then(|| Html::from(units::link_to(&unit, t))));
        for file in &report.files {
            lines.extend(file.verdicts.iter().map(|verdict| finding(verdict, &file.name, t)));
        }
        let differs = |it| {
            Notice::new(Tone::Warning, t.mismatch()).more(t.sentence(&said::mismatch(it, t.0)))
        };
        lines.extend(report.mismatches.iter().map(differs).map(Html::from));
        let own = format!("{}: ", unit.id);
        lines.extend(
            said::notices(report, t.0)
                .iter()
                .map(|it| hint(t.sentence(it.trim_start_matches(&own)))),
        );
    }
    Ok(if lines.is_empty() { hint(said::none(t.0)) } else { list("values", lines) })
}

pub fn verify(call: &Call) -> Reply {
    let (unit, scope) =
        (call.read(|view| view.unit_named(&call.parameter))?.id, call.user.scope.clone());
    call.errand(About::unit(Texts::signatures, unit), move |store, _| {
        scope.read(store, |view| Ok(Done::Signatures(Verifier::new(view, None)?.unit(unit)?)))
    })
}
