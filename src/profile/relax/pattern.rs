//! Simplified patterns, each kept once so that equal ones have equal ids.

use std::collections::HashMap;
use std::sync::Arc;

pub type Id = usize;

pub const NOT_ALLOWED: Id = 0;
pub const EMPTY: Id = 1;
pub const TEXT: Id = 2;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Pattern {
    NotAllowed,
    Empty,
    Text,
    /// Sorted, and none is itself a choice.
    Choice(Arc<[Id]>),
    Group(Id, Id),
    Interleave(Id, Id),
    OneOrMore(Id),
    List(Id),
    Data {
        datatype: usize,
        except: Id,
    },
    Attribute {
        names: usize,
        value: Id,
    },
    Element(usize),
}

#[derive(Clone)]
pub struct Pool {
    /// Each with whether it matches nothing at all.
    patterns: Vec<(Pattern, bool)>,
    ids: HashMap<Pattern, Id>,
    /// The patterns, and the alternatives of the choices.
    pub weight: usize,
}

impl Default for Pool {
    fn default() -> Pool {
        let mut pool = Pool { patterns: Vec::new(), ids: HashMap::new(), weight: 0 };
        for pattern in [Pattern::NotAllowed, Pattern::Empty, Pattern::Text] {
            pool.add(pattern);
        }
        pool
    }
}

impl Pool {
    pub fn get(&self, id: Id) -> Pattern {
        self.patterns[id].0.clone()
    }

    /// Whether the content may stop here.
    pub fn can_end(&self, id: Id) -> bool {
        self.patterns[id].1
    }

    pub fn add(&mut self, pattern: Pattern) -> Id {
        use Pattern::{Choice, Empty, Group, Interleave, OneOrMore, Text};
        let can_end = match pattern {
            Group(NOT_ALLOWED, _) | Group(_, NOT_ALLOWED) => return NOT_ALLOWED,
            Interleave(NOT_ALLOWED, _) | Interleave(_, NOT_ALLOWED) => return NOT_ALLOWED,
            Group(EMPTY, other) | Group(other, EMPTY) => return other,
            Interleave(EMPTY, other) | Interleave(other, EMPTY) => return other,
            OneOrMore(same @ (NOT_ALLOWED | EMPTY)) => return same,
            Empty | Text => true,
            Choice(ref all) => all.iter().any(|one| self.can_end(*one)),
            Group(a, b) | Interleave(a, b) => self.can_end(a) && self.can_end(b),
            OneOrMore(inner) => self.can_end(inner),
            _ => false,
        };
        *self.ids.entry(pattern).or_insert_with_key(|pattern| {
            self.weight += if let Choice(all) = pattern { all.len() } else { 1 };
            self.patterns.push((pattern.clone(), can_end));
            self.patterns.len() - 1
        })
    }

    pub fn choice(&mut self, alternatives: &[Id]) -> Id {
        let mut all = Vec::new();
        for &id in alternatives {
            match &self.patterns[id].0 {
                Pattern::NotAllowed => {}
                Pattern::Choice(inner) => all.extend_from_slice(inner),
                _ => all.push(id),
            }
        }
        all.sort_unstable();
        all.dedup();
        match all[..] {
            [] => NOT_ALLOWED,
            [only] => only,
            _ => self.add(Pattern::Choice(all.into())),
        }
    }

    /// A balanced tree, so that a long sequence makes no deep recursion.
    pub fn join(&mut self, parts: &[Id], pair: fn(Id, Id) -> Pattern) -> Id {
        match parts {
            [] => EMPTY,
            [only] => *only,
            _ => {
                let (left, right) = parts.split_at(parts.len() / 2);
                let joined = pair(self.join(left, pair), self.join(right, pair));
                self.add(joined)
            }
        }
    }
}

/// A name class.
pub enum Names {
    One {
        namespace: String,
        local: String,
    },
    /// Those of a namespace, or of any.
    All {
        namespace: Option<String>,
        except: Vec<Names>,
    },
    Choice(Vec<Names>),
}

impl Names {
    pub fn contains(&self, name: (&str, &str)) -> bool {
        let in_any = |classes: &[Names]| classes.iter().any(|class| class.contains(name));
        match self {
            Names::One { namespace, local } => local == name.1 && namespace == name.0,
            Names::All { namespace, except } => {
                namespace.as_ref().is_none_or(|it| it == name.0) && !in_any(except)
            }
            Names::Choice(classes) => in_any(classes),
        }
    }

    /// The names that it spells out.
    pub fn listed(&self) -> Vec<(&str, &str)> {
        match self {
            Names::One { namespace, local } => vec![(namespace, local)],
            Names::All { .. } => Vec::new(),
            Names::Choice(classes) => classes.iter().flat_map(Names::listed).collect(),
        }
    }
}
