use std::collections::HashMap;

use serde_json::{Value, json};

use super::*;
use crate::model::id::Series;
use crate::model::{Element, Id, SedaVersion, Unit, UnitKind};

/// From JsonML.
fn element(json: &str) -> Element {
    serde_json::from_str(json).unwrap()
}

fn id(number: u32) -> Id {
    Id::operation(1, [0; 10]).numbered(Series::Unit, number)
}

/// Units are numbered from 0. Each has an agency, parents, and the children of its `Management`.
fn lineage<'a>(units: impl IntoIterator<Item = (&'a str, Vec<u32>, &'a str)>) -> HashMap<Id, Unit> {
    let unit = |((agency, parents, rules), number): ((&str, Vec<u32>, &str), u32)| {
        let comma = if rules.is_empty() { "" } else { "," };
        let unit = Unit {
            id: id(number),
            version: 0,
            ingest: id(0),
            kind: UnitKind::Archive,
            seda: SedaVersion::V2_3,
            agency: Some(agency.to_owned()),
            parents: parents.into_iter().map(id).collect(),
            group: None,
            updates: Vec::new(),
            binding: Vec::new(),
            xml: element(&format!(r#"["ArchiveUnit", ["Management"{comma}{rules}]]"#)),
            unknown: Default::default(),
        };
        (unit.id, unit)
    };
    units.into_iter().zip(0..).map(unit).collect()
}

/// One key of each item.
fn each(items: &Value, key: &str) -> Value {
    items.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[test]
fn management_has_vitams_shape() {
    let management = element(
        r#"["Management",
            ["AppraisalRule", ["Rule", "A"], ["StartDate", "2000-01-01+01:00"], ["Rule", "B"],
                ["StartDate"], ["RefNonRuleId", "C"], ["FinalAction", "Destroy"]],
            ["ReuseRule"], ["LogBook"], ["NeedAuthorization", "1"],
            ["HoldRule", ["Rule", "H"], ["PreventRearrangement", "0"],
                ["PreventInheritance", "false"]],
            ["{urn:x}Mine", ["{urn:x}Box", "1"], ["{urn:x}Box", "2"]]]"#,
    );
    let expected = json!({
        "AppraisalRule": {"Rules": [{"Rule": "A", "StartDate": "2000-01-01"}, {"Rule": "B"}],
            "Inheritance": {"PreventRulesId": ["C"]}, "FinalAction": "Destroy"},
        "ReuseRule": {},
        "NeedAuthorization": true,
        "HoldRule": {"Rules": [{"Rule": "H", "PreventRearrangement": false}],
            "Inheritance": {"PreventInheritance": false, "PreventRulesId": []}},
        "Mine": [{"Box": ["1", "2"]}],
    });
    assert_eq!(management_json(Some(&management), &RuleBook::default()), expected);
    assert_eq!(management_json(None, &RuleBook::default()), json!({}));
    let rules = [("AppraisalRule", "A"), ("AppraisalRule", "B"), ("HoldRule", "H")];
    assert!(declared(&management).eq(rules));
}

#[test]
fn a_root_without_management_gets_it_in_its_place() {
    let mut unit = element(r#"["ArchiveUnit", ["ArchiveUnitProfile", "P"], ["Content"]]"#);
    let untouched = unit.clone();
    adopt_transfer_rules(&mut unit, &element(r#"["ManagementMetadata", ["ServiceLevel", "1"]]"#));
    assert_eq!(unit, untouched);
    let offered = r#"["ManagementMetadata", ["AccessRule", ["Rule", {"id": "r"}, "A"]]]"#;
    adopt_transfer_rules(&mut unit, &element(offered));
    let expected = r#"["ArchiveUnit", ["ArchiveUnitProfile", "P"],
        ["Management", ["AccessRule", ["Rule", "A"]]], ["Content"]]"#;
    assert_eq!(unit, element(expected));
}

#[test]
fn a_roots_own_values_win_and_the_schemas_order_holds() {
    let mut unit = element(
        r#"["ArchiveUnit", ["Management",
            ["AppraisalRule", ["Rule", "A"], ["RefNonRuleId", "B"], ["FinalAction", "Keep"]],
            ["AccessRule", ["PreventInheritance", "true"]],
            ["ClassificationRule", ["PreventInheritance", "false"], ["ClassificationLevel", "own"]],
            ["LogBook"], ["{urn:x}Mine"]]]"#,
    );
    let offered = r#"["ManagementMetadata",
        ["AppraisalRule", ["Rule", "A"], ["StartDate", "2000-01-01"], ["Rule", "B"], ["Rule", "C"],
            ["StartDate", "2001-01-01"], ["PreventInheritance", "true"], ["FinalAction", "Destroy"]],
        ["AccessRule", ["Rule", "D"]], ["ReuseRule", ["Rule", "E"]],
        ["ClassificationRule", ["ClassificationAudience", "all"], ["RefNonRuleId", "F"],
            ["ClassificationLevel", "offered"]],
        ["NeedAuthorization", "true"], ["HoldRule", ["Rule", "H"]]]"#;
    adopt_transfer_rules(&mut unit, &element(offered));
    let expected = r#"["ArchiveUnit", ["Management",
        ["AppraisalRule", ["Rule", "A"], ["Rule", "C"], ["StartDate", "2001-01-01"],
            ["RefNonRuleId", "B"], ["FinalAction", "Keep"]],
        ["AccessRule", ["PreventInheritance", "true"]], ["ReuseRule", ["Rule", "E"]],
        ["ClassificationRule", ["ClassificationAudience", "all"], ["RefNonRuleId", "F"],
            ["ClassificationLevel", "own"]],
        ["LogBook"], ["NeedAuthorization", "true"], ["HoldRule", ["Rule", "H"]], ["{urn:x}Mine"]]]"#;
    assert_eq!(unit, element(expected));
}

