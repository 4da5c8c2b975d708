//! A referential of rules, and the XML that names them.

use super::{Sip, TestStore, leaf};

pub const RULES: &str = "\
RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement
APP-5,AppraisalRule,Accounts,,5,Year
APP-EVER,AppraisalRule,Deeds,,unlimited,Year
ACC-25,AccessRule,Deliberations,,25,Year
ACC-0,AccessRule,Public,,0,Year
HOLD,HoldRule,Lawsuit,,,
";

pub fn rule(category: &str, id: &str, start: &str, rest: &str) -> String {
    format!("<{category}>{}{}{rest}</{category}>", leaf("Rule", id), leaf("StartDate", start))
}

pub fn destroyed_after(id: &str, start: &str) -> String {
    rule("AppraisalRule", id, start, &leaf("FinalAction", "Destroy"))
}

/// A store with [`RULES`] and the transfer, and the id of a unit by its title.
pub fn holding_under_rules(sip: &Sip) -> (TestStore, impl Fn(&str) -> String + use<>) {
    let store = TestStore::new();
    store.import("rules", RULES);
    store.accept(sip);
    let ids = store.ids();
    (store, move |title: &str| ids[title].clone())
}
