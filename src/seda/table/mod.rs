//! The content model of an `ArchiveTransfer` and of its reply in SEDA 2.0 to 2.3, as data.
//!
//! This file is the notation; its siblings follow the files of the official schema. What Vitam adds
//! to the standard is marked `Vitam:`. [`super::schema`] compiles the table for one version.

mod basic;
mod descriptive;
mod management;
mod message;
mod technical;

pub use descriptive::LEVELS;
pub use message::{ARCHIVE_TRANSFER, ARCHIVE_TRANSFER_REPLY};

use super::value::Simple;
use crate::model::SedaVersion;

/// A set of SEDA versions.
#[derive(Clone, Copy, Debug)]
pub struct Versions(u8);

impl Versions {
    const NONE: Versions = Versions(0);
    const ALL: Versions = Versions(u8::MAX);

    const fn since(first: SedaVersion) -> Versions {
        Versions(u8::MAX << first as u8)
    }

    const fn until(last: SedaVersion) -> Versions {
        Versions(!(u8::MAX << (last as u8 + 1)))
    }

    const fn and(self, other: Versions) -> Versions {
        Versions(self.0 & other.0)
    }

    pub fn has(self, version: SedaVersion) -> bool {
        self.0 & (1 << version as u8) != 0
    }
}

/// What an element may hold.
pub struct Type {
    pub content: Content,
    pub attributes: &'static [Attribute],
    /// The versions in which it also takes attributes that are not listed.
    pub any_attribute: Versions,
    pub role: Role,
}

#[derive(Clone, Copy)]
pub enum Content {
    Empty,
    Text(Simple),
    /// Child elements, in this order.
    Sequence(&'static [Particle]),
    /// Each of these elements at most once, in any order.
    All(&'static [Particle]),
    /// Any text and any elements.
    Anything,
}

/// The elements that a transfer has many of, which the reader hands over one at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Field,
    Group,
    Object,
    Unit,
}

impl Type {
    const fn new(content: Content) -> Type {
        Type { content, attributes: &[], any_attribute: Versions::NONE, role: Role::Field }
    }

    const fn text(value: Simple) -> Type {
        Type::new(Content::Text(value))
    }

    const fn of(children: &'static [Particle]) -> Type {
        Type::new(Content::Sequence(children))
    }

    const fn with(self, attributes: &'static [Attribute]) -> Type {
        Type { attributes, ..self }
    }

    const fn any_attribute_until(self, last: SedaVersion) -> Type {
        Type { any_attribute: Versions::until(last), ..self }
    }

    const fn role(self, role: Role) -> Type {
        Type { role, ..self }
    }
}

#[derive(Clone, Copy)]
pub struct Attribute {
    pub name: &'static str,
    pub value: Simple,
    pub required: bool,
    pub versions: Versions,
}

const fn attribute(name: &'static str, value: Simple) -> Attribute {
    Attribute { name, value, required: false, versions: Versions::ALL }
}

impl Attribute {
    const fn required(self) -> Attribute {
        Attribute { required: true, ..self }
    }

    const fn until(self, last: SedaVersion) -> Attribute {
        Attribute { versions: Versions::until(last), ..self }
    }
}

/// A term, with the versions that have it, that demand it and that let it repeat.
#[derive(Clone, Copy)]
pub struct Particle {
    pub term: Term,
    pub versions: Versions,
    pub required: Versions,
    pub repeats: Versions,
}

#[derive(Clone, Copy)]
pub enum Term {
    Element(Declaration),
    Sequence(&'static [Particle]),
    Choice(&'static [Particle]),
    /// Any element, except those that the enclosing type declares.
    Extension,
}

#[derive(Clone, Copy)]
pub struct Declaration {
    pub name: &'static str,
    pub kind: &'static Type,
    pub nillable: bool,
    /// What the element means when it is empty.
    pub default: Option<&'static str>,
}

const fn once(term: Term) -> Particle {
    Particle { term, versions: Versions::ALL, required: Versions::ALL, repeats: Versions::NONE }
}

/// Exactly one.
const fn one(name: &'static str, kind: &'static Type) -> Particle {
    once(Term::Element(Declaration { name, kind, nillable: false, default: None }))
}

/// At most one.
const fn opt(name: &'static str, kind: &'static Type) -> Particle {
    one(name, kind).optional()
}

/// Any number.
const fn many(name: &'static str, kind: &'static Type) -> Particle {
    opt(name, kind).repeated()
}

/// At least one.
const fn some(name: &'static str, kind: &'static Type) -> Particle {
    one(name, kind).repeated()
}

const fn sequence(particles: &'static [Particle]) -> Particle {
    once(Term::Sequence(particles))
}

const fn choice(particles: &'static [Particle]) -> Particle {
    once(Term::Choice(particles))
}

/// Vitam: any element, where the standard has an abstract one or wants another namespace.
const EXTENSION: Particle = once(Term::Extension);
const EXTENSIONS: Particle = EXTENSION.optional().repeated();

impl Particle {
    const fn optional(self) -> Particle {
        Particle { required: Versions::NONE, ..self }
    }

    const fn repeated(self) -> Particle {
        Particle { repeats: Versions::ALL, ..self }
    }

    const fn since(self, first: SedaVersion) -> Particle {
        Particle { versions: self.versions.and(Versions::since(first)), ..self }
    }

    const fn until(self, last: SedaVersion) -> Particle {
        Particle { versions: self.versions.and(Versions::until(last)), ..self }
    }

    const fn required_until(self, last: SedaVersion) -> Particle {
        Particle { required: Versions::until(last), ..self }
    }

    const fn repeated_since(self, first: SedaVersion) -> Particle {
        Particle { repeats: Versions::since(first), ..self }
    }

    const fn repeated_until(self, last: SedaVersion) -> Particle {
        Particle { repeats: Versions::until(last), ..self }
    }

    const fn nillable(mut self) -> Particle {
        if let Term::Element(declaration) = &mut self.term {
            declaration.nillable = true;
        }
        self
    }

    const fn default(mut self, value: &'static str) -> Particle {
        if let Term::Element(declaration) = &mut self.term {
            declaration.default = Some(value);
        }
        self
    }
}
