//! Tells whether values of two revisions of a PDF resolve to the same thing.

use std::collections::HashSet;

use lopdf::{Dictionary, Object};

use super::document::{Pdf, plain_content};
use crate::signature::{Budget, Problem};

const ENCODING: [&str; 4] = ["Length", "Filter", "DecodeParms", "DL"];
/// Tools that write a number again round it otherwise.
const ROUNDING: f64 = 1e-4;

type Pair<'a> = (Option<&'a Object>, Option<&'a Object>);

pub struct Revisions<'a> {
    pub old: &'a Pdf,
    pub new: &'a Pdf,
    budget: &'a Budget<'a>,
    /// The pairs found equal, and those under way.
    settled: HashSet<[*const Object; 2]>,
}

impl<'a> Revisions<'a> {
    pub fn new(old: &'a Pdf, new: &'a Pdf, budget: &'a Budget<'a>) -> Revisions<'a> {
        Revisions { old, new, budget, settled: HashSet::new() }
    }

    /// To the bottom, so that nothing which a page draws can pass for something else.
    pub fn drawings_differ(&mut self, pair: Pair<'a>) -> Result<bool, Problem> {
        self.any_differs(vec![pair], false)
    }

    pub fn entries_differ(
        &mut self,
        old: &'a Dictionary,
        new: &'a Dictionary,
        ignored: &[&str],
    ) -> Result<bool, Problem> {
        self.any_differs(entries(old, new, ignored), true)
    }

    fn any_differs(&mut self, mut waiting: Vec<Pair<'a>>, stops: bool) -> Result<bool, Problem> {
        let mut assumed = Vec::new();
        while let Some((old, new)) = waiting.pop() {
            self.budget.spend(Budget::NODE * 4)?;
            let ids = [old, new].map(|it| it?.as_reference().ok());
            let old = old.and_then(|it| self.old.resolved(it));
            let new = new.and_then(|it| self.new.resolved(it));
            let differs = match old.zip(new) {
                None => old.is_some() || new.is_some(),
                // Each of these is compared where it is listed, and leads to the whole file.
                Some((old, new)) if stops && is_listed(old) && is_listed(new) => ids[0] != ids[1],
                Some((old, new)) => {
                    let pair = [old, new].map(std::ptr::from_ref);
                    if ids != [None, None] {
                        if !self.settled.insert(pair) {
                            continue;
                        }
                        assumed.push(pair);
                    }
                    self.differs_on_top(old, new, &mut waiting)?
                }
            };
            if differs {
                for pair in assumed {
                    self.settled.remove(&pair);
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Leaves what the two hold in `waiting`.
    fn differs_on_top(
        &self,
        old: &'a Object,
        new: &'a Object,
        waiting: &mut Vec<Pair<'a>>,
    ) -> Result<bool, Problem> {
        let number = |it: &Object| match *it {
            Object::Integer(number) => Some(number as f64),
            Object::Real(number) => Some(number),
            _ => None,
        };
        match (old, new) {
            (Object::Array(old), Object::Array(new)) if old.len() == new.len() => {
                waiting.extend(old.iter().map(Some).zip(new.iter().map(Some)));
            }
            (Object::Dictionary(old), Object::Dictionary(new)) => {
                waiting.extend(entries(old, new, &[]));
            }
            (Object::Stream(one), Object::Stream(other)) => {
                self.budget.spend(one.content.len())?;
                if one.content == other.content {
                    waiting.extend(entries(&one.dict, &other.dict, &ENCODING[..1]));
                } else {
                    waiting.extend(entries(&one.dict, &other.dict, &ENCODING));
                    let plain = plain_content(old, self.budget)?;
                    return Ok(plain.is_none() || plain != plain_content(new, self.budget)?);
                }
            }
            (Object::String(old, _), Object::String(new, _)) => return Ok(old != new),
            _ => {
                let gap = number(old).zip(number(new)).map(|(old, new)| (old - new).abs());
                return Ok(gap.map_or_else(|| old != new, |gap| gap > ROUNDING));
            }
        }
        Ok(false)
    }
}

/// A page, the catalog, an annotation or a field.
fn is_listed(object: &Object) -> bool {
    object.as_dict().is_ok_and(|it| {
        let is_type = |name: &&str| it.has_type(name.as_bytes());
        let has = |key: &str| it.has(key.as_bytes());
        ["Page", "Pages", "Catalog"].iter().any(is_type) || has("FT") || has("Rect")
    })
}

fn entries<'a>(old: &'a Dictionary, new: &'a Dictionary, ignored: &[&str]) -> Vec<Pair<'a>> {
    let keys = old.iter().chain(new.iter().filter(|(key, _)| !old.has(key))).map(|(key, _)| key);
    let keys = keys.filter(|key| ignored.iter().all(|it| it.as_bytes() != *key));
    keys.map(|key| (old.get(key).ok(), new.get(key).ok())).collect()
}
