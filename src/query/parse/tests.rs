use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn bare(text: &str) -> Query {
    Query::Match(Scope::Anywhere, Test::Is(text.to_owned()))
}

fn field(name: &str, test: Test) -> Query {
    Query::Match(Scope::Field(FieldName::new(name)), test)
}

#[test]
fn terms_are_read_as_typed() {
    let is = |text: &str| Test::Is(text.to_owned());
    for (text, query) in [
        (" \u{a0}", Query::All),
        ("*", Query::All),
        ("ark:/22567/a1", bare("ark:/22567/a1")),
        ("10:30", bare("10:30")),
        ("«\u{a0}piste cyclable\u{202f}»", bare("piste cyclable")),
        ("“a OR b”", bare("a OR b")),
        (r#""le \"plan\"""#, bare("le \"plan\"")),
        ("[brouillon]", bare("[brouillon]")),
        ("SystemId:ark:/1/a", field("SystemId", is("ark:/1/a"))),
        ("Title:OR", field("Title", is("OR"))),
        ("Title:*", field("Title", Test::Present)),
        ("Title:arch*", field("Title", Test::StartsWith("arch".to_owned()))),
        ("EndDate:2020-*", field("EndDate", is("2020"))),
        ("EndDate:[ 2020 TO *]", field("EndDate", Test::Between(Some("2020".to_owned()), None))),
    ] {
        assert_eq!(parse(text), Ok(query), "{text}");
    }
}

#[test]
fn not_binds_tighter_than_and_then_or() {
    for (text, spelled_out) in [
        ("a b OR c NOT d", "(a AND b) OR (c AND (NOT d))"),
        ("NOT a OR b", "(NOT a) OR b"),
        ("Tag:(a OR b:c NOT d)", "Tag:a OR (Tag:b:c AND NOT Tag:d)"),
        ("a : b – c", "a b c"),
        ("a - b -- c -", "a b c"),
        ("a ET b OU c SAUF d ET NON e", "a b OR c NOT d NOT e"),
        ("-a -2020 -\"b c\" -(d OR e) -Tag:f", "NOT a NOT 2020 NOT \"b c\" NOT (d OR e) NOT Tag:f"),
        ("Title:(a -b -1) Title:-c", "Title:(a NOT b NOT 1) NOT Title:c"),
        ("Size:(-1 OR -2) Title:-3", "(Size:\"-1\" OR Size:\"-2\") Title:\"-3\""),
        ("Saint-Étienne (1914)-1918", "\"Saint-Étienne\" 1914 \"-1918\""),
    ] {
        assert_eq!(parse(text).unwrap(), parse(spelled_out).unwrap(), "{text}");
    }
    assert_eq!(parse("a or"), Ok(Query::And(vec![bare("a"), bare("or")])));
}

#[test]
fn reversed_bounds_are_refused() {
    for (name, low, high) in [
        ("CreatedDate", "1990", "1999-06"),
        ("CreatedDate", "1999-01-02T00:30+02:00", "1999-01-01T23:30Z"),
        ("GpsAltitude", "-10", "-9"),
        ("Mine", "9", "10"),
        ("Title", "a", "b"),
    ] {
        assert!(parse(&format!("{name}:[{low} TO {high}]")).is_ok(), "{low}");
        let cause = parse(&format!("{name}:[{high} TO {low}]")).unwrap_err().cause;
        assert_eq!(cause, Cause::ReversedRange { from: high.into(), to: low.into() });
    }
    assert!(parse("EndDate:[1999-06 TO 1999]").is_ok());
}

#[test]
fn a_fault_names_its_cause_and_position() {
    for (text, position, cause) in [
        ("été \"plan", 5, Cause::UnclosedQuote),
        ("a (b", 3, Cause::UnclosedBracket),
        ("a) b", 2, Cause::UnopenedBracket),
        ("a AND", 6, Cause::MissingTerm),
        ("OR a", 1, Cause::MissingTerm),
        ("()", 2, Cause::MissingTerm),
        ("a Title: b", 3, Cause::MissingValue { field: "Title".to_owned() }),
        ("#nope:1", 1, Cause::UnknownSystemField { field: "#nope".to_owned() }),
        ("Tag:[a b]", 5, Cause::MalformedRange),
        ("Tag:[a TO b", 5, Cause::MalformedRange),
        ("ar*ve", 3, Cause::MisplacedStar),
        ("EndDate:[* TO 2023-02-30]", 9, Cause::NotADate { value: "2023-02-30".to_owned() }),
        ("Size:big", 6, Cause::NotAnInteger { value: "big".to_owned() }),
        (&"(".repeat(999), 33, Cause::TooDeep { most: DEEPEST }),
        (&"NOT ".repeat(999), 131, Cause::TooDeep { most: DEEPEST }),
        (&"a ".repeat(2000), 2049, Cause::TooManyTerms { most: MOST_TERMS }),
        (&"a".repeat(20_000), 16_385, Cause::TooLong { most: MOST_CHARACTERS }),
    ] {
        assert_eq!(parse(text), Err(Fault { position, cause }), "{text}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        cases: 2000,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gives_a_query_or_a_place_within_it(
        text in r#"([ ()\[\]"«»*:\\é#.-]|AND|OR|NOT| TO |EndDate:|a:|2020){0,12}"#
    ) {
        let position = parse(&text).err().map_or(1, |fault| fault.position);
        prop_assert!((1..=text.chars().count() + 1).contains(&position));
    }
}
