//! Matches a pattern by following all the places that it can have reached, step after step.
//!
//! Nothing is ever tried twice, so a step costs one pass at most.

use std::ops::Range;

use memchr::memmem;

use super::pattern::{Run, Step, Test, run_length};

/// The work that a set of signatures may still spend on a file, in bytes compared one at a time.
/// Once it is spent, nothing more matches. Real signatures and files stay far below it.
pub struct Fuel(u64);

impl Fuel {
    /// How many bytes a vectorised search covers for one unit.
    const SKIMMED: usize = 32;

    pub fn for_file(size: u64) -> Fuel {
        Fuel(size.saturating_mul(16).saturating_add(1 << 26))
    }

    pub fn burn(&mut self, work: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(work as u64);
        (self.0 > 0).then_some(())
    }

    pub fn skim(&mut self, bytes: usize) -> Option<()> {
        self.burn(bytes / Fuel::SKIMMED + 16)
    }
}

/// Positions, as sorted ranges that do not touch.
pub type Places = Vec<Range<usize>>;

/// Below this many places, setting up a search costs more than trying each.
const FEW: usize = 24;
/// Up to this many, looking for a first byte costs less than preparing to look for all.
const SOME: usize = 300;

/// Where the matches that begin in `starts` end, if there is any.
pub fn ends(steps: &[Step], bytes: &[u8], starts: Range<usize>, fuel: &mut Fuel) -> Option<Places> {
    let (steps, starts) = go_straight(steps, bytes, starts, fuel)?;
    let (mut places, mut next) = (Places::from([starts]), Places::new());
    for step in steps {
        match step {
            Step::Gap { least, most } => {
                fuel.burn(places.len())?;
                for place in &places {
                    let end = place.end.saturating_add(*most).min(bytes.len() + 1);
                    add(&mut next, place.start.saturating_add(*least)..end);
                }
            }
            Step::Choice(runs) => {
                if runs.len() > 4 {
                    drop_hopeless(runs, bytes, &mut places, fuel)?;
                }
                for run in runs.iter().take_while(|_| !places.is_empty()) {
                    let before = std::mem::take(&mut next);
                    follow(run, bytes, &places, &mut next, fuel)?;
                    next = union(before, next, fuel)?;
                }
            }
        }
        if next.is_empty() {
            return None;
        }
        std::mem::swap(&mut places, &mut next);
        next.clear();
    }
    Some(places)
}

/// Takes steps as long as there is only one way, which is most often to the end or to a mismatch.
/// Returns the steps that are left, and where they begin.
fn go_straight<'a>(
    mut steps: &'a [Step],
    bytes: &[u8],
    mut place: Range<usize>,
    fuel: &mut Fuel,
) -> Option<(&'a [Step], Range<usize>)> {
    while let Some((step, rest)) = steps.split_first() {
        place = match step {
            Step::Gap { least, most } => {
                fuel.burn(1)?;
                let end = place.end.saturating_add(*most).min(bytes.len() + 1);
                Some(place.start.saturating_add(*least)..end).filter(|place| !place.is_empty())?
            }
            Step::Choice(_) if place.len() > FEW => break,
            Step::Choice(runs) => {
                let mut only = None;
                for run in runs {
                    fuel.burn(place.len() * run.len())?;
                    for at in place.clone().filter(|at| accepts(run, &bytes[*at..])) {
                        fuel.skim(run_length(run))?;
                        if only.replace(at + run_length(run)).is_some() {
                            return Some((steps, place));
                        }
                    }
                }
                only.map(|end| end..end + 1)?
            }
        };
        steps = rest;
    }
    Some((steps, place))
}

/// Drops the lone places whose byte begins none of the runs, to spare trying each run there.
fn drop_hopeless(runs: &[Run], bytes: &[u8], places: &mut Places, fuel: &mut Fuel) -> Option<()> {
    fuel.burn(runs.len() + places.len())?;
    let mut begins_one = [false; 256];
    for run in runs {
        let Test::Bytes(first) = &run[0] else { return Some(()) };
        begins_one[usize::from(first[0])] = true;
    }
    let is_hopeful = |at: usize| bytes.get(at).is_some_and(|byte| begins_one[usize::from(*byte)]);
    places.retain(|place| place.len() > 1 || is_hopeful(place.start));
    Some(())
}

