//! The documents that answer a query, as far as the index can tell.

use super::docs::Docs;

pub struct Bounds {
    /// No other document answers.
    pub most: Docs,
    /// These do for sure. `None` if all of `most` do.
    least: Option<Docs>,
}

impl From<Docs> for Bounds {
    fn from(most: Docs) -> Bounds {
        Bounds { most, least: None }
    }
}

impl Bounds {
    pub fn between(least: Docs, mut most: Docs) -> Bounds {
        most.add(&least);
        Bounds { most, least: Some(least) }
    }

    pub fn unsure(most: Docs) -> Bounds {
        Bounds { least: Some(Docs::none(most.size())), most }
    }

    pub fn and(self, other: &Bounds) -> Bounds {
        self.joined(other, Docs::keep)
    }

    pub fn or(self, other: &Bounds) -> Bounds {
        self.joined(other, Docs::add)
    }

    fn joined(mut self, other: &Bounds, join: fn(&mut Docs, &Docs)) -> Bounds {
        if self.least.is_some() || other.least.is_some() {
            let least = self.least.get_or_insert_with(|| self.most.clone());
            join(least, other.least.as_ref().unwrap_or(&other.most));
        }
        join(&mut self.most, &other.most);
        self
    }

    pub fn inverted(self) -> Bounds {
        match self.least {
            Some(least) => Bounds { most: least.inverted(), least: Some(self.most.inverted()) },
            None => self.most.inverted().into(),
        }
    }

    /// Those that only their records can settle.
    pub fn doubtful(&self) -> Option<Docs> {
        let mut doubtful = self.least.clone()?.inverted();
        doubtful.keep(&self.most);
        Some(doubtful)
    }
}
