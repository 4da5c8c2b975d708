//! Gathers the terms of one field path by path, then writes them out in tantivy's format.
//!
//! Each path has tables of its own, so that those with few values stay in the CPU's cache.

use std::io;

use tantivy::postings::InvertedIndexSerializer;
use tantivy::schema::Field;

use super::dictionary::Dictionary;
use super::lists::Lists;
use super::terms::push_head;
use crate::query::Kind;

#[derive(Default)]
pub struct Postings<L> {
    heads: Dictionary,
    /// In the order of `heads`.
    columns: Vec<Column<L>>,
    latest: usize,
    head_bytes: usize,
}

struct Column<L> {
    kind: Kind,
    head: String,
    /// The column that came next the last time. Units mostly have the same fields, in one order.
    follower: usize,
    lists: L,
}

impl<L> Column<L> {
    fn is(&self, kind: Kind, path: &str) -> bool {
        let head = self.head.as_bytes();
        self.kind == kind && head[1..head.len() - 1] == *path.as_bytes()
    }
}

impl<L: Lists> Postings<L> {
    #[inline]
    pub fn of(&mut self, kind: Kind, path: &str, scratch: &mut String) -> &mut L {
        let guess = self.columns.get(self.latest).map(|latest| latest.follower);
        self.latest = match guess.filter(|&guess| self.columns[guess].is(kind, path)) {
            Some(right) => right,
            None => self.look_up(kind, path, scratch),
        };
        &mut self.columns[self.latest].lists
    }

    /// The number of the column that [`of`](Self::of) gave last.
    pub fn latest(&self) -> usize {
        self.latest
    }

    pub fn at(&mut self, column: usize) -> &mut L {
        &mut self.columns[column].lists
    }

    fn look_up(&mut self, kind: Kind, path: &str, head: &mut String) -> usize {
        head.clear();
        push_head(head, kind, path);
        let found = self.heads.number(head.as_bytes()) as usize;
        if found == self.columns.len() {
            self.head_bytes += 2 * head.len();
            self.columns.push(Column {
                kind,
                head: head.clone(),
                follower: 0,
                lists: L::default(),
            });
        }
        self.columns[self.latest].follower = found;
        found
    }

    /// About what the columns take when they are empty.
    pub fn memory(&self) -> usize {
        self.head_bytes + 3 * size_of::<Column<L>>() * self.columns.len()
    }

    pub fn write(
        mut self,
        field: Field,
        occurrences: u64,
        out: &mut InvertedIndexSerializer,
    ) -> io::Result<()> {
        let mut out = out.new_field(field, occurrences, None)?;
        self.columns.sort_unstable_by(|one, other| one.head.cmp(&other.head));
        for Column { head, lists, .. } in self.columns {
            lists.write(head.as_bytes(), &mut out)?;
        }
        out.close()
    }
}
