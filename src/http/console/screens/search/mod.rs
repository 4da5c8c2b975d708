//! Finds a record, by its words or down the filing plan.

mod criteria;
pub mod exports;
pub mod hits;
mod sidebar;

use criteria::Criteria;

use super::{Reply, units};
use crate::consult::browse::{Facet, Units, path_to};
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::page::Page;
use crate::http::console::parts::form::{Form, Input};
use crate::http::console::parts::{
    Card, Html, Link, Notice, Pager, Tone, button, folded, hint, list, paragraph, wrapped,
};
use crate::query::Highlighter;
use crate::wording::console::Texts;

/// The one box.
pub fn field(t: Texts, typed: &str) -> Form {
    Form::get("/search").in_line().with(Input::new("search", "q", t.search_label(), typed))
}

pub fn show(call: &Call) -> Reply {
    let (t, asked) = (call.t, &call.query.with("page", "").with("done", "").with("lang", ""));
    let kept = asked.pairs().filter(|(name, _)| *name != "q");
    let form = Html::from(
        kept.fold(field(t, asked.text("q")), |form, (name, value)| form.hidden(name, value))
            .submit(t.search()),
    );
    let page = || Page::new(t.search_and_browse()).in_section("/search").with(form.clone());
    call.read(|view| {
        let criteria = match call.tried(Criteria::of(view, asked, t))? {
            Ok(criteria) => criteria,
            Err(notice) => return Ok(Answer::from(page().with(notice).with(syntax(t))).status(422)),
        };
        let (all, under) = (Units::all(view)?, criteria.under.as_ref());
        let found = all.matching(&criteria.query())?;
        let level = match under {
            _ if !criteria.is_browsing() => found.clone(),
            Some(parent) => all.matching(&Facet::Parent.is(parent.id))?,
            None => all.roots()?,
        };
        let pager = Pager::of(call, level.count() as usize);
        let shown = match criteria.has_words() {
            true => level.by_relevance(pager.range())?,
            false => level.by_title(
                under.map(|it| it.id).filter(|_| criteria.is_browsing()),
                pager.range(),
            )?,
        };
        let lines = match criteria.is_browsing() {
            true => hits::level(view, &shown, |id| asked.with("under", id).at("/search"), t)?,
            false => hits::found(view, &shown, &Highlighter::of(&criteria.words), t)?,
        };
        let mut results = Card::new(match under {
            _ if !criteria.is_browsing() => t.found(t.units(found.count())),
            Some(parent) => units::title(parent, t),
            None => t.filing_plan(),
        });
        if criteria.is_browsing() && found.count() > 0 {
            let counts = t.level_counts(t.units(level.count()), t.number(found.count()));
            let open = under.map(|it| button(units::address_of(it.id), t.open_description()));
            results = results.with(wrapped("div", "spread", hint(counts).and(open)));
        }
        if found.count() == 0 {
            let absent = view.absent_fields(&criteria.words)?;
            results = results
                .with(Html::from_iter(
                    absent.iter().map(|field| Notice::of(field, t).toned(Tone::Warning)),
                ))
                .with(paragraph(if criteria.is_browsing() { t.nothing_here() } else { t.no_hit() }))
                .with(under.map(|it| Link::new(units::address_of(it.id), t.open_description())));
        }
        let export =
            (found.count() > 0).then(|| folded(t.export_all(), exports::form(call, asked)));
        let main = list("chips", criteria.chips(asked, t))
            .and(results.with(lines).with(pager).with(export))
            .and(syntax(t));
        let path = under
            .map(|unit| path_to(view, unit).map(|above| [above, vec![unit.clone()]].concat()))
            .transpose()?;
        let side = sidebar::plan(&all, &path.unwrap_or_default(), asked, t)?
            .and(sidebar::facets(view, &found, asked, t)?);
        Ok(page()
            .with(wrapped(
                "div",
                "browser",
                wrapped("div", "stack", main).and(wrapped("div", "stack", side)),
            ))
            .into())
    })
}

fn syntax(t: Texts) -> Html {
    let examples = [
        ("\"piste cyclable\"", t.syntax_phrase()),
        ("délib*", t.syntax_prefix()),
        ("école OR crèche", t.syntax_or()),
        ("école -cantine", t.syntax_not()),
        ("Title:budget", t.syntax_field()),
        ("StartDate:[1990 TO 1999]", t.syntax_range()),
    ];
    let lines =
        examples.map(|(example, meaning)| wrapped("code", "", example).and(" · ").and(meaning));
    let plain = hint(t.syntax_plain());
    folded(t.how_to_search(), plain.and(list("", lines)))
}
