//! Vitam's analysis and action of elimination.

use serde_json::json;

use crate::support::*;

#[test]
fn an_analysis_marks_what_an_action_then_destroys() {
    let site = Site::new();
    site.store.import("rules", RULES);
    let rights = json!({"EveryOriginatingAgency": true, "WritingPermission": true});
    site.store.define("access-contracts", "ALL", rights);
    let due = Unit::new("D", "Payslip").management(&destroyed_after("APP-5", "2001-01-01"));
    let ingest = site.accept(Sip::new().unit(Unit::new("T", "Top").child(due)));
    let all = json!({"$query": [{"$eq": {"#opi": ingest}}]});
    let run = |route: &str, body| {
        let started = site.admin().json("POST", &format!("{ACCESS}/{route}"), body);
        site.admin().settled(&started.operation())
    };
    let eliminate = |route: &str, date: &str| {
        run(&format!("elimination/{route}"), json!({"date": date, "dslRequest": all}))
    };
    let update = json!({"$query": [{"$match": {"Title": "Payslip"}}], "$action": [{"$set": {"Description": "x"}}]});
    assert_eq!(run("units", update), "COMPLETED OK");

    assert_eq!(eliminate("analysis", "2010-01-01"), "COMPLETED OK");
    let marked =
        json!({"$query": [{"$eq": {"#elimination.GlobalStatus": "DESTROY"}}], "$projection": {}});
    let found = site.admin().json("GET", &format!("{ACCESS}/units"), marked).is(200).results();
    assert_eq!(texts(&found, "Title"), ["Payslip"]);

    for (date, ended, left) in [
        ("2999-01-01", "KO", 2),
        ("soon", "KO", 2),
        ("2005-12-31", "WARNING", 2),
        ("2006-01-01", "WARNING", 1),
    ] {
        assert_eq!(eliminate("action", date), format!("COMPLETED {ended}"), "{date}");
        assert_eq!(site.store.count(), left, "{date}");
    }
    for (name, bytes) in files_under(&site.store.root) {
        assert!(!bytes.windows(7).any(|it| it == b"Payslip"), "{name}");
    }
}