/// `range` starts no earlier than any of `places`.
fn add(places: &mut Places, range: Range<usize>) {
    match places.last_mut() {
        _ if range.is_empty() => {}
        Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
        _ => places.push(range),
    }
}

fn union(mut one: Places, mut other: Places, fuel: &mut Fuel) -> Option<Places> {
    if one.is_empty() || other.is_empty() {
        return Some(if one.is_empty() { other } else { one });
    }
    one.append(&mut other);
    fuel.burn(one.len())?;
    one.sort_by_key(|range| range.start);
    one.into_iter().for_each(|range| add(&mut other, range));
    Some(other)
}

/// Adds the end of each match of `run` that begins at one of `places`.
fn follow(
    run: &Run,
    bytes: &[u8],
    places: &Places,
    ends: &mut Places,
    fuel: &mut Fuel,
) -> Option<()> {
    let length = run_length(run);
    let cost = run.len() + length / Fuel::SKIMMED;
    for place in places {
        let (mut at, end) = (place.start, place.end.min((bytes.len() + 1).saturating_sub(length)));
        let needle = match &run[0] {
            Test::Bytes(first) if end.saturating_sub(at) > FEW => Some(first),
            _ => None,
        };
        let finder = needle.filter(|it| it.len() > 1 && end - at > SOME).map(memmem::Finder::new);
        fuel.burn(cost)?;
        while at < end {
            if let Some(needle) = needle {
                let found = match &finder {
                    Some(finder) => finder.find(&bytes[at..end - 1 + needle.len()]),
                    None => memchr::memchr(needle[0], &bytes[at..end]),
                };
                fuel.skim(found.unwrap_or(end - at))?;
                let Some(skipped) = found else { break };
                at += skipped;
            }
            fuel.burn(cost)?;
            if accepts(run, &bytes[at..]) {
                add(ends, at + length..at + length + 1);
            }
            at += 1;
        }
    }
    Some(())
}

fn accepts(run: &Run, mut bytes: &[u8]) -> bool {
    run.iter().all(|test| bytes.split_off(..test.length()).is_some_and(|found| test.accepts(found)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::format::pattern::parse;

    fn backtrack(steps: &[Step], bytes: &[u8], at: usize, found: &mut Vec<usize>) {
        let Some((step, rest)) = steps.split_first() else { return found.push(at) };
        let lengths: Vec<_> = match step {
            Step::Gap { least, most } => (*least..=(bytes.len() - at).min(*most)).collect(),
            Step::Choice(runs) => {
                runs.iter().filter(|run| accepts(run, &bytes[at..])).map(run_length).collect()
            }
        };
        lengths.into_iter().for_each(|length| backtrack(rest, bytes, at + length, found));
    }

    proptest! {
        #![proptest_config(Config {
            rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default()
        })]

        #[test]
        fn it_finds_what_backtracking_finds(
            tokens in prop::collection::vec(prop::sample::select(vec![
                "00", "0101", "(00|0001|02??01)", "{1-3}", "??", "{2-*}", "[!01]", "[0001:0102]",
                "[&01]", "(00|0002|0100|0101|0102)",
            ]), 1..5),
            bytes in prop::collection::vec(0u8..3, 0..48),
        ) {
            let (steps, mut expected) = (parse(&tokens.concat()).unwrap(), Vec::new());
            (0..=bytes.len()).for_each(|at| backtrack(&steps, &bytes, at, &mut expected));
            expected.sort();
            expected.dedup();
            let found = ends(&steps, &bytes, 0..bytes.len() + 1, &mut Fuel::for_file(0));
            prop_assert_eq!(found.into_iter().flatten().flatten().collect::<Vec<_>>(), expected);
        }
    }

    #[test]
    fn nested_gaps_do_not_multiply_the_work() {
        let steps = parse(&"00{0-100}".repeat(50)).unwrap();
        assert!(ends(&steps, &[0; 4000], 0..1, &mut Fuel(10_000_000)).is_some());
        assert!(ends(&steps, &[0; 4000], 0..1, &mut Fuel(1000)).is_none());
    }
}
