//! An `ArchiveUnit` of a transfer.

use std::fmt;

use super::leaf;

#[derive(Clone, Debug, Default)]
pub struct Unit {
    id: String,
    management: String,
    content: Option<String>,
    inside: String,
}

impl Unit {
    pub fn new(id: &str, title: &str) -> Unit {
        let content = leaf("DescriptionLevel", "Item") + &leaf("Title", title);
        Unit { id: id.into(), content: Some(content), ..Unit::default() }
    }

    /// Puts the unit `target` under the one that holds this link too.
    pub fn link(id: &str, target: &str) -> Unit {
        Unit { id: id.into(), inside: leaf("ArchiveUnitRefId", target), ..Unit::default() }
    }

    /// Stands for the stored unit of this system id.
    pub fn stored(id: &str, system_id: &str) -> Unit {
        Unit::standing_for(id, &leaf("SystemId", system_id))
    }

    /// Stands for the stored unit whose field has this value.
    pub fn stored_by_key(id: &str, field: &str, value: &str) -> Unit {
        let key = leaf("MetadataName", field) + &leaf("MetadataValue", value);
        Unit::standing_for(
            id,
            &format!("<ArchiveUnitIdentifierKey>{key}</ArchiveUnitIdentifierKey>"),
        )
    }

    fn standing_for(id: &str, xml: &str) -> Unit {
        Unit::new(id, "Stand-in").management(&format!("<UpdateOperation>{xml}</UpdateOperation>"))
    }

    /// Goes in `Content`, after the title.
    pub fn content(mut self, xml: &str) -> Unit {
        self.content.get_or_insert_default().push_str(xml);
        self
    }

    pub fn field(self, name: &str, text: &str) -> Unit {
        self.content(&leaf(name, text))
    }

    pub fn management(mut self, xml: &str) -> Unit {
        self.management += xml;
        self
    }

    pub fn child(mut self, child: Unit) -> Unit {
        self.inside += &child.to_string();
        self
    }

    pub fn group(self, id: &str) -> Unit {
        self.refer("DataObjectReference", leaf("DataObjectGroupReferenceId", id))
    }

    pub fn object(self, id: &str) -> Unit {
        self.refer("DataObjectReference", leaf("DataObjectReferenceId", id))
    }

    pub fn stored_group(self, system_id: &str) -> Unit {
        self.refer("DataObjectGroup", leaf("DataObjectGroupExistingReferenceId", system_id))
    }

    fn refer(mut self, holder: &str, target: String) -> Unit {
        self.inside += &format!("<{holder}>{target}</{holder}>");
        self
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\n<ArchiveUnit id=\"{}\">", self.id)?;
        if !self.management.is_empty() {
            write!(f, "<Management>{}</Management>", self.management)?;
        }
        if let Some(content) = &self.content {
            write!(f, "<Content>{content}</Content>")?;
        }
        write!(f, "{}</ArchiveUnit>", self.inside)
    }
}
