//! The grammar of `get` and `export`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use super::Gate;
use super::values::{VERSIONS, one_of};
use crate::export::Form;
use crate::model::SedaVersion;
use crate::model::usage::UsageChoice;
use crate::wording::Lang;

#[derive(Args)]
pub struct Get {
    /// A unit or an object, by system id or persistent identifier; may end in /USAGE[_N]
    pub id: String,
    /// Which object of the group [default: the latest BinaryMaster]
    #[arg(long, value_name = "USAGE[_N]", value_parser = usage)]
    pub usage: Option<UsageChoice>,
    /// The file to write, or a folder to add it to under its own name; - for standard output
    #[arg(short, long, value_name = "PATH")]
    pub output: PathBuf,
    #[command(flatten)]
    pub gate: Gate,
}

#[derive(Args)]
#[command(group = ArgGroup::new("units").required(true).args(["ids", "query", "operation"]))]
pub struct Export {
    /// Units, by system id or persistent identifier
    #[arg(value_name = "UNIT")]
    pub ids: Vec<String>,
    /// The units that match this query
    #[arg(long, allow_hyphen_values = true)]
    pub query: Option<String>,
    /// The units that this ingest brought
    #[arg(long, value_name = "OPERATION")]
    pub operation: Option<String>,
    /// The file or the folder to write
    #[arg(short, long, value_name = "PATH")]
    pub output: PathBuf,
    /// dip: a ZIP for a reader; sip: a ZIP for another archive; folder: a tree to browse;
    /// bagit: that tree as a BagIt bag; ead: an EAD 2002 finding aid; csv: one row for each unit
    #[arg(long = "as", default_value = "dip", value_name = "FORM", value_parser = one_of(&[
        ("dip", Form::Dip),
        ("sip", Form::Sip),
        ("folder", Form::Folder),
        ("bagit", Form::Bag),
        ("ead", Form::Ead(Lang::English)),
        ("csv", Form::Csv),
    ]))]
    pub form: Form,
    /// The manifest's version [default: the newest among the units]
    #[arg(long, value_name = "VERSION", value_parser = one_of(&VERSIONS))]
    pub seda: Option<SedaVersion>,
    #[command(flatten)]
    pub gate: Gate,
}

impl Export {
    pub fn conflict(&self) -> Option<&'static str> {
        let ends_in = |end| self.output.extension().is_some_and(|it| it.eq_ignore_ascii_case(end));
        if matches!(self.form, Form::Dip | Form::Sip) && ["csv", "xml"].into_iter().any(ends_in) {
            return Some(
                "this would write a ZIP; add --as csv or --as ead, or end the name in .zip",
            );
        }
        (self.seda.is_some() && matches!(self.form, Form::Folder | Form::Ead(_)))
            .then_some("--seda is only for the forms that hold SEDA: dip, sip, bagit and csv")
    }
}

fn usage(text: &str) -> Result<UsageChoice, &'static str> {
    text.parse()
        .or(Err("write BinaryMaster, Dissemination, Thumbnail, TextContent or PhysicalMaster, \
         alone or with a version as in BinaryMaster_2"))
}
