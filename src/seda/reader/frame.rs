//! An open element, and how far its children have come in its type.

use super::findings::Findings;
use crate::model::element::Name;
use crate::model::{Element, SedaVersion};
use crate::seda::automaton::State;
use crate::seda::fault::Invalid;
use crate::seda::schema::{Child, Model};
use crate::seda::table::Content;
use crate::text::excerpt;

/// Small enough to be moved without a call.
pub struct Frame {
    pub element: Element,
    /// `None` for an extension, which may hold anything.
    pub model: Option<&'static Model>,
    /// Whether it has a default, and so may be empty.
    pub has_default: bool,
    /// The memory held when it opened.
    pub held_before: u64,
    /// `None` after a fault: the order is no longer checked, so that one fault makes one message.
    state: Option<State>,
    /// The last child, if the type declares it.
    previous: Option<&'static Child>,
    /// The name of the last child that was refused, so that a run of them is one fault.
    refused: Option<Box<Name>>,
    has_stray_text: bool,
}

/// What a child is to its parent.
pub enum Admission {
    Declared(&'static Child),
    Extension,
    Refused,
}

impl Frame {
    pub fn new(element: Element, model: Option<&'static Model>, held_before: u64) -> Frame {
        Frame {
            element,
            model,
            has_default: false,
            held_before,
            state: Some(State::default()),
            previous: None,
            refused: None,
            has_stray_text: false,
        }
    }

    pub fn content(&self) -> Content {
        self.model.map_or(Content::Anything, |model| model.content)
    }

    pub fn is_sound(&self) -> bool {
        self.state.is_some()
    }

    pub fn admit(
        &mut self,
        name: &str,
        (version, line): (SedaVersion, u32),
        findings: &mut Findings,
    ) -> Admission {
        let Some(model) = self.model else { return Admission::Extension };
        if let Some(step) = self.state.and_then(|state| model.automaton.step(state, name)) {
            let child = &model.children[step.child];
            (self.state, self.previous) = (Some(step.to), Some(child));
            return Admission::Declared(child);
        }
        let declared = model.child(name);
        if declared.is_none()
            && let Some(next) = self.state.and_then(|state| model.automaton.extension(state))
        {
            (self.state, self.previous) = (Some(next), None);
            return Admission::Extension;
        }
        let unknown = declared.is_none() && model.extension_rank.is_none();
        let is_new = self.refused.as_deref().is_none_or(|refused| refused != name);
        if !findings.is_full() && (self.is_sound() || unknown && is_new) {
            findings.report(line, self.explain(model, name, declared.is_some(), version));
        }
        self.state = None;
        if declared.is_none() {
            self.refused = Some(Box::new(name.to_owned().into()));
        }
        declared.map_or(Admission::Refused, Admission::Declared)
    }

    fn explain(&self, model: &Model, name: &str, declared: bool, version: SedaVersion) -> Invalid {
        let automaton = &model.automaton;
        let expected = match self.state {
            Some(state) => automaton.expected(state),
            None => model.children.iter().map(|child| child.declaration.name).collect(),
        };
        let missing = self.state.map(|state| automaton.missing_before(state, Some(name)));
        let (name, parent) = (excerpt(name), self.element.name.to_string());
        match (self.previous.map(|child| child.declaration.name), missing) {
            _ if matches!(model.content, Content::Text(_) | Content::Empty) => {
                Invalid::ElementInValue { name, parent }
            }
            _ if !declared => Invalid::UnknownElement { name, parent, version, expected },
            (Some(previous), _) if previous == name => Invalid::Repeated { name, parent },
            (_, Some(expected)) if !expected.is_empty() => {
                Invalid::Missing { parent, before: Some(name), expected }
            }
            (Some(after), _) => Invalid::Misplaced { name, parent, after: after.into(), expected },
            (None, _) => {
                let last = self.element.children().next_back();
                let extension = last.map(|last| excerpt(&last.name)).unwrap_or_default();
                Invalid::AfterExtension { name, parent, extension, version }
            }
        }
    }

    /// Checks a text that stands among child elements.
    pub fn check_indent(&mut self, text: &str, line: u32, findings: &mut Findings) {
        let words = text.trim_ascii_start();
        if !words.is_empty() && !std::mem::replace(&mut self.has_stray_text, true) {
            let breaks = text[..text.len() - words.len()].matches('\n').count() as u32;
            let (parent, text) = (self.element.name.to_string(), excerpt(words.trim_ascii_end()));
            findings.report(line.saturating_add(breaks), Invalid::StrayText { parent, text });
        }
    }

    pub fn check_complete(&self, findings: &mut Findings) {
        if let (Some(model), Some(state)) = (self.model, self.state)
            && !model.automaton.may_end(state)
            && !findings.is_full()
        {
            let expected = model.automaton.missing_before(state, None);
            let parent = self.element.name.to_string();
            findings.report(self.element.line, Invalid::Missing { parent, before: None, expected });
        }
    }
}
