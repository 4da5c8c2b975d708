//! The manifest of an export: an ArchiveDeliveryRequestReply for a DIP, an ArchiveTransfer for a SIP.

use std::collections::{BTreeSet, HashMap};
use std::io::Write;
use std::path::Path;

use super::describe::{Describer, Entry};
use super::selection::Selection;
use super::{Form, Remark};
use crate::access::View;
use crate::failure::{AtPath, Result};
use crate::model::{Element, Id, SedaVersion};
use crate::rules;
use crate::runtime::clock;
use crate::seda::{self, XmlWriter};

/// Returns the files that the manifest declares. One that `uris` lacks goes under `Content/`.
pub fn write(
    view: &View,
    selection: &Selection,
    (form, seda): (Form, SedaVersion),
    uris: HashMap<Id, String>,
    out: impl Write,
    path: &Path,
) -> Result<(Vec<Entry>, BTreeSet<Remark>)> {
    let root = if form == Form::Sip { "ArchiveTransfer" } else { "ArchiveDeliveryRequestReply" };
    let xml = XmlWriter::new(out, root, seda).writing(path)?;
    let mut out = Describer::new(xml, view, selection, seda, path);
    out.uris = uris;
    let transfer = selection.first_ingest.transfer.as_ref();
    let received = Received {
        header: transfer.and_then(|transfer| transfer.header.as_ref()),
        seda: transfer.and_then(|transfer| transfer.seda).unwrap_or(seda),
        speaks_for_all: selection.is_of_one_ingest,
    };
    let manner = selection.manner.as_ref();
    let id = manner.map_or_else(clock::new_operation_id, |it| it.operation).to_string();
    let asked = manner.map(|it| it.heading.clone()).unwrap_or_default();

    // The transfer's own comment may tell of units that the caller's contract hides.
    if manner.is_none() {
        received.copy("Comment", &mut out)?;
    }
    filled("Comment", asked.comment).map(|it| out.write(&it)).transpose()?;
    out.write(&Element::leaf("Date", clock::now()))?;
    out.write(&Element::leaf("MessageIdentifier", &id))?;
    received.copy_unless(asked.archival_agreement, "ArchivalAgreement", &mut out)?;
    let code_lists = received.shared_fields("CodeListVersions").next().cloned();
    let mut code_lists = code_lists.unwrap_or_else(|| Element::new("CodeListVersions"));
    code_lists.attributes.clear();
    out.adapt(&mut code_lists, received.seda)?;
    out.write(&code_lists)?;
    if !selection.is_of_one_ingest {
        out.remarks.insert(Remark::SeveralTransfers);
    }
    if form == Form::Sip && selection.kinds.len() > 1 {
        out.remarks.insert(Remark::NotOnlyArchives);
    }

    out.xml.open("DataObjectPackage", &[]).writing(path)?;
    out.groups()?;
    out.xml.open("DescriptiveMetadata", &[]).writing(path)?;
    out.units()?;
    out.xml.close().writing(path)?;
    let mut management = received.management(form);
    out.adapt(&mut management, received.seda)?;
    if let Some(agency) = &selection.agency {
        if management.text_at(&["OriginatingAgencyIdentifier"]) != Some(agency) {
            seda::insert(
                &mut management,
                Element::leaf("OriginatingAgencyIdentifier", agency),
                seda,
            );
        }
        if selection.has_other_agencies {
            out.remarks.insert(Remark::SeveralAgencies { named: agency.clone() });
        }
    }
    for (name, text) in [
        ("OriginatingAgencyIdentifier", asked.originating_agency_identifier),
        ("SubmissionAgencyIdentifier", asked.submission_agency_identifier),
    ] {
        filled(name, text).into_iter().for_each(|it| seda::insert(&mut management, it, seda));
    }
    out.write(&management)?;
    out.xml.close().writing(path)?;

    if form == Form::Dip {
        let request = filled("MessageRequestIdentifier", asked.message_request_identifier);
        out.write(&request.unwrap_or_else(|| Element::leaf("MessageRequestIdentifier", id)))?;
        let authorization = asked.authorization_request_reply_identifier;
        filled("AuthorizationRequestReplyIdentifier", authorization)
            .map(|it| out.write(&it))
            .transpose()?;
        for root in &selection.roots {
            out.write(&Element::leaf("UnitIdentifier", root.to_string()))?;
        }
    } else if manner.is_some() {
        let references = asked.related_transfer_reference.into_iter().flatten();
        let references = references.map(|it| filled("RelatedTransferReference", Some(it)));
        let reply =
            filled("TransferRequestReplyIdentifier", asked.transfer_request_reply_identifier);
        references.chain([reply]).flatten().try_for_each(|it| out.write(&it))?;
    } else {
        received.copy("RelatedTransferReference", &mut out)?;
    }
    let other = if form == Form::Sip { "TransferringAgency" } else { "Requester" };
    for (source, name, asked) in [
        ("ArchivalAgency", "ArchivalAgency", asked.archival_agency_identifier),
        ("TransferringAgency", other, asked.requester_identifier.or(asked.transferring_agency)),
    ] {
        let asked = filled("Identifier", asked).map(|it| Element::new(source).with(it));
        let mut party = asked.unwrap_or_else(|| received.party(source));
        out.adapt(&mut party, received.seda)?;
        party.name = name.into();
        out.write(&party)?;
    }
    out.xml.finish().writing(path)?;
    Ok((out.entries, out.remarks))
}

fn filled(name: &'static str, text: Option<String>) -> Option<Element> {
    text.filter(|text| !text.trim().is_empty()).map(|text| Element::leaf(name, text))
}

/// The header with which the first exported unit came in.
struct Received<'a> {
    header: Option<&'a Element>,
    seda: SedaVersion,
    /// Whether all the units came with it.
    speaks_for_all: bool,
}

impl Received<'_> {
    fn shared_fields(&self, name: &'static str) -> impl Iterator<Item = &Element> {
        let header = self.header.filter(|_| self.speaks_for_all);
        header.into_iter().flat_map(move |header| header.all(name))
    }

    /// Writes the header's text fields of this name, with their attributes.
    fn copy<W: Write>(&self, name: &'static str, out: &mut Describer<W>) -> Result<()> {
        let mut filled = self.shared_fields(name).filter(|field| !field.text().is_empty());
        filled.try_for_each(|field| out.write(field))
    }

    fn copy_unless<W: Write>(
        &self,
        asked: Option<String>,
        name: &'static str,
        out: &mut Describer<W>,
    ) -> Result<()> {
        match filled(name, asked) {
            Some(field) => out.write(&field),
            None => self.copy(name, out),
        }
    }

    /// Its rules were given to the top units at ingest, and go out with them. A profile describes
    /// the layout of the manifest as it came, which another archive would hold this one to.
    fn management(&self, form: Form) -> Element {
        let packages = self.shared_fields("DataObjectPackage");
        let mut fields = packages.filter_map(|package| package.child("ManagementMetadata"));
        let mut management =
            fields.next().cloned().unwrap_or_else(|| Element::new("ManagementMetadata"));
        management.attributes.clear();
        management.take(|field| match &*field.name {
            "NeedAuthorization" => true,
            "ArchivalProfile" => form == Form::Sip,
            name => rules::CATEGORIES.contains(&name),
        });
        management
    }

    fn party(&self, name: &'static str) -> Element {
        let party = self.header.and_then(|header| header.child(name));
        let named = party.filter(|party| party.text_at(&["Identifier"]).is_some()).cloned();
        named.unwrap_or_else(|| Element::new(name).with(Element::leaf("Identifier", "unknown")))
    }
}
