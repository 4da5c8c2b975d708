//! The grammar, and what each operator means on a document.

use serde_json::{Value, json};

use super::*;
use crate::wording::{Lang, Worded};

const ID: &str = "aeaqaaaaaahftfesaabpcalqddm7ndiaaacq";

fn multi(more: Value) -> Result<Multi, Fault> {
    let mut request = json!({"$query": [{"$exists": "Title"}], "$projection": {}});
    more.as_object().unwrap().iter().for_each(|(key, value)| request[key] = value.clone());
    Multi::parse(&request)
}

#[track_caller]
fn holds(operator: Value, document: &Value) -> bool {
    multi(json!({"$query": [operator]})).unwrap().selection.steps[0].query.holds_for(document)
}

#[track_caller]
fn assert_refused(fault: Fault, place: &str, cause: &str) {
    assert_eq!(fault.place, place);
    assert!(format!("{:?}", fault.cause).contains(cause), "{fault:?}");
    let [english, french] = [Lang::English, Lang::French].map(|lang| fault.words(lang));
    assert!(english.cause.contains(place) && french.cause.contains(place) && english != french);
}

#[test]
fn a_faulty_operator_is_refused_at_its_place() {
    let cases = [
        (json!({}), "", "NotOneOf"),
        (json!({"$term": {"Tag": "a"}}), ".$term", "UnknownKey"),
        (json!({"$exists": "A", "$missing": "B"}), "", "NotOneOf"),
        (json!({"$exists": "A", "$exactdepth": 1}), ".$exactdepth", "UnknownKey"),
        (json!({"$exists": "A", "$depth": 1}), ".$depth", "DepthWithoutStart"),
        (json!({"$and": []}), ".$and", "FilledList"),
        (json!({"$or": [{"$exists": "A", "$depth": 1}]}), ".$or[0].$depth", "UnknownKey"),
        (json!({"$eq": {"A": 1, "B": 2}}), ".$eq", "NotOneField"),
        (json!({"$eq": {"Tag": null}}), ".$eq.Tag", "Scalar"),
        (json!({"$eq": {"_id": "a"}}), ".$eq._id", "ReservedName"),
        (json!({"$exists": "A..B"}), ".$exists", "FieldName"),
        (json!({"$in": {"#max": [1, "x"]}}), ".$in.#max[1]", "Number"),
        (json!({"$gte": {"StartDate": "01/01/1600"}}), ".$gte.StartDate", "Date"),
        (json!({"$range": {"#max": {"$gt": 1}}}), ".$range.#max", "RangeBounds"),
        (json!({"$range": {"#max": {"$gt": 1, "$gte": 2}}}), ".$range.#max", "RangeBounds"),
        (json!({"$regex": {"Tag": "a)(b"}}), ".$regex.Tag", "Pattern"),
        (json!({"$regex": {"Tag": "a&b"}}), ".$regex.Tag", "PatternOperator"),
        (json!({"$regex": {"Tag": "(.{999}){999}"}}), ".$regex.Tag", "PatternTooCostly"),
        (json!({"$wildcard": {"EndDate": "19*"}}), ".$wildcard.EndDate", "PatternOnNumbers"),
        (json!({"$subobject": {"Writer": {"$exists": "A"}}}), ".$subobject.Writer", "NotNested"),
        (
            json!({"$search": {"Title": format!("{}a{}", "(".repeat(99), ")".repeat(99))}}),
            ".$search.Title",
            "Levels",
        ),
        (json!({"$search": {"Title": "x+x|".repeat(200)}}), ".$search.Title", "Levels"),
        (json!({"$search": {"Title": "(".repeat(1001)}}), ".$search.Title", "PatternCharacters"),
        (json!({"$search": {"Title": "x* ".repeat(300)}}), ".$search.Title", "Scans"),
        (json!({"$match": {"Title": "x ".repeat(10_001)}}), ".$match.Title", "Tests"),
    ];
    for (operator, place, cause) in cases {
        let fault = multi(json!({"$query": [operator]})).unwrap_err();
        assert_refused(fault, &format!("$query[0]{place}"), cause);
    }
    let deep = (0..40).fold(json!({"$exists": "A"}), |inner, _| json!({"$not": [inner]}));
    let cause = multi(json!({"$query": [deep]})).unwrap_err().cause;
    assert_eq!(cause, Cause::TooMany { of: Counted::Levels, most: 32 });
}

