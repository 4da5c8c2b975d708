//! Lists of units: the hits of a search, or one level of the plan.

use askama::Template;

use crate::access::View;
use crate::failure::Result;
use crate::http::console::parts::{Html, list, wrapped};
use crate::http::console::screens::units;
use crate::model::{Element, Id, Unit};
use crate::query::Highlighter;
use crate::wording::console::Texts;
use crate::wording::labelled;

#[derive(Template)]
#[template(path = "console/screens/hit.html")]
struct Hit {
    icon: &'static str,
    address: String,
    title: Html,
    dates: String,
    path: String,
    more: Html,
}

impl Hit {
    fn of(unit: &Unit, is_a_folder: bool, t: Texts) -> Hit {
        let (address, title) = (units::address_of(unit.id), units::title(unit, t).into());
        let icon = if is_a_folder { "folder" } else { "file" };
        Hit {
            icon,
            address,
            title,
            dates: units::dates(unit, t),
            path: String::new(),
            more: Html::default(),
        }
    }
}

/// `opened` gives the address at which a folder shows what it holds.
pub fn level(view: &View, all: &[Unit], opened: impl Fn(Id) -> String, t: Texts) -> Result<Html> {
    let line = |unit: &Unit| {
        let children = view.count_children(unit.id)?;
        let mut hit = Hit::of(unit, unit.is_folder(children > 0), t);
        let facts = [
            unit.field("DescriptionLevel").map(|level| t.value(level)),
            unit.field("ArchivalAgencyArchiveUnitIdentifier").map(String::from),
            (children > 0).then(|| t.units(children)),
        ];
        hit.path = facts.into_iter().flatten().collect::<Vec<_>>().join(" · ");
        if children > 0 && unit.group.is_none() {
            hit.address = opened(unit.id);
        }
        Ok(Html::of(&hit))
    };
    Ok(list("items", all.iter().map(line).collect::<Result<Vec<_>>>()?))
}

pub fn found(view: &View, all: &[Unit], words: &Highlighter, t: Texts) -> Result<Html> {
    let line = |unit: &Unit| {
        let group = view.group_of(unit)?;
        let described =
            unit.contents().flat_map(Element::children).filter(|it| it.text() != unit.title());
        let names = group
            .iter()
            .flat_map(|it| &it.objects)
            .filter_map(|it| Some((t.field("Path"), it.file_name()?)));
        let texts = described.flat_map(|field| {
            texts_in(field).into_iter().map(|text| (t.field(field.local_name()), text))
        });
        let more = texts.chain(names.filter(|(_, name)| *name != unit.title())).find_map(
            |(name, text)| Some(Html::from(labelled(&name, "", t.0)).and(snippet(text, words)?)),
        );
        let title = marked(&words.pieces(&units::title(unit, t)));
        Ok(Html::of(&Hit {
            title,
            path: units::path(view, unit, t)?,
            more: more.into(),
            ..Hit::of(unit, unit.is_folder(false), t)
        }))
    };
    Ok(list("items", all.iter().map(line).collect::<Result<Vec<_>>>()?))
}

fn texts_in(field: &Element) -> Vec<&str> {
    [field.text()].into_iter().chain(field.children().flat_map(texts_in)).collect()
}

fn marked(pieces: &[(&str, bool)]) -> Html {
    pieces
        .iter()
        .map(|&(text, is_asked)| if is_asked { wrapped("mark", "", text) } else { text.into() })
        .collect()
}

/// The words around the first match.
fn snippet(text: &str, words: &Highlighter) -> Option<Html> {
    const SEARCHED_BYTES: usize = 20_000;
    const AROUND: usize = 24;
    let pieces = words.pieces(&text[..text.floor_char_boundary(SEARCHED_BYTES)]);
    let first = pieces.iter().position(|(_, is_asked)| *is_asked)?;
    let (start, end) = (first.saturating_sub(AROUND), pieces.len().min(first + 2 * AROUND));
    Some(
        Html::from((start > 0).then_some("…"))
            .and(marked(&pieces[start..end]))
            .and((end < pieces.len()).then_some("…")),
    )
}
