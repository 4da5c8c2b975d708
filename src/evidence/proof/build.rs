//! Gathers a unit's records with their paths, and writes the ZIP.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::Write;
use std::path::Path;

use super::{INDEX, Index, ObjectClaim, RecordClaim, Shown, ShownUnit, VERSION};
use crate::access::{Scope, View};
use crate::evidence::file::stamped_bytes;
use crate::evidence::inspection::Inspection;
use crate::evidence::{Fault, Ledger, Notice, sealing};
use crate::failure::{AtPath, Failure, Result};
use crate::model::{Group, Id, Object, Unit};
use crate::query::Query;
use crate::refusal::Stop;
use crate::store::{Store, merkle};
use crate::watch::Phase;
use crate::zipping::Zip;

/// All of a proof but the bytes of its objects.
pub struct Proof {
    pub shown: Shown,
    pub notices: Vec<Notice>,
    index: Index,
    members: BTreeMap<String, Vec<u8>>,
}

/// Seals first if a record is not sealed yet.
pub fn prepare(store: &Store, scope: &Scope, name: &str) -> Result<Proof, Stop> {
    let mut notices = Vec::new();
    loop {
        if let Some(mut proof) = scope.read(store, |view| gather(view, name))? {
            proof.notices.append(&mut notices);
            return Ok(proof);
        }
        notices.extend(sealing::seal(store, scope)?.into_iter().filter_map(|it| it.notice));
    }
}

/// The unit, then the annexes that sign it or timestamp it.
fn subjects(view: &View, unit: Unit) -> Result<Vec<(Unit, Option<Group>)>> {
    let linked = view.attached_to(unit.id)?;
    let mut units = vec![unit];
    for id in linked {
        units.extend(
            Some(view.unit(id)?).filter(|it| it.is_annex_of(units[0].id) && id != units[0].id),
        );
    }
    units.into_iter().map(|unit| view.group_of(&unit).map(|group| (unit, group))).collect()
}

/// The proof of a folder is easily taken for that of all that it holds.
fn left_below(view: &View, subjects: &[(Unit, Option<Group>)]) -> Result<Option<Notice>> {
    let (unit, ids) = (subjects[0].0.id, subjects.iter().map(|(unit, _)| unit.id));
    let others = Query::Not(Box::new(Query::among("#id", ids)));
    let count = view.count(&Query::And(vec![Query::under(unit), others]))?;
    Ok((count > 0).then_some(Notice::UnitsBelow { unit, count }))
}

/// `None` if a record is not sealed.
fn gather(view: &View, name: &str) -> Result<Option<Proof>, Stop> {
    let (ledger, subjects) = (Ledger::new(view)?, subjects(view, view.unit_named(name)?)?);
    let mut by_entry: BTreeMap<u64, BTreeSet<Id>> = BTreeMap::new();
    for (unit, group) in &subjects {
        let records =
            group.iter().map(|it| (it.id, it.operations())).chain([(unit.id, unit.operations())]);
        for (id, operations) in records {
            by_entry.entry(ledger.last_entry_of(&operations)?).or_default().insert(id);
        }
    }
    let index = Index {
        archive_proof: VERSION,
        unit: subjects[0].0.id,
        records: Vec::new(),
        objects: Vec::new(),
    };
    let notices = Vec::from_iter(left_below(view, &subjects)?);
    let mut proof = Proof { shown: Shown::default(), notices, index, members: BTreeMap::new() };
    let (mut inspections, mut times) = (BTreeMap::new(), BTreeMap::new());
    for (number, ids) in by_entry {
        let Some(seal) = ledger.covering(number) else { return Ok(None) };
        let inspection = match inspections.entry(seal) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(Inspection::of(&ledger, seal)?),
        };
        let time = proof.add_records(view, inspection, number, &ids)?;
        times.extend(ids.into_iter().map(|id| (id, time.clone())));
    }
    for (unit, group) in subjects {
        let objects = group.into_iter().flat_map(|group| group.objects);
        let objects = objects.map(|object| proof.add_object(view, object)).collect();
        let (id, title) = (unit.id, unit.title().to_owned());
        proof.shown.units.push(ShownUnit { id, title, written: times[&id].clone(), objects });
    }
    Ok(Some(proof))
}

