//! ASiC containers and plain ZIP bundles: each member is examined, beside those that it may cover.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::io;

use ::zip::ZipArchive;
use ::zip::read::Config;
use ::zip::unstable::read::ZipIterable;

use super::finding::Mark;
use super::xml::{self, tree};
use super::{Beside, Content, Covers, Finding, Format, Inquiry, Limit, Notice, Part, Problem};
use crate::text::excerpt;

const META_INF: &str = "META-INF/";

/// What an `ASiCManifest` says that one signature or token covers.
struct Manifest<'a> {
    file: &'a Content<'a>,
    members: Vec<Mark>,
    problems: Vec<Problem>,
    is_weak: bool,
}

pub struct Members<'a> {
    all: Vec<&'a Content<'a>>,
    by_name: HashMap<&'a str, &'a Content<'a>>,
}

impl<'a> Members<'a> {
    /// A name is from the root for ASiC's own files, and first from its folder for another.
    pub fn find(&self, name: &str, holder: &str) -> Option<&'a Content<'a>> {
        let get = |name: &str| self.by_name.get(name).copied();
        let name = name.trim_start_matches("./").trim_start_matches('/');
        let folder = holder.rsplit_once('/').filter(|_| !holder.starts_with(META_INF));
        let near = folder.and_then(|(folder, _)| get(&format!("{folder}/{name}")));
        // Office documents add a part's type to its name.
        near.or_else(|| get(name)).or_else(|| get(name.split_once("?ContentType=")?.0))
    }
}

