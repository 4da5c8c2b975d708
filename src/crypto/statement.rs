//! What an RFC 3161 token says: its `TSTInfo`.

use jiff::Timestamp;

use super::ber::Node;
use super::{Fault, Hash};

pub struct Statement {
    pub hash: Result<Hash, Fault>,
    pub imprint: Vec<u8>,
    pub time: Timestamp,
}

impl Statement {
    pub fn read(content: &[u8]) -> Option<Statement> {
        let [_, _, imprint, _, time, ..] = Node::one_in(content)?.children()?[..] else {
            return None;
        };
        Some(Statement {
            hash: Hash::read(imprint.child(0)?),
            imprint: imprint.child(1)?.octets()?.into_owned(),
            time: time.time()?,
        })
    }
}
