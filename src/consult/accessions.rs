//! The accession register: what each transfer brought, and what each agency holds.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use crate::access::View;
use crate::failure::Result;
use crate::model::operation::Transfer;
use crate::model::{Id, Tenant};
use crate::query::Query;

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub units: u64,
    pub groups: u64,
    pub objects: u64,
    /// Of each object, even where two have the same content.
    pub bytes: u64,
}

/// What one transfer brought.
pub struct Accession {
    pub operation: Id,
    pub date: String,
    pub label: Option<String>,
    pub transfer: Transfer,
}

/// What one agency's transfers brought.
pub struct Holding {
    pub agency: Option<String>,
    pub first: Id,
    pub since: String,
    pub transfers: u64,
    pub counts: Counts,
}

/// Oldest first, and only of the agencies that the caller may see.
pub fn by_transfer(view: &View) -> Result<Vec<Accession>> {
    let mut accessions = Vec::new();
    for id in view.operations()? {
        let operation = view.operation(id)?;
        if let Some(transfer) =
            operation.accession().filter(|it| view.shows_agency(it.originating_agency())).cloned()
        {
            accessions.push(Accession {
                operation: id,
                date: operation.ended,
                label: operation.label,
                transfer,
            });
        }
    }
    Ok(accessions)
}

pub fn by_agency(accessions: &[Accession]) -> Vec<Holding> {
    let mut holdings = BTreeMap::new();
    for accession in accessions {
        let (agency, added) = (accession.transfer.originating_agency(), accession.counts());
        let Holding { transfers, counts, .. } = holdings.entry(agency).or_insert_with(|| Holding {
            agency: agency.map(String::from),
            first: accession.operation,
            since: accession.date.clone(),
            transfers: 0,
            counts: Counts::default(),
        });
        *transfers += 1;
        counts.units += added.units;
        counts.groups += added.groups;
        counts.objects += added.objects;
        counts.bytes += added.bytes;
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
            "CreationDate": crate::clock::now().trim_end_matches('Z'), "ArchiveUnit": units.len(),
            "ObjectGroup": groups.len(), "BinaryObject": objects, "BinaryObjectSize": bytes,
        })));
    }
    Ok(rows)
}

impl Accession {
    pub fn counts(&self) -> Counts {
        let Transfer { units, groups, objects, bytes, .. } = self.transfer;
        Counts { units, groups, objects, bytes }
    }

    /// Vitam's detail.
    pub fn json(&self, tenant: Tenant) -> Value {
        let (id, transfer, date) =
            (self.operation, &self.transfer, self.date.trim_end_matches('Z'));
        let managed = |name| transfer.management().and_then(|it| it.text_at(&[name]));
        let comments = transfer.header.iter().flat_map(|header| header.all("Comment"));
        let Counts { units, groups, objects, bytes } = self.counts();
        self.counts().added_to(json!({
            "#id": id, "#tenant": tenant, "#version": 0,
            "OriginatingAgency": transfer.originating_agency(),
            "SubmissionAgency": transfer.submission_agency(),
            "ArchivalAgreement": transfer.header.as_ref().and_then(|it| it.text_at(&["ArchivalAgreement"])),
            "ArchivalProfile": managed("ArchivalProfile"),
            "AcquisitionInformation": managed("AcquisitionInformation"),
            "LegalStatus": managed("LegalStatus"),
            "obIdIn": self.label,
            "Comment": comments.map(|comment| comment.text()).collect::<Vec<_>>(),
            "Opi": id, "Opc": id, "OpType": "INGEST", "OperationIds": [id],
            "StartDate": date, "EndDate": date, "LastUpdate": date,
            "Status": "STORED_AND_COMPLETED",
            "Events": [{
                "Opc": id, "OpType": "INGEST", "CreationDate": date,
                "Units": units, "Gots": groups, "Objects": objects, "ObjSize": bytes,
            }],
        }))
    }
}

impl Holding {
    /// Vitam's summary.
    pub fn json(&self, tenant: Tenant) -> Value {
        self.counts.added_to(json!({
            "#id": self.first, "#tenant": tenant, "#version": self.transfers - 1,
            "OriginatingAgency": self.agency,
            "CreationDate": self.since.trim_end_matches('Z'),
        }))
    }
}

impl Counts {
    /// Also leaves out what is null, as Vitam does.
    fn added_to(self, mut json: Value) -> Value {
        let counters = [
            ("TotalUnits", self.units),
            ("TotalObjectGroups", self.groups),
            ("TotalObjects", self.objects),
            ("ObjectSize", self.bytes),
        ];
        for (name, count) in counters {
            json[name] = json!({"ingested": count, "deleted": 0, "remained": count});
        }
        json.as_object_mut().into_iter().for_each(|fields| fields.retain(|_, it| !it.is_null()));
        json
    }
}