impl Proof {
    /// Gives the time of their entry.
    fn add_records(
        &mut self,
        view: &View,
        inspection: &Inspection,
        number: u64,
        ids: &BTreeSet<Id>,
    ) -> Result<String, Stop> {
        let operation = inspection.sealed.operation;
        if let Some(flaw) = inspection.flaw.clone() {
            return Err(Fault::Seal { operation, flaw }.into());
        }
        let (Some((file, tree)), Ok(token)) = (&inspection.file, &inspection.token) else {
            unreachable!("a seal with no flaw has a file and a token")
        };
        let (line, mut found) = (view.store.journal_line(number)?, BTreeMap::new());
        let leaves = view.store.each_stored_record(&line.entry, |id, place, bytes| {
            found.extend(ids.contains(&id).then(|| (id, (place, bytes.to_vec()))));
            Ok(())
        })?;
        let entry = format!("entries/{number}.json");
        let [stamped, reply, certificates] = ["stamped.bin", "token.tsr", "certificates.pem"]
            .map(|it| format!("seals/{operation}/{it}"));
        for id in ids {
            let missing = || Failure::cache(format!("{id} is not where the catalog says"));
            let (place, bytes) = found.remove(id).ok_or_else(missing)?;
            let claim = RecordClaim {
                file: format!("records/{id}.json"),
                path: merkle::path(&leaves, place),
                entry: entry.clone(),
                entry_path: tree.path((number - inspection.sealed.seal.first) as usize),
                stamped: stamped.clone(),
                token: reply.clone(),
            };
            self.members.insert(claim.file.clone(), bytes);
            self.index.records.push(claim);
        }
        self.members.extend([
            (entry, line.bytes),
            (stamped, stamped_bytes(tree.root(), &file.cited)),
            (reply, file.token.clone()),
            (certificates, token.pem().into()),
        ]);
        self.shown.add_token(token);
        Ok(line.entry.time)
    }

    fn add_object(&mut self, view: &View, object: Object) -> (Object, Option<String>) {
        let is_plain = |it: &&str| {
            (1..=8).contains(&it.len()) && it.bytes().all(|it| it.is_ascii_alphanumeric())
        };
        let extension =
            object.file_name().and_then(|it| Some(it.rsplit_once('.')?.1)).filter(is_plain);
        let file = (object.bytes.is_some() && view.gives(object.usage.usage))
            .then(|| format!("objects/{}.{}", object.id, extension.unwrap_or("bin")));
        if let Some(file) =
            file.clone().filter(|_| self.index.objects.iter().all(|it| it.object != object.id))
        {
            self.index.objects.push(ObjectClaim { file, object: object.id });
        }
        (object, file)
    }
}

/// `path` names the file in a failure.
pub fn write(view: &View, proof: &Proof, report: &str, file: &mut File, path: &Path) -> Result<()> {
    let mut zip = Zip::new(file);
    let own = [
        ("report.txt", report.as_bytes().to_vec()),
        ("check.sh", include_bytes!("check.sh").into()),
        (INDEX, serde_json::to_vec_pretty(&proof.index).expect("an index is plain data")),
    ];
    let own = own.iter().map(|(name, bytes)| (*name, bytes));
    for (name, bytes) in own.chain(proof.members.iter().map(|(name, bytes)| (&**name, bytes))) {
        zip.start(name, bytes.len() as u64).and_then(|()| zip.write_all(bytes)).writing(path)?;
    }
    let mut files = BTreeMap::new();
    for unit in &proof.shown.units {
        let given = unit
            .objects
            .iter()
            .filter_map(|(object, file)| Some((file.as_ref()?, (unit.id, object, object.bytes?))));
        files.extend(given);
    }
    let watch = &view.store.watch;
    watch.begin(Phase::Exporting, files.values().map(|(.., bytes)| bytes.size).sum());
    for (name, (.., bytes)) in &files {
        zip.start(name, bytes.size).writing(path)?;
        view.blob(bytes.blake3)?.read(&mut |piece| {
            watch.check()?;
            watch.advance(piece.len() as u64);
            zip.write_all(piece).writing(path)
        })?;
    }
    zip.finish().writing(path)?;
    view.log_access(files.into_values().map(|(unit, object, _)| Ok((unit, object.clone()))))
}
