//! The accession register: what each transfer brought, and what each agency holds.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use crate::access::View;
use crate::failure::Result;
use crate::model::erasure::Withdrawal;
use crate::model::id::Series;
use crate::model::operation::{Gain, Transfer};
use crate::model::{Id, Operation, Tenant};
use crate::query::Query;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Counts {
    pub units: u64,
    pub groups: u64,
    pub objects: u64,
    /// Of each object, even where two have the same content.
    pub bytes: u64,
}

/// What one transfer brought, or what one preservation made for one agency.
pub struct Accession {
    id: Id,
    pub operation: Id,
    pub date: String,
    pub label: Option<String>,
    pub agency: Option<String>,
    pub counts: Counts,
    /// `None` for a preservation.
    transfer: Option<Transfer>,
    /// Oldest first.
    pub exits: Vec<Exit>,
}

/// What one later operation took from an accession.
pub struct Exit {
    operation: Id,
    process: String,
    date: String,
    counts: Counts,
}

/// What one agency's transfers brought.
pub struct Holding {
    pub agency: Option<String>,
    pub first: Id,
    pub since: String,
    pub transfers: u64,
    pub counts: Counts,
    pub deleted: Counts,
}

/// Oldest first, and only of the agencies that the caller may see.
pub fn by_transfer(view: &View) -> Result<Vec<Accession>> {
    let mut accessions: Vec<Accession> = Vec::new();
    for id in view.operations()? {
        let operation = view.operation(id)?;
        for Withdrawal { ingest, agency, units, groups, objects, bytes } in &operation.withdrawn {
            // A preservation has one accession for each agency.
            let is_source = |it: &&mut Accession| {
                it.operation == *ingest && (it.transfer.is_some() || it.agency == *agency)
            };
            if let Some(from) = accessions.iter_mut().find(is_source) {
                let (process, date) = (operation.process.clone(), operation.ended.clone());
                let counts =
                    Counts { units: *units, groups: *groups, objects: *objects, bytes: *bytes };
                match from.exits.last_mut().filter(|exit| exit.operation == id) {
                    Some(exit) => exit.counts = exit.counts.plus(counts),
                    None => from.exits.push(Exit { operation: id, process, date, counts }),
                }
            }
        }
        let own = Accession::all_of(&operation).into_iter();
        accessions.extend(own.filter(|it| view.shows_agency(it.agency.as_deref())));
    }
    Ok(accessions)
}

pub fn by_agency(accessions: &[Accession]) -> Vec<Holding> {
    let mut holdings = BTreeMap::new();
    for accession in accessions {
        let (agency, added) = (accession.agency.as_deref(), accession.counts);
        let Holding { transfers, counts, deleted, .. } =
            holdings.entry(agency).or_insert_with(|| Holding {
                agency: agency.map(String::from),
                first: accession.operation,
                since: accession.date.clone(),
                transfers: 0,
                counts: Counts::default(),
                deleted: Counts::default(),
            });
        *transfers += 1;
        (*counts, *deleted) = (counts.plus(added), deleted.plus(accession.deleted()));
    }
    holdings.into_values().collect()
}

/// What each agency reaches through attachments without owning it, as of now.
pub fn symbolic(view: &View) -> Result<Vec<Value>> {
    let mut rows = Vec::new();
    let whole = view.for_tenant(view.tenant);
    for holding in by_agency(&by_transfer(view)?) {
        let Some(agency) = holding.agency else { continue };
        let own = Query::Not(Box::new(Query::exact("#originating_agency", &agency)));
        let units = whole.search(&Query::And(vec![Query::within_agency(&agency), own]), None)?;
        let (mut groups, mut objects, mut bytes) = (BTreeSet::new(), 0, 0);
        for unit in &units {
            let group = whole.group_of(&whole.unit(*unit)?)?;
            let others =
                group.filter(|it| it.agency.as_ref() != Some(&agency) && groups.insert(it.id));
            for file in others.into_iter().flat_map(|it| it.objects).filter_map(|it| it.bytes) {
                (objects, bytes) = (objects + 1, bytes + file.size);
            }
        }
        rows.extend((!units.is_empty()).then(|| json!({
            "#id": holding.first, "#tenant": view.tenant, "#version": 0, "OriginatingAgency": agency,
            "CreationDate": crate::runtime::clock::now().trim_end_matches('Z'), "ArchiveUnit": units.len(),
            "ObjectGroup": groups.len(), "BinaryObject": objects, "BinaryObjectSize": bytes,
        })));
    }
    Ok(rows)
}

