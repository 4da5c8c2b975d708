//! What `config set` can change, and the values in force.

use super::Limits;

#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    /// Chosen once, by `init`.
    pub strict: bool,
    pub limits: Limits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    Depth,
    ManifestBytes,
    Objects,
    Units,
    ValueBytes,
}

impl Setting {
    pub const ALL: [Setting; 5] =
        [Self::Depth, Self::ManifestBytes, Self::Objects, Self::Units, Self::ValueBytes];

    pub fn key(self) -> &'static str {
        match self {
            Self::Depth => "max-depth",
            Self::ManifestBytes => "max-manifest-bytes",
            Self::Objects => "max-objects",
            Self::Units => "max-units",
            Self::ValueBytes => "max-value-bytes",
        }
    }

    pub fn named(key: &str) -> Option<Setting> {
        Self::ALL.into_iter().find(|setting| setting.key() == key)
    }
}

/// A value that is not a whole number from 1 to `highest`.
#[derive(Debug, PartialEq, Eq)]
pub struct OutOfRange {
    pub highest: u64,
}

impl Settings {
    pub fn new(strict: bool) -> Settings {
        Settings { strict, limits: Limits::default() }
    }

    pub fn get(&self, setting: Setting) -> String {
        match setting {
            Setting::Depth => self.limits.depth.to_string(),
            Setting::ManifestBytes => self.limits.manifest_bytes.to_string(),
            Setting::Objects => self.limits.objects.to_string(),
            Setting::Units => self.limits.units.to_string(),
            Setting::ValueBytes => self.limits.value_bytes.to_string(),
        }
    }

    pub fn set(&mut self, setting: Setting, value: &str) -> Result<(), OutOfRange> {
        // Units and objects are numbered on 32 bits, and a record must fit in a catalog row.
        const MOST_ITEMS: u64 = 1_000_000_000;
        let limits = &mut self.limits;
        let (limit, highest) = match setting {
            Setting::Depth => (&mut limits.depth, Limits::DEEPEST),
            Setting::ManifestBytes => (&mut limits.manifest_bytes, 1 << 40),
            Setting::Objects => (&mut limits.objects, MOST_ITEMS),
            Setting::Units => (&mut limits.units, MOST_ITEMS),
            Setting::ValueBytes => (&mut limits.value_bytes, 256 << 20),
        };
        let number = value.trim().parse().ok().filter(|number| (1..=highest).contains(number));
        *limit = number.ok_or(OutOfRange { highest })?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_setting_takes_back_its_own_value() {
        let defaults = Settings::new(false);
        let mut settings = defaults.clone();
        for setting in Setting::ALL {
            assert_eq!(Setting::named(setting.key()), Some(setting));
            settings.set(setting, &defaults.get(setting)).unwrap();
        }
        assert_eq!(settings, defaults);
    }

    #[test]
    fn a_limit_has_bounds() {
        for value in ["0", "513", "-1", "ten", ""] {
            let refused = Settings::new(false).set(Setting::Depth, value);
            assert_eq!(refused, Err(OutOfRange { highest: 512 }), "{value}");
        }
    }
}
