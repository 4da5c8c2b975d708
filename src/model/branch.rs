//! One step of a Merkle path. Its JSON is part of the format of proofs.

use serde::{Deserialize, Serialize};

/// The node beside the one reached so far, and its side.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Branch {
    Left(#[serde(with = "in_hex")] Vec<u8>),
    Right(#[serde(with = "in_hex")] Vec<u8>),
}

impl Branch {
    pub fn new(is_left: bool, node: Vec<u8>) -> Branch {
        if is_left { Branch::Left(node) } else { Branch::Right(node) }
    }

    /// The two children of the node above.
    pub fn around<'a>(&'a self, reached: &'a [u8]) -> [&'a [u8]; 2] {
        match self {
            Branch::Left(node) => [node, reached],
            Branch::Right(node) => [reached, node],
        }
    }

    pub fn node(&self) -> &[u8] {
        let (Branch::Left(node) | Branch::Right(node)) = self;
        node
    }
}

mod in_hex {
    use serde::{Deserialize, Deserializer, Serializer, de};

    pub fn serialize<S: Serializer>(bytes: &[u8], out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(&hex::encode(bytes))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Vec<u8>, D::Error> {
        hex::decode(String::deserialize(input)?).map_err(de::Error::custom)
    }
}
