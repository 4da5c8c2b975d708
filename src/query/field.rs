//! The names and types of fields.
//!
//! A path is the names of the XML elements below `Content`, joined by dots. Management is under
//! `#management` and the objects under `#object`. A language is a last step: `Title.@fr`.

use std::borrow::Cow;

use crate::model::Blake3;
use crate::seda::{EVENT_KEYS, is_seda_name};

pub const SYSTEM_FIELDS: [&str; 13] = [
    "#allunitups",
    "#computedInheritedRules",
    "#id",
    "#management",
    "#object",
    "#operations",
    "#opi",
    "#originating_agencies",
    "#originating_agency",
    "#sedaVersion",
    "#unitType",
    "#unitups",
    "#version",
];

/// Longer paths are abridged in the index, where each word carries its path.
const LONGEST_PATH: usize = 300;

/// How the values of a field are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// An exact value, such as a tag, that bare words also search as text.
    Label,
    Exact,
    Boolean,
    Digest,
    Date,
    Integer,
}

impl Kind {
    /// The kind of an element. `None` if it is outside SEDA, as all inside it then is.
    pub fn of(name: &str) -> Option<Kind> {
        Some(match name {
            "Title"
            | "Description"
            | "TextContent"
            | "DocumentType"
            | "CustodialHistoryItem"
            | "DateLitteral"
            | "Source"
            | "Spatial"
            | "Temporal"
            | "Juridictional"
            | "FullName"
            | "FirstName"
            | "BirthName"
            | "GivenName"
            | "Corpname"
            | "Gender"
            | "Nationality"
            | "Function"
            | "Activity"
            | "Position"
            | "Role"
            | "Mandate"
            | "Address"
            | "City"
            | "Region"
            | "Country"
            | "Geogname"
            | "ExternalReference"
            | "EventDetail"
            | "HoldOwner"
            | "HoldReason"
            | "Filename"
            | "Compressed"
            | "CreatingOs" => Kind::Text,
            "OriginatingSystemIdReplyTo"
            | "AdditionalProofInformation"
            | "AdditionalTimestampingInformation"
            | "ClassificationOwner"
            | "ClassificationAudience"
            | "LinkingAgentIdentifierValue"
            | "OutcomeDetailMessage"
            | "CreatingOsVersion"
            | "CreatingApplicationName"
            | "CreatingApplicationVersion" => Kind::Text,
            // SEDA has these outside units only, so here they are a producer's own.
            "Comment" | "Name" => Kind::Text,
            "Tag" | "KeywordContent" | "Type" => Kind::Label,
            "MaxEndDate" => Kind::Date,
            "InheritedRuleIds" => Kind::Exact,
            "SigningTime" | "ValidationTime" | "TimeStamp" | "EventDateTime" => Kind::Date,
            "DateSignature" | "LastModified" | "DateCreatedByApplication" => Kind::Date,
            "GpsAltitude" | "Size" | "NumberOfPage" | "DataObjectNumber" => Kind::Integer,
            "NeedAuthorization" | "NeedReassessingAuthorization" => Kind::Boolean,
            "PreventInheritance" | "PreventRearrangement" => Kind::Boolean,
            "MessageDigest" | "SignedObjectDigest" => Kind::Digest,
            "Extended" | "Metadata" | "OtherMetadata" | "OrganizationDescriptiveMetadata" => {
                return None;
            }
            _ if !is_seda_name(name) => return None,
            _ if name.ends_with("Date") => Kind::Date,
            _ => Kind::Exact,
        })
    }
}

/// A field as a person names it: a full path or its end, in SEDA's words or in Vitam's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldName(String);

/// How a name relates to a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Itself,
    /// The name is that of an element around it: `Keyword` for `Keyword.KeywordContent`.
    Inside,
}

impl FieldName {
    pub fn new(typed: &str) -> FieldName {
        let mut steps: Vec<Cow<str>> = Vec::new();
        let mut rest = typed.split('.').peekable();
        while let Some(step) = rest.next() {
            let parent = steps.last().map_or("", |parent| parent);
            let is_last = rest.peek().is_none();
            match (parent, step) {
                ("", "Content") | ("#object", "versions") if !is_last => {}
                (_, "Rules" | "Inheritance") if parent.ends_with("Rule") => {}
                ("", "Management") => steps.push("#management".into()),
                ("", "#qualifiers") => steps.push("#object".into()),
                ("", "Title_" | "Description_") => {
                    steps.push(step.trim_end_matches('_').into());
                    steps.extend(rest.next().map(|language| format!("@{language}").into()));
                }
                ("" | "Event", _) => steps.push(seda_name(step).into()),
                (_, "PreventRulesId") => steps.push(seda_name(step).into()),
                _ => steps.push(step.into()),
            }
        }
        FieldName(steps.join("."))
    }

    pub(super) fn path(&self) -> &str {
        &self.0
    }

    /// `None` for a field outside SEDA, which is text.
    pub(super) fn kind(&self) -> Option<Kind> {
        self.0.split('.').try_fold(Kind::Exact, |kind, step| match step {
            "#version" => Some(Kind::Integer),
            _ if step.starts_with(['#', '@']) => Some(kind),
            _ => Kind::of(step),
        })
    }

