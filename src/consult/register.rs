//! The lists that follow from the logbook: operations, accessions, and what transfers declared.

use serde::Serialize;

use crate::access::View;
use crate::failure::Result;
use crate::model::operation::Referential;
use crate::model::{Id, Operation, Outcome, UnitKind};

#[derive(Debug, Serialize)]
pub struct OperationRow {
    pub operation: Id,
    #[serde(rename = "type")]
    pub workflow: String,
    pub outcome: Outcome,
    pub started: String,
    pub ended: String,
    pub label: Option<String>,
    pub package: Option<String>,
    #[serde(flatten)]
    pub totals: Totals,
}

/// What one transfer brought.
#[derive(Debug, Serialize)]
pub struct Accession {
    pub operation: Id,
    pub date: String,
    pub label: Option<String>,
    pub originating_agency: Option<String>,
    pub submission_agency: Option<String>,
    #[serde(flatten)]
    pub totals: Totals,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Totals {
    pub units: u64,
    pub objects: u64,
    pub bytes: u64,
}

impl Totals {
    pub fn of(operation: &Operation) -> Totals {
        let counts = operation.transfer.as_ref().map(|it| (it.units, it.objects, it.bytes));
        let (units, objects, bytes) = counts.unwrap_or_default();
        Totals { units, objects, bytes }
    }
}

/// An entry of a referential.
#[derive(Debug, Serialize)]
pub struct Declared {
    #[serde(rename = "Identifier")]
    pub identifier: String,
    #[serde(rename = "RuleType", skip_serializing_if = "Option::is_none")]
    pub category: Option<String>,
    /// The first ingest that named it.
    #[serde(rename = "#declaredBy")]
    pub declared_by: Id,
}

pub fn operations(view: &View) -> Result<Vec<OperationRow>> {
    let row = |id| {
        let operation = view.operation(id)?;
        let totals = Totals::of(&operation);
        let Operation { workflow, outcome, started, ended, label, transfer, .. } = operation;
        let package = transfer.map(|transfer| transfer.package);
        Ok(OperationRow {
            operation: id,
            workflow,
            outcome,
            started,
            ended,
            label,
            package,
            totals,
        })
    };
    view.operations()?.into_iter().map(row).collect()
}

/// A holding tree is the archive's own work, and so no accession.
pub fn accessions(view: &View) -> Result<Vec<Accession>> {
    let mut accessions = Vec::new();
    for id in view.operations()? {
        let operation = view.operation(id)?;
        let Some(transfer) = &operation.transfer else { continue };
        if operation.outcome.is_accepted() && transfer.kind != UnitKind::HoldingTree {
            let originating = transfer.originating_agency();
            let management = transfer.management();
            let submission = management.and_then(|it| it.text_at(&["SubmissionAgencyIdentifier"]));
            accessions.push(Accession {
                operation: id,
                date: operation.ended.clone(),
                label: operation.label.clone(),
                originating_agency: originating.map(str::to_owned),
                submission_agency: submission.or(originating).map(str::to_owned),
                totals: Totals::of(&operation),
            });
        }
    }
    Ok(accessions)
}

pub fn referential(view: &View, referential: Referential) -> Result<Vec<Declared>> {
    let entries = view.declarations(referential)?.into_iter().map(|entry| Declared {
        identifier: entry.identifier,
        category: entry.category,
        declared_by: entry.operation,
    });
    Ok(entries.collect())
}

/// The tenant's count of operations, and all that they brought.
pub fn holdings(view: &View) -> Result<(usize, Totals)> {
    let rows = operations(view)?;
    let sum = |sum: Totals, row: &OperationRow| Totals {
        units: sum.units + row.totals.units,
        objects: sum.objects + row.totals.objects,
        bytes: sum.bytes + row.totals.bytes,
    };
    Ok((rows.len(), rows.iter().fold(Totals::default(), sum)))
}
