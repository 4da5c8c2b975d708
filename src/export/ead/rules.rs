//! A unit's management rules, in words.

use super::component::block;
use crate::access::View;
use crate::export::selection::Selection;
use crate::failure::Result;
use crate::model::{Element, Unit};
use crate::rules::{Item, What};
use crate::wording::{self, Lang};

const BLOCKS: [(&str, &[&str]); 3] = [
    ("appraisal", &["StorageRule", "AppraisalRule", "HoldRule"]),
    ("accessrestrict", &["AccessRule", "ClassificationRule"]),
    ("userestrict", &["DisseminationRule", "ReuseRule"]),
];

/// A category is told in full where it may differ from that of the component above.
pub fn blocks(view: &View, selection: &Selection, unit: &Unit, lang: Lang) -> Result<Vec<Element>> {
    let has_one_source = unit.parents.len() == 1 && selection.home_of(unit).is_some();
    if has_one_source && unit.management().is_none() {
        return Ok(Vec::new());
    }
    let (in_force, book) = (view.lineage(unit)?.rules, view.rule_book()?);
    let paragraph = |category: &&str| {
        let is_declared = unit.management().is_some_and(|it| it.child(category).is_some());
        let mut items: Vec<&Item> = in_force.in_category(Some(*category)).collect();
        // Every archive keeps by default.
        let is_news = |it: &&Item| !matches!(&it.what, What::Property(value) if value == "Keep");
        if !is_declared && (has_one_source || !items.iter().any(is_news)) {
            return None;
        }
        items.sort_by_key(|item| !item.is_rule());
        let told =
            |it: &&Item| wording::rules::item(it, book.of_category(&it.name, category), lang);
        let mut parts: Vec<String> = items.iter().map(told).collect();
        parts.dedup();
        Some(Element::leaf("p", wording::export::rules(category, &parts, lang)))
    };
    let blocks = BLOCKS.into_iter();
    Ok(blocks
        .filter_map(|(name, categories)| block(name, categories.iter().filter_map(&paragraph)))
        .collect())
}
