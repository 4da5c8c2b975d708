//! Every sentence that people read, in English and in French.
//!
//! Checks return typed values and know no words. Each file here words one family of them.

pub mod account;
pub mod api;
pub mod certificate;
mod command;
pub mod console;
mod description;
pub mod disposal;
mod dsl;
pub mod evidence;
pub mod export;
mod failure;
pub mod format;
mod habilitation;
mod heading;
pub mod help;
pub mod lifecycle;
mod logbook;
mod manifest;
mod objection;
pub mod pack;
mod package;
pub mod paper;
pub mod preservation;
mod profile;
pub mod proof;
mod query;
pub mod referential;
pub mod replica;
pub mod report;
pub mod rules;
mod saved;
pub mod server;
mod setting;
pub mod signature;
mod transfer;
pub mod upkeep;

pub use logbook::{event, fix_line, logged, logged_words, placed_cause, problem_line, subject};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Lang {
    #[default]
    English,
    French,
}

/// Why something was refused, and what to do about it. Both start in lower case and have no
/// final stop, so that each door can lay them out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Words {
    pub cause: String,
    pub fix: String,
}

pub trait Worded {
    fn words(&self, lang: Lang) -> Words;
}

impl Worded for Words {
    fn words(&self, _: Lang) -> Words {
        self.clone()
    }
}

/// `say!(lang, "English {x}", "français {x}")`
macro_rules! say {
    ($lang:expr, $english:literal, $french:literal $(,)?) => {
        match $lang {
            $crate::wording::Lang::English => format!($english),
            $crate::wording::Lang::French => format!($french),
        }
    };
}
pub(crate) use say;

/// `words!(lang, "cause" => "fix", "cause en français" => "remède")`
macro_rules! words {
    ($lang:expr, $cause:literal => $fix:literal, $french_cause:literal => $french_fix:literal $(,)?) => {
        $crate::wording::Words {
            cause: $crate::wording::say!($lang, $cause, $french_cause),
            fix: $crate::wording::say!($lang, $fix, $french_fix),
        }
    };
}
pub(crate) use words;

/// `Label: text`, with the space that French puts before a colon.
pub fn labelled(label: &str, text: &str, lang: Lang) -> String {
    say!(lang, "{label}: {text}", "{label}\u{a0}: {text}")
}

/// `1.5 MiB`, or `1,5 Mio`.
pub fn size(bytes: u64, lang: Lang) -> String {
    let Some(power @ 1..) = bytes.checked_ilog(1024) else {
        return say!(lang, "{bytes} B", "{bytes} o");
    };
    let amount = format!("{:.1}", bytes as f64 / 1024f64.powi(power as i32));
    let prefix = ["K", "M", "G", "T", "P", "E"][power as usize - 1];
    match lang {
        Lang::English => format!("{amount} {prefix}iB"),
        Lang::French => format!("{} {prefix}io", amount.replace('.', ",")),
    }
}
