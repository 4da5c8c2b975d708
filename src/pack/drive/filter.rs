//! What is left out by its name.

use std::fs;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use glob::{MatchOptions, Pattern, PatternError};

use super::folded;
use crate::pack::{Order, Reason};

/// As `folded` gives names, and so `Icon` without its CR, which is checked apart.
const LITTER_FILES: [&str; 8] = [
    "thumbs.db",
    "ehthumbs.db",
    "desktop.ini",
    "pagefile.sys",
    ".ds_store",
    "._*",
    "~$*",
    ".~lock.*#",
];
const LITTER_FOLDERS: [&str; 4] =
    ["__macosx", "$recycle.bin", "system volume information", ".trashes"];
const MAC_ICON: &str = "Icon\r";

/// In any case and either Unicode form. With a `/` it is a path from the top, else a name at any
/// depth. With a last `/` it is only for folders.
#[derive(Clone, Debug)]
pub struct Glob {
    pattern: Pattern,
    is_a_path: bool,
    is_for_folders: bool,
}

impl FromStr for Glob {
    type Err = PatternError;

    fn from_str(text: &str) -> Result<Glob, PatternError> {
        let text = folded(text).replace('\\', "/");
        let body = text.trim_end_matches('/');
        let pattern = Pattern::new(body.trim_start_matches("./").trim_start_matches('/'))?;
        Ok(Glob { pattern, is_a_path: body.contains('/'), is_for_folders: text.ends_with('/') })
    }
}

pub struct Filter<'a> {
    excluded: &'a [Glob],
    /// Of files, unless litter is kept.
    litter: Option<Vec<Pattern>>,
    own: Vec<PathBuf>,
}

impl<'a> Filter<'a> {
    /// `own` are the files and folders of the command itself.
    pub fn new(order: &'a Order, own: &[&Path]) -> Filter<'a> {
        let own = own.iter().copied().chain(order.metadata.as_deref());
        let litter = LITTER_FILES.iter().map(|it| Pattern::new(it).expect("it is well formed"));
        Filter {
            excluded: &order.exclude,
            litter: (!order.keeps_litter).then(|| litter.collect()),
            own: own.filter_map(|path| fs::canonicalize(path).ok()).collect(),
        }
    }

    pub fn holds(&self, real: &Path) -> bool {
        self.own.iter().any(|own| real.starts_with(own))
    }

    /// `above` is the path of its folder from the top, empty or with a last slash.
    pub fn reason(&self, real: &Path, above: &str, name: &str, is_folder: bool) -> Option<Reason> {
        let key = folded(name);
        let is_litter = self.litter.as_ref().is_some_and(|files| match is_folder {
            true => LITTER_FOLDERS.contains(&&*key),
            false => name == MAC_ICON || files.iter().any(|pattern| pattern.matches(&key)),
        });
        let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
        let excludes = |glob: &Glob| match glob.is_a_path {
            _ if glob.is_for_folders && !is_folder => false,
            true => glob.pattern.matches_with(&folded(&format!("{above}{name}")), options),
            false => glob.pattern.matches_with(&key, options),
        };
        [
            (self.own.iter().any(|own| own == real), Reason::Own),
            (self.excluded.iter().any(excludes), Reason::Excluded),
            (is_litter, Reason::Litter),
        ]
        .into_iter()
        .find_map(|(applies, reason)| applies.then_some(reason))
    }
}
