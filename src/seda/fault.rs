//! What can be wrong with a manifest. Texts that come from it are cut to a length fit to quote.

use super::value::Simple;
use crate::model::SedaVersion;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Located {
    pub line: u32,
    /// The manifest id of the nearest unit, group or object around it.
    pub id: Option<String>,
    pub fault: Fault,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    NotXml(Syntax),
    UnsupportedVersion { namespace: String },
    Invalid(Invalid),
    Exceeds(Limit),
}

/// Why the manifest is not well-formed XML.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Syntax {
    UnknownEncoding { label: String },
    WrongEncoding { encoding: &'static str },
    ForbiddenCharacter { code: u32 },
    BadDeclaration,
    DocumentType,
    NoRoot,
    OutsideRoot,
    Truncated,
    MismatchedTag { open: String, closed: String },
    BadMarkup,
    BadName { name: String },
    BadAttributes { element: String },
    RepeatedAttribute { name: String },
    BadReference { text: String },
    UnboundPrefix { prefix: String },
    BadBinding { name: String },
}

/// Why the manifest is not valid SEDA.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Invalid {
    NotATransfer {
        root: String,
    },
    /// The parent never holds an element of that name.
    UnknownElement {
        name: String,
        parent: String,
        version: SedaVersion,
        expected: Vec<&'static str>,
    },
    Misplaced {
        name: String,
        parent: String,
        after: String,
        expected: Vec<&'static str>,
    },
    /// A field of the standard follows an element that is not one.
    AfterExtension {
        name: String,
        parent: String,
        extension: String,
        version: SedaVersion,
    },
    Repeated {
        name: String,
        parent: String,
    },
    Missing {
        parent: String,
        before: Option<String>,
        expected: Vec<&'static str>,
    },
    StrayText {
        parent: String,
        text: String,
    },
    ElementInValue {
        name: String,
        parent: String,
    },
    NotEmpty {
        element: String,
    },
    /// `field` is `Element` or `Element/@attribute`.
    BadValue {
        field: String,
        value: String,
        expected: Simple,
        version: SedaVersion,
    },
    UnknownAttribute {
        name: String,
        element: String,
        expected: Vec<&'static str>,
    },
    MissingAttribute {
        name: &'static str,
        element: String,
    },
    RepeatedId {
        id: String,
    },
    DanglingReference {
        id: String,
    },
}

/// Which bound the manifest passes, with its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    ManifestBytes(u64),
    Units(u64),
    Objects(u64),
    Depth(u64),
    ValueBytes(u64),
    /// Of the memory for the elements that are open at one time. It follows `max-value-bytes`.
    DescriptionBytes(u64),
    /// Of a name or a namespace. It is not a setting.
    NameBytes(u64),
    /// Of the namespace declarations in scope. It is not a setting.
    Namespaces(u64),
}

impl Fault {
    pub fn code(&self) -> &'static str {
        match self {
            Fault::NotXml(_) => "CHECK_SEDA.NOT_XML_FILE.KO",
            Fault::UnsupportedVersion { .. } => "CHECK_SEDA.UNSUPPORTED_SEDA_VERSION.KO",
            Fault::Invalid(_) => "CHECK_SEDA.NOT_XSD_VALID.KO",
            Fault::Exceeds(_) => "CHECK_SEDA.LIMIT_EXCEEDED.KO",
        }
    }
}

/// Why reading stopped through no fault of the manifest.
#[derive(Debug)]
pub enum Aborted<E> {
    Input(std::io::Error),
    Sink(E),
}

/// Why reading cannot go on.
pub(super) enum Stop<E> {
    Fault(Fault),
    Aborted(Aborted<E>),
}

impl<E> From<Fault> for Stop<E> {
    fn from(fault: Fault) -> Self {
        Stop::Fault(fault)
    }
}

impl From<Syntax> for Fault {
    fn from(syntax: Syntax) -> Self {
        Fault::NotXml(syntax)
    }
}

impl<E> From<Syntax> for Stop<E> {
    fn from(syntax: Syntax) -> Self {
        Stop::Fault(syntax.into())
    }
}

impl<E> From<Limit> for Stop<E> {
    fn from(limit: Limit) -> Self {
        Stop::Fault(Fault::Exceeds(limit))
    }
}