impl Inquiry<'_> {
    pub(super) fn zip(&mut self, file: &Content) -> Result<(), Problem> {
        if self.depth == Limit::ZIP_LEVELS {
            return Err(Problem::Limit(Limit::Nesting));
        }
        let mut reader = file.seekable(self.budget)?;
        let listed = ZipIterable::try_new(&mut reader, Config::default()).map(|it| it.len());
        let listed = listed.or(Err(Problem::Unreadable))?;
        if listed > Limit::MEMBERS {
            return Err(Problem::Limit(Limit::Members));
        }
        let archive = RefCell::new(ZipArchive::new(reader).or(Err(Problem::Unreadable))?);
        let (mut contents, count) = (Vec::new(), archive.borrow().len());
        for index in 0..count {
            let mut zip = archive.borrow_mut();
            let entry = zip.by_index_raw(index).or(Err(Problem::Unreadable))?;
            // Many tools write UTF-8 without the flag that says so.
            let name = match str::from_utf8(entry.name_raw()) {
                Ok(name) => name.to_owned(),
                Err(_) => entry.name().or(Err(Problem::Unreadable))?.into_owned(),
            };
            let archive = &archive;
            let open = move |take: &mut dyn FnMut(&mut dyn io::Read)| {
                take(&mut archive.borrow_mut().by_index(index)?);
                Ok(())
            };
            if !entry.is_dir() {
                contents.push(Content::streamed(&name, entry.size(), Box::new(open)));
            }
        }
        let by_name: HashMap<_, _> = contents.iter().map(|it| (&*it.name, it)).collect();
        let has_twins = count != listed || by_name.len() != contents.len();
        let members = Members { all: contents.iter().collect(), by_name };
        let first = self.found.findings.len();
        self.depth += 1;
        self.members(&members);
        self.depth -= 1;
        if has_twins {
            self.since(first).iter_mut().for_each(|it| it.fail(Problem::RepeatedMember));
        }
        self.name_the_uncovered(&members, first);
        Ok(())
    }

    fn members(&mut self, members: &Members) {
        let mut manifests = HashMap::new();
        let mut unread = None;
        for file in members.all.iter().filter(|it| is_manifest(&it.name)) {
            match self.manifest(file, members) {
                Ok((holder, manifest)) => drop(manifests.insert(holder, manifest)),
                Err(problem) => unread = Some(problem),
            }
        }
        let data: Vec<_> = members.all.iter().copied().filter(|it| is_data(&it.name)).collect();
        for member in &members.all {
            let (first, notices) = (self.found.findings.len(), self.found.notices.len());
            let (name, manifest) = (&*member.name, manifests.get(&member.mark));
            let stem = name.rsplit_once('.').and_then(|(stem, _)| members.by_name.get(stem));
            let is_asic_s = name.starts_with(META_INF) && data.len() == 1 && manifests.is_empty();
            let document = match manifest {
                Some(manifest) => Some(manifest.file),
                None if stem.is_some() => stem.copied(),
                None if is_asic_s || name == "META-INF/timestamp.tst" && data.len() == 1 => {
                    Some(data[0]).filter(|_| unread.is_none() && expected_format(name).is_some())
                }
                None => None,
            };
            let documents = Vec::from_iter(document);
            let beside = Beside {
                others: if documents.is_empty() && unread.is_none() { &members.all } else { &[] },
                members: Some((members, name)),
                is_one_document: !name.starts_with(META_INF),
                ..Beside::of(&documents)
            };
            let read = self.file(member, &beside);
            match (read, expected_format(name).filter(|_| self.found.findings.len() == first)) {
                (Err(problem), Some(format)) => {
                    self.found.findings.push(Finding::failed(format, problem))
                }
                (Ok(()), Some(format @ (Format::Cades | Format::Token(_)))) => {
                    self.found
                        .findings
                        .push(Finding::failed(format, Problem::Malformed(Part::Cms)));
                }
                (Err(why), None) => {
                    self.found.notices.push(Notice::NotSearched { path: None, why })
                }
                (Ok(()), _) => {}
            }
            let within = |path: &mut Option<String>| {
                *path = Some(path.take().map_or(name.to_owned(), |it| format!("{name}/{it}")));
            };
            for finding in self.since(first) {
                within(&mut finding.path);
                if let Some(manifest) = manifest.filter(|it| finding.over.contains(&it.file.mark)) {
                    manifest.problems.iter().for_each(|it| finding.fail(it.clone()));
                    finding.over.extend(&manifest.members);
                    finding.is_weak |= manifest.is_weak;
                }
            }
            for notice in &mut self.found.notices[notices..] {
                match notice {
                    Notice::NotSearched { path, .. }
                    | Notice::OwnContent { path }
                    | Notice::PartlySigned { path } => within(path),
                    Notice::NotCovered(names) => {
                        names.iter_mut().for_each(|it| *it = format!("{name}/{it}"));
                    }
                }
            }
        }
    }

    /// After the mark of the member that signs it.
    fn manifest<'a>(
        &self,
        file: &'a Content<'a>,
        members: &Members<'a>,
    ) -> Result<(Mark, Manifest<'a>), Problem> {
        let text = tree::decode(&file.whole(self.budget)?, self.budget)?;
        let document = tree::parse(&text)?;
        let named = |reference: roxmltree::Node| {
            let uri = reference.attribute("URI").unwrap_or_default();
            let found = members.find(&xml::decoded(uri), META_INF).or(members.find(uri, META_INF));
            found.ok_or_else(|| Problem::Absent(Some(excerpt(&xml::decoded(uri)))))
        };
        let holder = named(tree::only(document.root_element(), "SigReference")?)?;
        let mut manifest =
            Manifest { file, members: Vec::new(), problems: Vec::new(), is_weak: false };
        for reference in tree::all(document.root_element(), "DataObjectReference") {
            let checked = named(reference).and_then(|member| {
                manifest.members.push(member.mark);
                let (hash, declared) = tree::digest_in(reference)?;
                manifest.is_weak |= hash.is_weak();
                match member.digest(hash, self.budget)? == declared {
                    true => Ok(()),
                    false => Err(Problem::Digest(Some(excerpt(&member.name)))),
                }
            });
            manifest.problems.extend(checked.err());
        }
        Ok((holder.mark, manifest))
    }

    fn name_the_uncovered(&mut self, members: &Members, first: usize) {
        let findings = &self.found.findings[first..];
        let signed: HashSet<_> =
            findings.iter().flat_map(|it| it.over.iter().chain(&it.marks)).collect();
        let left = members.all.iter().filter(|it| is_data(&it.name) && !signed.contains(&it.mark));
        let left: Vec<_> = left.map(|it| it.name.clone()).collect();
        if !findings.is_empty() && !left.is_empty() {
            self.found.notices.push(Notice::NotCovered(left));
        }
    }
}

fn is_data(name: &str) -> bool {
    !name.starts_with(META_INF) && name != "mimetype"
}

fn is_manifest(name: &str) -> bool {
    let own = name.strip_prefix(META_INF).unwrap_or_default();
    own.ends_with(".xml") && (own.contains("ASiCManifest") || own.contains("ASiCArchiveManifest"))
}

/// Of a member whose name ASiC keeps for signatures.
fn expected_format(name: &str) -> Option<Format> {
    match name.strip_prefix(META_INF)?.rsplit_once('.')? {
        (stem, "p7s") if stem.contains("signature") => Some(Format::Cades),
        (stem, "tst") if stem.contains("timestamp") => Some(Format::Token(Covers::Document)),
        (stem, "xml") if stem.contains("signatures") => Some(Format::Xades),
        _ => None,
    }
}
