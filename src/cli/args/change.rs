//! The grammar of updates, moves and holds.

use clap::{ArgGroup, Args};
use jiff::civil::Date;

use super::values::day;
use super::{Gate, Units};
use crate::seda;

#[derive(Args)]
pub struct Manner {
    /// Show what would change, and change nothing
    #[arg(long)]
    pub dry_run: bool,
    #[command(flatten)]
    pub gate: Gate,
}

pub const EXAMPLES: &str = "\
Examples:
  archive update UNIT --set 'Title=Budget 1998' --set Title_.en='1998 budget'
  archive update UNIT --set Tag=voirie --set Tag=travaux --unset Description
  archive update --query Tag:brouillon --set Writer.0.FullName='Anne Durand' --dry-run
  archive update UNIT --set Management.AccessRule.Rules.0.Rule=ACC-25";

#[derive(Args)]
#[command(group = ArgGroup::new("edits").required(true).multiple(true).args(["set", "unset"]))]
pub struct Update {
    #[command(flatten)]
    pub units: Units,
    /// Replace or create a field; name it several times to give it a list
    #[arg(long, value_name = "FIELD=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// Remove a field, before any is set
    #[arg(long, value_name = "FIELD", value_parser = field)]
    pub unset: Vec<String>,
    #[command(flatten)]
    pub manner: Manner,
}

#[derive(Args)]
pub struct Revert {
    /// The update's operation
    pub operation: String,
    /// Only this field: Title, Description, DescriptionLevel, or a translation such as Title_.fr
    #[arg(long, value_name = "FIELD")]
    pub field: Vec<String>,
    /// Even if a unit has changed since
    #[arg(long)]
    pub force: bool,
    #[command(flatten)]
    pub manner: Manner,
}

#[derive(Args)]
pub struct Move {
    /// A system id or a persistent identifier
    #[arg(value_name = "UNIT")]
    pub id: String,
    /// Its new parent, in place of those that it has
    #[arg(long, value_name = "UNIT")]
    pub under: String,
    #[command(flatten)]
    pub manner: Manner,
}

#[derive(Args)]
pub struct Held {
    /// A system id or a persistent identifier
    #[arg(value_name = "UNIT")]
    pub id: String,
    /// The identifier of a HoldRule
    #[arg(long, value_name = "RULE")]
    pub rule: String,
    #[command(flatten)]
    pub manner: Manner,
}

#[derive(Args)]
pub struct Hold {
    #[command(flatten)]
    pub held: Held,
    /// The day from which the rule's duration runs [default: today]
    #[arg(long, value_name = "DATE", value_parser = day)]
    pub from: Option<Date>,
    /// The day on which it ends, for a rule that has no duration
    #[arg(long, value_name = "DATE", value_parser = day)]
    pub until: Option<Date>,
    /// The day on which to look at it again
    #[arg(long, value_name = "DATE", value_parser = day)]
    pub review_on: Option<Date>,
    /// Who asks for it
    #[arg(long, value_name = "TEXT")]
    pub owner: Option<String>,
    /// Why
    #[arg(long, value_name = "TEXT")]
    pub reason: Option<String>,
    /// Also forbid moving the units
    #[arg(long)]
    pub no_move: bool,
}

fn assignment(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("write FIELD=VALUE")?;
    Ok((field(name)?, value.to_owned()))
}

/// The path of Vitam's JSON. A shell would read `#management` as a comment.
fn field(text: &str) -> Result<String, String> {
    let text = text.trim();
    let (top, rest) = text.split_at(text.find('.').unwrap_or(text.len()));
    let name = top.trim_end_matches('_');
    let paths = seda::content_paths().iter().map(|it| it.path.as_str());
    let mut standard = paths.chain(["Management", "ArchiveUnitProfile"]);
    match standard.find(|own| own.eq_ignore_ascii_case(name)) {
        _ if text.split('.').any(str::is_empty) => {
            Err("write a path, as in Writer.FullName".into())
        }
        _ if matches!(top, "Management" | "#management") => Ok(format!("#management{rest}")),
        _ if top.starts_with(['#', '_']) => Err("a system field cannot be changed".into()),
        // It would become a field of the producer's own, beside the one that was meant.
        Some(own) if own != name => Err(format!("SEDA spells it {own}")),
        _ if top == "Content" => Err("leave out Content: paths start below it".into()),
        _ => Ok(text.to_owned()),
    }
}
