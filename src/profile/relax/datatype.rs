//! All that is asked of the `relax-ng` crate.

use std::fmt::Write;
use std::sync::LazyLock;

use quick_xml::escape::escape;
use relax_ng::{
    Content, DatatypeRegistry, ExpandedName, ResolveError, Schema, SchemaResolver, SchemaSource,
    SchemaSyntax,
};

use crate::profile::source::RELAX_NG;
use crate::profile::{Cause, Fault};

static LIBRARIES: LazyLock<DatatypeRegistry> = LazyLock::new(DatatypeRegistry::new);

pub fn require_legal(grammar: &str) -> Result<(), Fault> {
    compile(grammar).map(drop)
}

fn compile(grammar: &str) -> Result<Schema, Fault> {
    let source = SchemaSource::new(grammar, "memory:/profile.rng", SchemaSyntax::Xml);
    let schema = Schema::compile(&source, &NoFiles).map_err(Cause::invalid)?;
    // Unknown datatypes only show once something is validated.
    schema.validate(&LIBRARIES, &Leaf("")).map_err(Cause::invalid)?;
    Ok(schema)
}

/// A `data` or a `value`, as it is written.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Declared<'a> {
    pub library: &'a str,
    pub name: &'a str,
    pub parameters: Vec<(&'a str, String)>,
    pub value: Option<String>,
}

pub struct Datatype {
    /// The only value that it allows, if it has one.
    pub value: Option<String>,
    test: Test,
}

enum Test {
    String,
    Token,
    /// The crate keeps its datatypes private, so this is a grammar of one element of the type.
    Grammar(Box<Schema>),
}

impl Datatype {
    pub fn new(declared: &Declared) -> Result<Datatype, Fault> {
        let test = match declared.name {
            "string" if declared.parameters.is_empty() => Test::String,
            "token" if declared.parameters.is_empty() => Test::Token,
            _ => Test::Grammar(Box::new(compile(&grammar_of(declared))?)),
        };
        Ok(Datatype { value: declared.value.clone(), test })
    }

    pub fn allows(&self, text: &str) -> bool {
        match (&self.test, &self.value) {
            (Test::Grammar(schema), _) => {
                schema.validate(&LIBRARIES, &Leaf(text)).is_ok_and(|errors| errors.is_empty())
            }
            (_, None) => true,
            (Test::String, Some(value)) => value == text,
            (Test::Token, Some(value)) => {
                value.split_ascii_whitespace().eq(text.split_ascii_whitespace())
            }
        }
    }
}

fn grammar_of(declared: &Declared) -> String {
    let tag = if declared.value.is_some() { "value" } else { "data" };
    let mut inside = escape(declared.value.as_deref().unwrap_or_default()).into_owned();
    for (name, value) in &declared.parameters {
        let _ = write!(inside, "<param name='{}'>{}</param>", escape(*name), escape(value));
    }
    let (library, name) = (escape(declared.library), escape(declared.name));
    format!(
        "<element xmlns='{RELAX_NG}' name='{}'>\
            <{tag} datatypeLibrary='{library}' type='{name}'>{inside}</{tag}></element>",
        Leaf::NAME
    )
}

struct NoFiles;

impl SchemaResolver for NoFiles {
    fn resolve(&self, href: &str, _: &str) -> Result<SchemaSource, ResolveError> {
        Err(ResolveError::new(href))
    }
}

struct Leaf<'a>(&'a str);

impl Leaf<'_> {
    const NAME: &'static str = "leaf";
}

impl relax_ng::Element for Leaf<'_> {
    type Location = ();

    fn name(&self) -> ExpandedName {
        ExpandedName { namespace: None, local: Leaf::NAME.to_owned() }
    }

    fn attributes(&self) -> impl Iterator<Item = (ExpandedName, String)> {
        std::iter::empty()
    }

    fn children(&self) -> impl Iterator<Item = Content<Self>> {
        std::iter::once(Content::Text(self.0.to_owned()))
    }
}
