//! Lays out any description, extensions included, in the trade's words.

use crate::http::console::parts::{Facts, Html, list, wrapped};
use crate::model::{Element, Unit};
use crate::wording::console::Texts;

pub fn facts(unit: &Unit, t: Texts) -> Facts {
    let fields =
        unit.xml.all("ArchiveUnitProfile").chain(unit.contents().flat_map(Element::children));
    // It stands beside what was verified.
    fields_of(fields.filter(|it| it.name != "SigningInformation"), t)
}

/// A field that repeats is named once.
pub fn fields_of<'a>(fields: impl Iterator<Item = &'a Element>, t: Texts) -> Facts {
    let fields = Vec::from_iter(fields);
    let runs = fields.chunk_by(|one, next| one.name == next.name);
    runs.fold(Facts::default(), |facts, run| {
        let values = run.iter().map(|field| value(field, t));
        facts.with(
            t.field(run[0].local_name()),
            if run.len() == 1 { values.collect() } else { list("values", values) },
        )
    })
}

fn value(field: &Element, t: Texts) -> Html {
    let text = match field.text().trim() {
        text if field.name.ends_with("Date") && text.len() == 10 => t.day(text),
        text if field.name == "DescriptionLevel" || field.name.ends_with("SigningRole") => {
            t.value(text)
        }
        text => text.to_owned(),
    };
    let notes =
        field.attributes.iter().filter(|(name, _)| name != "id" && !name.starts_with("xmlns"));
    let notes: Html =
        notes.map(|(_, note)| wrapped("span", "hint", format!(" ({note})"))).collect();
    let inner = field.children().next().map(|_| fields_of(field.children(), t));
    Html::from((!text.is_empty()).then(|| wrapped("span", "lines", text))).and(notes).and(inner)
}
