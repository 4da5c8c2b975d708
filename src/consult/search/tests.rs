//! On a store of varied units, the index answers as the JSON of each record does.

mod requests;
mod transfers;

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use serde_json::json;

use super::*;
use crate::access::Scope;
use crate::model::Tenant;
use crate::query::dsl::{Field, Step, compare_keys};
use crate::store::Store;
use crate::watch::Watch;

type Documents = BTreeMap<Id, Value>;

/// With no help from the index but the list of units.
fn documents(view: &View, subject: Subject) -> Documents {
    let (search, computed) = (Search { view, subject }, Field::named("#computedInheritedRules"));
    let units = view.search(&Query::All, None).unwrap().into_iter();
    let of_unit =
        |id| if subject == Subject::Units { Some(id) } else { view.unit(id).unwrap().group };
    let document = |id| {
        let mut whole = search.document(id, &Projection::EVERYTHING).unwrap();
        whole[&computed.path] =
            search.document(id, &Projection::of([&computed])).unwrap()[&computed.path].take();
        (id, whole)
    };
    units.filter_map(of_unit).map(document).collect()
}

fn selected(all: &Documents, selection: &Selection, subject: Subject) -> BTreeSet<Id> {
    let parents = |id: &Id| serde_json::from_value::<Vec<Id>>(all[id]["#unitups"].clone()).unwrap();
    let mut hits: BTreeSet<Id> = all.keys().copied().collect();
    hits.retain(|id| selection.roots.as_ref().is_none_or(|roots| roots.contains(id)));
    for Step { query, depth } in &selection.steps {
        if *depth != 0 && subject == Subject::Units {
            let mut level = std::mem::take(&mut hits);
            for _ in 0..depth.abs() {
                let is_below = |id: &&Id| parents(id).iter().any(|it| level.contains(it));
                level = match depth.is_positive() {
                    true => all.keys().filter(is_below).copied().collect(),
                    false => level.iter().flat_map(parents).collect(),
                };
                hits.extend(&level);
            }
        }
        hits.retain(|id| query.holds_for(&all[id]));
    }
    hits
}

fn agree(
    view: &View,
    all: &Documents,
    request: &Value,
    results: Results,
) -> Result<u64, TestCaseError> {
    let multi = Multi::parse(request).unwrap_or_else(|fault| panic!("{fault:?} in {request}"));
    let found = Found::new(view, &multi, results).unwrap();
    let expected = selected(all, &multi.selection, found.search.subject);
    prop_assert_eq!(&BTreeSet::from_iter(found.hits.ids().unwrap()), &expected);
    prop_assert_eq!(found.count(), expected.len() as u64);

    let facet = |facet: &Facet| {
        let mut counts = BTreeMap::new();
        expected.iter().for_each(|id| facet.count(all[id].clone(), &mut counts));
        facet.result(&counts)
    };
    prop_assert_eq!(found.facets().unwrap(), Vec::from_iter(multi.facets.iter().map(facet)));

    let whole = found.first(usize::MAX).unwrap();
    let first = found.first(multi.window.end()).unwrap();
    prop_assert_eq!(&BTreeSet::from_iter(whole.iter().copied()), &expected);
    prop_assert_eq!(&first[..], &whole[..whole.len().min(multi.window.end())]);
    for pair in whole.windows(2) {
        let by_field = |sort: &Sort| {
            let Sort::By { field, is_falling } = sort else { return None };
            let [one, other] = [0, 1].map(|at| field.sort_key(&all[&pair[at]], *is_falling));
            Some(compare_keys(one.as_ref(), other.as_ref(), *is_falling))
        };
        let order = multi.window.sorts.iter().map_while(by_field).find(|order| order.is_ne());
        prop_assert!(order.is_none_or(|order| order.is_lt()), "{pair:?} are out of order");
    }
    Ok(found.count())
}

fn index_agrees_with_records(subject: Subject, results: Results) {
    const CASES: u32 = 300;
    let folder = tempfile::tempdir().unwrap();
    let store = Store::open(&transfers::store_in(folder.path()), Watch::silent()).unwrap();
    let check = |view: &View| {
        let all = documents(view, subject);
        let config = ProptestConfig {
            rng_seed: RngSeed::Fixed(4),
            failure_persistence: None,
            cases: CASES,
            max_shrink_iters: 200,
            ..ProptestConfig::default()
        };
        let telling = std::cell::Cell::new(0);
        let outcome = TestRunner::new(config).run(&requests::about(&all), |request| {
            let count = agree(view, &all, &json!(request), results)?;
            telling.set(telling.get() + u32::from(0 < count && count < all.len() as u64));
            Ok(())
        });
        outcome.unwrap_or_else(|failure| panic!("{failure}"));
        assert!(telling.get() > CASES / 3, "too few queries tell one record from another");
        Ok(())
    };
    Scope::owner(Tenant(0)).read(&store, check).unwrap();
}

#[test]
fn the_index_finds_sorts_and_counts_units_as_their_records_say() {
    index_agrees_with_records(Subject::Units, Results::Units);
}

#[test]
fn the_index_finds_sorts_and_counts_groups_as_their_records_say() {
    index_agrees_with_records(Subject::Groups, Results::Groups);
}
