//! The stylesheet, the script and the icon, which are in the binary.

use std::sync::LazyLock;

use super::answer::Answer;
use super::call::Call;
use crate::http::message::Body;
use crate::refusal::Stop;

const ASSETS: [(&str, &str, &str); 3] = [
    ("console.css", "text/css; charset=utf-8", include_str!("assets/console.css")),
    ("console.js", "text/javascript; charset=utf-8", include_str!("assets/console.js")),
    ("icon.svg", "image/svg+xml", include_str!("assets/icon.svg")),
];

/// It is in their addresses, so that browsers may keep them until the next release.
pub static VERSION: LazyLock<String> = LazyLock::new(|| {
    let all = ASSETS.map(|(_, _, text)| text).concat();
    blake3::hash(all.as_bytes()).to_hex()[..12].to_owned()
});

pub fn send(call: &Call<()>) -> Result<Answer, Stop> {
    Ok(match ASSETS.iter().find(|(name, ..)| *name == call.parameter) {
        Some((_, media, text)) => Answer::inline(media, Body::Bytes(text.as_bytes().to_vec()))
            .with("Cache-Control", "max-age=31536000, immutable"),
        None => call.not_found(),
    })
}
