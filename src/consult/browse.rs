//! Units as a person browses them: a level of the tree at a time, in order, and counted by facet.
//!
//! Counts come from the index, and only the records of one page are read.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use jiff::civil::Date;

use crate::access::View;
use crate::failure::Result;
use crate::model::{Id, Unit};
use crate::query::dsl::Key;
use crate::query::{Kind, Query, Scope, Test, instant, sort_key};
use crate::store::index::Hits;

const FINAL_ACTION: &str = "#computedInheritedRules.AppraisalRule.FinalAction";
const RETENTION_END: &str = "#computedInheritedRules.AppraisalRule.MaxEndDate";
const DATES: [&str; 4] = ["StartDate", "CreatedDate", "TransactedDate", "SentDate"];
/// It is the only date that a deposited folder gives.
const MODIFIED: &str = "#object.FileInfo.LastModified";

/// Some of the units that a view shows.
#[derive(Clone)]
pub struct Units<'a> {
    view: &'a View<'a>,
    hits: Hits<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Facet {
    Agency,
    Format,
    FinalAction,
    SigningRole,
    Transfer,
    Parent,
}

impl Facet {
    fn path(self) -> &'static str {
        match self {
            Facet::Agency => "#originating_agency",
            Facet::Format => "#object.FormatIdentification.FormatId",
            Facet::FinalAction => FINAL_ACTION,
            Facet::SigningRole => "SigningInformation.SigningRole",
            Facet::Transfer => "#opi",
            Facet::Parent => "#unitups",
        }
    }

    pub fn is(self, value: impl ToString) -> Query {
        Query::Match(Scope::Path(self.path()), Test::Is(value.to_string()))
    }
}

fn between(path: &'static str, from: Option<String>, to: Option<String>) -> Query {
    Query::Match(Scope::Path(path), Test::Between(from, to))
}

/// Units that start, or were made, within these years. One with no date goes by its files.
pub fn dated(from: Option<u16>, to: Option<u16>) -> Query {
    let [from, to] = [from, to].map(|year| year.map(|year| format!("{year:04}")));
    let within = |path| between(path, from.clone(), to.clone());
    let by_files = Query::And(vec![within(MODIFIED), undated()]);
    Query::Or(DATES.map(within).into_iter().chain([by_files]).collect())
}

fn undated() -> Query {
    let has = |path| Query::Match(Scope::Path(path), Test::Present);
    Query::Not(Box::new(Query::Or(DATES.map(has).into())))
}

/// Units that a rule would have destroyed by that day. A hold or another rule may yet spare them.
pub fn due(day: Date) -> Query {
    Query::And(vec![Facet::FinalAction.is("Destroy"), Query::rules_ended_by("AppraisalRule", day)])
}

/// Units with a hold of their own that should have been looked at again by that day.
pub fn holds_to_review(day: Date) -> Query {
    between("#management.HoldRule.HoldReassessingDate", None, Some(day.to_string()))
}

/// Units under a hold, their own or inherited, that has not ended by that day.
pub fn held(day: Date) -> Query {
    let holds = ["#management.HoldRule.Rule", "#computedInheritedRules.HoldRule.InheritedRuleIds"];
    let any = Query::Or(holds.map(|path| Query::Match(Scope::Path(path), Test::Present)).into());
    Query::And(vec![any, Query::Not(Box::new(Query::rules_ended_by("HoldRule", day)))])
}

fn of_level(level: &str) -> Query {
    Query::Match(Scope::Path("DescriptionLevel"), Test::Is(level.to_owned()))
}

/// Units that have no object and are no item.
pub fn folders() -> Query {
    let has_objects = Query::Match(Scope::Path(crate::query::OBJECT_COUNT), Test::Present);
    Query::Not(Box::new(Query::Or(vec![has_objects, of_level("Item")])))
}

/// The unit's ancestors by first parents, top first, as far up as the view shows them.
pub fn path_to(view: &View, unit: &Unit) -> Result<Vec<Unit>> {
    let mut path: Vec<Unit> = Vec::new();
    loop {
        let parents = path.last().unwrap_or(unit).parents.iter();
        let parent = parents.filter_map(|id| view.find_unit(*id).transpose()).next().transpose()?;
        match parent {
            Some(parent) => path.push(parent),
            None => return Ok(path.into_iter().rev().collect()),
        }
    }
}

