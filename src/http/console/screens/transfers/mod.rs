//! Did it go in? If not, why?

mod deposit;
pub mod drafts;
mod picture;
pub mod preview;

use std::collections::BTreeSet;
use std::sync::Arc;

use super::filters::{filter, is_wanted, period_and_outcome};
use super::logbook::steps;
use super::{Reply, units};
use crate::access::View;
use crate::consult::briefs::{Brief, shown_operation};
use crate::consult::browse::{Facet, Units};
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::page::Page;
use crate::http::console::parts::form::Form;
use crate::http::console::parts::{
    self, Card, Facts, Html, Link, Notice, Pager, Table, Tone, aside, badge, code, columns, hint,
    link, list, main_button, wrapped,
};
use crate::http::console::user::Need;
use crate::http::files::whole;
use crate::model::operation::Transfer;
use crate::model::{Blake3, Element, Operation, Outcome};
use crate::refusal::{Refusal, Stop};
use crate::text::excerpt;
use crate::wording::console::Texts;
use crate::wording::disposal;
use crate::wording::lifecycle::author;

pub fn title(operation: &Operation) -> String {
    let transfer = operation.transfer.as_ref();
    let comment = transfer.and_then(|it| it.header.as_ref()?.text_at(&["Comment"]));
    excerpt(comment.or(transfer.map(|it| &*it.package)).unwrap_or_default())
}

fn outcome(outcome: Outcome, t: Texts) -> Html {
    match outcome {
        Outcome::Ok => badge(Tone::Good, t.accepted()),
        Outcome::Warning => badge(Tone::Warning, t.accepted_warned()),
        Outcome::Ko => badge(Tone::Bad, t.refused()),
        Outcome::Fatal => badge(Tone::Bad, t.failure()),
    }
}

fn link_to(view: &View, brief: &Brief) -> Result<Html, Stop> {
    Ok(link(format!("/transfers/{}", brief.id), title(&view.operation(brief.id)?)))
}

/// For the home page.
pub fn latest(view: &View, briefs: &[Arc<Brief>], t: Texts) -> Result<Html, Stop> {
    let line = |brief: &Arc<Brief>| {
        let name = wrapped("div", "", link_to(view, brief)?.and(aside(t.day(&brief.ended))));
        Ok(wrapped("div", "spread", name.and(outcome(brief.outcome, t))))
    };
    let lines = briefs
        .iter()
        .rev()
        .filter(|it| it.is_transfer)
        .take(5)
        .map(line)
        .collect::<Result<Vec<_>, Stop>>()?;
    Ok(if lines.is_empty() { hint(t.no_transfer()) } else { list("items", lines) })
}

pub fn list_all(call: &Call) -> Reply {
    let (t, asked) = (call.t, &call.query);
    call.read(|view| {
        let mut all = call.console.briefs.of(view)?;
        all.retain(|brief| brief.is_transfer);
        let agencies: BTreeSet<_> = all.iter().filter_map(|it| it.agency.clone()).collect();
        let agencies = agencies.into_iter().map(|it| Ok((it.clone(), units::agency(view, &it)?)));
        let form = Form::get("/transfers")
            .in_line()
            .with(period_and_outcome(asked, t))
            .with(filter(
                "agency",
                t.field("OriginatingAgency"),
                asked,
                agencies.collect::<Result<Vec<_>, Stop>>()?,
                t,
            ))
            .button(t.apply_filter());
        all.retain(|it| {
            is_wanted(it, asked)
                && asked.filled("agency").is_none_or(|name| it.agency.as_deref() == Some(name))
        });
        let (pager, mut rows) = (Pager::of(call, all.len()), Vec::new());
        for brief in pager.slice(all.iter().rev()) {
            let brought = Some(brief.brought).filter(|_| brief.outcome.is_accepted());
            rows.push([
                t.day(&brief.ended).into(),
                link_to(view, brief)?,
                brief.agency.as_ref().map(|it| units::agency(view, it)).transpose()?.into(),
                brought.map(|it| t.number(it.units)).into(),
                brought.map(|it| t.size(it.bytes)).into(),
                outcome(brief.outcome, t),
            ]);
        }
        let heads = [
            t.when(),
            t.field("Title"),
            t.field("OriginatingAgency"),
            t.units_head(),
            t.volume(),
            t.result(),
        ];
        let table =
            Table::new(t.transfers(), heads, rows).dates(&[0]).numbers(&[3, 4]).or(t.no_transfer());
        let (units, bytes) = all.iter().fold((0, 0), |(units, bytes), it| {
            (units + it.brought.units, bytes + it.brought.bytes)
        });
        Ok(Page::new(t.transfers())
            .in_section("/transfers")
            .lead(t.register_lead(t.number(all.len() as u64), t.units(units), t.size(bytes)))
            .action(
                call.user
                    .may(Need::Manage)
                    .then(|| main_button("/transfers/new", t.new_transfer())),
            )
            .with(form)
            .with(Card::untitled().with(table).with(pager))
            .into())
    })
}

