//! The grammar of the commands about referentials.

use std::collections::HashSet;
use std::path::PathBuf;

use clap::builder::TypedValueParser;
use clap::{ArgGroup, Args, Subcommand};

use super::values::one_of;
use crate::model::referential::Referential;
use crate::referential::DELETABLE;

#[derive(Clone, Copy)]
pub enum Imported {
    Entries(Referential),
    ProfileFile,
}

#[derive(Args)]
#[command(after_help = FILES)]
pub struct Import {
    /// What the file holds
    #[arg(value_parser = imported())]
    pub kind: Imported,
    /// The file to read
    pub file: PathBuf,
    /// For profile-file: the archival profile that it belongs to
    #[arg(long, value_name = "PROFILE", required_if_eq("kind", "profile-file"))]
    pub id: Option<String>,
    /// Show what would change, and change nothing
    #[arg(long)]
    pub dry_run: bool,
    /// Write the next version of the entries that exist, add the others, and remove none
    #[arg(long)]
    pub update: bool,
    /// Let an ontology change types, and drop fields that are internal or in use
    #[arg(long)]
    pub force: bool,
}

const FILES: &str = "\
agencies and rules are CSV, formats a DROID signature or container file, profile-file an XSD or
RELAX NG schema, and the others JSON. An import of agencies, rules, formats, the ontology, griffins
or preservation-scenarios replaces the whole list, unless with --update; the others add to theirs.";

impl Import {
    /// An option that would do nothing for this kind of file.
    pub fn conflict(&self) -> Option<&'static str> {
        use Imported::*;
        match self.kind {
            Entries(_) if self.id.is_some() => Some("--id is only for `import profile-file`"),
            ProfileFile | Entries(Referential::Formats) if self.update => {
                Some("--update is not for `import formats` or `import profile-file`")
            }
            Entries(Referential::Ontology) => None,
            _ => self.force.then_some("--force is only for `import ontology`"),
        }
    }
}

#[derive(Args)]
pub struct Named {
    /// The referential
    #[arg(value_parser = one_of(&kinds()))]
    pub kind: Referential,
    /// The entry's identifier
    pub id: String,
}

#[derive(Subcommand)]
pub enum Command {
    /// Show one entry
    Show {
        #[command(flatten)]
        entry: Named,
        /// Show each of its versions
        #[arg(long)]
        history: bool,
    },
    /// Change fields of one entry
    #[command(group = ArgGroup::new("edits").required(true).multiple(true).args(["set", "unset"]))]
    Edit {
        #[command(flatten)]
        entry: Named,
        /// A list is written with commas, and a block as JSON
        #[arg(long, value_name = "FIELD=VALUE", value_parser = assignment)]
        set: Vec<(String, String)>,
        /// Remove a field, or put its default back
        #[arg(long, value_name = "FIELD")]
        unset: Vec<String>,
        /// Show what would change, and change nothing
        #[arg(long)]
        dry_run: bool,
    },
    /// Let a contract, a profile or a context be used
    Activate(Named),
    /// Stop a contract, a profile or a context from being used
    Deactivate(Named),
    /// Remove a context or a security profile that is not in use
    Remove {
        /// The referential
        #[arg(value_parser = one_of(&DELETABLE.map(|(of, ..)| (of.name(), of))))]
        kind: Referential,
        /// The entry's identifier
        id: String,
        /// Show what would change, and change nothing
        #[arg(long)]
        dry_run: bool,
    },
    /// Write a referential as CSV or JSON, or a profile's schema
    Export {
        /// The referential
        #[arg(value_parser = imported())]
        kind: Imported,
        /// Only this entry
        #[arg(long, required_if_eq("kind", "profile-file"))]
        id: Option<String>,
        /// The file to write; - for standard output
        #[arg(short, long, value_name = "FILE", default_value = "-")]
        output: PathBuf,
    },
}

impl Command {
    pub fn conflict(&self) -> Option<&'static str> {
        match self {
            Command::Activate(entry) | Command::Deactivate(entry) if !entry.kind.has_status() => {
                Some("only contracts, profiles, unit-profiles and contexts have a status")
            }
            // Of two edits of one field, the second would undo the first.
            Command::Edit { set, unset, .. } => {
                let mut seen = HashSet::new();
                let mut fields = set.iter().map(|(field, _)| field).chain(unset);
                fields.any(|field| !seen.insert(field.to_ascii_lowercase())).then_some(
                    "a field is named twice; write a list with commas, as in --set FIELD=A,B",
                )
            }
            _ => None,
        }
    }
}

pub fn kinds() -> [(&'static str, Referential); Referential::ALL.len()] {
    Referential::ALL.map(|of| (of.name(), of))
}

fn imported() -> impl TypedValueParser<Value = Imported> {
    let entries = kinds().map(|(name, of)| (name, Imported::Entries(of)));
    one_of(&[&entries[..], &[("profile-file", Imported::ProfileFile)]].concat())
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (field, value) = text.split_once('=').ok_or("write FIELD=VALUE")?;
    Ok((field.trim().to_owned(), value.to_owned()))
}