impl Accession {
    fn all_of(operation: &Operation) -> Vec<Accession> {
        let new = |id, agency: Option<&str>, counts, transfer| Accession {
            id,
            operation: operation.id,
            date: operation.ended.clone(),
            label: operation.label.clone(),
            agency: agency.map(String::from),
            counts,
            transfer,
            exits: Vec::new(),
        };
        let brought = operation.accession().map(|transfer| {
            let Transfer { units, groups, objects, bytes, .. } = *transfer;
            let counts = Counts { units, groups, objects, bytes };
            new(operation.id, transfer.originating_agency(), counts, Some(transfer.clone()))
        });
        let made = (0..).zip(&operation.gains).map(|(number, Gain { agency, objects, bytes })| {
            let counts = Counts { objects: *objects, bytes: *bytes, ..Counts::default() };
            new(operation.id.numbered(Series::Entry, number), agency.as_deref(), counts, None)
        });
        brought.into_iter().chain(made).collect()
    }

    pub fn deleted(&self) -> Counts {
        self.exits.iter().fold(Counts::default(), |sum, exit| sum.plus(exit.counts))
    }

    /// Vitam's detail.
    pub fn json(&self, tenant: Tenant) -> Value {
        let (id, transfer, date) =
            (self.operation, self.transfer.as_ref(), self.date.trim_end_matches('Z'));
        let managed = |name| transfer?.management()?.text_at(&[name]);
        let header = transfer.and_then(|it| it.header.as_ref());
        let kind = if transfer.is_some() { "INGEST" } else { "PRESERVATION" };
        let comments = header.into_iter().flat_map(|header| header.all("Comment"));
        let Counts { units, groups, objects, bytes } = self.counts;
        let mut json = self.counts.added_to(self.deleted(), json!({
            "#id": self.id, "#tenant": tenant, "#version": 0,
            "OriginatingAgency": self.agency,
            "SubmissionAgency": transfer.map_or(self.agency.as_deref(), Transfer::submission_agency),
            "ArchivalAgreement": header.and_then(|it| it.text_at(&["ArchivalAgreement"])),
            "ArchivalProfile": managed("ArchivalProfile"),
            "AcquisitionInformation": managed("AcquisitionInformation"),
            "LegalStatus": managed("LegalStatus"),
            "obIdIn": self.label,
            "Comment": comments.map(|comment| comment.text()).collect::<Vec<_>>(),
            "Opi": id, "Opc": id, "OpType": kind, "OperationIds": [id],
            "StartDate": date, "EndDate": date, "LastUpdate": date,
            "Status": "STORED_AND_COMPLETED",
            "Events": [{
                "Opc": id, "OpType": kind, "CreationDate": date,
                "Units": units, "Gots": groups, "Objects": objects, "ObjSize": bytes,
            }],
        }));
        for (exit, version) in self.exits.iter().zip(1..) {
            let (date, Counts { units, groups, objects, bytes }) =
                (exit.date.trim_end_matches('Z'), exit.counts);
            let [units, groups, objects, bytes] =
                [units, groups, objects, bytes].map(|it| -it.cast_signed());
            let event = json!({
                "Opc": exit.operation, "OpType": exit.process, "CreationDate": date,
                "Units": units, "Gots": groups, "Objects": objects, "ObjSize": bytes,
            });
            for (list, item) in [("Events", event), ("OperationIds", json!(exit.operation))] {
                json[list].as_array_mut().expect("it was made a list").push(item);
            }
            let is_empty = self.counts.minus(self.deleted()) == Counts::default();
            json["Status"] = if is_empty { "UNSTORED" } else { "STORED_AND_UPDATED" }.into();
            (json["Opc"], json["LastUpdate"], json["#version"]) =
                (json!(exit.operation), json!(date), json!(version));
        }
        json
    }
}

impl Holding {
    /// Vitam's summary.
    pub fn json(&self, tenant: Tenant) -> Value {
        self.counts.added_to(
            self.deleted,
            json!({
                "#id": self.first, "#tenant": tenant, "#version": self.transfers - 1,
                "OriginatingAgency": self.agency,
                "CreationDate": self.since.trim_end_matches('Z'),
            }),
        )
    }
}

impl Counts {
    pub fn minus(self, other: Counts) -> Counts {
        self.with(other, u64::saturating_sub)
    }

    fn plus(self, other: Counts) -> Counts {
        self.with(other, u64::saturating_add)
    }

    fn with(self, other: Counts, join: fn(u64, u64) -> u64) -> Counts {
        Counts {
            units: join(self.units, other.units),
            groups: join(self.groups, other.groups),
            objects: join(self.objects, other.objects),
            bytes: join(self.bytes, other.bytes),
        }
    }

    /// Also leaves out what is null, as Vitam does.
    fn added_to(self, deleted: Counts, mut json: Value) -> Value {
        let counters = [
            ("TotalUnits", self.units, deleted.units),
            ("TotalObjectGroups", self.groups, deleted.groups),
            ("TotalObjects", self.objects, deleted.objects),
            ("ObjectSize", self.bytes, deleted.bytes),
        ];
        for (name, count, deleted) in counters {
            json[name] = json!({"ingested": count, "deleted": deleted, "remained": count.saturating_sub(deleted)});
        }
        json.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, it| !it.is_null()));
        json
    }
}
