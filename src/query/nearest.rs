//! What a person may have meant by a field that no unit has.

use super::{FieldName, Query, Scope, Test};

/// A field that a query names and that no unit has.
pub struct AbsentField {
    pub name: String,
    pub nearest: Option<String>,
}

impl Query {
    /// The fields that it names and no unit has. `paths` may list more than `has_hits` can see.
    pub fn absent_fields<E>(
        &self,
        paths: &[String],
        has_hits: impl Fn(&Query) -> Result<bool, E>,
    ) -> Result<Vec<AbsentField>, E> {
        let exists = |name| has_hits(&Query::Match(Scope::Field(name), Test::Present));
        let (mut names, mut absent) = (Vec::new(), Vec::new());
        self.gather_fields(&mut names);
        for name in names {
            if exists(name.clone())? {
                continue;
            }
            let mut nearest = None;
            for candidate in spelled_like(name.path(), paths) {
                if exists(FieldName::new(&candidate))? {
                    nearest = Some(candidate);
                    break;
                }
            }
            absent.push(AbsentField { name: name.path().to_owned(), nearest });
        }
        Ok(absent)
    }

    fn gather_fields<'a>(&'a self, names: &mut Vec<&'a FieldName>) {
        match self {
            Query::And(all) | Query::Or(all) => all.iter().for_each(|it| it.gather_fields(names)),
            Query::Not(inner) => inner.gather_fields(names),
            Query::Match(Scope::Field(name), _) if !names.contains(&name) => names.push(name),
            Query::Match(..) | Query::All | Query::Check(..) | Query::SameObject(_) => {}
        }
    }
}

/// The few runs of steps in these paths that are closest to a name, closest first.
fn spelled_like(name: &str, paths: &[String]) -> Vec<String> {
    const MOST: usize = 8;
    let (name, width) = (name.to_lowercase(), name.split('.').count());
    let most_edits = name.chars().count().div_ceil(3).min(MOST);
    let mut close = Vec::new();
    for path in paths {
        let steps: Vec<&str> = path.split('.').collect();
        let runs = steps.windows(width).map(|run| run.join("."));
        for run in runs.filter(|run| run.len().abs_diff(name.len()) <= 2 * most_edits) {
            let edits = strsim::osa_distance(&name, &run.to_lowercase());
            close.extend((edits <= most_edits).then_some((edits, run)));
        }
    }
    close.sort_unstable();
    close.dedup();
    close.into_iter().take(MOST).map(|(_, run)| run).collect()
}
