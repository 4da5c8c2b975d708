//! Runs the scanner of the setting `antivirus-command` on a package, with no shell.

use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::failure::Result;
use crate::model::Settings;
use crate::text::excerpt;
use crate::watch::Watch;

/// Why the package does not count as clean. `said` is the start of the scanner's output.
#[derive(Clone, Debug)]
pub enum Alarm {
    Found { said: String },
    Failed { program: String, status: Option<i32>, said: String },
    NotRun { program: String, reason: String },
    TooSlow { seconds: u64 },
}

/// The package is the scanner's last argument. Status 0 means clean and 1 infected, as for ClamAV.
pub fn scan(settings: &Settings, package: &Path, watch: &Watch) -> Result<Option<Alarm>> {
    let Some((program, arguments)) = settings.antivirus_command.split_first() else {
        return Ok(None);
    };
    let seconds = settings.antivirus_seconds;
    let run = || -> io::Result<Option<Alarm>> {
        let mut output = tempfile::tempfile()?;
        let mut command = Command::new(program);
        // Made absolute, so that no name can pass for an option.
        command.args(arguments).arg(std::path::absolute(package)?);
        let longest = Duration::from_secs(seconds);
        let Some(status) = crate::runtime::program::run(command, &output, longest, watch)? else {
            return Ok(Some(Alarm::TooSlow { seconds }));
        };
        let mut said = Vec::new();
        output.rewind()?;
        output.take(4096).read_to_end(&mut said)?;
        let said = String::from_utf8_lossy(&said);
        // A scanner starts its lines with the path, which would fill the excerpt.
        let said = said.replace(&*std::path::absolute(package)?.to_string_lossy(), "");
        let said = excerpt(
            said.split_whitespace().collect::<Vec<_>>().join(" ").trim_start_matches([':', ' ']),
        );
        Ok(match status.code() {
            Some(0) => None,
            Some(1) => Some(Alarm::Found { said }),
            status => Some(Alarm::Failed { program: excerpt(program), status, said }),
        })
    };
    let not_run = |error: io::Error| {
        Some(Alarm::NotRun { program: excerpt(program), reason: error.to_string() })
    };
    let alarm = run().unwrap_or_else(not_run);
    watch.check()?;
    Ok(alarm)
}
