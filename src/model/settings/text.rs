//! Each setting's value as the text that people give and that the store keeps.

use super::{Setting, Settings, Stamper};
use crate::model::duration::Duration;
use crate::model::permissions::is_permission;
use crate::model::referential::Referential;
use crate::model::{Limits, RULE_CATEGORIES};

/// What a setting's value should have been.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    NumberUpTo(u64),
    Command,
    Naan,
    Minimums,
    Referentials,
    Permissions,
    AbsolutePath,
    Stamper,
    Period,
}

impl Settings {
    /// `None` if it has no value, not even by default.
    pub fn get(&self, setting: Setting) -> Option<String> {
        let filled = |text: String| Some(text).filter(|text| !text.is_empty());
        match setting {
            Setting::AntivirusCommand => filled(shell_words::join(&self.antivirus_command)),
            Setting::AntivirusSeconds => Some(self.antivirus_seconds.to_string()),
            Setting::ArkNaan => self.ark_naan.clone(),
            Setting::ClassificationLevels => {
                self.classification_levels.as_ref().map(|it| it.join(","))
            }
            Setting::GriffinsFolder => self.griffins_folder.clone(),
            Setting::MaxDepth => Some(self.limits.depth.to_string()),
            Setting::MaxManifestBytes => Some(self.limits.manifest_bytes.to_string()),
            Setting::MaxObjects => Some(self.limits.objects.to_string()),
            Setting::MaxUnits => Some(self.limits.units.to_string()),
            Setting::MaxValueBytes => Some(self.limits.value_bytes.to_string()),
            Setting::PersonalPermissions => filled(self.personal_permissions.join(",")),
            Setting::SealEvery => self.seal_every.map(|it| it.to_string()),
            Setting::SyncEvery => self.sync_every.map(|it| it.to_string()),
            Setting::AuditEvery => self.audit_every.map(|it| it.to_string()),
            Setting::AuditShare => Some(self.audit_share.to_string()),
            Setting::TimestampAuthority => Some(match &self.stamper {
                Stamper::OwnKey => "own".to_owned(),
                Stamper::Files => "files".to_owned(),
                Stamper::Url(url) => url.clone(),
            }),
            Setting::UploadFolder => self.upload_folder.clone(),
            Setting::RuleMinimums => {
                let each = self
                    .rule_minimums
                    .iter()
                    .map(|(category, least)| format!("{category}={least}"));
                filled(each.collect::<Vec<_>>().join(","))
            }
            Setting::SuppliedIdentifiers => {
                let names = self.supplied_identifiers.as_ref()?.iter().map(|it| it.name());
                Some(names.collect::<Vec<_>>().join(","))
            }
        }
    }

    pub fn set(&mut self, setting: Setting, value: &str) -> Result<(), Expected> {
        // Units and objects are numbered on 32 bits, and a record must fit in a catalog row.
        const MOST_ITEMS: u64 = 1_000_000_000;
        let value = value.trim();
        let period = || value.parse().map(Some).map_err(|_| Expected::Period);
        let items = || value.split(',').map(str::trim).filter(|item| !item.is_empty());
        let number = |highest| {
            let number = value.parse().ok().filter(|number| (1..=highest).contains(number));
            number.ok_or(Expected::NumberUpTo(highest))
        };
        match setting {
            Setting::AntivirusCommand => {
                self.antivirus_command = shell_words::split(value).or(Err(Expected::Command))?;
            }
            Setting::AntivirusSeconds => self.antivirus_seconds = number(7 * 24 * 3600)?,
            Setting::ArkNaan if value.is_empty() => self.ark_naan = None,
            Setting::ArkNaan if is_naan(value) => self.ark_naan = Some(value.to_owned()),
            Setting::ArkNaan => return Err(Expected::Naan),
            Setting::ClassificationLevels => {
                self.classification_levels = Some(items().map(String::from).collect());
            }
            Setting::GriffinsFolder => self.griffins_folder = folder(value)?,
            Setting::MaxDepth => self.limits.depth = number(Limits::DEEPEST)?,
            Setting::MaxManifestBytes => self.limits.manifest_bytes = number(1 << 40)?,
            Setting::MaxObjects => self.limits.objects = number(MOST_ITEMS)?,
            Setting::MaxUnits => self.limits.units = number(MOST_ITEMS)?,
            Setting::MaxValueBytes => self.limits.value_bytes = number(256 << 20)?,
            Setting::PersonalPermissions => {
                self.personal_permissions = items().map(String::from).collect();
                if !items().all(is_permission) {
                    return Err(Expected::Permissions);
                }
            }
            Setting::SealEvery => self.seal_every = period()?,
            Setting::SyncEvery => self.sync_every = period()?,
            Setting::AuditEvery => self.audit_every = period()?,
            Setting::AuditShare => self.audit_share = number(100)? as u8,
            Setting::TimestampAuthority => {
                self.stamper = stamper(value).ok_or(Expected::Stamper)?
            }
            Setting::UploadFolder => self.upload_folder = folder(value)?,
            Setting::RuleMinimums => {
                let minimums: Option<_> = items().map(minimum).collect();
                self.rule_minimums = minimums.ok_or(Expected::Minimums)?;
            }
            Setting::SuppliedIdentifiers => {
                let named: Option<_> = items().map(Referential::named).collect();
                self.supplied_identifiers = Some(named.ok_or(Expected::Referentials)?);
            }
        }
        Ok(())
    }
}

