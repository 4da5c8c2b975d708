//! Searching in Vitam's query language.

use serde_json::{Value, json};

use crate::support::*;

/// `Fonds` holds `Series`, which holds `Budget` and `Map`. `Fonds` also holds `Map` itself.
fn store() -> TestStore {
    let objects =
        [Object::file("O1", "a long master"), Object::file("O2", "copy").usage("Dissemination")];
    let budget = Unit::new("C", "Budget").field("Tag", "money").field("StartDate", "1998-03-14");
    let map = Unit::new("D", "Map").field("Tag", "land").field("Tag", "money");
    let series = Unit::new("B", "Series")
        .management(&rule("AccessRule", "ACC-25", "2000-01-01", ""))
        .child(budget.group("G"))
        .child(map.field("StartDate", "2004").group("G"));
    let fonds = Unit::new("A", "Fonds").child(series).child(Unit::link("L", "D"));
    let (store, _) = TestStore::holding(&Sip::new().group("G", objects).unit(fonds));
    store.import("rules", RULES);
    store
}

#[track_caller]
fn ask(store: &TestStore, mut request: Value, flags: &[&str]) -> Vec<Value> {
    request.as_object_mut().unwrap().entry("$projection").or_insert(json!({}));
    store.json(&[&["search", "--dsl", &store.file(request.to_string())], flags].concat())
}

fn at_depth(depth: i32) -> Value {
    json!({"$exists": "Title", "$depth": depth})
}

#[test]
fn a_depth_counts_links_by_any_path() {
    let store = store();
    let ids = store.ids();
    let cases: [(&str, &[i32], &[&str]); 8] = [
        ("Series", &[], &["Series"]),
        ("Series", &[0], &["Series"]),
        ("Fonds", &[1], &["Map", "Series"]),
        ("Fonds", &[2], &["Budget", "Map", "Series"]),
        ("Budget", &[-1], &["Series"]),
        ("Map", &[-1], &["Fonds", "Series"]),
        ("Budget", &[-1, 1], &["Budget", "Map"]),
        ("Budget", &[1, -1], &[]),
    ];
    for (root, depths, expected) in cases {
        let steps = Vec::from_iter(depths.iter().copied().map(at_depth));
        let request =
            json!({"$roots": [ids[root]], "$query": steps, "$filter": {"$orderby": {"Title": 1}}});
        assert_eq!(texts(&ask(&store, request, &[]), "Title"), expected, "{root} {depths:?}");
    }
}

#[test]
fn a_page_is_sorted_and_projected_and_its_facets_count_every_hit() {
    let store = store();
    let years = json!([{"$from": "2000"}, {"$to": "2000"}, {"$from": "2005", "$to": "2010"}]);
    let request = json!({
        "$query": [{"$exists": "#id"}],
        "$filter": {"$orderby": {"StartDate": -1}, "$offset": 1, "$limit": 1},
        "$projection": {"$fields": {"Title": 1, "#min": 1, "#nbunits": 1}},
        "$facets": [
            {"$name": "tags", "$terms": {"$field": "Tag", "$size": 1, "$order": "ASC"}},
            {"$name": "years", "$date_range": {"$field": "StartDate", "$format": "yyyy", "$ranges": years}},
        ],
    });
    let bucket = |value, count| json!({"value": value, "count": count});
    let facets = json!({"$facetResults": [
        {"name": "tags", "buckets": [bucket("money", 2)]},
        {"name": "years", "buckets": [bucket("*-2000", 1), bucket("2000-*", 1), bucket("2005-2010", 0)]},
    ]});
    let budget = json!({"Title": "Budget", "#min": 3, "#nbunits": 0});
    assert_eq!(ask(&store, request.clone(), &[]), [budget, facets]);
    assert_eq!(ask(&store, request.clone(), &["--count"]), [4]);
    assert_eq!(ask(&store, request.clone(), &["--limit", "0"]).len(), 3 + 1);
    let table = store.run(&["search", "--dsl", &store.file(request.to_string())]).exits(0);
    assert!(["Budget", "1 of 4", "money  2"].iter().all(|it| table.stdout.contains(it)));
}

#[test]
fn inherited_rules_are_searched_and_shown() {
    let store = store();
    let ends = json!({"$eq": {"#computedInheritedRules.AccessRule.MaxEndDate": "2025-01-01"}});
    let request = json!({
        "$query": [{"$and": [ends, {"$missing": "#management.AccessRule"}, {"$eq": {"#min": 3}}]}],
        "$projection": {"$fields": {"Title": 1}},
    });
    let [budget] = &ask(&store, request, &["--inherited-rules"])[..] else { panic!("not one hit") };
    let ids = store.ids();
    assert_eq!(budget["#id"], ids["Budget"]);
    let paths = &budget["InheritedRules"]["AccessRule"]["Rules"][0]["Paths"];
    assert_eq!(*paths, json!([[ids["Budget"], ids["Series"]]]));
}

