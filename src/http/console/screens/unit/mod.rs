//! Read it, get it, correct it.

pub mod changes;
mod description;
pub mod edit;
pub mod files;
mod history;
mod rules;
pub mod signatures;

use super::search::{exports, hits};
use super::tasks::{About, Done};
use super::{Reply, units};
use crate::access::View;
use crate::consult::browse::{Facet, Units};
use crate::evidence::proof;
use crate::http::console::call::Call;
use crate::http::console::fields::Fields;
use crate::http::console::page::Page;
use crate::http::console::parts::{
    Card, Facts, Html, Link, Pager, button, code, columns, link, list, wrapped,
};
use crate::http::console::user::Need;
use crate::jobs::proofs;
use crate::model::Unit;
use crate::query::{instant, unix_moment};
use crate::refusal::Stop;
use crate::wording::console::Texts;

/// A page about a unit, under its path.
fn page(view: &View, unit: &Unit, title: Option<String>, t: Texts) -> Result<Page, Stop> {
    let top = Link::new("/search", t.whole_archive());
    let own = title.is_some().then(|| units::link_to(unit, t));
    let page = Page::new(title.unwrap_or_else(|| units::title(unit, t))).in_section("/search");
    Ok(page.under([top]).under(units::trail(view, unit, t)?).under(own))
}

pub fn show(call: &Call) -> Reply {
    let (t, user) = (call.t, &call.user);
    call.read(|view| {
        let unit = view.unit_named(&call.parameter)?;
        let (address, group) = (units::address_of(unit.id), view.group_of(&unit)?);
        let objects = group.map(|group| group.objects).unwrap_or_default();
        let children = Units::all(view)?.matching(&Facet::Parent.is(unit.id))?;
        let action =
            |need, path, name| user.may(need).then(|| button(format!("{address}/{path}"), name));
        let lead = [
            unit.field("DescriptionLevel").map(|it| t.value(it)),
            Some(units::dates(&unit, t)).filter(|it| !it.is_empty()),
        ];
        let wide = files::preview_of(call, view, &unit, &objects)?
            .and(Card::new(t.field("Description")).with(description::facts(&unit, t)))
            .and(files::table(view, &objects, t)?)
            .and(below(call, view, &unit, &children)?)
            .and(signatures::card(call, view, &unit, &objects, children.count())?)
            .and(history::card(call, view, &unit)?);
        let prove = user
            .may(Need::Oversee)
            .then(|| call.post("/proofs").hidden("unit", unit.id).button(t.make_proof()));
        let handing = Card::new(t.hand_over())
            .with(exports::form(call, &Fields::default().with("unit", unit.id)))
            .with(prove);
        let narrow = Html::from(rules::card(call, view, &unit)?)
            .and(origin(call, view, &unit)?)
            .and(handing);
        let deposit = (user.may(Need::Manage) && unit.is_folder(children.count() > 0))
            .then(|| button(format!("/transfers/new?under={}", unit.id), t.deposit_here()));
        Ok(page(view, &unit, None, t)?
            .lead(lead.into_iter().flatten().collect::<Vec<_>>().join(" · "))
            .action(files::download_button(view, &objects, t))
            .action(action(Need::Describe, "edit", t.edit()))
            .action(action(Need::Manage, "move", t.move_it()))
            .action(action(Need::Manage, "hold", t.hold_it()))
            .action(deposit)
            .with(columns(wide, narrow))
            .into())
    })
}

fn below(call: &Call, view: &View, unit: &Unit, children: &Units) -> Result<Option<Card>, Stop> {
    let (t, count) = (call.t, children.count());
    if count == 0 {
        return Ok(None);
    }
    let pager = Pager::of(call, count as usize);
    let lines =
        hits::level(view, &children.by_title(Some(unit.id), pager.range())?, units::address_of, t)?;
    let search = link(format!("/search?under={}", unit.id), t.search_within());
    Ok(Some(
        Card::new(t.contents())
            .with(wrapped("div", "spread", wrapped("span", "hint", t.units(count)).and(search)))
            .with(lines)
            .with(pager),
    ))
}

fn origin(call: &Call, view: &View, unit: &Unit) -> Result<Card, Stop> {
    let t = call.t;
    let parents = unit
        .parents
        .iter()
        .filter_map(|id| view.find_unit(*id).transpose())
        .collect::<Result<Vec<_>, _>>()?;
    let day = t.day(&instant(unix_moment(unit.ingest.unix_milliseconds())));
    // A contract may show a unit, and not the transfer that brought it.
    let transfer = if view.has_contract() {
        day.into()
    } else {
        link(format!("/transfers/{}", unit.ingest), day)
    };
    let facts = Facts::default()
        .with(
            t.field("OriginatingAgency"),
            unit.agency.as_ref().map(|it| units::agency(view, it)).transpose()?,
        )
        .with(t.transferred_on(), transfer)
        .with(t.filed_under(), list("", parents.iter().map(|parent| units::link_to(parent, t))))
        .with(t.field("PersistentIdentifier"), list("", unit.persistent_identifiers().map(code)))
        .with(t.field("Identifier"), code(unit.id));
    Ok(Card::new(t.provenance()).with(facts))
}

pub fn prove(call: &Call) -> Reply {
    let unit = call.read(|view| view.unit_named(call.form.text("unit")))?.id;
    let (scope, lang) = (call.user.scope.clone(), call.t.0);
    call.errand(About::unit(Texts::proof, unit), move |store, id| {
        let proof = proof::prepare(store, &scope, &unit.to_string())?;
        scope.read(store, |view| {
            Ok(store.deliver(view.tenant, id, proofs::writer(view, &proof, lang)?)?)
        })?;
        Ok(Done::File { name: format!("proof-{unit}.zip"), export: None })
    })
}
