//! Checks a proof from its own bytes. It is a stranger's file, so everything read from it is bounded.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Read, Seek};

use serde::Deserialize;
use serde_json::Value;
use sha2::Digest;
use zip::ZipArchive;

use super::{INDEX, Index, RecordClaim, Shown, ShownUnit, VERSION};
use crate::evidence::tree::{climb, line_for, sha512};
use crate::model::json_size::JsonSize;
use crate::model::{Blake3, Group, Id, Sha512, StoredBytes, Unit, from_json};
use crate::pki::Certificate;
use crate::store::{JournalLine, merkle};
use crate::text::excerpt;
use crate::timestamp::{self, Token};
use crate::watch::{Phase, Watch};

/// For all that is held in memory, which is all but the objects.
const MOST_BYTES: u64 = 512 << 20;
const MOST_INDEX_BYTES: usize = 8 << 20;
const MOST_STEPS: usize = 64;
/// Past what any manifest can give, and within the stack.
const DEEPEST: usize = 2 * crate::model::Limits::DEEPEST as usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Defect {
    NotAProof,
    Newer {
        version: u64,
    },
    Unreadable {
        file: String,
    },
    /// It is not under the root that its entry or its seal holds.
    Altered {
        file: String,
    },
    Token {
        file: String,
        fault: timestamp::Fault,
    },
    Untrusted {
        signer: String,
    },
    /// The unit, or a group that a unit names.
    NoRecord {
        id: Id,
    },
    /// Nothing in the proof vouches for it.
    Stray {
        file: String,
    },
    Interrupted,
}

impl Defect {
    /// For scripts.
    pub fn code(&self) -> &'static str {
        match self {
            Defect::NotAProof => "NOT_A_PROOF",
            Defect::Newer { .. } => "NEWER_FORMAT",
            Defect::Unreadable { .. } => "UNREADABLE",
            Defect::Altered { .. } => "ALTERED",
            Defect::Token { .. } => "INVALID_TOKEN",
            Defect::Untrusted { .. } => "UNTRUSTED",
            Defect::NoRecord { .. } => "NO_RECORD",
            Defect::Stray { .. } => "STRAY_FILE",
            Defect::Interrupted => "INTERRUPTED",
        }
    }
}

#[derive(Deserialize)]
struct Line {
    unit: Option<Unit>,
    group: Option<Group>,
}

struct Reader<R> {
    zip: ZipArchive<R>,
    room: u64,
    seen: BTreeSet<String>,
}

/// With no anchor, anyone may have sealed.
pub fn verify(
    input: impl Read + Seek,
    anchors: &[Certificate],
    watch: &Watch,
) -> Result<Shown, Defect> {
    let zip = ZipArchive::new(input).ok().filter(|zip| !zip.has_duplicate_names());
    let mut reader =
        Reader { zip: zip.ok_or(Defect::NotAProof)?, room: MOST_BYTES, seen: BTreeSet::new() };
    let index = reader.index()?;
    let (mut shown, mut units, mut groups) = (Shown::default(), Vec::new(), BTreeMap::new());
    for claim in &index.records {
        let (line, written, token) = reader.record(claim)?;
        if !anchors.is_empty() && !token.leads_to(anchors) {
            return Err(Defect::Untrusted { signer: token.signer.subject });
        }
        shown.add_token(&token);
        units.extend(line.unit.map(|unit| (unit, written, &claim.file)));
        groups.extend(line.group.map(|group| (group.id, group)));
    }
    units.sort_by_key(|(unit, ..)| unit.id != index.unit);
    if units.first().is_none_or(|(unit, ..)| unit.id != index.unit) {
        return Err(Defect::NoRecord { id: index.unit });
    }
    let files: BTreeMap<_, _> = index.objects.iter().map(|it| (it.object, &it.file)).collect();
    for (unit, written, file) in units {
        if !shown.units.is_empty() && !unit.is_annex_of(index.unit) {
            return Err(Defect::Stray { file: excerpt(file) });
        }
        let group =
            unit.group.map(|id| groups.get(&id).ok_or(Defect::NoRecord { id })).transpose()?;
        let mut objects = Vec::new();
        for object in group.iter().flat_map(|group| &group.objects) {
            let file = files.get(&object.id).zip(object.bytes);
            file.map(|(file, bytes)| reader.object(file, bytes, watch)).transpose()?;
            objects.push((object.clone(), file.map(|(file, _)| file.to_string())));
        }
        shown.units.push(ShownUnit {
            id: unit.id,
            title: unit.title().to_owned(),
            written,
            objects,
        });
    }
    reader.expect_nothing_else().map(|()| shown)
}

