//! The order of a type's children, as a finite automaton.
//!
//! XML Schema demands that a child match only one particle, so each particle can be a state
//! (Glushkov's construction) and no backtracking is needed.

use std::collections::VecDeque;

use super::table::{Content, Particle, Term};
use crate::model::SedaVersion;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct State(u32);

impl State {
    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Default)]
pub struct Automaton {
    states: Vec<Exits>,
}

#[derive(Clone, Default)]
struct Exits {
    steps: Vec<Step>,
    extension: Option<State>,
    may_end: bool,
}

#[derive(Clone, Copy)]
pub struct Step {
    pub name: &'static str,
    /// The index of that name in the list that the automaton was compiled with.
    pub child: usize,
    pub to: State,
}

impl Automaton {
    pub fn compile(content: Content, names: &[&'static str], version: SedaVersion) -> Automaton {
        let mut builder = Builder { names, version, states: vec![Exits::default()] };
        match content {
            Content::All(_) => return Automaton::any_order(names),
            Content::Sequence(particles) => {
                let whole = builder.sequence(particles);
                builder.link(&[State::default()], &whole.first);
                builder.states[0].may_end = whole.may_be_empty;
                whole.last.iter().for_each(|state| builder.states[state.index()].may_end = true);
            }
            Content::Empty | Content::Text(_) => builder.states[0].may_end = true,
            Content::Anything => {
                builder.states[0] =
                    Exits { extension: Some(State::default()), may_end: true, ..Exits::default() };
            }
        }
        Automaton { states: builder.states }
    }

    /// A state is the set of the names seen.
    fn any_order(names: &[&'static str]) -> Automaton {
        let exits = |seen: usize| {
            let unseen = names.iter().enumerate().filter(|(child, _)| seen & (1 << child) == 0);
            let steps = unseen.map(|(child, name)| Step {
                name,
                child,
                to: State((seen | 1 << child) as u32),
            });
            Exits { steps: steps.collect(), extension: None, may_end: true }
        };
        Automaton { states: (0..1 << names.len()).map(exits).collect() }
    }

    pub fn step(&self, from: State, name: &str) -> Option<&Step> {
        self.states[from.index()].steps.iter().find(|step| step.name == name)
    }

    /// Where an element that the type does not declare leads.
    pub fn extension(&self, from: State) -> Option<State> {
        self.states[from.index()].extension
    }

    pub fn may_end(&self, at: State) -> bool {
        self.states[at.index()].may_end
    }

    pub fn expected(&self, at: State) -> Vec<&'static str> {
        self.states[at.index()].steps.iter().map(|step| step.name).collect()
    }

    /// The elements that start a shortest way to `name`, or to the end if there is no name.
    /// Empty if there is no way.
    pub fn missing_before(&self, from: State, name: Option<&str>) -> Vec<&'static str> {
        let steps = &self.states[from.index()].steps;
        let lengths: Vec<_> = steps.iter().map(|step| self.distance(step.to, name)).collect();
        let Some(&shortest) = lengths.iter().flatten().min() else { return Vec::new() };
        let best = steps.iter().zip(lengths).filter(|(_, length)| *length == Some(shortest));
        best.map(|(step, _)| step.name).collect()
    }

    fn distance(&self, from: State, name: Option<&str>) -> Option<usize> {
        let mut seen = vec![false; self.states.len()];
        let mut queue = VecDeque::from([(from, 0)]);
        while let Some((state, length)) = queue.pop_front() {
            if name.map_or(self.may_end(state), |name| self.step(state, name).is_some()) {
                return Some(length);
            }
            if !std::mem::replace(&mut seen[state.index()], true) {
                queue.extend(
                    self.states[state.index()].steps.iter().map(|step| (step.to, length + 1)),
                );
            }
        }
        None
    }

    #[cfg(test)]
    pub fn is_deterministic(&self) -> bool {
        self.states.iter().all(|exits| {
            let agree = |a: &Step, b: &Step| a.name != b.name || a.to == b.to;
            exits.steps.iter().all(|a| exits.steps.iter().all(|b| agree(a, b)))
        })
    }
}

/// How a particle can start and end.
#[derive(Default)]
struct Fragment {
    first: Vec<Entry>,
    last: Vec<State>,
    may_be_empty: bool,
}

#[derive(Clone, Copy)]
enum Entry {
    Element(Step),
    Extension(State),
}

struct Builder<'a> {
    names: &'a [&'static str],
    version: SedaVersion,
    states: Vec<Exits>,
}

impl Builder<'_> {
    fn particle(&mut self, particle: &Particle) -> Fragment {
        let mut fragment = match particle.term {
            Term::Sequence(particles) => self.sequence(particles),
            Term::Choice(particles) => self.choice(particles),
            Term::Extension => self.single(Entry::Extension),
            Term::Element(declaration) => {
                let name = declaration.name;
                let child = self.names.iter().take_while(|other| **other != name).count();
                self.single(|to| Entry::Element(Step { name, child, to }))
            }
        };
        if particle.repeats.has(self.version) {
            self.link(&fragment.last, &fragment.first);
        }
        fragment.may_be_empty |= !particle.required.has(self.version);
        fragment
    }

    fn single(&mut self, entry: impl FnOnce(State) -> Entry) -> Fragment {
        let state = State(self.states.len() as u32);
        self.states.push(Exits::default());
        Fragment { first: vec![entry(state)], last: vec![state], may_be_empty: false }
    }

    fn sequence(&mut self, particles: &[Particle]) -> Fragment {
        let version = self.version;
        let mut whole = Fragment { may_be_empty: true, ..Fragment::default() };
        for particle in particles.iter().filter(|particle| particle.versions.has(version)) {
            let next = self.particle(particle);
            self.link(&whole.last, &next.first);
            if whole.may_be_empty {
                whole.first.extend(next.first);
            }
            if !next.may_be_empty {
                whole.last.clear();
            }
            whole.last.extend(next.last);
            whole.may_be_empty &= next.may_be_empty;
        }
        whole
    }

    fn choice(&mut self, particles: &[Particle]) -> Fragment {
        let version = self.version;
        let mut whole = Fragment::default();
        for particle in particles.iter().filter(|particle| particle.versions.has(version)) {
            let branch = self.particle(particle);
            whole.first.extend(branch.first);
            whole.last.extend(branch.last);
            whole.may_be_empty |= branch.may_be_empty;
        }
        whole
    }

    fn link(&mut self, sources: &[State], entries: &[Entry]) {
        for source in sources {
            let exits = &mut self.states[source.index()];
            for entry in entries {
                match *entry {
                    Entry::Element(step) => exits.steps.push(step),
                    Entry::Extension(to) => exits.extension = Some(to),
                }
            }
        }
    }
}
