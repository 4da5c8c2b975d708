//! The table, compiled for one version: a [`Model`] for each type, on first use.

use std::collections::{HashMap, HashSet};
use std::sync::{LazyLock, OnceLock};

use super::automaton::{Automaton, State};
use super::table::{
    ARCHIVE_TRANSFER, ARCHIVE_TRANSFER_REPLY, Attribute, Content, Declaration, Particle, Role,
    Term, Type,
};
use super::value::Simple;
use crate::model::{Element, Node, SedaVersion};

pub struct Schema {
    /// The transfer's comes first.
    models: Vec<Model>,
    /// Where the reply's is. Only a reply needs those from there on.
    reply: usize,
}

/// A type, as one version has it.
pub struct Model {
    pub content: Content,
    pub role: Role,
    pub attributes: Vec<Attribute>,
    pub any_attribute: bool,
    /// The elements that it declares, in the table's order, each once.
    pub children: Vec<Child>,
    /// If it takes extensions: how many of `children` the table has before them.
    pub extension_rank: Option<usize>,
    pub automaton: Automaton,
}

pub struct Child {
    pub declaration: Declaration,
    pub optional: bool,
    pub repeats: bool,
    version: SedaVersion,
    model: usize,
}

impl Child {
    pub fn model(&self) -> &'static Model {
        &Schema::of(self.version).models[self.model]
    }
}

impl Model {
    pub fn root(version: SedaVersion) -> &'static Model {
        &Schema::of(version).models[0]
    }

    pub fn reply(version: SedaVersion) -> &'static Model {
        &Schema::of(version).models[Schema::of(version).reply]
    }

    /// The models of the elements of that name, from the nearest to the root.
    pub fn named(name: &str, version: SedaVersion) -> impl Iterator<Item = &'static Model> {
        let models = Schema::of(version).of_a_transfer().iter();
        models.filter_map(move |model| model.child(name)).map(Child::model)
    }

    /// That of the element of that name which is nearest to the root, or the root's own.
    pub fn of(name: &str, version: SedaVersion) -> Option<&'static Model> {
        let root = || (name == "ArchiveTransfer").then(|| Model::root(version));
        Model::named(name, version).next().or_else(root)
    }

    /// Sorting children by this puts them in the table's order.
    pub fn rank(&self, name: &str) -> usize {
        match self.children.iter().position(|child| child.declaration.name == name) {
            Some(index) => 2 * index + 1,
            None => 2 * self.extension_rank.unwrap_or(self.children.len()),
        }
    }

    /// Whether children of these names may come in this order, and are all that it needs.
    pub fn accepts<'a>(&self, mut names: impl Iterator<Item = &'a str>) -> bool {
        let automaton = &self.automaton;
        let end =
            names.try_fold(State::default(), |state, name| match automaton.step(state, name) {
                Some(step) => Some(step.to),
                None => automaton.extension(state).filter(|_| self.child(name).is_none()),
            });
        end.is_some_and(|state| automaton.may_end(state))
    }

    /// Whether it holds extensions and nothing else.
    pub fn is_open(&self) -> bool {
        self.children.is_empty() && self.extension_rank.is_some()
    }

    pub fn child(&self, name: &str) -> Option<&Child> {
        self.children.iter().find(|child| child.declaration.name == name)
    }

    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    fn declare(&mut self, particles: &[Particle], repeats: bool, types: &mut Types) {
        let version = types.version;
        for particle in particles.iter().filter(|particle| particle.versions.has(version)) {
            let repeats = repeats || particle.repeats.has(version);
            match particle.term {
                Term::Element(declaration) if self.child(declaration.name).is_none() => {
                    let model = types.index(declaration.kind);
                    let optional = !particle.required.has(version);
                    self.children.push(Child { declaration, optional, repeats, version, model });
                }
                Term::Element(_) => {}
                Term::Sequence(inner) | Term::Choice(inner) => self.declare(inner, repeats, types),
                Term::Extension => self.extension_rank = Some(self.children.len()),
            }
        }
    }
}

/// The types met so far, numbered in that order.
struct Types {
    version: SedaVersion,
    met: Vec<&'static Type>,
    indexes: HashMap<*const Type, usize>,
}

impl Types {
    fn index(&mut self, kind: &'static Type) -> usize {
        *self.indexes.entry(kind).or_insert_with(|| {
            self.met.push(kind);
            self.met.len() - 1
        })
    }
}

impl Schema {
    fn of(version: SedaVersion) -> &'static Schema {
        static COMPILED: [OnceLock<Schema>; SedaVersion::ALL.len()] =
            [const { OnceLock::new() }; _];
        COMPILED[version as usize].get_or_init(|| Schema::compile(version))
    }

    fn of_a_transfer(&self) -> &[Model] {
        &self.models[..self.reply]
    }

    fn compile(version: SedaVersion) -> Schema {
        let mut types = Types { version, met: Vec::new(), indexes: HashMap::new() };
        let mut models = Vec::new();
        Schema::add(&ARCHIVE_TRANSFER, &mut types, &mut models);
        let reply = models.len();
        Schema::add(&ARCHIVE_TRANSFER_REPLY, &mut types, &mut models);
        Schema { models, reply }
    }

    /// The root's model, and those below it that are new.
    fn add(root: &'static Type, types: &mut Types, models: &mut Vec<Model>) {
        let version = types.version;
        types.index(root);
        while let Some(&kind) = types.met.get(models.len()) {
            let attributes = kind.attributes.iter().filter(|one| one.versions.has(version));
            let mut model = Model {
                content: kind.content,
                role: kind.role,
                attributes: attributes.copied().collect(),
                any_attribute: kind.any_attribute.has(version),
                children: Vec::new(),
                extension_rank: None,
                automaton: Automaton::default(),
            };
            if let Content::Sequence(particles) | Content::All(particles) = kind.content {
                model.declare(particles, false, types);
            }
            let names: Vec<_> = model.children.iter().map(|child| child.declaration.name).collect();
            model.automaton = Automaton::compile(kind.content, &names, version);
            models.push(model);
        }
    }
}

