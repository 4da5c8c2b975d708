//! A BagIt 1.0 bag (RFC 8493): the tree of a folder export as its payload, and the SEDA manifest
//! as a tag file.

use std::collections::{BTreeSet, HashMap};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use sha2::{Digest, Sha512};

use super::names::Spelling;
use super::selection::Selection;
use super::{Form, Remark, folder, layout, message};
use crate::access::View;
use crate::failure::{AtPath, Result};
use crate::model::SedaVersion;
use crate::runtime::clock;

const DECLARATION: &str = "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n";

pub fn write(
    view: &View,
    selection: &Selection,
    seda: SedaVersion,
    top: &Path,
) -> Result<BTreeSet<Remark>> {
    let (mut tags, payload) = (TagFiles { top, manifest: String::new() }, top.join("data"));
    fs::create_dir(&payload).writing(&payload)?;
    let (mut uris, mut files, mut bytes) = (HashMap::new(), 0u64, 0);
    let mut remarks = tags.add("manifest-sha512.txt", |out, path| {
        folder::write(view, selection, Spelling::Bag, &payload, |file| {
            (files, bytes) = (files + 1, bytes + file.bytes.size);
            let name = format!("data/{}", file.path);
            uris.entry(file.object.id).or_insert_with(|| layout::uri(&name));
            writeln!(out, "{}  {name}", file.bytes.sha512).writing(path)
        })
    })?;
    remarks.extend(tags.add("seda.xml", |out, path| {
        Ok(message::write(view, selection, (Form::Dip, seda), uris, out, path)?.1)
    })?);
    let info = info(view, selection, format!("{bytes}.{files}"))?;
    for (name, text) in [("bag-info.txt", &*info), ("bagit.txt", DECLARATION)] {
        tags.add(name, |out, path| out.write_all(text.as_bytes()).writing(path))?;
    }
    let path = top.join("tagmanifest-sha512.txt");
    fs::write(&path, tags.manifest).writing(&path).map(|()| remarks)
}

fn info(view: &View, selection: &Selection, oxum: String) -> Result<String> {
    let only = match selection.roots[..] {
        [root] => Some(view.unit(root)?),
        _ => None,
    };
    let fields = [
        (
            "Source-Organization",
            view.archive_service(&selection.first_ingest)?.map(|it| it.to_string()),
        ),
        ("External-Identifier", only.as_ref().map(|unit| unit.id.to_string())),
        ("External-Description", only.as_ref().map(|unit| unit.title().to_owned())),
        ("Bagging-Date", Some(clock::today().to_string())),
        ("Bag-Software-Agent", Some(concat!("archive ", env!("CARGO_PKG_VERSION")).to_owned())),
        ("Payload-Oxum", Some(oxum)),
    ];
    let line = |(label, value): (&str, Option<String>)| {
        // A line break would start another field.
        let words = value.as_deref()?.split(|it: char| it.is_whitespace() || it.is_control());
        let words: Vec<_> = words.filter(|word| !word.is_empty()).collect();
        (!words.is_empty()).then(|| format!("{label}: {}\n", words.join(" ")))
    };
    Ok(fields.into_iter().filter_map(line).collect())
}

struct TagFiles<'a> {
    top: &'a Path,
    manifest: String,
}

impl TagFiles<'_> {
    fn add<T>(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut BufWriter<Hashed>, &Path) -> Result<T>,
    ) -> Result<T> {
        let path = self.top.join(name);
        let mut out =
            BufWriter::new(Hashed(File::create_new(&path).writing(&path)?, Sha512::new()));
        let filled = fill(&mut out, &path)?;
        let Hashed(_, digest) = out.into_inner().map_err(|it| it.into_error()).writing(&path)?;
        self.manifest += &format!("{}  {name}\n", hex::encode(digest.finalize()));
        Ok(filled)
    }
}

struct Hashed(File, Sha512);

impl Write for Hashed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect(|length| self.1.update(&bytes[..*length]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
