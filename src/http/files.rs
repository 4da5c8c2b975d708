//! What both doors need to send a file.

use std::io::{self, BufReader, Read, Write};
use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::message::Body;
use crate::failure::{AtPath, Result};
use crate::store::blobs::BlobFile;

/// A damaged blob gives an error if it is small, and else a connection cut before its end.
pub fn whole(blob: BlobFile) -> Result<Body> {
    const SMALL: u64 = 256 << 10;
    let length = Some(blob.size);
    if blob.size <= SMALL {
        return Ok(Body::Bytes(blob.bytes()?));
    }
    let produce = move |out: &mut dyn Write| {
        let sent = blob.read(&mut |piece| out.write_all(piece).writing(Path::new("")));
        sent.map_err(|_| io::Error::other("a blob was not sent whole"))
    };
    Ok(Body::Stream { length, produce: Box::new(produce) })
}

pub fn streamed(input: impl Read + Send + 'static, length: u64) -> Body {
    let produce = move |out: &mut dyn Write| {
        let sent = io::copy(&mut BufReader::with_capacity(256 << 10, input), out)?;
        if sent == length { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
    };
    Body::Stream { length: Some(length), produce: Box::new(produce) }
}

/// The name in plain ASCII, then as it is if that differs. Neither can name a folder.
pub fn disposition(name: &str) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');
    let tamed = |it: char| if it.is_control() || matches!(it, '/' | '\\') { '_' } else { it };
    let name: String = name.chars().take(255).map(tamed).collect();
    let plain = name.replace(|it: char| !it.is_ascii() || matches!(it, '"' | '%' | ';'), "_");
    let mut header = format!("attachment; filename=\"{plain}\"");
    if plain != name {
        header += &format!("; filename*=UTF-8''{}", utf8_percent_encode(&name, ESCAPED));
    }
    header
}
