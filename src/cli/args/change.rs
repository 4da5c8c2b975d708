//! The grammar of updates, moves and holds.

mod field;

use std::cmp::Reverse;

use clap::{ArgGroup, Args};
use field::{assignment, removal};
use jiff::civil::Date;
use serde_json::{Map, Value, json};

use super::values::day;
use super::{Gate, Units};
use crate::query::dsl::Action;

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
  archive update UNIT --set Management.AccessRule.Rule=ACC-25 \\
      --set Management.AccessRule.StartDate=31/12/2010";

#[derive(Args)]
#[command(group = ArgGroup::new("edits").required(true).multiple(true).args(["set", "unset"]))]
pub struct Update {
    #[command(flatten)]
    pub units: Units,
    /// Replace or create a field; name it several times to give it a list
    #[arg(long, value_name = "FIELD=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
    /// Remove a field, before any is set
    #[arg(long, value_name = "FIELD", value_parser = removal)]
    pub unset: Vec<String>,
    #[command(flatten)]
    pub manner: Manner,
}

impl Update {
    pub fn actions(&self) -> Vec<Action> {
        let values = |field: &String| {
            let mut all: Vec<Value> =
                self.set.iter().filter(|it| it.0 == *field).map(|it| json!(it.1)).collect();
            // Of the fields of rules, this is the one list of texts.
            let is_a_list = all.len() > 1 || field.ends_with("PreventRulesId");
            if is_a_list { all.into() } else { all.remove(0) }
        };
        let set: Map<_, _> =
            self.set.iter().map(|(field, _)| (field.clone(), values(field))).collect();
        let set = set.into_iter().map(|(field, value)| Action::Set(field, value));
        // The last item of a list goes first, so that each number means what it did.
        let mut unset = self.unset.clone();
        unset.retain(|path| !self.unset.iter().any(|above| is_below(path, above)));
        unset.sort_by_cached_key(|path| {
            let step = |name: &str| (name.parse::<u64>().ok(), name.to_owned());
            Reverse(Vec::from_iter(path.split('.').map(step)))
        });
        unset.dedup();
        unset.into_iter().map(Action::Unset).chain(set).collect()
    }

    /// An item goes with its last field, and the numbers of the others then move.
    pub fn conflict(&self) -> Option<&'static str> {
        let sets_in = |list: &str| self.set.iter().any(|(path, _)| is_below(path, list));
        let moves_a_set = |path: &String| {
            let numbered = path.match_indices('.').filter(|(at, _)| {
                path[at + 1..].split('.').next().is_some_and(|it| it.parse::<u64>().is_ok())
            });
            numbered.map(|(at, _)| &path[..at]).any(sets_in)
        };
        self.unset.iter().any(moves_a_set).then_some(
            "--unset and --set both name items of one list, whose numbers may move; run two updates",
        )
    }
}

fn is_below(path: &str, above: &str) -> bool {
    path.strip_prefix(above).is_some_and(|rest| rest.starts_with('.'))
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
    #[arg(long = "start-date", value_name = "DATE", value_parser = day)]
    pub from: Option<Date>,
    /// The day on which it ends, for a rule that has no duration
    #[arg(long = "end-date", value_name = "DATE", value_parser = day)]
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
