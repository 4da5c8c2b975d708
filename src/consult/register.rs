//! The list of operations, and what they brought in all.

use serde::Serialize;

use crate::access::View;
use crate::failure::Result;
use crate::model::{Id, Operation, Outcome};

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