fn names_where(wanted: impl Fn(&Declaration) -> bool) -> HashSet<&'static str> {
    let models =
        SedaVersion::ALL.into_iter().flat_map(|version| Schema::of(version).of_a_transfer());
    let declarations = models.flat_map(|model| &model.children).map(|child| &child.declaration);
    declarations.filter(|declaration| wanted(declaration)).map(|found| found.name).collect()
}

/// The name of every element that a transfer may hold, in some version.
pub fn names() -> HashSet<&'static str> {
    names_where(|_| true)
}

/// Whether a transfer may hold a SEDA element of that name, in some version.
pub fn is_seda_name(name: &str) -> bool {
    static NAMES: LazyLock<HashSet<&str, foldhash::fast::RandomState>> =
        LazyLock::new(|| names().into_iter().collect());
    NAMES.contains(name)
}

/// A field of a unit's `Content`, at any depth.
pub struct ContentPath {
    pub path: String,
    pub repeats: bool,
    pub is_object: bool,
}

/// Of the latest version, each parent before its fields.
pub fn content_paths() -> &'static [ContentPath] {
    fn walk(model: &'static Model, above: &str, paths: &mut Vec<ContentPath>) {
        // `History` holds a `Management`, which is no description.
        for child in model.children.iter().filter(|it| it.declaration.name != "History") {
            let path = format!("{above}{}", child.declaration.name);
            let is_object = !matches!(child.model().content, Content::Text(_));
            paths.push(ContentPath { path: path.clone(), repeats: child.repeats, is_object });
            walk(child.model(), &format!("{path}."), paths);
        }
    }
    static PATHS: LazyLock<Vec<ContentPath>> = LazyLock::new(|| {
        let mut paths = Vec::new();
        Model::named("Content", SedaVersion::LATEST)
            .take(1)
            .for_each(|it| walk(it, "", &mut paths));
        paths
    });
    &PATHS
}

/// The oldest version, from `own` on, that takes none of the element's SEDA fields for an extension.
pub fn version_for(element: &Element, own: SedaVersion) -> SedaVersion {
    fn gains_a_place(element: &Element, old: &Model, new: &Model) -> bool {
        element.children().any(|it| match (old.child(&it.name), new.child(&it.name)) {
            (Some(old), Some(new)) => gains_a_place(it, old.model(), new.model()),
            (_, new) => new.is_some(),
        })
    }
    let model = |version| Model::named(&element.name, version).next();
    SedaVersion::ALL.into_iter().filter(|it| *it > own).fold(own, |best, later| {
        let models = model(best).zip(model(later));
        if models.is_some_and(|(old, new)| gains_a_place(element, old, new)) { later } else { best }
    })
}

/// The manifest id that an element points to, if it is a reference.
pub fn reference_mut(element: &mut Element) -> Option<&mut String> {
    if element.name == "Relationship" {
        let target = element.attributes.iter_mut().find(|(name, _)| name == "target");
        return target.map(|(_, id)| id);
    }
    match &mut element.nodes[..] {
        [Node::Text(id)] if is_reference(&element.name) => Some(id),
        _ => None,
    }
}

/// The ids that an element, and all within it, point to.
pub fn references(element: &Element) -> Vec<&str> {
    let own = match &*element.name {
        "Relationship" => element.attribute("target").map(str::trim_ascii),
        name => is_reference(name).then(|| element.text()),
    };
    own.into_iter().chain(element.children().flat_map(references)).collect()
}

/// Whether the text of an element of that name is a manifest id.
fn is_reference(name: &str) -> bool {
    static NAMES: LazyLock<Vec<&str>> = LazyLock::new(|| {
        let refers =
            |found: &Declaration| matches!(found.kind.content, Content::Text(Simple::IdRef));
        names_where(refers).into_iter().collect()
    });
    NAMES.contains(&name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_come_from_every_version() {
        assert!(["DateSignature", "SigningRole", "Title"].into_iter().all(is_seda_name));
        assert!(!is_seda_name("Titre"));
        assert!(["SignedObjectId", "SignedDocumentReferenceId"].into_iter().all(is_reference));
        assert!(!is_reference("DataObjectGroupExistingReferenceId"));
    }

    #[test]
    fn no_child_can_be_read_in_two_ways() {
        for version in SedaVersion::ALL {
            for model in &Schema::of(version).models {
                assert!(model.automaton.is_deterministic(), "{version}");
            }
        }
    }
}
