//! What can be wrong with a folder or its description, and what is only worth telling.

use crate::ingest::package::Flaw;
use crate::ingest::policy::Objection;
use crate::model::{Id, SedaVersion, UsageVersion};
use crate::{saved, seda};

#[derive(Clone, Debug)]
pub enum Fault {
    NotAFolder,
    /// Where a folder is expected.
    IsAFile {
        is_a_table: bool,
    },
    NotAFile,
    InTheStore,
    Unreadable(Flaw),
    PathTooLong,
    TooDeep {
        most: usize,
    },
    LinkLoop,
    /// `bytes` has the name with escapes.
    NameNotUtf8 {
        bytes: String,
    },
    ControlCharacter,
    BlankName,
    /// For a reason that deserves a warning.
    LeftOut(Reason),
    EmptyFile,
    Markup {
        field: String,
    },

    Seda(seda::Fault),
    Objection(Objection),
    NoAgency {
        flag: &'static str,
    },
    NoUnitAbove,
    NotAnObject,
    SeveralGroups,
    RepeatedUsage {
        usage: UsageVersion,
        other: String,
    },
    DescribesNoFile {
        usage: UsageVersion,
    },
    OtherVersion {
        declared: String,
        usage: UsageVersion,
    },

    Saved(saved::Cause),
    KeyColumns,
    BadHeader {
        header: String,
    },
    RepeatedColumn {
        header: String,
        first: u32,
    },
    AttributesOfNothing,
    Misspelt {
        header: String,
        meant: &'static str,
    },
    RuleOutOfPlace {
        header: String,
        meant: String,
    },
    NoRows,
    /// The folder has so many files, and the transfer would have none.
    NoFileNamed {
        files: u64,
    },
    EmptyCell {
        header: String,
    },
    RepeatedKey {
        key: String,
        first_line: u32,
    },
    UnknownParent {
        key: String,
    },
    NoParentCode {
        code: String,
    },
    ParentLoop,
    MissingFile {
        path: String,
    },
    OutsideFolder {
        path: String,
    },
    SeveralFiles {
        path: String,
    },
    NamesLeftOut {
        path: String,
        reason: Reason,
    },
    ValueAndChildren {
        header: String,
    },
    BadAttributes {
        text: String,
    },
    AttributesOfEmpty {
        text: String,
        field: String,
    },
    DetailWithoutRule {
        header: String,
    },
    UnclearDate {
        text: String,
    },
}

impl Fault {
    pub fn code(&self) -> &'static str {
        use Fault::*;
        match self {
            NotAFolder | IsAFile { .. } | NotAFile | InTheStore => "PACK.SOURCE.KO",
            Unreadable(Flaw::Changed) => "PACK.CHANGED.KO",
            Unreadable(_) | PathTooLong => "PACK.UNREADABLE.KO",
            TooDeep { .. } | Seda(seda::Fault::Exceeds(_)) => "PACK.LIMIT_EXCEEDED.KO",
            LinkLoop | ParentLoop => "PACK.LOOP.KO",
            NameNotUtf8 { .. } | BlankName => "PACK.NAME.WARNING",
            ControlCharacter => "PACK.CONTROL_CHARACTER.WARNING",
            LeftOut(_) => "PACK.LEFT_OUT.WARNING",
            EmptyFile => "PACK.EMPTY_FILE.WARNING",
            Markup { .. } => "PACK.MARKUP.WARNING",
            Seda(_) => "PACK.DESCRIPTION.KO",
            Objection(objection) => objection.code(),
            NoAgency { .. } => "PACK.HEADER.KO",
            NoUnitAbove | NotAnObject | SeveralGroups => "PACK.OBJECT.KO",
            RepeatedUsage { .. } | DescribesNoFile { .. } | OtherVersion { .. } => "PACK.OBJECT.KO",
            Saved(_) | NoRows => "PACK.CSV.KO",
            KeyColumns | BadHeader { .. } | RepeatedColumn { .. } => "PACK.COLUMN.KO",
            AttributesOfNothing | RuleOutOfPlace { .. } => "PACK.COLUMN.KO",
            Misspelt { .. } => "PACK.COLUMN.WARNING",
            EmptyCell { .. } | RepeatedKey { .. } | NoParentCode { .. } => "PACK.ROW.KO",
            UnknownParent { .. } => "PACK.PARENT.WARNING",
            MissingFile { .. } | OutsideFolder { .. } | SeveralFiles { .. } => "PACK.FILE.KO",
            NamesLeftOut { .. } | NoFileNamed { .. } => "PACK.FILE.KO",
            ValueAndChildren { .. } | BadAttributes { .. } => "PACK.CELL.KO",
            AttributesOfEmpty { .. } => "PACK.CELL.WARNING",
            DetailWithoutRule { .. } | UnclearDate { .. } => "PACK.CELL.KO",
        }
    }
}

impl From<seda::Invalid> for Fault {
    fn from(invalid: seda::Invalid) -> Fault {
        Fault::Seda(seda::Fault::Invalid(invalid))
    }
}

/// Why something of the folder is not in the transfer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Reason {
    /// What systems and office programs leave behind.
    Litter,
    Excluded,
    /// The CSV or the store.
    Own,
    /// A pipe, a socket or a device.
    Special,
    LinkOutside,
    BrokenLink,
    /// It leads to what has no unit, or to what its folder holds already.
    IdleLink,
    EmptyGroup,
    /// No row of the CSV names it.
    Unlisted,
}

impl Reason {
    /// Whether the user may have counted on it.
    pub fn deserves_a_warning(self) -> bool {
        !matches!(self, Reason::Litter | Reason::Excluded | Reason::Own)
    }
}

/// What is no problem, but may not be what the user meant.
#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    ReadAs {
        encoding: &'static str,
        separator: char,
    },
    Extension {
        name: String,
        nearest: Option<&'static str>,
        seda: SedaVersion,
    },
    /// The name is SEDA's from that version on.
    LaterField {
        name: String,
        since: SedaVersion,
    },
    /// The same, but it is read as a field in this version too.
    EarlyField {
        name: String,
        seda: SedaVersion,
        since: SedaVersion,
    },
    /// With the first value that was read so.
    DayFirst {
        written: String,
        read: String,
    },
    Boolean {
        written: String,
        read: String,
    },
    NoContract,
    NoStartDate {
        rule: String,
    },
    NoNewFile,
    /// That operation took in the same manifest.
    SentBefore {
        operation: Id,
    },
}
