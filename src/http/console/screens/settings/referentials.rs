//! The list of one referential, with what transfers declared and nobody has yet defined.

use super::{entry, tabbed, with_kept};
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::fields::address;
use crate::http::console::parts::form::{Form, Input};
use crate::http::console::parts::{
    Card, Html, Pager, Table, Tone, aside, badge, button, code, columns, hint, link, list,
    main_button, row, wrapped,
};
use crate::http::console::screens::Reply;
use crate::http::console::screens::transfers::drafts::zone;
use crate::http::message::Body;
use crate::model::referential::{Entry, Referential};
use crate::pki::short_fingerprint;
use crate::query::{sort_key, words};
use crate::referential;
use crate::rules::Definition;
use crate::store::catalog::Declaration;
use crate::text::excerpt;
use crate::wording::console::Texts;
use crate::wording::referential::duration;

pub fn name(entry: &Entry) -> String {
    excerpt(
        entry
            .text(entry.referential.label())
            .or(entry.text("SubjectDN"))
            .unwrap_or(&entry.identifier),
    )
}

/// The heading of the third column, and an entry's cell in it.
fn detail(of: Referential, entry: Option<&Entry>, t: Texts) -> (String, Html) {
    let text = |field| entry.and_then(|it| it.text(field));
    match of {
        Referential::Rules => {
            let length =
                entry.and_then(|it| Definition::of(it).duration).map(|it| duration(it, t.0));
            (
                t.field("RuleDuration"),
                Html::from(length).and(aside(text("RuleType").map(|it| t.value(it)))),
            )
        }
        Referential::Agencies => (t.field("Description"), text("Description").map(excerpt).into()),
        Referential::TrustAnchors => {
            (t.field("ExpirationDate"), text("ExpirationDate").map(|it| t.day(it)).into())
        }
        _ => {
            let tone = if entry.is_some_and(Entry::is_active) { Tone::Good } else { Tone::Warning };
            (t.field("Status"), text("Status").map(|it| badge(tone, t.value(it))).into())
        }
    }
}

pub fn list_all(call: &Call) -> Reply {
    let (t, typed) = (call.t, call.query.text("q"));
    with_kept(call, |of| {
        let (mut entries, declared) =
            call.read(|view| Ok((view.imported(of)?, view.declarations(of)?)))?;
        let (path, has_any, asked) =
            (format!("/settings/{}", of.name()), !entries.is_empty(), words::split(typed));
        entries.retain(|entry| {
            let own = words::split(&format!("{} {}", entry.identifier, name(entry)));
            asked.iter().all(|word| own.iter().any(|it| it.starts_with(word)))
        });
        entries.sort_by_cached_key(|entry| sort_key(&name(entry)));
        let pager = Pager::of(call, entries.len());
        let rows = pager.slice(&entries).map(|it| {
            let identifier = if of == Referential::TrustAnchors {
                short_fingerprint(&it.identifier)
            } else {
                &it.identifier
            };
            [
                link(entry::address_of(of, &it.identifier), name(it)),
                code(identifier),
                detail(of, Some(it), t).1,
            ]
        });
        let heads = [t.field("Name"), t.field("Identifier"), detail(of, None, t).0];
        let table = Table::new(t.referential(of.name()), heads, rows).or(t.no_entry());
        let filter = has_any.then(|| {
            Form::get(&path)
                .in_line()
                .with(Input::new("search", "q", t.find_entry(), typed))
                .button(t.apply_filter())
        });
        let is_typed_in = of != Referential::TrustAnchors;
        let actions = Html::from(
            is_typed_in.then(|| main_button(format!("{path}/entry"), t.add())),
        )
        .and((is_typed_in && has_any).then(|| button(format!("{path}/file"), t.download_list())));
        let wide = Card::new(t.referential(of.name()))
            .with(row(actions))
            .with(filter)
            .with(table)
            .with(pager);
        let undefined = (!declared.is_empty()).then(|| {
            let line = |it: &Declaration| {
                let fields = [
                    (of.key(), it.identifier.as_str()),
                    ("RuleType", it.category.as_deref().unwrap_or_default()),
                ];
                wrapped(
                    "div",
                    "spread",
                    code(&it.identifier)
                        .and(link(address(&format!("{path}/entry"), fields), t.define())),
                )
            };
            Card::new(t.undefined())
                .with(hint(t.undefined_hint()))
                .with(list("items", declared.iter().take(100).map(line)))
        });
        let expected = match of {
            Referential::Agencies | Referential::Rules => {
                let columns = referential::fields_of(of)
                    .into_iter()
                    .take(if of == Referential::Rules { 6 } else { 3 });
                t.expects_csv(columns.map(|it| it.name).collect::<Vec<_>>().join(", "))
            }
            Referential::TrustAnchors => t.expects_certificates(),
            _ => t.expects_json(),
        };
        let import = Card::new(t.import()).with(hint(expected)).with(zone(call, of.name()));
        Ok(tabbed(call, of.name()).with(columns(wide, Html::from(undefined).and(import))).into())
    })
}

pub fn export(call: &Call) -> Reply {
    with_kept(call, |of| {
        let bytes = referential::export(of, &call.read(|view| Ok(view.imported(of)?))?);
        let ending =
            if matches!(of, Referential::Agencies | Referential::Rules) { "csv" } else { "json" };
        Ok(Answer::file(&format!("{}.{ending}", of.name()), Body::Bytes(bytes)))
    })
}