/// A password in the address would stay in the store for good.
fn stamper(text: &str) -> Option<Stamper> {
    match text {
        "own" => Some(Stamper::OwnKey),
        "files" => Some(Stamper::Files),
        _ => {
            let host = text
                .strip_prefix("https://")
                .or(text.strip_prefix("http://"))?
                .split('/')
                .next()?;
            let is_plain =
                !host.is_empty() && !host.contains('@') && !text.contains(char::is_whitespace);
            is_plain.then(|| Stamper::Url(text.to_owned()))
        }
    }
}

fn folder(text: &str) -> Result<Option<String>, Expected> {
    match text {
        "" => Ok(None),
        _ if std::path::Path::new(text).is_absolute() => Ok(Some(text.to_owned())),
        _ => Err(Expected::AbsolutePath),
    }
}

fn is_naan(text: &str) -> bool {
    (5..=9).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `AppraisalRule=5 Year`
fn minimum(text: &str) -> Option<(String, Duration)> {
    let (category, least) = text.split_once('=')?;
    let (amount, unit) = least.trim().split_once(' ')?;
    let category = RULE_CATEGORIES.into_iter().find(|known| *known == category.trim())?;
    Some((category.to_owned(), Duration::read(amount, unit.trim())?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_setting_takes_back_its_own_value() {
        let mut settings = Settings::new(true);
        for (setting, value) in [
            (Setting::AntivirusCommand, "'/opt/my scanner' --quiet"),
            (Setting::ArkNaan, "12345"),
            (Setting::PersonalPermissions, "units:update,elimination:action"),
            (Setting::TimestampAuthority, "https://tsa.example/rfc3161"),
            (Setting::SealEvery, "1h"),
            (Setting::SyncEvery, "90m"),
            (Setting::AuditEvery, "7d"),
            (Setting::GriffinsFolder, "/opt/griffins"),
            (Setting::UploadFolder, "/srv/uploads"),
            (Setting::RuleMinimums, "AppraisalRule=5 Year"),
            (Setting::SuppliedIdentifiers, "ingest-contracts,contexts"),
        ] {
            settings.set(setting, value).unwrap();
            assert_eq!(settings.get(setting).unwrap(), value);
        }
        let mut copy = Settings::new(true);
        for (setting, key) in Setting::ALL {
            assert_eq!((Setting::named(key), setting.key()), (Some(setting), key));
            copy.set(setting, &settings.get(setting).unwrap()).unwrap();
        }
        assert_eq!(copy, settings);
    }

    #[test]
    fn a_limit_has_bounds() {
        for value in ["0", "513", "-1", "ten", ""] {
            let refused = Settings::new(false).set(Setting::MaxDepth, value);
            assert_eq!(refused, Err(Expected::NumberUpTo(512)), "{value}");
        }
    }
}
