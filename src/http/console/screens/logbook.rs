//! Who did what, and when?

use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::Value;

use super::filters::{filter, is_wanted, period_and_outcome};
use super::{Reply, transfers, units};
use crate::access::View;
use crate::consult::briefs::{Brief, shown_operation};
use crate::consult::entries::plain;
use crate::consult::logbook::events;
use crate::export::transfer;
use crate::http::console::call::Call;
use crate::http::console::page::Page;
use crate::http::console::parts::form::Form;
use crate::http::console::parts::{
    self, Card, Facts, Html, Link, Pager, Table, button, code, folded, hint, link, list,
};
use crate::http::console::user::Need;
use crate::lifecycle::PLAN;
use crate::model::Operation;
use crate::model::referential::{Difference, Effect};
use crate::paper::Kind;
use crate::refusal::Stop;
use crate::store::ADMIN_TENANT;
use crate::text::excerpt;
use crate::wording::console::Texts;
use crate::wording::lifecycle::author;
use crate::wording::{disposal, paper, subject};

/// The logbook of the store itself has its accounts, seals and settings.
fn of_the_store<'a>(call: &Call, view: &View<'a>) -> Option<View<'a>> {
    (call.user.may(Need::Configure) && view.tenant != ADMIN_TENANT)
        .then(|| view.for_tenant(ADMIN_TENANT))
}

fn person(brief: &Brief) -> Option<&str> {
    brief.caller.account.as_deref().or(brief.caller.context.as_deref())
}

pub fn list_all(call: &Call) -> Reply {
    let (t, asked) = (call.t, &call.query);
    call.read(|view| {
        let store = of_the_store(call, view);
        let mut all: Vec<(Arc<Brief>, &View)> = Vec::new();
        for view in [view].into_iter().chain(&store) {
            all.extend(call.console.briefs.of(view)?.into_iter().map(|brief| (brief, view)));
        }
        all.sort_by(|(one, _), (other, _)| one.ended.cmp(&other.ended));
        let people: BTreeSet<_> = all.iter().filter_map(|(it, _)| person(it)).collect();
        let kinds: BTreeSet<_> = all.iter().map(|(it, _)| &it.workflow).collect();
        let form = Form::get("/logbook")
            .in_line()
            .with(period_and_outcome(asked, t))
            .with(filter(
                "person",
                t.person(),
                asked,
                people.iter().map(|it| (it.to_string(), it.to_string())),
                t,
            ))
            .with(filter(
                "kind",
                t.kind(),
                asked,
                kinds.iter().map(|it| (it.to_string(), subject(it, t.0).to_owned())),
                t,
            ))
            .button(t.apply_filter());
        all.retain(|(it, _)| {
            is_wanted(it, asked)
                && asked.filled("person").is_none_or(|name| person(it) == Some(name))
                && asked.filled("kind").is_none_or(|kind| it.workflow == kind)
        });
        let (pager, mut rows) = (Pager::of(call, all.len()), Vec::new());
        for (brief, view) in pager.slice(all.iter().rev()) {
            let sentence = sentence(view, &view.operation(brief.id)?, t)?;
            rows.push([
                t.time(&brief.ended).into(),
                link(format!("/logbook/{}", brief.id), sentence),
                parts::outcome(brief.outcome, t),
            ]);
        }
        let heads = [t.when(), t.operation(), t.result()];
        let table = Table::new(t.logbook(), heads, rows).dates(&[0]).or(t.no_operation());
        let page = Page::new(t.logbook())
            .in_section("/logbook")
            .lead(t.operations_count(t.number(all.len() as u64)));
        Ok(page.with(form).with(Card::untitled().with(table).with(pager)).into())
    })
}

fn sentence(view: &View, operation: &Operation, t: Texts) -> Result<String, Stop> {
    let unit = operation.unit.map(|id| view.find_unit(id)).transpose()?.flatten();
    let transfer = operation.transfer.as_ref().map(|_| transfers::title(operation));
    let name = unit.map(|unit| units::title(&unit, t)).or(transfer);
    let (what, who) = (subject(&operation.workflow, t.0), author(operation.caller.as_ref(), t.0));
    Ok(match name.or_else(|| operation.label.clone()) {
        Some(name) => t.did_to(what, name, who),
        None => format!("{what}, {who}"),
    })
}

