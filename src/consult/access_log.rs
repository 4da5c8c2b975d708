//! The access log, as a ZIP with one file of JSON Lines a day.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use serde_json::json;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::access::View;
use crate::failure::{AtPath, Result};

/// In a scratch file. The bounds are included, and are spelt as the clock spells times.
pub fn zipped(view: &View, from: Option<&str>, to: Option<&str>) -> Result<File> {
    let (place, file) = (view.store.root(), view.store.scratch_file()?);
    let (mut zip, mut day) = (ZipWriter::new(BufWriter::new(&file)), String::new());
    view.each_access(|line| {
        let time = format!("{}Z", line.event_date_time);
        if from.is_some_and(|it| *time < *it) || to.is_some_and(|it| *time > *it) {
            return Ok(());
        }
        // A clock that was put back must not start a day's file twice.
        if let Some(later) = time.get(..10).filter(|it| **it > *day) {
            day = later.to_owned();
            let options = SimpleFileOptions::default().large_file(true);
            let name = format!("{}_{day}.log", view.tenant);
            zip.start_file(name, options).map_err(io::Error::from).writing(place)?;
        }
        zip.write_all(format!("{}\n", json!(line)).as_bytes()).writing(place)
    })?;
    zip.finish().map_err(io::Error::from).and_then(|mut out| out.flush()).writing(place)?;
    Ok(file)
}
