//! A run of lines of a records file, with the records that they hold.
//!
//! A line is `{"salt":"…","KIND":{…}}`. The salt keeps a line's digest, which outlives an
//! elimination, from giving away a guessable title.

use std::ops::Range;

use super::eraser::leaf_left;
use super::json::Json;
use crate::digest::blake3_of_each;
use crate::model::hash::Salt;
use crate::model::{Blake3, Record};

const OPENING: &str = r#"{"salt":"#;
const KIND_AT: usize = OPENING.len() + 32 + r#""",""#.len();

pub struct Lines {
    pub bytes: Vec<u8>,
    /// One for each line.
    pub leaves: Vec<Blake3>,
    /// The places among them of the lines that stand erased.
    pub erased: Vec<usize>,
    /// Those that were wanted and are of a known kind.
    pub records: Vec<Record>,
    /// Where the JSON of each lies in `bytes`.
    bodies: Vec<Range<usize>>,
}

impl Lines {
    /// Few enough for a run and its parsed records to stay in the CPU's cache.
    pub const USUAL_BYTES: usize = 256 << 10;

    pub fn encode(records: Vec<Record>, salts: &[[u8; 16]]) -> Lines {
        assert_eq!(records.len(), salts.len());
        // The allocator keeps pages for each size that it meets, so sizes are rounded.
        let mut json = Json(Vec::with_capacity(records.len().next_power_of_two() << 10));
        let (mut lines, mut bodies) = (Vec::new(), Vec::new());
        for (record, salt) in records.iter().zip(salts) {
            let start = json.0.len();
            json.raw(OPENING).plain(&Salt(*salt).digits());
            json.raw(",").plain(record.kind().as_bytes()).raw(":");
            let body = json.0.len()..json.record(record).0.len();
            // The cache is handed the record itself, and a rebuild its line.
            debug_assert!(Record::parse(record.kind().as_bytes(), &json.0[body.clone()]).is_ok());
            bodies.push(body);
            lines.push(start..json.raw("}").0.len());
            json.raw("\n");
        }
        let leaves = blake3_of_each(&Vec::from_iter(lines.into_iter().map(|line| &json.0[line])));
        Lines { bytes: json.0, leaves, erased: Vec::new(), records, bodies }
    }

    /// Takes whole lines. `None` if one is malformed.
    pub fn parse(bytes: Vec<u8>, is_wanted: impl Fn(&[u8]) -> bool) -> Option<Lines> {
        let (mut lines, mut records, mut bodies) = (Vec::new(), Vec::new(), Vec::new());
        let (mut start, mut erased) = (0, Vec::new());
        for end in memchr::memchr_iter(b'\n', &bytes) {
            let line = &bytes[std::mem::replace(&mut start, end + 1)..end];
            lines.push(line);
            if let Some(leaf) = leaf_left(line) {
                erased.push((lines.len() - 1, leaf));
                continue;
            }
            let (kind, body) = kind_and_body(line)?;
            if is_wanted(kind)
                && let Some(record) = Record::parse(kind, body).ok()?
            {
                records.push(record);
                bodies.push(end - 1 - body.len()..end - 1);
            }
        }
        let mut leaves = blake3_of_each(&lines);
        erased.iter().for_each(|&(line, leaf)| leaves[line] = leaf);
        let erased = erased.into_iter().map(|(line, _)| line).collect();
        Some(Lines { bytes, leaves, erased, records, bodies })
    }

    pub fn records_with_json(&self) -> impl Iterator<Item = (&Record, &[u8])> {
        self.records.iter().zip(self.bodies.iter().map(|body| &self.bytes[body.clone()]))
    }
}

fn kind_and_body(line: &[u8]) -> Option<(&[u8], &[u8])> {
    line.strip_prefix(OPENING.as_bytes())?.strip_prefix(b"\"")?;
    let rest = line.get(KIND_AT..)?;
    let (kind, rest) = rest.split_at(memchr::memchr(b'"', rest)?);
    Some((kind, rest.strip_prefix(b"\":")?.strip_suffix(b"}")?))
}
