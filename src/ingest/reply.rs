//! The ArchiveTransferReply: the archive's answer to a transfer, valid whatever the outcome.

use std::io::{self, Write};

use super::incidents::{Incidents, TOP_UNITS};
use super::outline::Role;
use super::plan::Plan;
use crate::model::{Element, Id, Outcome, SedaVersion};
use crate::seda::XmlWriter;
use crate::wording::{self, Lang};

pub struct Reply<'a> {
    pub operation: Id,
    pub time: &'a str,
    pub outcome: Outcome,
    pub incidents: Incidents<'a>,
    pub lang: Lang,
    /// As far as they could be read.
    pub seda: Option<SedaVersion>,
    pub header: Option<&'a Element>,
    /// If the transfer is stored, or if Vitam would list what it refused.
    pub plan: Option<&'a Plan<'a>>,
}

impl Reply<'_> {
    pub fn write<W: Write>(&self, out: W) -> io::Result<W> {
        let version =
            self.seda.map_or(SedaVersion::LATEST, |own| own.max(SedaVersion::OLDEST_WRITTEN));
        let mut xml = XmlWriter::new(out, "ArchiveTransferReply", version)?;
        if self.plan.is_none() && self.outcome.is_accepted() {
            xml.element(&Element::leaf("Comment", wording::report::rehearsal(self.lang)))?;
        }
        xml.element(&Element::leaf("Date", self.time))?;
        xml.element(&Element::leaf("MessageIdentifier", self.operation.to_string()))?;
        if let Some(contract) = self.echo(&["ArchivalAgreement"]) {
            xml.element(&Element::leaf("ArchivalAgreement", contract))?;
        }
        xml.element(&Element::new("CodeListVersions"))?;
        if let Some(plan) = self.plan {
            self.package(&mut xml, plan)?;
        }
        xml.element(&Element::leaf("ReplyCode", self.outcome.name()))?;
        let events = self.incidents.of_the_operation();
        if !events.is_empty() {
            xml.open("Operation", &[])?;
            events.iter().try_for_each(|event| xml.element(event))?;
            xml.close()?;
        }
        // The schema demands these even of a manifest that could not be read.
        let required = |path: &[&str]| self.echo(path).unwrap_or("unknown");
        xml.element(&Element::leaf("MessageRequestIdentifier", required(&["MessageIdentifier"])))?;
        if self.plan.is_some() {
            xml.element(&Element::leaf("GrantDate", self.time))?;
        }
        for party in ["ArchivalAgency", "TransferringAgency"] {
            let identifier = Element::leaf("Identifier", required(&[party, "Identifier"]));
            xml.element(&Element::new(party).with(identifier))?;
        }
        xml.finish()
    }

    fn echo(&self, path: &[&str]) -> Option<&str> {
        self.header?.text_at(path)
    }

    /// Pairs each id of the manifest with its system id.
    fn package<W: Write>(&self, xml: &mut XmlWriter<W>, plan: &Plan) -> io::Result<()> {
        let outline = plan.names.outline;
        xml.open("DataObjectPackage", &[])?;
        for (group, index) in outline.groups.iter().zip(0..) {
            let group_id = plan.group_id(index).to_string();
            let id = match group.is_implied {
                true => format!("{}-{index}", self.operation),
                false => group.spot.id.to_string(),
            };
            xml.open("DataObjectGroup", &[("id".into(), id)])?;
            for member in plan.groups.objects(index) {
                let object = &outline.objects[member as usize];
                let name =
                    if object.file.is_some() { "BinaryDataObject" } else { "PhysicalDataObject" };
                let usage = plan.groups.usages[member as usize];
                xml.open(name, &[("id".into(), String::from(&*object.spot.id))])?;
                xml.leaf("DataObjectSystemId", &plan.names.object_id(member).to_string())?;
                xml.leaf("DataObjectGroupSystemId", &group_id)?;
                xml.leaf("DataObjectVersion", &usage.to_string())?;
                xml.close()?;
            }
            let members =
                plan.groups.objects(index).map(|it| &*outline.objects[it as usize].spot.id);
            self.incidents.logbook(members).map(|logbook| xml.element(&logbook)).transpose()?;
            xml.close()?;
        }
        xml.open("DescriptiveMetadata", &[])?;
        for (unit, index) in outline.units.iter().zip(0..) {
            if !matches!(unit.role, Role::Link(_)) {
                xml.open("ArchiveUnit", &[("id".into(), String::from(&*unit.spot.id))])?;
                let as_top = plan.tree.roots.binary_search(&index).is_ok().then_some(TOP_UNITS);
                if let Some(logbook) =
                    self.incidents.logbook([&*unit.spot.id].into_iter().chain(as_top))
                {
                    xml.element(&Element::new("Management").with(logbook))?;
                }
                xml.open("Content", &[])?;
                xml.leaf("SystemId", &plan.names.unit_id(index).to_string())?;
                xml.close()?;
                xml.close()?;
            }
        }
        xml.close()?;
        let mut management = Element::new("ManagementMetadata");
        if let Some(profile) =
            self.echo(&["DataObjectPackage", "ManagementMetadata", "ArchivalProfile"])
        {
            management.push(Element::leaf("ArchivalProfile", profile));
        }
        xml.element(&management)?;
        xml.close()
    }
}
