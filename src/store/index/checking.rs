//! Answers one of Vitam's operators on one segment.

use super::bounds::Bounds;
use super::column::Column;
use super::docs::Docs;
use super::opened::Opened;
use crate::query::dsl::{Check, Field, Home, Key, Spelling, Stored, Subject, Type};
use crate::query::{Kind, OBJECT_COUNT};

impl Opened {
    pub fn check(&self, of: Subject, field: &Field, check: &Check) -> tantivy::Result<Bounds> {
        match field.home(of) {
            Home::Nowhere => Ok(Docs::none(self.size()).into()),
            Home::Record => Ok(Bounds::unsure(Docs::all(self.size()))),
            Home::Index(stored) => self.check_stored(field, &stored, check),
            Home::FirstObject(stored) => {
                let of_any = self.check_stored(field, &stored, check)?;
                self.by_number_of_objects(of_any.most.clone(), of_any)
            }
        }
    }

    /// `alone` holds for groups of one object. Of the others, those in `possible` are in doubt.
    pub fn by_number_of_objects(&self, possible: Docs, alone: Bounds) -> tantivy::Result<Bounds> {
        let single = match self.column(Kind::Integer, OBJECT_COUNT)? {
            Some(counts) => counts.check(&Check::one_of([Key::Number(1.0)]), Spelling::Same)?,
            None => Docs::none(self.size()).into(),
        };
        let alone = alone.and(&single);
        Ok(Bounds::unsure(possible).and(&single.inverted()).or(&alone))
    }

    /// The one column that holds a field's values as its type has them.
    pub fn column_of(&self, field: &Field, stored: &Stored) -> tantivy::Result<Option<&Column>> {
        let kind = match (stored.spelling, field.kind) {
            (Spelling::Digest, _) => Kind::Digest,
            (Spelling::Same, Type::Text) => Kind::Text,
            (Spelling::Same, Type::Boolean) => Kind::Boolean,
            (Spelling::Same, Type::Integer) => Kind::Integer,
            (Spelling::Same, Type::Date) => Kind::Date,
            _ => Kind::Exact,
        };
        self.column(kind, &stored.path)
    }

    fn check_stored(&self, field: &Field, stored: &Stored, it: &Check) -> tantivy::Result<Bounds> {
        if *it == Check::Present {
            return self.having(field, &stored.path).map(Bounds::from);
        }
        let Some(column) = self.column_of(field, stored)? else {
            return Ok(Docs::none(self.size()).into());
        };
        let found = column.check(it, stored.spelling)?;
        // One empty position parts two values, and a phrase may take it for its stop word's.
        let may_repeat =
            !field.is_title() && !matches!(field.top(), "Description" | "Description_");
        let may_straddle = may_repeat && matches!(it, Check::Phrase(phrase) if phrase.has_gaps());
        Ok(if may_straddle { Bounds::unsure(found.most) } else { found })
    }

    /// The documents with a value at this path or inside it.
    pub fn having(&self, field: &Field, path: &str) -> tantivy::Result<Docs> {
        let path = match path {
            "#id" => return Ok(Docs::all(self.size())),
            // The same documents, in far fewer terms.
            "#object" => OBJECT_COUNT,
            _ => path,
        };
        // An empty date of a rule is left out of the JSON.
        let is_dates_only = field.kind == Type::Date && field.top() == "#management";
        let mut docs = Docs::none(self.size());
        for column in self.columns()? {
            let is_within = column.path().strip_prefix(path).is_some_and(|rest| {
                rest.is_empty() || (rest.starts_with('.') && !rest.starts_with(".@"))
            });
            if is_within && (column.kind == Kind::Date || !is_dates_only) {
                docs.add(column.holders()?);
            }
        }
        Ok(docs)
    }
}
