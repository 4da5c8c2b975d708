//! Names that SEDA does not have in that place. A path starts under the unit, as `Content.Title`.

use super::Notice;
use super::findings::Findings;
use crate::model::{Element, RULE_CATEGORIES, SedaVersion};
use crate::seda;
use crate::text::excerpt;

const MANAGEMENT: &str = "Management";
/// What Vitam and this archive read in any version, with the first official schema to have it.
const READ_EARLY: [([&str; 2], SedaVersion); 4] = [
    ([MANAGEMENT, "HoldRule"], SedaVersion::V2_2),
    (["Content", "Agent"], SedaVersion::V2_2),
    (["Content", "PersistentIdentifier"], SedaVersion::V2_3),
    (["Content", "SigningInformation"], SedaVersion::V2_3),
];
const MOST_TYPOS: usize = 2;

/// What there is to say of a path that the official schema of that version refuses.
pub fn notice(path: &[&str], seda: SedaVersion) -> Option<Notice> {
    let outside = |version| {
        let mut steps = seda::steps(path.iter().copied(), version).into_iter().enumerate();
        steps.find_map(|(depth, step)| Some((depth, step.instead_of?)))
    };
    let early = READ_EARLY.iter().find(|(start, since)| path.starts_with(start) && seda < *since);
    if let Some(&(start, since)) = early {
        return Some(Notice::EarlyField { name: start.join("."), seda, since });
    }
    let (depth, known) = outside(seda)?;
    let name = path[..=depth].join(".");
    let mut later = SedaVersion::ALL.into_iter().filter(|version| *version > seda);
    if let Some(since) = later.find(|it| outside(*it).is_none_or(|(other, _)| other > depth)) {
        return Some(Notice::LaterField { name, since });
    }
    let nearest = known.into_iter().min_by_key(|it| typos(path[depth], it));
    Some(Notice::Extension { name: excerpt(&name), nearest, seda })
}

/// Tells of each such path in a unit's `Content` or `Management`.
pub fn tell<'a>(
    element: &'a Element,
    above: &mut Vec<&'a str>,
    seda: SedaVersion,
    found: &mut Findings,
) {
    if !found.has_room_for_notices() {
        return;
    }
    above.push(&element.name);
    match notice(above, seda) {
        Some(notice) => found.tell_once(notice),
        None => element.children().for_each(|child| tell(child, above, seda, found)),
    }
    above.pop();
}

/// The path that was meant, if this one is of a rule that would be an extension and never apply.
pub fn rule_meant(path: &[&str], seda: SedaVersion) -> Option<String> {
    let [block, first, rest @ ..] = path else { return None };
    seda::steps([*block, *first].into_iter(), seda).pop()?.instead_of?;
    let from_a_category = |names: &[&str]| {
        let (name, rest) = names.split_first()?;
        let category = *RULE_CATEGORIES.iter().min_by_key(|it| typos(name, it))?;
        let has_its_fields = rest.first().is_some_and(|it| seda::is_seda_name(it));
        let allowed = if has_its_fields { MOST_TYPOS } else { 0 };
        let rest = if rest.is_empty() { "Rule".to_owned() } else { rest.join(".") };
        (typos(name, category) <= allowed).then(|| format!("{category}.{rest}"))
    };
    let is_the_block = !rest.is_empty() && typos(first, MANAGEMENT) <= MOST_TYPOS;
    let mut alone = ["AppraisalRule.FinalAction", "NeedAuthorization"].into_iter();
    let is_it = |known: &&str| known.rsplit('.').next().is_some_and(|it| typos(first, it) == 0);
    let meant = from_a_category(&path[1..])
        .or_else(|| from_a_category(rest))
        .or_else(|| is_the_block.then(|| rest.join(".")))
        .or_else(|| alone.find(is_it).map(String::from))?;
    Some(format!("{MANAGEMENT}.{meant}"))
}

fn typos(name: &str, known: &str) -> usize {
    strsim::osa_distance(&excerpt(name).to_lowercase(), &known.to_lowercase())
}
