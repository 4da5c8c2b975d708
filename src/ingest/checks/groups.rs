//! Holds each group's usages to the ingest contract, and to Vitam's own demands.

use crate::ingest::plan::Plan;
use crate::ingest::policy::{Objection, Terms};
use crate::ingest::problem::Problems;
use crate::model::{Usage, UsageVersion};

const MASTERS: [Usage; 2] = [Usage::BinaryMaster, Usage::PhysicalMaster];

pub fn usages(plan: &Plan, terms: &Terms, strict: bool, problems: &mut Problems) {
    let Plan { names, groups, .. } = plan;
    let contract = || terms.contract.clone();
    for (group, index) in names.outline.groups.iter().zip(0..) {
        let usages = || groups.objects(index).map(|object| groups.usages[object as usize]);
        let has = |usage| usages().any(|own| own.usage == usage);
        if groups.joining.contains_key(&index) {
            let is_refused =
                |usage: &Usage| terms.added_usages.as_ref().is_some_and(|all| !all.contains(usage));
            for usage in Usage::ALL.into_iter().filter(|usage| has(*usage)).filter(is_refused) {
                problems
                    .at(&group.spot, Objection::UsageNotAddable { contract: contract(), usage });
            }
            continue;
        }
        for usage in MASTERS.into_iter().filter(|usage| strict && has(*usage)) {
            if !usages().any(|own| own == UsageVersion { usage, version: 1 }) {
                problems.at(&group.spot, Objection::NoFirstVersion { usage });
            }
        }
        if terms.needs_master && !MASTERS.into_iter().any(has) {
            problems.at(&group.spot, Objection::NoMaster { contract: contract() });
        }
    }
}
