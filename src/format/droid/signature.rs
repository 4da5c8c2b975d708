//! Puts back together a signature that DROID has cut into subsequences and fragments.

use std::collections::BTreeMap;

use super::tree::Node;
use crate::format::pattern::{self, ENDLESS, Step};
use crate::format::signature::{Anchor, Signature};

/// Of the text of one signature. PRONOM's longest has a few thousand characters.
const LONGEST: usize = 32 << 10;

/// `None` if it cannot be matched as it was meant.
pub fn read(node: &Node) -> Option<Signature> {
    if text_length(node) > LONGEST {
        return None;
    }
    let mut signature = Signature::default();
    for sequence in node.children("ByteSequence") {
        let anchor = match sequence.attribute("Reference") {
            Some("BOFoffset") => Anchor::Start,
            Some("EOFoffset") => Anchor::End,
            None | Some("Variable") => Anchor::Nowhere,
            Some(_) => return None,
        };
        if number(sequence, "IndirectOffsetLength", 0)? > 0 {
            return None;
        }
        signature.add(anchor, steps_of(sequence, anchor)?)?;
    }
    (signature != Signature::default()).then_some(signature)
}

fn text_length(node: &Node) -> usize {
    1 + node.text.trim().len() + node.children.iter().map(text_length).sum::<usize>()
}

fn steps_of(sequence: &Node, anchor: Anchor) -> Option<Vec<Step>> {
    // Recent versions of DROID also take a whole sequence in PRONOM's syntax.
    if let Some(whole) = sequence.attribute("Sequence") {
        return pattern::parse(whole);
    }
    let pieces = by_position(sequence, "SubSequence")?.into_values().flatten();
    let mut steps = Vec::new();
    for (place, piece) in pieces.enumerate() {
        let mut offset = gap(piece, "SubSeqMinOffset", "SubSeqMaxOffset")?;
        if let (0, Anchor::Nowhere, Step::Gap { most, .. }) = (place, anchor, &mut offset) {
            *most = ENDLESS;
        }
        let mut own = Vec::new();
        for fragments in by_position(piece, "LeftFragment")?.into_values().rev() {
            let (gap, choice) = fragment(&fragments)?;
            own.extend(choice.into_iter().chain([gap]));
        }
        own.extend(pattern::parse(piece.texts("Sequence").next()?)?);
        for fragments in by_position(piece, "RightFragment")?.into_values() {
            let (gap, choice) = fragment(&fragments)?;
            own.extend([gap].into_iter().chain(choice));
        }
        // A piece's offset is on the side of the anchor.
        own.insert(if anchor == Anchor::End { own.len() } else { 0 }, offset);
        steps.append(&mut own);
    }
    Some(steps)
}

/// Fragments at one position are alternatives. They must be at the same distance.
fn fragment(alternatives: &[&Node]) -> Option<(Step, Vec<Step>)> {
    let gap_of = |node| gap(node, "MinOffset", "MaxOffset");
    let gap = gap_of(alternatives[0])?;
    if let [only] = alternatives {
        return Some((gap, pattern::parse(&only.text)?));
    }
    let runs = alternatives.iter().map(|node| {
        pattern::as_run(pattern::parse(&node.text).filter(|_| gap_of(node).as_ref() == Some(&gap))?)
    });
    let choice = Step::Choice(runs.collect::<Option<_>>()?);
    Some((gap, vec![choice]))
}

fn by_position<'a>(parent: &'a Node, name: &'a str) -> Option<BTreeMap<usize, Vec<&'a Node>>> {
    let mut positions = BTreeMap::<_, Vec<_>>::new();
    for node in parent.children(name) {
        positions.entry(number(node, "Position", 1)?).or_default().push(node);
    }
    Some(positions)
}

fn gap(node: &Node, least: &str, most: &str) -> Option<Step> {
    let least = number(node, least, 0)?;
    Some(Step::Gap { least, most: number(node, most, ENDLESS)?.max(least) })
}

fn number(node: &Node, attribute: &str, default: usize) -> Option<usize> {
    node.attribute(attribute).map_or(Some(default), |text| text.parse().ok())
}