#[test]
fn a_shared_group_is_one_hit_with_the_parents_of_all_its_units() {
    let store = store();
    let ids = store.ids();
    let under = |title: &str| json!({"$eq": {"#unitups": ids[title]}});
    let count = |query| ask(&store, json!({"$query": [query]}), &["--groups"]).len();
    assert_eq!(count(json!({"$and": [under("Budget"), under("Map")]})), 1);
    assert_eq!(count(json!({"$not": [under("Map")]})), 0);
    let large_copy = json!({"$and": [
        {"$eq": {"#qualifiers.versions.DataObjectVersion": "Dissemination_1"}},
        {"$gt": {"#size": 10}},
    ]});
    assert_eq!(count(large_copy.clone()), 1);
    assert_eq!(count(json!({"$subobject": {"#qualifiers.versions": large_copy}})), 0);
    let terms = json!({"$field": "#format", "$size": 5, "$order": "ASC", "$subobject": "#qualifiers.versions"});
    let facets = json!({"$query": [under("Map")], "$facets": [{"$name": "n", "$terms": terms}]});
    assert_eq!(ask(&store, facets, &["--groups"])[1]["$facetResults"][0]["buckets"][0]["count"], 2);
}

#[test]
fn a_group_lists_its_paper_first_and_takes_the_file_info_of_its_master() {
    let objects = [Object::file("O1", "scan"), Object::physical("O2", "shelf 3")];
    let sip = Sip::new().group("G", objects).unit(Unit::new("A", "Deed").group("G"));
    let modified = leaf("LastModified", "2021-05-14T16:02:30.000") + "</FileInfo>";
    let (store, _) = TestStore::holding(&sip.edit("</FileInfo>", &modified));
    let request = json!({"$query": [{"$eq": {"FileInfo.LastModified": "2021-05-14"}}]});
    let group = &ask(&store, request, &["--groups"])[0];
    assert_eq!(group["#qualifiers"][0]["qualifier"], "PhysicalMaster");
    assert_eq!(group["FileInfo"]["LastModified"], "2021-05-14T16:02:30");
}

#[test]
fn a_hidden_unit_is_no_hit_no_stepping_stone_and_in_no_count() {
    let store = store();
    let ids = store.ids();
    let contract = json!({"EveryOriginatingAgency": true, "ExcludedRootUnits": [ids["Budget"]]});
    store.define("access-contracts", "AC", contract);
    let seen = |request| ask(&store, request, &["--contract", "AC"]);
    assert!(seen(json!({"$query": [{"$match": {"Title": "budget"}}, at_depth(-1)]})).is_empty());
    assert!(seen(json!({"$roots": [ids["Budget"]], "$query": [at_depth(-1)]})).is_empty());
    assert!(seen(json!({"$roots": [ids["Budget"]], "$query": []})).is_empty());
    let tags = json!({"$name": "tags", "$terms": {"$field": "Tag", "$size": 9, "$order": "ASC"}});
    let request = json!({"$roots": [ids["Fonds"]], "$query": [at_depth(9)], "$facets": [tags]});
    let [series, map, facets] = &seen(request)[..] else { panic!("not two hits") };
    assert_eq!((&series["#nbunits"], &map["Title"]), (&json!(1), &json!("Map")));
    assert_eq!(facets["$facetResults"][0]["buckets"][1], json!({"value": "money", "count": 1}));
    let by_parent = json!({"$query": [{"$eq": {"#unitups": ids["Budget"]}}]});
    assert!(ask(&store, by_parent, &["--groups", "--contract", "AC"]).is_empty());
}

#[test]
fn a_faulty_query_is_refused_with_its_place_and_a_fix() {
    let store = store();
    let refused = |text: &str| store.run(&["search", "--dsl", &store.file(text)]).exits(1);
    refused("{\n\"$query\": [").says("line 2");
    refused(&"[".repeat(100_000)).says("recursion limit");
    let date = r#"{"$query": [{"$lt": {"EndDate": "31/12/1999"}}], "$projection": {}}"#;
    refused(date).says("$query[0].$lt.EndDate").says("fix:");
    store.run(&["search", "--dsl", &store.scratch()]).exits(1);
    store.run(&["search", "budget", "--dsl", "query.json"]).exits(2);
}
