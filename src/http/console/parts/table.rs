//! Tables, lists of facts, and the pages of a long list.

use std::ops::Range;

use askama::Template;

use super::{Html, hint, markup};
use crate::http::console::call::Call;
use crate::wording::console::Texts;

markup!(Table, Facts, Pager);

#[derive(Template)]
#[template(path = "console/parts/table.html")]
pub struct Table {
    /// For those who hear the page.
    name: String,
    heads: Vec<String>,
    classes: Vec<&'static str>,
    rows: Vec<Vec<Html>>,
}

impl Table {
    pub fn new<const N: usize>(
        name: String,
        heads: [String; N],
        rows: impl IntoIterator<Item = [Html; N]>,
    ) -> Table {
        Table {
            name,
            heads: heads.into(),
            classes: vec![""; N],
            rows: rows.into_iter().map(Vec::from).collect(),
        }
    }

    /// These columns are flush right, and never wrap.
    pub fn numbers(self, columns: &[usize]) -> Table {
        self.classed(columns, "number")
    }

    pub fn dates(self, columns: &[usize]) -> Table {
        self.classed(columns, "date")
    }

    fn classed(mut self, columns: &[usize], class: &'static str) -> Table {
        columns.iter().for_each(|column| self.classes[*column] = class);
        self
    }

    /// With no row, these words stand in its place.
    pub fn or(self, nothing: String) -> Html {
        if self.rows.is_empty() { hint(nothing) } else { self.into() }
    }
}

#[derive(Default, Template)]
#[template(path = "console/parts/facts.html")]
pub struct Facts {
    all: Vec<(String, Html)>,
}

impl Facts {
    /// One with no value is left out.
    pub fn with(mut self, name: String, value: impl Into<Html>) -> Facts {
        self.all.extend(Some((name, value.into())).filter(|(_, value)| !value.is_empty()));
        self
    }
}

#[derive(Template)]
#[template(path = "console/parts/pager.html")]
pub struct Pager {
    t: Texts,
    number: usize,
    last: usize,
    /// Of the first, previous, next and last pages.
    addresses: [String; 4],
}

impl Pager {
    const SIZE: usize = 50;

    /// The page that the address asks for, or the nearest that there is.
    pub fn of(call: &Call, items: usize) -> Pager {
        let last = items.div_ceil(Self::SIZE).max(1);
        let number = call.query.text("page").parse().unwrap_or(1).clamp(1, last);
        let address =
            |number: usize| call.query.with("done", "").with("page", number).at(&call.request.path);
        Pager { t: call.t, number, last, addresses: [1, number - 1, number + 1, last].map(address) }
    }

    pub fn range(&self) -> Range<usize> {
        (self.number - 1) * Self::SIZE..self.number * Self::SIZE
    }

    pub fn slice<T>(&self, items: impl IntoIterator<Item = T>) -> impl Iterator<Item = T> {
        items.into_iter().skip(self.range().start).take(Self::SIZE)
    }
}
