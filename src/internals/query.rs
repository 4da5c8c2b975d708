//! Queries, for fuzz targets.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::query::Query;
use crate::query::dsl::{Action, Bulk, ById, Mass, Move, Multi, Revert, Selection, Single, Update};
use crate::wording::{Lang, Worded};

/// Reads a query of the command line, or says why it cannot.
pub fn parse(text: &str) -> Result<(), String> {
    Query::parse(text).map(drop).map_err(|fault| fault.words(Lang::English).cause)
}

/// Reads a request in each shape of Vitam's language, and tries on the document those that take it.
/// Gives why the others do not.
pub fn try_request(request: &Value, document: &Value) -> Vec<String> {
    let bulk = |bulk: Bulk| {
        (0..bulk.count()).try_for_each(|at| bulk.query(at).map(|it| change(&it, document)))
    };
    let tried = [
        Multi::parse(request).map(|multi| search(&multi, document)),
        Single::parse(request).map(|it| drop(it.page([Ok(document.clone())].into_iter()))),
        ById::parse(request).map(|it| drop(it.project(document.clone()))),
        Selection::parse(request).map(|selection| select(&selection, document)),
        Mass::parse(request).map(|mass| change(&mass, document)),
        Bulk::parse(request).and_then(bulk),
        Update::parse(request).map(drop),
        Revert::parse(request).map(drop),
        Move::parse_all(request).map(drop),
    ];
    tried.into_iter().filter_map(|it| Some(it.err()?.words(Lang::English).cause)).collect()
}

fn select(selection: &Selection, document: &Value) {
    selection.steps.iter().for_each(|step| _ = step.query.holds_for(document));
}

fn search(multi: &Multi, document: &Value) {
    select(&multi.selection, document);
    multi.projection.apply(document.clone());
    for facet in &multi.facets {
        let mut counts = BTreeMap::new();
        facet.count(document.clone(), &mut counts);
        facet.result(&counts);
    }
}

fn change(mass: &Mass, document: &Value) {
    select(&mass.selection, document);
    for action in &mass.actions {
        if let Action::Replace(path, replace) = action {
            replace.apply(document[path].as_str().unwrap_or_default(), 1 << 16);
        }
    }
}
