//! Slips, requests and certificates, as pages to print or as tables.

use std::io::Seek;

use super::Reply;
use crate::consult::briefs::shown_operation;
use crate::failure::AtPath;
use crate::http::console::answer::Answer;
use crate::http::console::call::Call;
use crate::http::console::guard;
use crate::http::console::user::Need;
use crate::http::files::streamed;
use crate::paper;

pub fn send(call: &Call) -> Reply {
    let operation = call.read(|view| shown_operation(view, &call.parameter))?;
    if operation.transfer.is_none() && !call.user.may(Need::Oversee) {
        return Ok(call.forbidden());
    }
    let is_a_certificate = call.query.filled("certificate").is_some();
    let paper = call.read(|view| paper::draw(view, &call.parameter, is_a_certificate, call.t.0))?;
    let (is_a_table, mut file) = (call.query.text("as") == "csv", call.store.scratch_file()?);
    let written = if is_a_table { paper.write_csv(&file) } else { paper.write_html(&file) };
    let length = written.and_then(|()| file.stream_position()).writing(call.store.root())?;
    file.rewind().reading(call.store.root())?;
    let body = streamed(file, length);
    Ok(match is_a_table {
        true => Answer::file(&format!("{}.csv", operation.id), body),
        false => Answer::inline("text/html; charset=utf-8", body)
            .with("Content-Security-Policy", guard::PAPER_POLICY),
    })
}
