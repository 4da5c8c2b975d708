//! XSD 1.0 profiles, through the `xsd-schema` crate.

use std::io::{self, Read};

use xsd_schema::namespace::context::NamespaceContextSnapshot;
use xsd_schema::validation::{
    ExpectedElement, SchemaValidator, ValidationError, ValidationFlags, ValidationRuntime,
    ValidationSink, ValidationSubject, ValidationWarning,
};
use xsd_schema::{
    EmbeddedLoader, ResolverConfig, SchemaError, SchemaResolver, SchemaSet, SchemaSetBuilder,
    XsdVersion,
};

use super::manifest::{self, Report, Validator, split_name};
use super::violation::shortlist;
use super::{Breach, Cause, Fault, MOST_VIOLATIONS, Violation, guard, source};
use crate::seda::plain_xml::Tag;
use crate::text::excerpt;

/// Keeps the text: a compiled set cannot be shared, and grows with the names that it meets.
pub struct Schema(String);

impl Schema {
    pub fn compile(text: &str) -> Result<Schema, Fault> {
        let set = schema_set(text)?;
        let validator = SchemaValidator::new(&set, ValidationFlags::empty());
        match validator.content_model_failures().first() {
            Some((_, detail)) => Err(Cause::invalid(detail).into()),
            None => Ok(Schema(text.to_owned())),
        }
    }

    pub fn check(&self, manifest: impl Read) -> io::Result<Vec<Violation>> {
        let Ok(set) = guard::on_deep_stack(|| schema_set(&self.0)) else {
            return Ok(vec![Violation::unchecked()]);
        };
        let validator = SchemaValidator::new(&set, ValidationFlags::empty());
        let mut run = Run { set: &set, runtime: validator.start_run(Errors::default()), depth: 0 };
        manifest::check(manifest, &mut run)
    }
}

fn schema_set(text: &str) -> Result<SchemaSet, Fault> {
    let mut config = ResolverConfig::default();
    config.parser_config.max_depth = source::DEEPEST;
    // The default loader opens files. This one knows `xml.xsd` and `xlink.xsd`, and nothing else.
    let mut resolver = SchemaResolver::with_config_and_loader(config, Box::new(EmbeddedLoader));
    resolver.catalog_mut().add_xml_catalog();
    let builder = SchemaSetBuilder::with_resolver(resolver, XsdVersion::V1_0);
    let compiled = builder.add_source(text, "memory:///profile.xsd").and_then(|it| it.compile());
    Ok(compiled.map_err(fault)?.into_schema_set())
}

fn fault(error: SchemaError) -> Fault {
    let detail = error.to_string();
    let Some(location) = error.location() else { return Cause::invalid(detail).into() };
    let unplaced = detail.split_once(&format!("{location}: ")).map_or(&*detail, |(_, rest)| rest);
    Cause::invalid(unplaced).at(location.line as u32)
}

#[derive(Default)]
struct Errors(Vec<ValidationError>);

impl ValidationSink for Errors {
    fn on_error(&mut self, error: ValidationError) {
        if self.0.len() < MOST_VIOLATIONS {
            self.0.push(error);
        }
    }

    fn on_warning(&mut self, _: ValidationWarning) {}
}

struct Run<'a> {
    set: &'a SchemaSet,
    runtime: ValidationRuntime<'a, Errors>,
    depth: usize,
}

/// What the validator has just been given.
enum Given<'a> {
    Start(&'a [ExpectedElement]),
    Value(&'a str),
    AllAttributes,
    End(&'a [ExpectedElement], &'a str),
}

impl Run<'_> {
    fn report(&mut self, given: Given, report: &mut Report) {
        if self.runtime.operational_failure().is_some() {
            return report.add(Breach::Unchecked);
        }
        let mut errors = std::mem::take(&mut self.runtime.sink.0);
        // One bad element or value can break several clauses.
        if !matches!(given, Given::AllAttributes) {
            errors.truncate(1);
        }
        for error in errors {
            let attribute = match error.subject() {
                Some(ValidationSubject::Attribute(name)) => Some(name.local_name()),
                _ => None,
            };
            report.add_at(attribute, self.breach(&error, &given));
        }
    }

    fn breach(&self, error: &ValidationError, given: &Given) -> Breach {
        let clause = error.constraint;
        let names = |elements: &[ExpectedElement]| {
            shortlist(elements.iter().map(|it| self.set.name_table.resolve(it.local_name)))
        };
        let other = || Breach::Other { rule: clause.to_owned() };
        match (clause, given) {
            _ if clause.starts_with("cvc-id") => other(),
            ("cvc-elt.1" | "cvc-complex-type.2.4", Given::Start(expected)) => {
                Breach::Unexpected { expected: names(expected) }
            }
            ("cvc-complex-type.2.4", Given::End(expected, _)) => {
                Breach::Missing { expected: names(expected) }
            }
            ("cvc-complex-type.4", _) => {
                // Only the message has the attribute's name.
                let quoted = error.message.split('\'').nth(1);
                let local = quoted.and_then(|name| name.rsplit(['}', ':']).next());
                Breach::MissingAttribute { expected: shortlist(local) }
            }
            ("cvc-complex-type.3.2.1" | "cvc-complex-type.3.2.2", _) => {
                Breach::Unexpected { expected: Vec::new() }
            }
            (_, Given::Value(value) | Given::End(_, value)) => {
                Breach::BadValue { value: excerpt(value.trim_ascii()), allowed: Vec::new() }
            }
            _ => other(),
        }
    }
}

impl Validator for Run<'_> {
    fn text(&mut self, text: &str, report: &mut Report) {
        match text.trim_ascii() {
            "" => self.runtime.validate_whitespace(text),
            _ => self.runtime.validate_text(text),
        }
        self.report(Given::Value(text), report);
    }

    fn start(&mut self, tag: &Tag, report: &mut Report) {
        let attribute = |name| tag.attributes.iter().find(|it| it.0 == name).map(|it| &*it.1);
        // The reader has resolved the type's prefix: hand its namespace over as the default one.
        let (namespace, kind) = attribute("xsi:type").map(split_name).unzip();
        let default_ns =
            namespace.filter(|it| !it.is_empty()).map(|it| self.set.name_table.add(it));
        let scope = NamespaceContextSnapshot { default_ns, bindings: Vec::new() };
        let expected = self.runtime.get_expected_elements();
        let nil = attribute("xsi:nil");
        self.runtime.validate_element_novalue(tag.local, tag.namespace, kind, nil, &scope);
        self.report(Given::Start(&expected), report);
        for (name, value) in &tag.attributes {
            let (namespace, local) = split_name(name);
            let value = kind.filter(|_| name == "xsi:type").unwrap_or(value);
            self.runtime.validate_attribute(local, namespace, value);
            self.report(Given::Value(value), report);
        }
        self.runtime.validate_end_of_attributes_novalue();
        self.report(Given::AllAttributes, report);
        self.depth += 1;
    }

    fn end(&mut self, text: &str, report: &mut Report) {
        if !text.is_empty() {
            self.text(text, report);
        }
        let expected = self.runtime.get_expected_elements();
        self.runtime.validate_end_element_novalue();
        self.report(Given::End(&expected, text), report);
        self.depth -= 1;
        if self.depth == 0 {
            let ended = self.runtime.end_validation();
            self.runtime.sink.0.extend(ended.err());
            self.report(Given::End(&[], ""), report);
        }
    }
}