fn named(view: &View, name: &str) -> Result<(Operation, Transfer), Stop> {
    let operation = shown_operation(view, name)?;
    let transfer =
        operation.transfer.clone().ok_or(Refusal::NoOperation { name: excerpt(name) })?;
    Ok((operation, transfer))
}

/// What a manifest says of the transfer as a whole.
fn header_facts(view: &View, header: Option<&Element>, t: Texts) -> Result<Facts, Stop> {
    let text = |path: &[&str]| header.and_then(|it| it.text_at(path));
    let managed = |name| text(&["DataObjectPackage", "ManagementMetadata", name]);
    let agency =
        |identifier: Option<&str>| identifier.map(|it| units::agency(view, it)).transpose();
    Ok(Facts::default()
        .with(t.field("OriginatingAgency"), agency(managed("OriginatingAgencyIdentifier"))?)
        .with(t.field("SubmissionAgency"), agency(managed("SubmissionAgencyIdentifier"))?)
        .with(t.field("ArchivalAgency"), agency(text(&["ArchivalAgency", "Identifier"]))?)
        .with(t.field("ArchivalAgreement"), text(&["ArchivalAgreement"]))
        .with(t.field("ArchivalProfile"), managed("ArchivalProfile"))
        .with(t.field("MessageIdentifier"), text(&["MessageIdentifier"]))
        .with(t.field("Comment"), text(&["Comment"])))
}

pub fn show(call: &Call) -> Reply {
    const MOST_TOPS: usize = 20;
    let t = call.t;
    call.read(|view| {
        let (operation, transfer) = named(view, &call.parameter)?;
        let (id, is_in) = (operation.id, transfer.manifest.is_some());
        let volume = format!(
            "{}, {}, {}",
            t.units(transfer.units),
            t.files(transfer.objects),
            t.size(transfer.bytes)
        );
        let verdict = match is_in {
            true => Notice::new(Tone::Good, t.is_archived()).more(volume),
            false => Notice::new(Tone::Bad, t.was_refused()).more(t.nothing_kept()),
        };
        let facts = header_facts(view, transfer.header.as_ref(), t)?
            .with(
                t.when(),
                format!("{}, {}", t.time(&operation.ended), author(operation.caller.as_ref(), t.0)),
            )
            .with(t.received_as(), &*transfer.package)
            .with(t.kind(), t.value(transfer.kind.name()))
            .with(t.field("SedaVersion"), transfer.seda.map(|it| it.to_string()))
            .with(t.field("Identifier"), code(id));
        let held = Units::all(view)?.matching(&Facet::Transfer.is(id))?;
        let has_papers = is_in && (held.count() > 0 || transfer.units == 0);
        let documents = [
            (has_papers, format!("/papers/{id}"), t.slip()),
            (has_papers, format!("/papers/{id}?as=csv"), t.slip_table()),
            (
                has_papers && transfer.objects > 0,
                format!("/papers/{id}?certificate=1"),
                t.deposit_certificate(),
            ),
            (true, format!("/transfers/{id}/reply"), t.reply()),
            (is_in, format!("/transfers/{id}/manifest"), t.manifest()),
        ];
        let documents =
            documents.into_iter().filter(|it| it.0).map(|(_, address, name)| link(address, name));
        let shortened =
            (!operation.originals.is_empty()).then(|| hint(t.sentence(&disposal::shortened(t.0))));
        let tops = held.tops()?.by_title(None, 0..MOST_TOPS)?;
        let tops =
            tops.iter().map(|unit| units::placed(view, unit, t)).collect::<Result<Vec<_>, _>>()?;
        let all = link(format!("/search?transfer={id}"), t.see_its_units(t.units(held.count())));
        let contents =
            (!tops.is_empty()).then(|| Card::new(t.contents()).with(list("items", tops)).with(all));
        let wide = Html::from(contents)
            .and(Card::new(t.the_transfer()).with(facts).with(steps(&operation, t)));
        let narrow = Card::new(t.documents()).with(list("items", documents)).with(shortened);
        let page = Page::new(title(&operation))
            .in_section("/transfers")
            .under([Link::new("/transfers", t.transfers())]);
        Ok(page
            .with(verdict)
            .with(parts::problems(&operation.problems, t))
            .with(columns(wide, narrow))
            .into())
    })
}

fn message(call: &Call, name: &str, pick: fn(&Transfer) -> Option<Blake3>) -> Reply {
    call.read(|view| {
        let (operation, transfer) = named(view, &call.parameter)?;
        let blob = pick(&transfer).ok_or(Refusal::NotKept { operation: operation.id })?;
        Ok(Answer::file(&format!("{name}-{}.xml", operation.id), whole(view.blob(blob)?)?))
    })
}

pub fn manifest(call: &Call) -> Reply {
    message(call, "manifest", |transfer| transfer.manifest)
}

pub fn reply(call: &Call) -> Reply {
    message(call, "reply", |transfer| Some(transfer.reply))
}
