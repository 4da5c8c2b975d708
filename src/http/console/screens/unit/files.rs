//! A unit's files: their list, their preview, their download, and the ARKs that name them.
//!
//! A file is shown only as what its bytes were found to be, and markup only as its source.

use askama::Template;

use crate::access::View;
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::guard;
use crate::http::console::parts::{
    Card, Html, Table, aside, code, folded, hint, link, main_button, wrapped,
};
use crate::http::console::screens::{Reply, units};
use crate::http::files::whole;
use crate::model::{Object, StoredBytes, Unit, Usage};
use crate::refusal::{Refusal, Stop};
use crate::wording::console::Texts;

#[rustfmt::skip]
const PLAYED: [&str; 13] = [
    "application/pdf", "image/png", "image/jpeg", "image/gif", "image/webp", "image/bmp",
    "audio/mpeg", "audio/ogg", "audio/flac", "audio/x-wav", "audio/wav", "video/mp4", "video/webm",
];
/// A page reads no more than this of a text, and a browser no more than that of a file unasked.
const LARGEST_TEXT: u64 = 1 << 20;
const LARGEST_SHOWN: u64 = 50 << 20;

#[derive(Template)]
#[template(path = "console/screens/objects.html")]
struct Player<'a> {
    media: &'a str,
    address: String,
    name: String,
}

fn media(object: &Object) -> &str {
    let found = object.reidentified.as_ref().or(object.format.as_ref());
    found.and_then(|it| it.mime.as_deref()?.split([',', ';']).next()).unwrap_or_default()
}

fn is_text(object: &Object) -> bool {
    let (media, name) = (media(object), name(object).to_lowercase());
    let is_markup = media.ends_with("xml") || media.ends_with("json") || media == "message/rfc822";
    media.starts_with("text/")
        || is_markup
        || [".txt", ".csv", ".md"].iter().any(|it| name.ends_with(it))
}

fn name(object: &Object) -> String {
    object.file_name().map_or_else(|| object.id.to_string(), String::from)
}

/// The latest version of the first of these usages that the caller may take.
fn best<'o>(
    view: &View,
    objects: &'o [Object],
    usages: [Usage; 4],
    fits: impl Fn(&Object, u64) -> bool,
) -> Option<&'o Object> {
    usages.into_iter().filter(|usage| view.gives(*usage)).find_map(|usage| {
        let own = objects.iter().filter(|it| {
            it.usage.usage == usage && it.bytes.is_some_and(|bytes| fits(it, bytes.size))
        });
        own.max_by_key(|it| it.usage.version)
    })
}

pub fn download_button(view: &View, objects: &[Object], t: Texts) -> Option<Html> {
    let usages = [Usage::BinaryMaster, Usage::Dissemination, Usage::TextContent, Usage::Thumbnail];
    best(view, objects, usages, |_, _| true)
        .map(|it| main_button(format!("/objects/{}", it.id), t.download()))
}

pub fn preview_of(call: &Call, view: &View, unit: &Unit, objects: &[Object]) -> Result<Html, Stop> {
    const MOST_CHARACTERS: usize = 20_000;
    let t = call.t;
    let usages = [Usage::Dissemination, Usage::BinaryMaster, Usage::Thumbnail, Usage::TextContent];
    let fits = |it: &Object, size| match media(it) {
        media if PLAYED.contains(&media) => {
            size <= LARGEST_SHOWN || media.starts_with("audio") || media.starts_with("video")
        }
        _ => is_text(it) && (1..=LARGEST_TEXT).contains(&size),
    };
    let Some(object) = best(view, objects, usages, fits) else { return Ok(Html::default()) };
    let card = Card::new(t.preview());
    if PLAYED.contains(&media(object)) {
        let player = Player {
            media: media(object),
            address: format!("/objects/{}/preview", object.id),
            name: name(object),
        };
        return Ok(card.with(Html::of(&player)).into());
    }
    let (_, stored) = view.take(unit.id, object.clone())?;
    let bytes = match view.blob(stored.blake3)?.bytes() {
        Ok(bytes) => bytes,
        Err(damage) => return Ok(card.with(call.notice(&damage.into())).into()),
    };
    let usual =
        if str::from_utf8(&bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    let text = usual.decode(&bytes).0;
    let start: String = text.chars().take(MOST_CHARACTERS).collect();
    let cut = (start.len() < text.len()).then(|| hint(t.only_the_start()));
    Ok(card.with(wrapped("pre", "preview", start)).with(cut).into())
}

pub fn table(view: &View, objects: &[Object], t: Texts) -> Result<Option<Card>, Stop> {
    let mut objects = Vec::from_iter(objects);
    objects.sort_by_key(|object| object.usage);
    let mut rows = Vec::new();
    for object in objects {
        let name = match object.bytes {
            Some(_) if view.gives(object.usage.usage) => {
                link(format!("/objects/{}", object.id), name(object))
            }
            Some(_) => Html::from(name(object)).and(aside(t.withheld())),
            None => object.xml.text_at(&["PhysicalId"]).into(),
        };
        let digest = object.bytes.map(|it| folded(t.digest(), code(it.sha512)));
        let modified = object.xml.text_at(&["FileInfo", "LastModified"]);
        let name = name.and(modified.map(|time| aside(t.modified_on(t.day(time)))));
        rows.push([
            name.and(digest.map(|it| wrapped("div", "fine", it))),
            format!("{}, v{}", t.value(object.usage.usage.name()), object.usage.version).into(),
            object.puid().map(|puid| units::format_name(view, &puid, t)).transpose()?.into(),
            object.bytes.map(|it| t.size(it.size)).into(),
        ]);
    }
    let heads = [t.field("Name"), t.usage(), t.field("Format"), t.size_head()];
    let name = t.objects();
    Ok((!rows.is_empty())
        .then(|| Card::new(&name).with(Table::new(name, heads, rows).numbers(&[3]))))
}

fn attachment(view: &View, (object, bytes): (Object, StoredBytes)) -> Reply {
    Ok(Answer::file(&name(&object), whole(view.blob(bytes.blake3)?)?))
}

pub fn download(call: &Call) -> Reply {
    call.read(|view| attachment(view, view.take_object(&call.parameter, None)?))
}

pub fn preview(call: &Call) -> Reply {
    call.read(|view| {
        let (object, bytes) = view.take_object(&call.parameter, None)?;
        let Some(media) = PLAYED.into_iter().find(|it| *it == media(&object)) else {
            return attachment(view, (object, bytes));
        };
        let policy =
            if media == "application/pdf" { guard::PDF_POLICY } else { guard::FILE_POLICY };
        let answer = Answer::inline(media, whole(view.blob(bytes.blake3)?)?).named(&name(&object));
        Ok(answer.with("Content-Security-Policy", policy))
    })
}

/// An ARK is the same with or without the slash after its scheme, and with hyphens added.
pub fn resolve(call: &Call) -> Reply {
    let rest = call.parameter.trim_matches('/');
    call.read(|view| {
        let answer = |name: String| match view.unit_itself_named(&name)? {
            Some(unit) => Ok(Answer::to(units::address_of(unit))),
            None => attachment(view, view.take_object(&name, None)?),
        };
        let spellings = [rest.to_owned(), rest.replace('-', "")];
        let names = spellings.iter().flat_map(|it| [format!("ark:/{it}"), format!("ark:{it}")]);
        let is_known = |it: &Reply| !matches!(it, Err(Stop::Refused(Refusal::NoUnit { .. })));
        names.map(answer).find(is_known).unwrap_or_else(|| answer(format!("ark:/{rest}")))
    })
}