pub fn show(call: &Call) -> Reply {
    let t = call.t;
    call.read(|view| {
        let operation = match (shown_operation(view, &call.parameter), of_the_store(call, view)) {
            (Err(Stop::Refused(_)), Some(store)) => shown_operation(&store, &call.parameter),
            (found, _) => found,
        }?;
        let id = operation.id;
        let mut facts = Facts::default()
            .with(t.result(), parts::outcome(operation.outcome, t))
            .with(t.started(), t.time(&operation.started))
            .with(t.ended(), t.time(&operation.ended))
            .with(
                t.unit(),
                operation.unit.map(|unit| units::link_to_id(view, unit, t)).transpose()?,
            );
        for (key, name) in disposal::grounds(t.0) {
            facts = facts.with(name, operation.data.as_ref().map(|data| plain(&data[key])));
        }
        let plan = operation.data.as_ref().and_then(|data| data["Plan"].as_str()?.parse().ok());
        let more = match plan.or((operation.workflow == PLAN).then_some(id)) {
            Some(plan) => Some(button(format!("/disposal/{plan}"), t.disposal_request())),
            None if operation.workflow == transfer::NAMES.0 && operation.outcome.is_accepted() => {
                Some(button(
                    format!("/papers/{id}"),
                    paper::title(Kind::OutgoingSlip, t.0).to_owned(),
                ))
            }
            None => operation
                .transfer
                .as_ref()
                .map(|_| button(format!("/transfers/{id}"), t.the_transfer())),
        };
        let changes = (!operation.differences.is_empty())
            .then(|| Card::new(t.what_changed()).with(differences(&operation.differences, t)));
        let page = Page::new(subject(&operation.workflow, t.0))
            .in_section("/logbook")
            .under([Link::new("/logbook", t.logbook())]);
        Ok(page
            .lead(sentence(view, &operation, t)?)
            .action(more)
            .with(parts::problems(&operation.problems, t))
            .with(
                Card::untitled()
                    .with(facts.with(t.field("Identifier"), code(id)))
                    .with(steps(&operation, t)),
            )
            .with(changes)
            .into())
    })
}

pub fn steps(operation: &Operation, t: Texts) -> Html {
    let rows = events(operation, t.0).into_iter().map(|it| {
        let name = subject(&it.name, t.0);
        let name =
            if it.parent.is_some() { name.into() } else { parts::wrapped("strong", "", name) };
        [it.time.get(11..).unwrap_or_default().into(), name, code(it.code)]
    });
    let (name, heads) = (t.steps(), [t.when(), t.step(), t.code_head()]);
    folded(name.clone(), Table::new(name, heads, rows).dates(&[0]))
}

/// What an import or an edit does to a referential.
pub fn differences(all: &[Difference], t: Texts) -> Html {
    const MOST: usize = 200;
    let text = |value: &Value| {
        Some(excerpt(&plain(value)))
            .filter(|it| !it.is_empty())
            .map_or("∅".to_owned(), |it| t.value(&it))
    };
    let rows = all.iter().take(MOST).map(|it| {
        let effect = match it.change {
            Effect::Added => t.added(),
            Effect::Changed => t.changed(),
            Effect::Removed => t.removed(),
        };
        let fields = it
            .fields
            .iter()
            .map(|(name, old, new)| t.changed_field(t.field(name), text(old), text(new)));
        [it.identifier.as_str().into(), effect.into(), list("", fields)]
    });
    let heads = [t.field("Identifier"), t.effect(), t.field("Fields")];
    let table = Table::new(t.what_changed(), heads, rows).or(t.no_difference());
    table.and((all.len() > MOST).then(|| hint(t.and_more(all.len() - MOST))))
}
