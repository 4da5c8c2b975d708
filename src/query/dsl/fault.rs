//! Why a request is against the grammar, or over a limit.

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// The way to the faulty value, such as `$query[0].$eq.Title`. Empty for the whole request.
    pub place: String,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cause {
    NotJson {
        reason: String,
    },
    Not(Expected),
    UnknownKey {
        known: &'static [&'static str],
    },
    MissingKey {
        key: &'static str,
    },
    /// There must be exactly one of these keys.
    NotOneOf {
        known: &'static [&'static str],
    },
    NotOneField,
    FieldName,
    ReservedName,
    SystemFieldChanged,
    NoChange,
    RulesProjection,
    DepthWithoutStart,
    MissingDepth,
    NothingSelected,
    RangeBounds,
    NotNested,
    PatternOnNumbers,
    Pattern,
    PatternOperator {
        sign: char,
    },
    PatternTooCostly,
    /// A `$` in a replacement names no group of its pattern.
    Replacement,
    NotOneStep,
    SortOnText,
    FacetOnText,
    FacetNotOnDates,
    RepeatedName,
    DateFormat,
    NotInFormat {
        format: String,
    },
    NotInAStream,
    PastLastResult {
        most: u64,
    },
    TooMany {
        of: Counted,
        most: usize,
    },
}

/// What a value should have been.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    Object,
    List,
    FilledList,
    Text,
    Scalar,
    Integer,
    Count,
    PositiveCount,
    Number,
    Boolean,
    Date,
    Id,
    One,
    Direction,
    FacetOrder,
}

/// What a request may hold only so many of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counted {
    Bytes,
    Levels,
    Steps,
    Tests,
    /// Tests that read many of a field's values: ranges, patterns, prefixes and near words.
    Scans,
    PhraseWords,
    Values,
    Roots,
    Facets,
    Sorts,
    Fields,
    NameCharacters,
    PatternCharacters,
    TextCharacters,
}

impl Counted {
    pub fn most(self) -> usize {
        match self {
            Counted::Bytes => 16_000_000,
            Counted::Sorts => 16,
            Counted::Levels | Counted::Steps | Counted::Facets => 32,
            Counted::Scans | Counted::PhraseWords => 256,
            Counted::NameCharacters | Counted::PatternCharacters => 1000,
            Counted::Tests | Counted::Fields => 10_000,
            Counted::TextCharacters => 32_766,
            Counted::Values | Counted::Roots => 100_000,
        }
    }
}
