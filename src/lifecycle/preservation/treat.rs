//! The long step, which holds no lock: each batch goes to its griffin.

use std::fs::File;
use std::io::{BufWriter, Seek, Write};
use std::path::Path;

use super::finding::{Finding, Intake};
use super::griffin::{Batch, Breakdown};
use super::plan::Item;
use super::{ACTION, Fault, Run, STEPS};
use crate::access::View;
use crate::failure::{AtPath, Result};
use crate::model::Outcome;
use crate::model::operation::Place;
use crate::model::scenario::Treatment;
use crate::refusal::Stop;
use crate::store::blobs::{BlobFile, Stage};
use crate::store::{Change, disk};
use crate::wording::{self, preservation::Quoting};

/// How many objects share one start of a griffin, and one `Timeout`.
const BATCH: usize = 10;

impl Run<'_> {
    /// The findings, as JSON Lines. `None` if it had to stop, which it has logged.
    pub(super) fn treat(&mut self, change: &mut Change) -> Result<Option<File>, Stop> {
        let (store, plan, workspace) = (self.target.store, self.plan, change.folder());
        self.log.step(STEPS[1]);
        // The report is staged in the workspace itself.
        let staging = workspace.join("objects");
        disk::create_folder(&staging)?;
        let stage = Stage::new(Some(staging), Box::new(|_| false));
        let mut spool = BufWriter::new(store.scratch_file()?);
        let mut keep = |finding: Finding| {
            let line = serde_json::to_string(&finding).expect("a finding is JSON");
            writeln!(spool, "{line}").writing(store.root())
        };
        let mut batches = 0;
        for (puid, treatment, items) in plan.lots() {
            let most = treatment.max_size;
            let (fitting, larger): (Vec<_>, Vec<_>) = items.iter().partition(|it| it.size <= most);
            for item in larger {
                let why = Fault::TooLarge { size: item.size, most };
                keep(Finding::untreated(item, treatment, Outcome::Warning, &why))?;
            }
            for items in fitting.chunks(BATCH) {
                batches += 1;
                let folder = workspace.join(format!("{}-{batches}", self.log.operation.id));
                let Some(findings) = self.batch(&folder, (puid, treatment), items, &stage)? else {
                    return Ok(None);
                };
                findings.into_iter().try_for_each(&mut keep)?;
            }
        }
        change.add_blobs(stage.finish()?)?;
        spool.rewind().writing(store.root())?;
        Ok(Some(spool.into_parts().0))
    }

    fn batch(
        &mut self,
        folder: &Path,
        (puid, treatment): (&str, &Treatment),
        items: &[&Item],
        stage: &Stage,
    ) -> Result<Option<Vec<Finding>>, Stop> {
        let (store, plan) = (self.target.store, self.plan);
        let locate =
            |view: &View| items.iter().map(|it| source(view, it)).collect::<Result<Vec<_>>>();
        let blobs = self.target.scope.read(store, |view| Ok(locate(view)?))?;
        let mut batch = Batch::create(folder)?;
        for (item, blob) in items.iter().zip(blobs) {
            let Some(blob) = blob else {
                self.log.refuse(ACTION, &Fault::Gone { object: item.object });
                return Ok(None);
            };
            batch.add(store, item.object, &blob)?;
        }
        let program = &plan.programs[&treatment.griffin];
        let outputs = match batch.run(store, (self.log.operation.id, puid), program, treatment)? {
            Ok(outputs) => outputs,
            Err(breakdown) => {
                self.break_down(&breakdown, treatment, items)?;
                return Ok(None);
            }
        };
        let intake = Intake { store, plan, treatment, batch: &batch, stage };
        let findings = items.iter().zip(outputs).map(|(item, own)| intake.finding(item, own));
        let findings = findings.collect::<Result<_>>()?;
        batch.remove()?;
        Ok(Some(findings))
    }

    /// The griffin's words go to the caller, and with `Debug` to the report.
    fn break_down(
        &mut self,
        breakdown: &Breakdown,
        treatment: &Treatment,
        items: &[&Item],
    ) -> Result<()> {
        let Breakdown { fault, said } = breakdown;
        self.log.fault(ACTION, Outcome::Fatal, fault);
        let reported = Quoting(fault, if treatment.debug { said } else { "" });
        for item in items {
            let finding = Finding::untreated(item, treatment, Outcome::Fatal, &reported);
            finding.lines.iter().try_for_each(|line| self.report_line(&finding, line, None))?;
        }
        let code = format!("{ACTION}.FATAL");
        self.summary.problems =
            vec![wording::logged(&code, Place::default(), &Quoting(fault, said))];
        Ok(())
    }
}

/// `None` if the object has gone since it was chosen.
fn source(view: &View, item: &Item) -> Result<Option<BlobFile>> {
    let mut objects = view.find_group(item.group)?.into_iter().flat_map(|group| group.objects);
    let bytes = objects.find(|it| it.id == item.object).and_then(|it| it.bytes);
    bytes.map(|bytes| view.blob(bytes.blake3)).transpose()
}
