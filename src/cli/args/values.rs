//! Readers of the values that several commands take.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use jiff::civil::Date;

use crate::model::{SedaVersion, UnitKind};

pub const KINDS: [(&str, UnitKind); 3] = [
    ("sip", UnitKind::Archive),
    ("filing-plan", UnitKind::FilingPlan),
    ("holding-tree", UnitKind::HoldingTree),
];

pub const VERSIONS: [(&str, SedaVersion); 3] =
    [("2.1", SedaVersion::V2_1), ("2.2", SedaVersion::V2_2), ("2.3", SedaVersion::V2_3)];

pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &[(&'static str, T)],
) -> impl TypedValueParser<Value = T> + use<T> {
    let choices = choices.to_vec();
    PossibleValuesParser::new(choices.iter().map(|(name, _)| *name)).try_map(move |chosen| {
        let choice = choices.iter().find(|(name, _)| *name == chosen);
        choice.map(|(_, value)| *value).ok_or("not one of the possible values")
    })
}

pub fn day(text: &str) -> Result<Date, &'static str> {
    let day = text.parse().or_else(|_| Date::strptime("%d/%m/%Y", text));
    day.ok()
        .filter(|day| (1000..=9999).contains(&day.year()))
        .ok_or("write a day, as 2030-01-31 or 31/01/2030")
}

pub fn filled(text: &str) -> Result<String, &'static str> {
    match text.trim() {
        "" => Err("it cannot be empty"),
        text if !text.chars().all(crate::seda::is_xml_character) => {
            Err("it holds a control character")
        }
        text => Ok(text.to_owned()),
    }
}
