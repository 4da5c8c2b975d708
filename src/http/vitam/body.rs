//! Reads a request's body whole, within its limit.

use std::io::{self, Read, Seek, Write};

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::call::Call;
use super::error::{Error, Fault};
use crate::failure::AtPath;
use crate::model::json_size::JsonSize;
use crate::text::excerpt;
use crate::text::markup;

pub const MOST_JSON_BYTES: u64 = 16_000_000;
/// For the file of a referential. Transfers are streamed, and have no limit but the disk.
pub const MOST_FILE_BYTES: u64 = 64 << 20;
const SMALL_BYTES: u64 = 256 << 10;

impl Call<'_> {
    pub fn declared_length(&self) -> Option<u64> {
        self.header("Content-Length")?.parse().ok()
    }

    /// A large body waits on disk until it is all there, so a slow sender holds no memory.
    pub fn bytes(&mut self, most: u64) -> Result<Vec<u8>, Error> {
        if self.declared_length().is_some_and(|length| length > most) {
            return Err(Fault::TooLarge { most }.into());
        }
        let mut bytes = self.piece()?;
        if (bytes.len() as u64) < SMALL_BYTES {
            return Ok(bytes);
        }
        let store = &self.api.store;
        let (mut file, mut length) = (store.scratch_file()?, 0);
        while !bytes.is_empty() {
            length += bytes.len() as u64;
            if length > most {
                return Err(Fault::TooLarge { most }.into());
            }
            file.write_all(&bytes).writing(store.root())?;
            bytes = self.piece()?;
        }
        self.room = Some(self.api.large_bodies.take());
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).reading(store.root())?;
        Ok(bytes)
    }

    fn piece(&mut self) -> Result<Vec<u8>, Fault> {
        let mut piece = Vec::new();
        self.body.by_ref().take(SMALL_BYTES).read_to_end(&mut piece).map_err(cut)?;
        Ok(piece)
    }

    pub fn json(&mut self) -> Result<Value, Error> {
        Ok(self.json_if_any()?.ok_or(Fault::NoBody)?)
    }

    /// For the routes where no body means "everything".
    pub fn json_or(&mut self, default: Value) -> Result<Value, Error> {
        Ok(self.json_if_any()?.unwrap_or(default))
    }

    fn json_if_any(&mut self) -> Result<Option<Value>, Error> {
        let bytes = self.bytes(MOST_JSON_BYTES)?;
        Ok((!bytes.trim_ascii().is_empty()).then(|| parse(&bytes)).transpose()?)
    }
}

pub fn check_size(json: &[u8]) -> Result<(), Fault> {
    const MOST_ITEMS: usize = 500_000;
    let fits = JsonSize::of(json).items <= MOST_ITEMS;
    if fits { Ok(()) } else { Err(Fault::TooManyItems { most: MOST_ITEMS }) }
}

pub fn parse(bytes: &[u8]) -> Result<Value, Fault> {
    check_size(bytes)?;
    let malformed = |it: serde_json::Error| Fault::NotJson { line: it.line(), column: it.column() };
    let json = serde_json::from_slice(bytes).map_err(malformed)?;
    match markup::suspect_field(&json) {
        Some(field) => Err(Fault::Markup { field: excerpt(&field) }),
        None => Ok(json),
    }
}

/// A request of a fixed shape.
pub fn shaped<T: DeserializeOwned>(json: &Value) -> Result<T, Fault> {
    let misshapen = |error: serde_path_to_error::Error<serde_json::Error>| Fault::Shape {
        field: excerpt(&error.path().to_string()),
        reason: excerpt(&error.inner().to_string()),
    };
    serde_path_to_error::deserialize(json).map_err(misshapen)
}

pub fn cut(error: io::Error) -> Fault {
    Fault::CutBody { is_slow: error.kind() == io::ErrorKind::TimedOut }
}