    pub(super) fn is_unknown_system_field(&self) -> bool {
        let first = self.0.split('.').next().unwrap_or_default();
        first.starts_with('#') && !SYSTEM_FIELDS.contains(&first)
    }

    /// Names are compared whatever their case.
    pub fn reach(&self, path: &str) -> Option<Reach> {
        // Alone, these two are the dates of the records and not those of a rule.
        let is_period = ["StartDate", "EndDate"].iter().any(|it| it.eq_ignore_ascii_case(&self.0));
        if is_period && path.starts_with('#') {
            return None;
        }
        let name = abridged(&self.0);
        let tails = path.rmatch_indices('.').map(|(dot, _)| &path[dot + 1..]).chain([path]);
        tails.into_iter().find_map(|tail| {
            let (start, rest) = tail.split_at_checked(name.len())?;
            match rest.bytes().next() {
                _ if !start.eq_ignore_ascii_case(&name) => None,
                None => Some(Reach::Itself),
                Some(b'.') => Some(Reach::Inside),
                Some(_) => None,
            }
        })
    }
}

/// SEDA's name for what Vitam's JSON renames.
fn seda_name(name: &str) -> &str {
    let mut renamed = EVENT_KEYS.iter().chain(&[("RefNonRuleId", "PreventRulesId")]);
    renamed.find(|(_, json)| *json == name).map_or(name, |(xml, _)| xml)
}

/// Whether this is spelled like a field: XML names joined by dots, or a known system field.
pub fn is_field_name(name: &str) -> bool {
    is_spelled_as_field(name) && !FieldName::new(name).is_unknown_system_field()
}

pub(super) fn is_spelled_as_field(name: &str) -> bool {
    let name = name.strip_prefix('#').unwrap_or(name);
    let is_step = |step: &str| !step.is_empty() && step.chars().all(is_name_character);
    name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name.split('.').all(is_step)
}

pub(super) fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '-')
}

/// A path of bounded length that still answers to the whole path and to its last name.
pub(super) fn abridged(path: &str) -> Cow<'_, str> {
    if path.len() <= LONGEST_PATH {
        return path.into();
    }
    let start = &path[..path.floor_char_boundary(LONGEST_PATH / 6)];
    let end = &path[path.ceil_char_boundary(path.len() - LONGEST_PATH / 2)..];
    format!("{start}~{}~{end}", Blake3::of(path.as_bytes())).into()
}

fn last_name(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or_default()
}

pub(super) fn is_descriptive(path: &str) -> bool {
    !path.starts_with('#') || path == "#object.FileInfo.Filename"
}

pub(super) fn is_identifier(path: &str) -> bool {
    let name = last_name(path);
    let is_code = matches!(name, "FormatId" | "RefNonRuleId");
    (!is_code && ["Id", "Identifier", "PID"].iter().any(|end| name.ends_with(end)))
        || matches!(name, "PersistentIdentifierContent" | "FilePlanPosition")
        || matches!(name, "KeywordReference" | "PostalCode" | "Tag")
}

/// Whether the values come from a short list, in which case tells no two apart.
pub fn is_closed_list(path: &str) -> bool {
    let name = last_name(path);
    matches!(name, "DescriptionLevel" | "SigningRole" | "DetachedSigningRole" | "KeywordType")
        || matches!(name, "FinalAction" | "LegalStatus" | "DataObjectVersion" | "DataObjectUse")
        || name == "#unitType"
}

pub(super) fn is_name_part(name: &str) -> bool {
    matches!(name, "FirstName" | "BirthName" | "FullName" | "GivenName")
}

pub(super) fn names_a_signer(path: &str) -> bool {
    let signers = ["SigningInformation.SignatureDescription.Signer.", "Signature.Signer."];
    signers
        .iter()
        .filter_map(|signer| path.strip_prefix(signer))
        .any(|name| is_name_part(name) || matches!(name, "Corpname" | "Identifier"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn vitam_names_and_xml_names_are_the_same_fields() {
        for (typed, path) in [
            ("Title_.fr", "Title.@fr"),
            ("Content.Title", "Title"),
            ("Event.evType", "Event.EventType"),
            ("#management.AccessRule.Rules.Rule", "#management.AccessRule.Rule"),
            ("Management.HoldRule.Inheritance.PreventRulesId", "#management.HoldRule.RefNonRuleId"),
            ("#qualifiers.versions.Size", "#object.Size"),
            ("Mine.Rules.outcome", "Mine.Rules.outcome"),
        ] {
            assert_eq!(FieldName::new(typed).path(), path);
        }
    }

    #[test]
    fn a_name_reaches_whole_steps_only() {
        let reach = |name| FieldName::new(name).reach("Signing.Signer.FullName");
        assert_eq!(reach("fullname"), Some(Reach::Itself));
        assert_eq!(reach("Signer.FullName"), Some(Reach::Itself));
        assert_eq!(reach("Signer"), Some(Reach::Inside));
        assert_eq!([reach("Name"), reach("Sign"), reach("Signing.FullName")], [None; 3]);
    }

    #[test]
    fn field_names_are_xml_names_or_system_fields() {
        assert!(["Title_.fr", "Référence", "#id", "A.B-c"].into_iter().all(is_field_name));
        assert!(
            !["", "#", "#nope", "A..B", "A.", "a b", "10", "a:b"].into_iter().any(is_field_name)
        );
    }
}