impl<R: Read + Seek> Reader<R> {
    fn bytes(&mut self, name: &str) -> Result<Vec<u8>, Defect> {
        let unreadable = || Defect::Unreadable { file: excerpt(name) };
        let (member, mut bytes) = (self.zip.by_name(name).map_err(|_| unreadable())?, Vec::new());
        member.take(self.room + 1).read_to_end(&mut bytes).map_err(|_| unreadable())?;
        self.room = self.room.checked_sub(bytes.len() as u64).ok_or_else(unreadable)?;
        self.seen.insert(name.to_owned());
        Ok(bytes)
    }

    fn index(&mut self) -> Result<Index, Defect> {
        let json = self
            .bytes(INDEX)
            .ok()
            .filter(|bytes| bytes.len() <= MOST_INDEX_BYTES)
            .and_then(|bytes| serde_json::from_slice(&bytes).ok());
        let json: Value = json.ok_or(Defect::NotAProof)?;
        match json["archive_proof"].as_u64().ok_or(Defect::NotAProof)? {
            version if version > VERSION => Err(Defect::Newer { version }),
            _ => {
                Index::deserialize(json).map_err(|_| Defect::Unreadable { file: INDEX.to_owned() })
            }
        }
    }

    /// With the time of its entry, and the token above it.
    fn record(&mut self, claim: &RecordClaim) -> Result<(Line, String, Token), Defect> {
        let altered = |file: &str| Defect::Altered { file: excerpt(file) };
        let token = Token::read(&self.bytes(&claim.token)?);
        let token = token.map_err(|fault| Defect::Token { file: excerpt(&claim.token), fault })?;
        let listed = claim.token.replace("token.tsr", "certificates.pem");
        if self.bytes(&listed).is_ok_and(|bytes| bytes != token.pem().as_bytes()) {
            return Err(altered(&listed));
        }
        let stamped = self.bytes(&claim.stamped)?;
        if token.imprint != Some(sha512(&[&stamped])) {
            return Err(altered(&claim.stamped));
        }
        let is_sealed = |it: &JournalLine| {
            let path = &claim.entry_path;
            path.len() <= MOST_STEPS
                && path.iter().all(|branch| [0, 64].contains(&branch.node().len()))
                && stamped
                    .starts_with(&climb(line_for(it.entry.number, it.hash).as_bytes(), path).0)
        };
        let entry = JournalLine::parse(&self.bytes(&claim.entry)?).filter(is_sealed);
        let entry = entry.ok_or_else(|| altered(&claim.entry))?.entry;
        let bytes = self.bytes(&claim.file)?;
        if claim.path.len() > MOST_STEPS
            || merkle::climb(Blake3::of(&bytes), &claim.path) != Some(entry.root)
        {
            return Err(altered(&claim.file));
        }
        let line = Some(&bytes)
            .filter(|it| JsonSize::of(it).depth <= DEEPEST)
            .and_then(|it| from_json(it).ok());
        Ok((
            line.ok_or_else(|| Defect::Unreadable { file: excerpt(&claim.file) })?,
            entry.time,
            token,
        ))
    }

    fn object(&mut self, name: &str, bytes: StoredBytes, watch: &Watch) -> Result<(), Defect> {
        let unreadable = || Defect::Unreadable { file: excerpt(name) };
        let member = self.zip.by_name(name).map_err(|_| unreadable())?;
        let (mut member, mut piece) =
            (member.take(bytes.size.saturating_add(1)), vec![0; 256 << 10]);
        let mut hasher = sha2::Sha512::new();
        watch.begin(Phase::Auditing, bytes.size);
        while let length @ 1.. = member.read(&mut piece).map_err(|_| unreadable())? {
            watch.check().map_err(|_| Defect::Interrupted)?;
            watch.advance(length as u64);
            hasher.update(&piece[..length]);
        }
        self.seen.insert(name.to_owned());
        let is_same = Sha512(hasher.finalize().into()) == bytes.sha512;
        if is_same { Ok(()) } else { Err(Defect::Altered { file: excerpt(name) }) }
    }

    /// A reader would take such a file for a proved one.
    fn expect_nothing_else(&mut self) -> Result<(), Defect> {
        for index in 0..self.zip.len() {
            let member = self.zip.by_index_raw(index).map_err(|_| Defect::NotAProof)?;
            let name = String::from_utf8_lossy(member.name_raw());
            let is_an_aid = matches!(&*name, "report.txt" | "check.sh");
            if !is_an_aid && !name.ends_with('/') && !self.seen.contains(&*name) {
                return Err(Defect::Stray { file: excerpt(&name) });
            }
        }
        Ok(())
    }
}
