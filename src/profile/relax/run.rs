//! Follows a manifest through a grammar.
//!
//! An open element is matched at once against every declaration that it could be. At its end tag,
//! its parent moves on by those that are left.

use super::Grammar;
use super::derive::{Deriver, Step};
use super::pattern::{EMPTY, Id, NOT_ALLOWED, Names, Pattern};
use crate::profile::Breach;
use crate::profile::manifest::{Report, Validator, split_name};
use crate::profile::violation::shortlist;
use crate::seda::plain_xml::Tag;
use crate::text::excerpt;

pub struct Run<'a> {
    grammar: &'a Grammar,
    deriver: Deriver<'a>,
    current: Frame,
    ancestors: Vec<Frame>,
}

#[derive(Default)]
struct Frame {
    /// Each declaration still in play, with what is left of its content. None if it is misplaced.
    candidates: Vec<(usize, Id)>,
    has_children: bool,
    /// One violation was reported. More would mostly be its echoes.
    has_failed: bool,
}

impl<'a> Run<'a> {
    pub fn new(grammar: &'a Grammar) -> Run<'a> {
        let document = Frame { candidates: vec![(0, grammar.start)], ..Frame::default() };
        Run { grammar, deriver: Deriver::new(grammar), current: document, ancestors: Vec::new() }
    }

    /// Moves each candidate on, unless none would be left.
    fn advance(&mut self, mut step: impl FnMut(&mut Deriver, Id) -> Id) -> bool {
        let moved = self.current.candidates.iter().map(|it| (it.0, step(&mut self.deriver, it.1)));
        let left: Vec<_> = moved.filter(|(_, rest)| *rest != NOT_ALLOWED).collect();
        let has_moved = !left.is_empty();
        if has_moved {
            self.current.candidates = left;
        }
        has_moved
    }

    fn fail(
        &mut self,
        report: &mut Report,
        attribute: Option<&str>,
        breach: impl FnOnce(&mut Self) -> Breach,
    ) {
        if !std::mem::replace(&mut self.current.has_failed, true) && !self.deriver.has_given_up {
            report.add_at(attribute, breach(self));
        }
    }

    fn next(&mut self) -> Vec<Pattern> {
        let candidates = self.current.candidates.iter();
        candidates.flat_map(|(_, rest)| self.deriver.next(*rest).to_vec()).collect()
    }

    /// The attributes still awaited: their names, and the pattern of their value.
    fn awaited(&mut self) -> Vec<(&'a Names, Id)> {
        let leaves = self.current.candidates.iter().flat_map(|it| self.deriver.anywhere(it.1));
        let attribute = |leaf| match leaf {
            Pattern::Attribute { names, value } => {
                Some((&self.grammar.attribute_names[names], value))
            }
            _ => None,
        };
        leaves.filter_map(attribute).collect()
    }

    /// A name comes with its namespace only if that is how it differs from the one found.
    fn next_names(&mut self, found: &str) -> Vec<String> {
        let names = self.next().into_iter().flat_map(|leaf| match leaf {
            Pattern::Element(index) => self.grammar.elements[index].0.listed(),
            _ => Vec::new(),
        });
        shortlist(names.map(|(namespace, local)| match local == found {
            true => format!("{local} xmlns=\"{namespace}\""),
            false => local.to_owned(),
        }))
    }

    fn bad_value(&self, value: &str, leaves: &[Pattern]) -> Breach {
        let allowed = leaves.iter().filter_map(|leaf| match leaf {
            Pattern::Data { datatype, .. } => self.grammar.datatypes[*datatype].value.as_ref(),
            _ => None,
        });
        Breach::BadValue { value: excerpt(value.trim_ascii()), allowed: shortlist(allowed) }
    }

    fn fail_on_text(&mut self, text: &str, report: &mut Report) {
        self.fail(report, None, |run| {
            let next = run.next();
            run.bad_value(text, &next)
        });
    }

    fn attributes(&mut self, tag: &Tag, report: &mut Report) {
        for (name, value) in &tag.attributes {
            let name = split_name(name);
            if self.advance(|deriver, rest| deriver.derive(rest, Step::Attribute(name, value))) {
                continue;
            }
            self.fail(report, Some(name.1), |run| {
                match run.awaited().into_iter().find(|(names, _)| names.contains(name)) {
                    None => Breach::Unexpected { expected: Vec::new() },
                    Some((_, pattern)) => {
                        let next = run.deriver.next(pattern);
                        run.bad_value(value, &next)
                    }
                }
            });
        }
        if !self.advance(|deriver, rest| deriver.derive(rest, Step::Close(NOT_ALLOWED))) {
            self.fail(report, None, |run| {
                let names = run.awaited().into_iter().flat_map(|(names, _)| names.listed());
                Breach::MissingAttribute { expected: shortlist(names.map(|(_, local)| local)) }
            });
            self.advance(|deriver, rest| deriver.derive(rest, Step::Close(EMPTY)));
        }
    }

    fn own_up(&self, report: &mut Report) {
        if self.deriver.has_given_up {
            report.add(Breach::Unchecked);
        }
    }
}

impl Validator for Run<'_> {
    fn text(&mut self, text: &str, report: &mut Report) {
        if !text.trim_ascii().is_empty()
            && !self.advance(|deriver, rest| deriver.derive(rest, Step::Text(text)))
        {
            self.fail_on_text(text, report);
        }
    }

    fn start(&mut self, tag: &Tag, report: &mut Report) {
        self.deriver.allow_one_more_tag();
        self.current.has_children = true;
        let elements = &self.grammar.elements;
        let candidate = |leaf| match leaf {
            Pattern::Element(index) if elements[index].0.contains((tag.namespace, tag.local)) => {
                Some((index, elements[index].1)).filter(|it| it.1 != NOT_ALLOWED)
            }
            _ => None,
        };
        let mut candidates: Vec<_> = self.next().into_iter().filter_map(candidate).collect();
        candidates.sort_unstable();
        candidates.dedup();
        let has_failed = candidates.is_empty();
        if has_failed {
            self.fail(report, None, |run| Breach::Unexpected {
                expected: run.next_names(tag.local),
            });
        }
        let child = Frame { candidates, has_children: false, has_failed };
        self.ancestors.push(std::mem::replace(&mut self.current, child));
        self.attributes(tag, report);
        self.own_up(report);
    }

    fn end(&mut self, text: &str, report: &mut Report) {
        if self.current.has_children {
            self.text(text, report);
        } else if !self.advance(|deriver, rest| deriver.whole_text(rest, text)) {
            self.fail_on_text(text, report);
        }
        if !self.advance(|it, rest| if it.pool.can_end(rest) { rest } else { NOT_ALLOWED }) {
            match self.next().iter().any(|leaf| matches!(leaf, Pattern::Element(_))) {
                true => {
                    self.fail(report, None, |run| Breach::Missing { expected: run.next_names("") })
                }
                false => self.fail_on_text(text, report),
            }
        }
        let parent = self.ancestors.pop().unwrap_or_default();
        let matched = std::mem::replace(&mut self.current, parent).candidates;
        self.advance(|deriver, rest| {
            let ways = matched.iter().map(|(index, _)| deriver.derive(rest, Step::Child(*index)));
            let ways: Vec<_> = ways.collect();
            deriver.pool.choice(&ways)
        });
        self.own_up(report);
    }
}
