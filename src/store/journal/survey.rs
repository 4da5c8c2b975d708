//! Reads all that can be read of a journal, past any damage: each line carries its own hash.

use super::{ENTRIES_PER_SEGMENT, Entry, segment_of};
use crate::failure::Result;
use crate::model::Blake3;

/// An intact line.
#[derive(Clone, Debug)]
pub struct Link {
    pub entry: Entry,
    pub hash: Blake3,
    /// As it was written, with any field that this release does not know.
    pub line: Vec<u8>,
}

#[derive(Default)]
pub struct Survey {
    pub links: Vec<Link>,
    /// The segments that are missing or damaged.
    pub unsound: Vec<u64>,
}

impl Survey {
    /// `read` gives a segment's bytes: none if it is missing.
    pub fn of(
        first: u64,
        last: u64,
        mut read: impl FnMut(u64) -> Result<Vec<u8>>,
    ) -> Result<Survey> {
        let mut survey = Survey::default();
        // `None` after a line that could not be read.
        let mut before = (first == 1).then_some((0, None));
        for segment in (first..=last).take(1 << 20) {
            let bytes = read(segment)?;
            let mut is_sound = (segment == last && segment > 1) || bytes.contains(&b'\n');
            for line in bytes.split_inclusive(|byte| *byte == b'\n') {
                let Some((entry, hash)) = Entry::from_line(line) else {
                    is_sound &= segment == last && !line.ends_with(b"\n");
                    before = None;
                    continue;
                };
                is_sound &= segment_of(entry.number) == segment
                    && before.is_none_or(|(number, hash)| {
                        (entry.number.checked_sub(1), entry.previous) == (Some(number), hash)
                    });
                before = Some((entry.number, Some(hash)));
                survey.links.push(Link { entry, hash, line: line.to_vec() });
            }
            if segment < last
                && before.is_some_and(|(number, _)| number != segment * ENTRIES_PER_SEGMENT)
            {
                (is_sound, before) = (false, None);
            }
            if !is_sound {
                survey.unsound.push(segment);
            }
        }
        Ok(survey)
    }

    /// The newest intact entry.
    pub fn tip(&self) -> Option<&Link> {
        self.links.iter().max_by_key(|link| link.entry.number)
    }
}

impl Link {
    /// Whether a whole chain, from its first entry, holds this one.
    pub fn is_in(&self, chain: &[Link]) -> bool {
        let index = usize::try_from(self.entry.number).ok().and_then(|it| it.checked_sub(1));
        index.and_then(|index| chain.get(index)).is_some_and(|link| link.hash == self.hash)
    }
}

/// The number and the bytes of each segment that these lines make.
pub fn segments(links: &[Link]) -> impl DoubleEndedIterator<Item = (u64, Vec<u8>)> {
    let segment = |link: &Link| segment_of(link.entry.number);
    links.chunk_by(move |one, next| segment(one) == segment(next)).map(move |run| {
        (segment(&run[0]), run.iter().map(|link| &link.line[..]).collect::<Vec<_>>().concat())
    })
}
