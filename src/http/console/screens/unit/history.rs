//! A unit's life cycle, one line an operation.

use serde_json::Value;

use crate::access::View;
use crate::consult::entries::plain;
use crate::consult::logbook::{LogLine, life_cycle};
use crate::http::console::call::Call;
use crate::http::console::parts::{Card, Html, aside, link, list, wrapped};
use crate::http::console::screens::units;
use crate::http::console::user::Need;
use crate::model::{Id, Unit};
use crate::refusal::Stop;
use crate::text::excerpt;
use crate::wording::console::Texts;
use crate::wording::lifecycle::author;
use crate::wording::{labelled, subject};

pub fn card(call: &Call, view: &View, unit: &Unit) -> Result<Card, Stop> {
    let (t, events) = (call.t, life_cycle(view, unit, call.t.0)?);
    let mut by_operation: Vec<(Id, Vec<&LogLine>)> = Vec::new();
    for event in &events {
        match by_operation.iter_mut().rfind(|(id, _)| *id == event.operation) {
            Some((_, own)) => own.push(event),
            None => by_operation.push((event.operation, vec![event])),
        }
    }
    let mut lines = Vec::new();
    for (id, events) in by_operation.iter().rev() {
        let operation = view.operation(*id)?;
        let name = subject(&operation.workflow, t.0);
        let is_open = call.user.may(Need::Oversee) && !view.has_contract();
        let name = if is_open { link(format!("/logbook/{id}"), name) } else { name.into() };
        let by =
            format!("{}, {}", t.time(&operation.ended), author(operation.caller.as_ref(), t.0));
        let changes =
            events.iter().filter_map(|it| it.data.as_ref()).map(|data| changes(view, data, t));
        lines.push(name.and(aside(by)).and(changes.collect::<Result<Html, _>>()?));
    }
    Ok(Card::new(t.history()).with(list("items", lines)))
}

fn changes(view: &View, data: &Value, t: Texts) -> Result<Html, Stop> {
    let mut lines = Vec::from_iter(
        data["diff"].as_str().unwrap_or_default().lines().filter_map(|it| change(it, t)),
    );
    for (key, is_new) in [("removedParents", false), ("addParents", true)] {
        for parent in Id::all_in(data[key].to_string().as_bytes()) {
            let name = labelled(&t.filed_under(), "", t.0);
            lines.push(signed(is_new, Html::from(name).and(units::link_to_id(view, parent, t)?)));
        }
    }
    Ok(list("changes", lines))
}

fn signed(is_new: bool, inner: Html) -> Html {
    wrapped(if is_new { "ins" } else { "del" }, "", inner)
}

/// From `-  "Title" : "old"`.
fn change(line: &str, t: Texts) -> Option<Html> {
    let (path, value) = line.get(3..)?.split_once(" : ")?;
    let (path, value): (String, Value) =
        (serde_json::from_str(path).ok()?, serde_json::from_str(value).ok()?);
    let steps = path
        .split('.')
        .filter(|step| !matches!(*step, "#management" | "Rules") && step.parse::<u32>().is_err());
    let name =
        steps.map(|step| t.field(step.trim_end_matches('_'))).collect::<Vec<_>>().join(" › ");
    let value = if path.ends_with("FinalAction") || path == "DescriptionLevel" {
        t.value(&plain(&value))
    } else {
        excerpt(&plain(&value))
    };
    Some(signed(line.starts_with('+'), labelled(&name, &value, t.0).into()))
}