impl<'a> Units<'a> {
    pub fn all(view: &'a View<'a>) -> Result<Units<'a>> {
        Ok(Units { view, hits: view.everything()? })
    }

    /// They rank by how well they meet `query`.
    pub fn matching(&self, query: &Query) -> Result<Units<'a>> {
        // Only Vitam's operators on other fields than ids leave any doubt.
        Ok(Units { view: self.view, hits: self.hits.narrowed(query, true, |_| Ok(false))? })
    }

    pub fn count(&self) -> u64 {
        self.hits.count()
    }

    /// Those that have no parent among them.
    pub fn tops(&self) -> Result<Units<'a>> {
        let named = self.count_by(Facet::Parent)?.into_keys().filter_map(|id| id.parse().ok());
        let within = self.matching(&Query::among("#id", named))?.hits.ids()?;
        self.matching(&Query::Not(Box::new(Query::among("#unitups", within))))
    }

    /// The top of the tree, for a view that shows all of these units.
    pub fn roots(&self) -> Result<Units<'a>> {
        match self.view.has_contract() {
            true => self.tops(),
            false => self.matching(&Query::Not(Box::new(Query::with_more_ancestors_than(0)))),
        }
    }

    pub fn by_relevance(&self, page: Range<usize>) -> Result<Vec<Unit>> {
        let first =
            self.hits.first(page.end.min(self.count() as usize), &[], |_, _, _| Ok(None))?;
        first.into_iter().skip(page.start).map(|id| self.view.unit(id)).collect()
    }

    /// Very many that have no `parent` in common come in their order of arrival.
    pub fn by_title(&self, parent: Option<Id>, page: Range<usize>) -> Result<Vec<Unit>> {
        const FEW: u64 = 200;
        const MOST_READ: u64 = 2000;
        let mut keyed: Vec<(Vec<u8>, Id)> = match parent.filter(|_| self.count() > FEW) {
            Some(parent) => {
                let among: HashSet<Id> = self.hits.ids()?.into_iter().collect();
                self.view
                    .keyed_children(parent)?
                    .into_iter()
                    .filter(|it| among.contains(&it.1))
                    .collect()
            }
            None if self.count() > MOST_READ => return self.by_relevance(page),
            None => {
                let keyed = |id| Ok((sort_key(self.view.unit(id)?.title()), id));
                self.hits.ids()?.into_iter().map(keyed).collect::<Result<_>>()?
            }
        };
        if page.end < keyed.len() {
            keyed.select_nth_unstable(page.end);
            keyed.truncate(page.end);
        }
        keyed.sort_unstable();
        keyed.into_iter().skip(page.start).map(|(_, id)| self.view.unit(id)).collect()
    }

    pub fn count_by(&self, facet: Facet) -> Result<BTreeMap<String, u64>> {
        let text = |key| if let Key::Text(text) = key { Some(text) } else { None };
        self.hits.count_by((Kind::Exact, &[facet.path()]), text)
    }

    /// By the first year of each run of `span` years, as [`dated`] finds them.
    pub fn count_by_date(&self, span: u16) -> Result<BTreeMap<u16, u64>> {
        let mut counts = self.count_by_year(&DATES, span)?;
        for (year, count) in self.matching(&undated())?.count_by_year(&[MODIFIED], span)? {
            *counts.entry(year).or_default() += count;
        }
        Ok(counts)
    }

    /// Of those that are to be destroyed.
    pub fn count_by_year_due(&self) -> Result<BTreeMap<u16, u64>> {
        self.matching(&Facet::FinalAction.is("Destroy"))?.count_by_year(&[RETENTION_END], 1)
    }

    fn count_by_year(&self, paths: &[&str], span: u16) -> Result<BTreeMap<u16, u64>> {
        const DAY: i64 = 86_400_000;
        // Dates come in order, and many share their day.
        let mut last = (i64::MIN, None);
        self.hits.count_by((Kind::Date, paths), |key| {
            let Key::Number(moment) = key else { return None };
            let day = (moment as i64).div_euclid(DAY);
            if day != last.0 {
                last = (day, instant(day * DAY).get(..4).and_then(|year| year.parse::<u16>().ok()));
            }
            last.1.map(|year| year - year % span)
        })
    }
}