#[test]
fn a_faulty_request_is_refused_at_its_place() {
    let terms =
        |field| json!({"$name": "n", "$terms": {"$field": field, "$size": 1, "$order": "ASC"}});
    let years = |format, from| {
        let ranges = json!({"$field": "EndDate", "$format": format, "$ranges": [{"$from": from}]});
        json!({"$facets": [{"$name": "n", "$date_range": ranges}]})
    };
    let cases = [
        (json!({"$action": []}), "$action", "UnknownKey"),
        (json!({"$projection": null}), "", "MissingKey"),
        (json!({"$query": []}), "$query", "NothingSelected"),
        (json!({"$roots": ["FakeGUID"]}), "$roots[0]", "Id"),
        (json!({"$roots": [ID]}), "$query[0]", "MissingDepth"),
        (json!({"$threshold": -1}), "$threshold", "Count"),
        (json!({"$filter": {"$offset": 9999, "$limit": 2}}), "$filter", "PastLastResult"),
        (json!({"$filter": {"$orderby": {"Tag": 2}}}), "$filter.$orderby.Tag", "Direction"),
        (json!({"$filter": {"$orderby": {"Own": 1}}}), "$filter.$orderby.Own", "SortOnText"),
        (json!({"$projection": {"$fields": {"Title": 0}}}), "$projection.$fields.Title", "One"),
        (json!({"$projection": {"$fields": {"$rules": 1}}}), "$projection.$fields.$rules", "Rules"),
        (json!({"$facets": [terms("Title")]}), "$facets[0].$terms.$field", "FacetOnText"),
        (json!({"$facets": [terms("Tag"), terms("Type")]}), "$facets[1].$name", "RepeatedName"),
        (years("EEE", "2020"), "$facets[0].$date_range.$format", "DateFormat"),
        (years("dd/MM/yyyy", "30/02/2020"), "$facets[0].$date_range.$ranges[0].$from", "NotIn"),
    ];
    for (request, place, cause) in cases {
        assert_refused(multi(request).unwrap_err(), place, cause);
    }
    let paged = json!({"$roots": [ID], "$query": [], "$filter": {"$limit": 1}, "$projection": {}});
    assert_refused(Multi::parse_stream(&paged).unwrap_err(), "$filter.$limit", "NotInAStream");
    let missing = json!({"$query": {"$missing": "A"}, "$projection": {}});
    assert_refused(Single::parse(&missing).unwrap_err(), "$query.$missing", "UnknownKey");
}

#[test]
fn a_batch_may_leave_out_its_depths() {
    let step = json!({"$exists": "Title"});
    let batch = Selection::parse(&json!({"$query": [step, step], "$threshold": 5})).unwrap();
    assert_eq!(Vec::from_iter(batch.steps.iter().map(|step| step.depth)), [0, 1000]);
    assert_eq!(batch.threshold, Some(5));
}

#[test]
fn an_update_keeps_its_order_and_spares_system_fields() {
    let update = |actions| Update::parse(&json!({"$action": actions}));
    let actions = update(json!([{"$unset": ["A"]}, {"$set": {"#management.B": null}}]));
    let expected = [Action::Unset("A".into()), Action::Set("#management.B".into(), Value::Null)];
    assert_eq!(actions.unwrap().actions, expected);
    for (action, place, cause) in [
        (json!({"$set": {"#id": "a"}}), "$action[0].$set.#id", "SystemField"),
        (json!({"$unset": ["_up"]}), "$action[0].$unset[0]", "ReservedName"),
        (json!({"$set": {}}), "$action[0].$set", "NoChange"),
        (json!({"$add": {"A": [1]}}), "$action[0].$add", "UnknownKey"),
    ] {
        assert_refused(update(json!([action])).unwrap_err(), place, cause);
    }
}