#[test]
fn a_block_acts_on_one_route_and_spares_the_global_property() {
    let top = r#"["AccessRule", ["Rule", "A"], ["Rule", "B"]], ["NeedAuthorization", "true"]"#;
    let units = lineage([
        ("X", vec![], top),
        ("X", vec![0], r#"["AccessRule", ["PreventInheritance", "true"]]"#),
        ("X", vec![0], r#"["AccessRule", ["Rule", "B"], ["StartDate", "2000-01-01"]]"#),
        ("X", vec![1, 2], ""),
        ("X", vec![3], r#"["AccessRule", ["RefNonRuleId", "B"]]"#),
    ]);
    let rules = inherited_json(id(3), &units, &RuleBook::default());
    let expected = json!({"Properties": [], "Rules": [
        {"UnitId": id(0), "OriginatingAgency": "X", "Paths": [[id(3), id(2), id(0)]], "Rule": "A"},
        {"UnitId": id(2), "OriginatingAgency": "X", "Paths": [[id(3), id(2)]], "Rule": "B",
            "StartDate": "2000-01-01"}]});
    assert_eq!(rules["AccessRule"], expected);
    let both = json!([[[id(3), id(1), id(0)], [id(3), id(2), id(0)]]]);
    assert_eq!(each(&rules["GlobalProperties"], "Paths"), both);
    assert_eq!(rules.as_object().unwrap().len(), 8);
    assert_eq!(
        each(&inherited_json(id(4), &units, &RuleBook::default())["AccessRule"]["Rules"], "Rule"),
        json!(["A"])
    );
}

#[test]
fn another_agencys_destroy_gives_way_to_an_implicit_keep() {
    let destroy = r#"["AppraisalRule", ["Rule", "A"], ["FinalAction", "Destroy"]]"#;
    let units = lineage([
        ("X", vec![], destroy),
        ("Y", vec![0], ""),
        ("Y", vec![1], ""),
        ("Y", vec![0, 2], ""),
    ]);
    let appraisal =
        |number| inherited_json(id(number), &units, &RuleBook::default())["AppraisalRule"].take();
    assert_eq!(each(&appraisal(2)["Rules"], "Rule"), json!(["A"]));
    assert_eq!(each(&appraisal(2)["Properties"], "UnitId"), json!([id(1)]));
    assert_eq!(each(&appraisal(3)["Properties"], "PropertyValue"), json!(["Destroy", "Keep"]));
}

#[test]
fn stacked_diamonds_give_a_bounded_number_of_paths() {
    let parents = |number: u32| match number / 2 {
        0 => Vec::new(),
        level => vec![2 * level - 2, 2 * level - 1],
    };
    let units = lineage((0..400).map(|number| ("X", parents(number), "")));
    let keep = inherited_json(id(399), &units, &RuleBook::default())["AppraisalRule"]["Properties"]
        [0]
    .take();
    assert_eq!(keep["Paths"].as_array().unwrap().len(), paths::MOST_PATHS);
    assert_eq!(keep["PathsTruncated"], true);
}
