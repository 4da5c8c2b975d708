//! Units and groups, as a contract lets them be seen.

use serde_json::{Value, json};

use crate::support::*;

fn ark(name: &str) -> String {
    let fields =
        leaf("PersistentIdentifierType", "ark") + &leaf("PersistentIdentifierContent", name);
    format!("<PersistentIdentifier>{fields}</PersistentIdentifier>")
}

#[test]
fn a_hidden_unit_answers_on_every_route_like_one_that_does_not_exist() {
    let site = Site::new();
    let object = Object::file("O", "secret").xml(&ark("ark:/1/object"));
    let closed = Unit::new("C", "Closed").content(&ark("ark:/1/unit")).group("G");
    site.accept(Sip::new().group("G", [object]).unit(Unit::new("F", "Fonds").child(closed)));
    let unit = &site.store.ids()["Closed"];
    let group = text(&site.store.show(unit)["#object"]).to_owned();
    let contract = json!({"EveryOriginatingAgency": true, "EveryDataObjectVersion": true, "ExcludedRootUnits": [unit]});
    site.store.define("access-contracts", "OPEN", contract);

    let all = json!({"$query": [{"$exists": "#id"}], "$projection": {}});
    let (json, bytes) = ("application/json", "application/octet-stream");
    let routes = [
        ("/units".to_owned(), json, Some(&all), "Closed"),
        ("/units/stream".to_owned(), bytes, Some(&all), "Closed"),
        ("/unitsWithInheritedRules".to_owned(), json, Some(&all), "Closed"),
        ("/objects".to_owned(), json, Some(&all), "BinaryMaster"),
        ("/objects/stream".to_owned(), bytes, Some(&all), "BinaryMaster"),
        (format!("/units/{unit}"), json, None, "Closed"),
        (format!("/units/{unit}/objects"), json, None, "BinaryMaster"),
        ("/units/byunitspersistentidentifier/ark:/1/unit".to_owned(), json, None, "Closed"),
        ("/objects/byunitspersistentidentifier/ark:/1/unit".to_owned(), bytes, None, "secret"),
        (
            "/objects/byobjectspersistentidentifier/ark:/1/object".to_owned(),
            json,
            None,
            "BinaryMaster",
        ),
        ("/objects/byobjectspersistentidentifier/ark:/1/object".to_owned(), bytes, None, "secret"),
        (format!("/logbookunitlifecycles/{unit}"), json, None, "LFC."),
        (format!("/logbookobjectslifecycles/{group}"), json, None, "LFC."),
    ];
    for (path, accept, query, sign) in routes {
        let shows = |contract| {
            let app = site.admin().with("X-Access-Contract-Id", contract).with("Accept", accept);
            let body = query.map(Value::to_string).unwrap_or_default();
            app.send("GET", &format!("{ACCESS}{path}"), body).text().contains(sign)
        };
        assert_eq!((shows("ALL"), shows("OPEN")), (true, false), "{path}");
    }
}

#[test]
fn a_page_has_the_exact_total_and_a_stream_stops_at_its_threshold() {
    let site = Site::new();
    site.accept(
        ["A", "B", "C"].into_iter().fold(Sip::new(), |sip, it| sip.unit(Unit::new(it, it))),
    );
    let mut query =
        json!({"$query": [{"$exists": "Title"}], "$projection": {"$fields": {"Title": 1}}});
    let ask = |path: &str, query: &Value| {
        site.admin().json("GET", &format!("{ACCESS}{path}"), query.clone())
    };
    let stream = ask("/units/stream", &query).is(200);
    assert_eq!((stream.header("X-Units-Count"), stream.text().lines().count()), (Some("3"), 3));
    query["$threshold"] = 2.into();
    ask("/units/stream", &query).is(417);
    query["$filter"] = json!({"$offset": 1, "$limit": 1});
    let page = ask("/units", &query).json();
    assert_eq!(page["$hits"], json!({"total": 3, "offset": 1, "limit": 1, "size": 1}));
    assert_eq!((&page["$results"], &page["$context"]), (&json!([{"Title": "B"}]), &query));
}

#[test]
fn a_search_of_the_logbook_gives_the_last_two_events() {
    let site = Site::new();
    let operation = site.accept(Sip::document("Minutes", "we met"));
    for test in [json!({"evId": operation}), json!({"events.evType": "CHECK_SEDA"})] {
        let query = json!({"$query": {"$eq": test}, "$projection": {}});
        let found =
            site.admin().json("GET", &format!("{ACCESS}/logbookoperations"), query).results();
        assert_eq!(texts(&found, "#id"), [&*operation]);
        let last = texts(found[0]["events"].as_array().unwrap(), "evType");
        assert_eq!(last, ["ATR_NOTIFICATION", "PROCESS_SIP_UNITARY"]);
    }
}
