//! Derivatives: what is left of a pattern once it has matched one more thing.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::Grammar;
use super::pattern::{EMPTY, Id, NOT_ALLOWED, Pattern, Pool, TEXT};

/// An ambiguous grammar can make derivatives grow without end, so work, memory and recursion are
/// counted. The work allowed grows with the manifest.
const FIRST_STEPS: usize = 2_000_000;
const STEPS_FOR_EACH_TAG: usize = 5_000;
const MOST_WEIGHT: usize = 2_000_000;
const DEEPEST: usize = 1_500;

#[derive(Clone, Copy)]
pub enum Step<'a> {
    Attribute((&'a str, &'a str), &'a str),
    /// The end of the attributes. Those still awaited become this pattern.
    Close(Id),
    Text(&'a str),
    /// A child that matched this element of the grammar.
    Child(usize),
}

pub struct Deriver<'a> {
    grammar: &'a Grammar,
    pub pool: Pool,
    closed: HashMap<(Id, Id), Id>,
    after_child: HashMap<(Id, usize), Id>,
    next: HashMap<Id, Rc<[Pattern]>>,
    steps_left: usize,
    depth: usize,
    /// Once it is set, results mean nothing.
    pub has_given_up: bool,
}

impl<'a> Deriver<'a> {
    pub fn new(grammar: &'a Grammar) -> Deriver<'a> {
        Deriver {
            grammar,
            pool: grammar.pool.clone(),
            closed: HashMap::new(),
            after_child: HashMap::new(),
            next: HashMap::new(),
            steps_left: FIRST_STEPS,
            depth: 0,
            has_given_up: false,
        }
    }

    pub fn allow_one_more_tag(&mut self) {
        self.steps_left = self.steps_left.saturating_add(STEPS_FOR_EACH_TAG);
    }

    fn spend(&mut self, steps: usize) {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.has_given_up |= self.steps_left == 0
            || self.depth > DEEPEST
            || self.pool.weight + self.after_child.len() > MOST_WEIGHT;
    }

    pub fn derive(&mut self, id: Id, step: Step) -> Id {
        self.spend(1);
        let known = match step {
            _ if self.has_given_up => return NOT_ALLOWED,
            Step::Close(awaited) => self.closed.get(&(id, awaited)),
            Step::Child(element) => self.after_child.get(&(id, element)),
            _ => None,
        };
        if let Some(known) = known {
            return *known;
        }
        self.depth += 1;
        let derived = match step {
            Step::Close(awaited) => self.close(id, awaited),
            _ => self.consume(id, step),
        };
        self.depth -= 1;
        match step {
            Step::Close(awaited) => self.closed.insert((id, awaited), derived),
            Step::Child(element) => self.after_child.insert((id, element), derived),
            _ => None,
        };
        derived
    }

    /// For the whole text of an element or an attribute: blank, it may also count as none.
    pub fn whole_text(&mut self, id: Id, text: &str) -> Id {
        let derived = self.derive(id, Step::Text(text));
        if text.trim_ascii().is_empty() { self.pool.choice(&[derived, id]) } else { derived }
    }

    fn each(&mut self, alternatives: &[Id], step: Step) -> Id {
        let derived: Vec<_> = alternatives.iter().map(|one| self.derive(*one, step)).collect();
        self.pool.choice(&derived)
    }

    fn close(&mut self, id: Id, awaited: Id) -> Id {
        let step = Step::Close(awaited);
        let closed = match self.pool.get(id) {
            Pattern::Attribute { .. } => return awaited,
            Pattern::Choice(all) => return self.each(&all, step),
            Pattern::Group(a, b) => Pattern::Group(self.derive(a, step), self.derive(b, step)),
            Pattern::Interleave(a, b) => {
                Pattern::Interleave(self.derive(a, step), self.derive(b, step))
            }
            Pattern::OneOrMore(inner) => Pattern::OneOrMore(self.derive(inner, step)),
            _ => return id,
        };
        self.pool.add(closed)
    }

    fn consume(&mut self, id: Id, step: Step) -> Id {
        let matches = match (self.pool.get(id), step) {
            (Pattern::Choice(all), _) => return self.each(&all, step),
            (Pattern::Interleave(a, b), _) => return self.either(a, b, step, Pattern::Interleave),
            (Pattern::Group(a, b), Step::Attribute(..)) => {
                return self.either(a, b, step, Pattern::Group);
            }
            (Pattern::Group(a, b), _) => {
                let first = Pattern::Group(self.derive(a, step), b);
                let second = if self.pool.can_end(a) { self.derive(b, step) } else { NOT_ALLOWED };
                let first = self.pool.add(first);
                return self.pool.choice(&[first, second]);
            }
            (Pattern::OneOrMore(inner), _) => {
                return match self.derive(inner, step) {
                    NOT_ALLOWED => NOT_ALLOWED,
                    rest => {
                        let again = self.pool.choice(&[id, EMPTY]);
                        self.pool.add(Pattern::Group(rest, again))
                    }
                };
            }
            (Pattern::Text, Step::Text(_)) => return TEXT,
            (Pattern::Element(element), Step::Child(child)) => element == child,
            (Pattern::Attribute { names, value }, Step::Attribute(name, text)) => {
                self.grammar.attribute_names[names].contains(name) && {
                    let rest = self.whole_text(value, text);
                    self.pool.can_end(rest)
                }
            }
            (Pattern::Data { datatype, except }, Step::Text(text)) => {
                self.grammar.datatypes[datatype].allows(text) && {
                    let rest = self.derive(except, step);
                    !self.pool.can_end(rest)
                }
            }
            (Pattern::List(items), Step::Text(text)) => {
                let words = text.split_ascii_whitespace();
                let rest = words.fold(items, |rest, word| self.derive(rest, Step::Text(word)));
                self.pool.can_end(rest)
            }
            _ => false,
        };
        if matches { EMPTY } else { NOT_ALLOWED }
    }

    fn either(&mut self, a: Id, b: Id, step: Step, pair: fn(Id, Id) -> Pattern) -> Id {
        let ways = [pair(self.derive(a, step), b), pair(a, self.derive(b, step))];
        let ways = ways.map(|way| self.pool.add(way));
        self.pool.choice(&ways)
    }

    /// The elements and the data that may come next.
    pub fn next(&mut self, id: Id) -> Rc<[Pattern]> {
        let next = self.next.get(&id).cloned().unwrap_or_else(|| {
            let leaves: Rc<[Pattern]> = self.leaves(id, |pool, a| pool.can_end(a)).into();
            self.pool.weight += leaves.len();
            self.next.insert(id, leaves.clone());
            leaves
        });
        self.spend(next.len());
        next
    }

    /// Every attribute, element and datum of a content, in any position.
    pub fn anywhere(&mut self, id: Id) -> Vec<Pattern> {
        self.leaves(id, |_, _| true)
    }

    fn leaves(&mut self, id: Id, goes_past: fn(&Pool, Id) -> bool) -> Vec<Pattern> {
        let (mut leaves, mut seen, mut waiting) = (Vec::new(), HashSet::new(), vec![id]);
        while let Some(id) = waiting.pop().filter(|_| !self.has_given_up) {
            self.spend(1);
            match self.pool.get(id) {
                _ if !seen.insert(id) => {}
                Pattern::Choice(all) => waiting.extend(all.iter().rev()),
                Pattern::Group(a, _) if !goes_past(&self.pool, a) => waiting.push(a),
                Pattern::Group(a, b) | Pattern::Interleave(a, b) => waiting.extend([b, a]),
                Pattern::OneOrMore(inner) => waiting.push(inner),
                leaf => leaves.push(leaf),
            }
        }
        leaves
    }
}
