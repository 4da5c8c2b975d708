//! The form that archives an upload: its agency, its place in the plan and its rules.

use super::header_facts;
use super::preview::Preview;
use crate::access::View;
use crate::consult::browse::{self, Facet, Units};
use crate::http::console::call::Call;
use crate::http::console::fields::Fields;
use crate::http::console::parts::form::Input;
use crate::http::console::parts::{Card, Html, folded, hint, wrapped};
use crate::http::console::screens::units::{self, choices, rule_choices, value_choices};
use crate::jobs::uploads::{Choices, Upload};
use crate::model::referential::Referential;
use crate::model::{Unit, UnitKind};
use crate::refusal::Stop;
use crate::wording::console::Texts;

const KINDS: [UnitKind; 3] = [UnitKind::Archive, UnitKind::FilingPlan, UnitKind::HoldingTree];

/// `None` unless this form was sent.
pub fn chosen(form: &Fields) -> Option<Choices> {
    let text =
        |name| form.filled(name).map(|it| it.replace(|it| !crate::seda::is_xml_character(it), " "));
    Some(Choices {
        kind: Some(KINDS.into_iter().find(|kind| kind.name() == form.text("kind"))?),
        agency: text("agency"),
        archival_agency: text("archival_agency"),
        contract: text("contract"),
        comment: text("comment"),
        under: text("under"),
        table: text("table"),
        retention: text("retention"),
        final_action: text("final_action"),
        closure: text("closure"),
        rules_start: text("rules_start"),
    })
}

pub fn form(
    call: &Call,
    view: &View,
    upload: &Upload,
    seen: Option<&Preview>,
    is_refused: bool,
) -> Result<Card, Stop> {
    let (t, address) = (call.t, format!("/drafts/{}", upload.draft.id));
    let kind = upload.note.choices.kind.unwrap_or(UnitKind::Archive).name();
    let kind = Input::select(
        "kind",
        t.kind(),
        kind,
        KINDS.map(|it| (it.name().to_owned(), t.value(it.name()))),
    );
    let form = call.post(&address).also(t.check_again(), format!("{address}/check"));
    let archive = t.archive_it();
    let form = match (upload.is_a_plain_folder(), is_refused) {
        (true, _) => form.with(folder_fields(view, upload, kind, t)?).submit(archive),
        (false, false) => form
            .with(header_facts(view, seen.and_then(|it| it.header.as_ref()), t)?)
            .with(kind)
            .submit(archive),
        (false, true) => {
            form.with(kind).with(hint(t.record_refusal_hint())).submit(t.record_refusal())
        }
    };
    Ok(Card::new(t.the_transfer()).with(form))
}

fn folder_fields(view: &View, upload: &Upload, kind: Input, t: Texts) -> Result<Html, Stop> {
    let chosen = &upload.note.choices;
    let text = |value: &Option<String>| value.clone().unwrap_or_default();
    let mut agencies = choices(None, &view.imported(Referential::Agencies)?);
    agencies.extend(
        view.declarations(Referential::Agencies)?
            .into_iter()
            .map(|it| (it.identifier.clone(), it.identifier)),
    );
    agencies.retain(|(identifier, _)| view.shows_agency(Some(identifier)));
    let is_strict = view.settings()?.strict;
    let agency = |name, label, value| match is_strict {
        true => Input::select(
            name,
            label,
            &text(value),
            [(String::new(), t.none())].into_iter().chain(agencies.clone()),
        ),
        false => {
            Input::text(name, label, text(value)).among(agencies.clone(), &[]).hint(t.agency_hint())
        }
    };
    let mut contracts = view.imported(Referential::IngestContracts)?;
    contracts.retain(|it| it.is_active());
    let contract = Input::select(
        "contract",
        t.field("ArchivalAgreement"),
        &text(&chosen.contract),
        choices(Some(t.none()), &contracts),
    );
    let rule = |name, category, value| {
        let all = rule_choices(view, category, t)?;
        Ok::<_, Stop>(
            (all.len() > 1).then(|| Input::select(name, t.field(category), &text(value), all)),
        )
    };
    let rules = Html::from(rule("retention", "AppraisalRule", &chosen.retention)?).and(rule(
        "closure",
        "AccessRule",
        &chosen.closure,
    )?);
    let start = match rules.is_empty() {
        true => hint(t.no_rule_yet()),
        false => Input::new("date", "rules_start", t.rules_start(), text(&chosen.rules_start))
            .hint(t.rules_start_hint())
            .into(),
    };
    let tables = upload.tables();
    let table = (!tables.is_empty()).then(|| {
        let all = [(String::new(), t.none())]
            .into_iter()
            .chain(tables.iter().map(|name| (name.clone(), name.clone())));
        Input::select("table", t.described_by(), &text(&chosen.table), all)
    });
    let more = Html::from(
        agency("archival_agency", t.field("ArchivalAgency"), &chosen.archival_agency)
            .hint(t.same_agency()),
    )
    .and(kind);
    Ok(Html::from(agency("agency", t.field("OriginatingAgency"), &chosen.agency).required(true))
        .and(Input::text(
            "comment",
            t.transfer_title(),
            chosen.comment.as_ref().unwrap_or(&upload.note.name),
        ))
        .and((is_strict || !contracts.is_empty()).then(|| contract.required(is_strict)))
        .and(Input::select(
            "under",
            t.field("FilePlanPosition"),
            &text(&chosen.under),
            places(view, chosen.under.as_deref(), t)?,
        ))
        .and(table)
        .and(rules)
        .and(start)
        .and(Input::select(
            "final_action",
            t.field("FinalAction"),
            &text(&chosen.final_action),
            value_choices(&["Keep", "Destroy"], t),
        ))
        .and(folded(t.more_choices(), wrapped("div", "form", more))))
}

/// The top of the plan. A deeper place is chosen from its own page.
fn places(view: &View, chosen: Option<&str>, t: Texts) -> Result<Vec<(String, String)>, Stop> {
    const MOST: usize = 150;
    const MOST_OPENED: usize = 20;
    let folders = Units::all(view)?.matching(&browse::folders())?;
    let tops = Units::all(view)?.roots()?.matching(&browse::folders())?.by_title(None, 0..MOST)?;
    let mut all = vec![(String::new(), t.top_of_plan())];
    let place = |unit: &Unit, above: &str| {
        (unit.id.to_string(), format!("{above}{}", units::title(unit, t)))
    };
    for top in &tops {
        all.push(place(top, ""));
        let below = folders.matching(&Facet::Parent.is(top.id))?;
        if tops.len() <= MOST_OPENED && all.len() + below.count() as usize <= MOST {
            let above = format!("{} › ", units::title(top, t));
            all.extend(
                below.by_title(Some(top.id), 0..MOST)?.iter().map(|unit| place(unit, &above)),
            );
        }
    }
    let deeper = chosen
        .filter(|id| all.iter().all(|(own, _)| own != id))
        .and_then(|id| view.unit_named(id).ok());
    all.extend(
        deeper
            .map(|unit| {
                Ok::<_, Stop>(place(&unit, &format!("{} › ", units::path(view, &unit, t)?)))
            })
            .transpose()?,
    );
    Ok(all)
}
