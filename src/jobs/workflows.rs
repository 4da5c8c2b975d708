//! The kinds of job other than ingests, each with the steps that it logs when all goes well.

use serde_json::Value::Null;

use crate::evidence::inquiry::{Inquiry, Wanted};
use crate::export::order::DIP_STEPS;
use crate::export::transfer;
use crate::lifecycle::{Order, REPLY_NAMES, REPLY_STEPS, preservation};
use crate::model::referential::Referential;
use crate::model::{Id, Usage, UsageVersion};

/// Each `evType` and `evTypeProc`, with its steps.
pub fn workflows() -> Vec<((&'static str, &'static str), Vec<&'static str>)> {
    // Names and steps depend on the kind of a request, not on what it holds.
    let any = Id([0; Id::BYTES]);
    let usage = UsageVersion { usage: Usage::BinaryMaster, version: 1 };
    let changes = [
        Order::Descriptions(Null),
        Order::Rules(Null),
        Order::Bulk(Null),
        Order::Revert(Null),
        Order::Reclassification(Null),
        Order::ComputeRules(Null),
        Order::DropComputedRules(Null),
        Order::Analysis(Null),
        Order::Elimination(Null),
        Order::DeleteVersions(Null),
        Order::EndDates(any),
    ];
    let inquiries = [
        Inquiry::Files { reads: true, lists_all: false },
        Inquiry::Evidence,
        Inquiry::Rectification { audit: any },
        Inquiry::Probative(Wanted { usage, with_detached_signatures: false }),
        Inquiry::Seals,
        Inquiry::Referential(Referential::Agencies),
    ];
    let mut all = vec![(("EXPORT_DIP", "EXPORT_DIP"), DIP_STEPS.to_vec())];
    all.push((transfer::NAMES, DIP_STEPS.to_vec()));
    all.push((REPLY_NAMES, REPLY_STEPS.to_vec()));
    all.extend(changes.map(|it| (it.names(), it.steps().to_vec())));
    all.push((preservation::NAMES, preservation::STEPS.to_vec()));
    all.extend(inquiries.map(|it| ((it.names()[0], Inquiry::PROCESS), it.steps())));
    all
}
