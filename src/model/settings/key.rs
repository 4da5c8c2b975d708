//! What `config set` can change.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Setting {
    AntivirusCommand,
    AntivirusSeconds,
    ArkNaan,
    AuditEvery,
    AuditShare,
    ClassificationLevels,
    GriffinsFolder,
    MaxDepth,
    MaxManifestBytes,
    MaxObjects,
    MaxUnits,
    MaxValueBytes,
    PersonalPermissions,
    RuleMinimums,
    SealEvery,
    SuppliedIdentifiers,
    SyncEvery,
    TimestampAuthority,
    UploadFolder,
}

impl Setting {
    pub const ALL: [(Setting, &'static str); 19] = [
        (Self::AntivirusCommand, "antivirus-command"),
        (Self::AntivirusSeconds, "antivirus-seconds"),
        (Self::ArkNaan, "ark-naan"),
        (Self::AuditEvery, "audit-every"),
        (Self::AuditShare, "audit-share"),
        (Self::ClassificationLevels, "classification-levels"),
        (Self::GriffinsFolder, "griffins-folder"),
        (Self::MaxDepth, "max-depth"),
        (Self::MaxManifestBytes, "max-manifest-bytes"),
        (Self::MaxObjects, "max-objects"),
        (Self::MaxUnits, "max-units"),
        (Self::MaxValueBytes, "max-value-bytes"),
        (Self::PersonalPermissions, "personal-certificate-permissions"),
        (Self::RuleMinimums, "rule-minimums"),
        (Self::SealEvery, "seal-every"),
        (Self::SuppliedIdentifiers, "supplied-identifiers"),
        (Self::SyncEvery, "sync-every"),
        (Self::TimestampAuthority, "timestamp-authority"),
        (Self::UploadFolder, "upload-folder"),
    ];

    pub fn key(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    pub fn named(key: &str) -> Option<Setting> {
        Self::ALL.into_iter().find(|(_, own)| *own == key).map(|(setting, _)| setting)
    }

    /// The others hold for the whole store.
    pub fn is_of_a_tenant(self) -> bool {
        matches!(self, Self::RuleMinimums | Self::SuppliedIdentifiers)
    }
}
