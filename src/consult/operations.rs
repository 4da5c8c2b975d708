//! The list of operations, and what they brought in all.

use serde::Serialize;

use crate::access::View;
use crate::failure::Result;
use crate::model::erasure::Withdrawal;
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Totals {
    pub units: u64,
    pub objects: u64,
    pub bytes: u64,
}

impl Totals {
    pub fn of(operation: &Operation) -> Totals {
        let counts = operation.transfer.as_ref().map(|it| (it.units, it.objects, it.bytes));
        let (units, objects, bytes) = counts.unwrap_or_default();
        let gains = || operation.gains.iter();
        Totals {
            units,
            objects: objects + gains().map(|it| it.objects).sum::<u64>(),
            bytes: bytes + gains().map(|it| it.bytes).sum::<u64>(),
        }
    }

    pub(super) fn plus(self, more: Totals) -> Totals {
        Totals {
            units: self.units + more.units,
            objects: self.objects + more.objects,
            bytes: self.bytes + more.bytes,
        }
    }

    pub(super) fn less(self, gone: &Withdrawal) -> Totals {
        Totals {
            units: self.units.saturating_sub(gone.units),
            objects: self.objects.saturating_sub(gone.objects),
            bytes: self.bytes.saturating_sub(gone.bytes),
        }
    }
}

/// All, or only so many of the `latest`. Oldest first.
pub fn latest(view: &View, latest: Option<usize>) -> Result<Vec<OperationRow>> {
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
    let ids = view.operations()?;
    let older = latest.map_or(0, |latest| ids.len().saturating_sub(latest));
    ids.into_iter().skip(older).map(row).collect()
}

/// The tenant's count of operations, and what is left of all that they brought.
pub fn holdings(view: &View) -> Result<(usize, Totals)> {
    let (ids, mut sum) = (view.operations()?, Totals::default());
    for id in &ids {
        let operation = view.operation(*id)?;
        sum = operation.withdrawn.iter().fold(sum.plus(Totals::of(&operation)), Totals::less);
    }
    Ok((ids.len(), sum))
}
