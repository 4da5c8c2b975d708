//! The settings in force for one tenant, and their defaults.

mod key;
mod text;

use std::collections::BTreeMap;

pub use key::Setting;
pub use text::Expected;

use super::Limits;
use super::duration::Duration;
use super::period::Period;
use super::referential::Referential;

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// Chosen once, by `init`.
    pub strict: bool,
    pub limits: Limits,
    /// The program and its arguments; empty for none.
    pub antivirus_command: Vec<String>,
    pub antivirus_seconds: u64,
    pub ark_naan: Option<String>,
    /// The only place from which a griffin is run.
    pub griffins_folder: Option<String>,
    /// `None` until it is set. A strict store then uses [`Settings::USUAL_LEVELS`].
    pub classification_levels: Option<Vec<String>>,
    /// The permissions that need a person's certificate.
    pub personal_permissions: Vec<String>,
    /// By category.
    pub rule_minimums: BTreeMap<String, Duration>,
    /// `None` until it is set.
    pub supplied_identifiers: Option<Vec<Referential>>,
    pub stamper: Stamper,
    /// `None` until they are scheduled.
    pub seal_every: Option<Period>,
    pub sync_every: Option<Period>,
    pub audit_every: Option<Period>,
    /// The percentage that a scheduled audit reads.
    pub audit_share: u8,
    /// Where an application may name a transfer in place of sending it.
    pub upload_folder: Option<String>,
}

/// Who timestamps the seals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stamper {
    OwnKey,
    /// Someone carries each request out, and its reply back.
    Files,
    Url(String),
}

impl Settings {
    const USUAL_LEVELS: [&str; 3] = ["Non protégé", "Secret Défense", "Confidentiel Défense"];

    pub fn new(strict: bool) -> Settings {
        Settings {
            strict,
            limits: Limits::default(),
            antivirus_command: Vec::new(),
            antivirus_seconds: 3600,
            ark_naan: None,
            griffins_folder: None,
            classification_levels: strict.then(|| Self::USUAL_LEVELS.map(String::from).into()),
            personal_permissions: Vec::new(),
            rule_minimums: BTreeMap::new(),
            supplied_identifiers: None,
            stamper: Stamper::OwnKey,
            seal_every: None,
            sync_every: None,
            audit_every: None,
            audit_share: 100,
            upload_folder: None,
        }
    }

    /// As they would be in a strict store.
    pub fn made_strict(self) -> Settings {
        let levels = self.classification_levels.or(Settings::new(true).classification_levels);
        Settings { strict: true, classification_levels: levels, ..self }
    }
}