#[test]
fn operators_mean_what_they_do_in_vitam() {
    let unit = json!({
        "Title": "Délibérations sur la Porte de la Chapelle ID0501", "DescriptionLevel": "RecordGrp",
        "Tag": ["b-2", "é"], "StartDate": "2020-03-15T10:00:00", "#max": 3, "Own": ["2016", "true"],
        "Writer": [{"FullName": "Anne Roy"}, {"FullName": "Luc Né"}], "Status": "", "Keyword": [],
    });
    let cases = json!([
        [true, {"$eq": {"Title": "chapelles délibérer"}}],
        [false, {"$eq": {"Title": "ID0502"}}],
        [true, {"$match": {"Title": "ID0502"}}],
        [false, {"$match": {"Title": "de la"}}],
        [false, {"$match": {"DescriptionLevel": "RecordGrp"}}],
        [true, {"$match_all": {"Writer.FullName": "anne né"}}],
        [true, {"$match_phrase": {"Title": "portes à une chapelle"}}],
        [false, {"$match_phrase": {"Title": "porte chapelle"}}],
        [false, {"$match_phrase": {"Writer.FullName": "Roy Luc"}}],
        [true, {"$match_phrase_prefix": {"Title": "porte de la cha"}}],
        [false, {"$eq": {"DescriptionLevel": "RECORDGRP"}}],
        [true, {"$eq": {"Tag": "e\u{301}"}}],
        [true, {"$ne": {"Type": "a"}}],
        [false, {"$in": {"Tag": []}}],
        [true, {"$in": {"#max": ["3", 60]}}],
        [true, {"$exists": "Status"}],
        [true, {"$missing": "Keyword"}],
        [true, {"$eq": {"StartDate": "2020-03-15"}}],
        [true, {"$lte": {"StartDate": "2020-03-15"}}],
        [false, {"$gt": {"StartDate": "2020-03-15"}}],
        [true, {"$gt": {"StartDate": "2020-03-15T10:30:00+01:00"}}],
        [false, {"$range": {"Tag": {"$gt": "c", "$lt": "d"}}}],
        [true, {"$range": {"Own": {"$gte": 2015, "$lte": 2017}}}],
        [false, {"$range": {"Own": {"$gte": true, "$lte": true}}}],
        [true, {"$wildcard": {"DescriptionLevel": "Re*Gr?"}}],
        [true, {"$wildcard": {"Title": "chap?l"}}],
        [false, {"$wildcard": {"Tag": "b.2"}}],
        [true, {"$regex": {"Tag": "[a-c]\\-(x|[^3]){1,2}"}}],
        [false, {"$regex": {"DescriptionLevel": "^Record.*"}}],
        [false, {"$regex": {"Title": ".*"}}],
        [true, {"$search": {"Title": "gare -nord"}}],
        [false, {"$search": {"Title": "porte + -chapelle"}}],
        [false, {"$search": {"Title": "porte | gare + nord"}}],
        [true, {"$search": {"Title": "+porte + le + (gare | chap*) \""}}],
        [true, {"$search": {"Title": "\"porte chapelle\"~2"}}],
        [false, {"$search": {"Title": "\"porte chapelle\"~1 \"porte porte\"~9"}}],
        [true, {"$search": {"Title": "chpael~1"}}],
        [false, {"$search": {"Title": "pa~ xyz~"}}],
        [true, {"$search": {"DescriptionLevel": "Item Rec*"}}],
    ]);
    for case in cases.as_array().unwrap() {
        assert_eq!(holds(case[1].clone(), &unit), case[0], "{case}");
    }
}

#[test]
fn one_object_must_meet_a_whole_subobject() {
    let versions =
        json!([{"Size": 1, "DataObjectVersion": "A_1"}, {"Size": 9, "DataObjectVersion": "A_2"}]);
    let group = json!({"#qualifiers": [{"versions": versions}]});
    let both = |version| {
        let named = json!({"$eq": {"#qualifiers.versions.DataObjectVersion": version}});
        json!({"$and": [{"$gt": {"#size": 5}}, named]})
    };
    assert!(holds(both("A_1"), &group));
    assert!(!holds(json!({"$subobject": {OBJECTS: both("A_1")}}), &group));
    assert!(holds(json!({"$subobject": {OBJECTS: both("A_2")}}), &group));
}

#[test]
fn a_projection_keeps_paths_through_lists() {
    let fields = json!({"$projection": {"$fields": {"A.B": 1, "C": 1, "D.E": 1}}});
    let document = json!({"A": [{"B": 1, "C": 2}, "x"], "AB": 3, "C": {"D": 4}, "D": 5});
    let kept = ById::parse(&fields).unwrap().project(document);
    assert_eq!(kept, json!({"A": [{"B": 1}], "C": {"D": 4}}));
}

#[test]
fn a_single_query_sorts_pages_and_counts_all() {
    let page = |query, filter| {
        let fields = json!({"$fields": {"N": 1}});
        let request = json!({"$query": query, "$filter": filter, "$projection": fields});
        let entry = |n: u64| {
            let name = if n == 40 { "Contrat" } else { "Contrats du port" };
            Ok(json!({"N": n, "Name": name, "Odd": n % 2 == 1, "Late": (n > 97).then_some(n)}))
        };
        let page = Single::parse(&request).unwrap().page((0..100).map(entry)).unwrap();
        (page.total, Vec::from_iter(page.results.iter().map(|it| it["N"].as_u64().unwrap())))
    };
    let by = |order| json!({"$orderby": order, "$offset": 1, "$limit": 2});
    assert_eq!(page(json!({}), by(json!({"Odd": -1, "N": -1}))), (100, vec![97, 95]));
    assert_eq!(page(json!({}), by(json!({"Late": -1}))), (100, vec![98, 0]));
    assert_eq!(page(json!({"$gt": {"N": "9"}}), by(json!({}))), (90, vec![11, 12]));
    assert_eq!(page(json!({"$eq": {"Odd": "true"}}), json!({"$limit": 0})), (50, vec![]));
    assert_eq!(page(json!({"$eq": {"Name": "contrat"}}), json!({"$limit": 2})), (100, vec![40, 0]));
}
