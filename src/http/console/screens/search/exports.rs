//! Builds a file of all the hits of a search, or of one unit, with all that lies below them.

use super::criteria::Criteria;
use crate::export::delivery::deliver;
use crate::export::{Chosen, Form as Shape};
use crate::http::console::call::Call;
use crate::http::console::fields::Fields;
use crate::http::console::parts::form::{Form, Input};
use crate::http::console::screens::Reply;
use crate::http::console::screens::tasks::{About, Done};
use crate::runtime::clock;
use crate::wording::console::Texts;

/// `asked` is a search, or names a `unit`.
pub fn form(call: &Call, asked: &Fields) -> Form {
    let t = call.t;
    let shapes =
        [("csv", t.as_csv()), ("ead", t.as_ead()), ("dip", t.as_dip()), ("sip", t.as_sip())];
    let shape = Input::select(
        "as",
        t.export_as(),
        "csv",
        shapes.map(|(value, label)| (value.to_owned(), label)),
    )
    .hint(t.export_hint());
    let form =
        asked.pairs().fold(call.post("/exports"), |form, (name, value)| form.hidden(name, value));
    form.with(shape).button(t.export())
}

pub fn start(call: &Call) -> Reply {
    let (t, asked) = (call.t, call.form.with("csrf", "").with("as", ""));
    let (shape, name) = match call.form.text("as") {
        "dip" => (Shape::Dip, "dip.zip"),
        "sip" => (Shape::Sip, "sip.zip"),
        "ead" => (Shape::Ead(t.0), "ead.xml"),
        _ => (Shape::Csv, "units.csv"),
    };
    let what = Texts::exporting;
    let (chosen, about) = call.read(|view| {
        Ok(match asked.filled("unit").map(|name| view.unit_named(name)).transpose()? {
            Some(unit) => (Chosen::Units(vec![unit.id.to_string()]), About::unit(what, unit.id)),
            None => (
                Chosen::Matching(Criteria::of(view, &asked, t)?.query()),
                About::started_at(what, asked.at("/search")),
            ),
        })
    })?;
    let (scope, name) = (call.user.scope.clone(), format!("{}-{name}", clock::today()));
    call.errand(about, move |store, id| {
        let export = scope.read(store, |view| deliver(view, &chosen, shape, id))?;
        Ok(Done::File { name, export: Some(export) })
    })
}
