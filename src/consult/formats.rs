//! The inventory of the formats that the archive holds.

use std::cmp::Reverse;
use std::collections::HashMap;

use serde::Serialize;

use crate::access::View;
use crate::failure::Result;
use crate::format;
use crate::model::Element;
use crate::model::referential::Referential;

#[derive(Clone, Debug, Default, Serialize)]
pub struct HeldFormat {
    /// `None` for all the files whose format is unknown.
    pub puid: Option<String>,
    pub name: Option<String>,
    pub version: Option<String>,
    pub mime: Option<String>,
    pub objects: u64,
    pub bytes: u64,
}

/// Every usage and version of each file counts once. The most common format comes first.
pub fn held(view: &View) -> Result<Vec<HeldFormat>> {
    let mut formats = HashMap::<Option<String>, HeldFormat>::new();
    view.each_group(|group| {
        for (object, bytes) in group.objects.iter().filter_map(|it| Some((it, it.bytes?))) {
            let found = object.format_identification();
            let found =
                found.filter(|it| it.text_at(&["FormatId"]).is_some_and(|id| id != "unknown"));
            let text = |name| {
                found.as_ref().and_then(|it: &Element| it.text_at(&[name])).map(String::from)
            };
            let held = formats.entry(text("FormatId")).or_insert_with(|| HeldFormat {
                puid: text("FormatId"),
                name: text("FormatLitteral"),
                mime: text("MimeType"),
                ..HeldFormat::default()
            });
            held.objects += 1;
            held.bytes += bytes.size;
        }
    })?;
    let mut all: Vec<_> = formats.into_values().map(|it| named(view, it)).collect::<Result<_>>()?;
    all.sort_by_key(|it| (Reverse((it.objects, it.bytes)), it.puid.clone()));
    Ok(all)
}

/// `Name version`, or else the PUID.
pub fn name_of(view: &View, puid: &str) -> Result<String> {
    let known = named(view, HeldFormat { puid: Some(puid.to_owned()), ..HeldFormat::default() })?;
    let name = known.name.unwrap_or_else(|| puid.to_owned());
    Ok(format!("{name} {}", known.version.unwrap_or_default()).trim_end().to_owned())
}

/// The referential's words win over those of a manifest.
fn named(view: &View, held: HeldFormat) -> Result<HeldFormat> {
    let Some(puid) = &held.puid else { return Ok(held) };
    let (name, version, mime) = match view.entry(Referential::Formats, puid)? {
        Some(entry) => {
            let text = |field| entry.text(field).map(String::from);
            let mime = entry.text("MimeType").and_then(|all| all.split([';', ',']).next());
            (text("Name"), text("Version"), mime.map(String::from))
        }
        None => match format::built_in_format(puid) {
            Some(it) => (Some(it.name), it.version, it.mime_types.into_iter().next()),
            None => return Ok(held),
        },
    };
    Ok(HeldFormat { name, version, mime, ..held })
}
