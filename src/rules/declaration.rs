//! What one `Management` element declares, and its JSON form, `#management`.

use jiff::civil::Date;
use serde_json::{Map, Value, json};

use super::{CATEGORIES, NEED_AUTHORIZATION, RuleBook};
use crate::model::Element;
use crate::seda::without_zone;

/// What may follow a `Rule` and belongs to it.
pub const RULE_DETAILS: [&str; 6] = [
    "StartDate",
    "HoldEndDate",
    "HoldOwner",
    "HoldReassessingDate",
    "HoldReason",
    "PreventRearrangement",
];

pub const PROPERTIES: [&str; 6] = [
    "FinalAction",
    "ClassificationAudience",
    "ClassificationLevel",
    "ClassificationOwner",
    "ClassificationReassessingDate",
    "NeedReassessingAuthorization",
];

/// The flat list of a category's element, sorted out.
#[derive(Default)]
pub(super) struct Category<'a> {
    pub rules: Vec<Rule<'a>>,
    pub properties: Vec<&'a Element>,
    pub prevent_inheritance: Option<&'a Element>,
    pub prevented_rules: Vec<&'a Element>,
}

/// A `Rule` element, then its details.
pub(super) struct Rule<'a>(pub Vec<&'a Element>);

impl<'a> Category<'a> {
    pub fn read(element: &'a Element) -> Category<'a> {
        let mut category = Category::default();
        for child in element.children() {
            match (&*child.name, category.rules.last_mut()) {
                ("Rule", _) => category.rules.push(Rule(vec![child])),
                ("PreventInheritance", _) => category.prevent_inheritance = Some(child),
                ("RefNonRuleId", _) => category.prevented_rules.push(child),
                (name, Some(rule)) if RULE_DETAILS.contains(&name) => rule.0.push(child),
                (name, _) if PROPERTIES.contains(&name) => category.properties.push(child),
                _ => {}
            }
        }
        category
    }

    pub fn inherits_nothing(&self) -> bool {
        self.prevent_inheritance.is_some_and(is_true)
    }

    /// The ids that it redefines or refuses, and so takes from nowhere else.
    pub fn overridden_rules(&self) -> impl Iterator<Item = &'a str> {
        self.rules.iter().map(Rule::id).chain(self.prevented_rules.iter().map(|it| it.text()))
    }

    fn json(&self, name: &str, book: &RuleBook) -> Value {
        let mut json = Map::new();
        if !self.rules.is_empty() {
            let rules = self.rules.iter().map(|rule| rule.json(book.end_date(name, rule)));
            json.insert("Rules".to_owned(), rules.collect());
        }
        if self.prevent_inheritance.is_some() || !self.prevented_rules.is_empty() {
            let mut inheritance = fields(self.prevent_inheritance);
            let ids = self.prevented_rules.iter().map(|id| id.text()).collect();
            inheritance.insert("PreventRulesId".to_owned(), ids);
            json.insert("Inheritance".to_owned(), inheritance.into());
        }
        json.extend(fields(self.properties.iter().copied()));
        json.into()
    }
}

impl<'a> Rule<'a> {
    pub fn id(&self) -> &'a str {
        self.0[0].text()
    }

    pub fn date(&self, name: &str) -> Option<Date> {
        without_zone(self.0.iter().find(|detail| detail.name == name)?.text()).parse().ok()
    }

    pub fn json(&self, end: Option<Date>) -> Map<String, Value> {
        let mut json = fields(self.0.iter().copied());
        json.extend(end.map(|end| ("EndDate".to_owned(), end.to_string().into())));
        json
    }
}

/// The category and id of each rule of a `Management` or a `ManagementMetadata`.
pub fn declared(management: &Element) -> impl Iterator<Item = (&str, &str)> {
    let categories = management.children().filter(|child| CATEGORIES.contains(&&*child.name));
    categories.flat_map(|category| category.all("Rule").map(|rule| (&*category.name, rule.text())))
}

/// Vitam's `#management`. The `LogBook` is history and no rule, so it is left out.
pub fn management_json(management: Option<&Element>, book: &RuleBook) -> Value {
    let mut json = Map::new();
    for child in management.into_iter().flat_map(Element::children) {
        match &*child.name {
            "LogBook" => {}
            NEED_AUTHORIZATION => json.extend(fields([child])),
            name if CATEGORIES.contains(&name) => {
                json.insert(name.to_owned(), Category::read(child).json(name, book));
            }
            _ => push_extension(&mut json, child),
        }
    }
    json.into()
}

fn push_extension(json: &mut Map<String, Value>, element: &Element) {
    let mut inner = Map::new();
    element.children().for_each(|child| push_extension(&mut inner, child));
    let value = if inner.is_empty() { element.text().into() } else { inner.into() };
    // A foreign element never passes for the SEDA one of the same name.
    let local = element.local_name();
    let is_taken = CATEGORIES.contains(&local) || local == NEED_AUTHORIZATION;
    let name = if is_taken { &element.name } else { local };
    if let Value::Array(values) = json.entry(name).or_insert_with(|| json!([])) {
        values.push(value);
    }
}

fn fields<'a>(elements: impl IntoIterator<Item = &'a Element>) -> Map<String, Value> {
    elements.into_iter().filter_map(|it| Some((it.name.to_string(), value(it)?))).collect()
}

/// `None` for an empty element. A date loses its zone: rules count in days.
pub(super) fn value(element: &Element) -> Option<Value> {
    let text = element.text();
    Some(match &*element.name {
        _ if text.is_empty() => return None,
        name if name.starts_with("Need") || name.starts_with("Prevent") => is_true(element).into(),
        name if name.ends_with("Date") => without_zone(text).into(),
        _ => text.into(),
    })
}

fn is_true(element: &Element) -> bool {
    matches!(element.text(), "true" | "1")
}
