//! The slip of a transfer to another archive. It can be drawn until that archive's reply erases
//! the units.

use std::collections::{BTreeSet, HashSet};

use super::slip::{self, Contents};
use super::{Kind, Paper, facts, refused, report};
use crate::access::View;
use crate::model::Operation;
use crate::model::erasure::Listed;
use crate::refusal::{NoPaper, Stop};
use crate::wording::Lang;
use crate::wording::paper::{self as wording, Label, Signer};

pub fn draw(view: &View, sending: &Operation, lang: Lang) -> Result<Paper, Stop> {
    let (tenant, mut units, mut objects) =
        (view.for_tenant(view.tenant), BTreeSet::new(), HashSet::new());
    let (mut agencies, mut ingests) = (BTreeSet::new(), BTreeSet::new());
    for line in report::read::<Listed>(view, sending)?.1 {
        let sent = line?;
        let Some(unit) = view.find_unit(sent.id)? else {
            let is_hidden = tenant.find_unit(sent.id)?.is_some();
            return Err(refused(sending, if is_hidden { NoPaper::Hidden } else { NoPaper::Gone }));
        };
        units.insert(unit.id);
        objects.extend(sent.objects);
        agencies.extend(unit.agency);
        ingests.insert(unit.ingest);
    }
    let Contents { table, whole, history } =
        slip::contents(view, &units, |object| objects.contains(&object.id), lang)?;
    let recipient = sending.data.as_ref().and_then(|data| data["ArchivalAgency"].as_str());
    Ok(Paper {
        kind: Kind::OutgoingSlip,
        operation: sending.id,
        lang,
        issuer: facts::services(view, ingests, lang)?,
        facts: vec![
            // It is the `MessageIdentifier` of the SIP.
            (Label::TransferNumber, sending.id.to_string()),
            (
                Label::OriginatingAgency,
                facts::agencies(view, agencies.iter().map(|it| &**it), lang)?,
            ),
            (Label::ReceivingArchive, facts::agencies(view, recipient, lang)?),
            (Label::DateRange, whole.range()),
            (Label::CustodialHistory, history),
            (Label::Volume, whole.volume(lang)),
            (Label::ListedOn, wording::time(&sending.ended, lang)),
        ],
        statement: wording::outgoing_statement(lang),
        table,
        notes: wording::slip_notes(0, lang),
        evidence: facts::evidence(view, sending, lang)?,
        signers: &[Signer::SendingArchive, Signer::ReceivingArchive],
    })
}
