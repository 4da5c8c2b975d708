//! What each route does once its caller is admitted: parse, call one operation, answer.

pub mod access_log;
mod bounds;
pub mod changes;
pub mod dips;
pub mod evidence;
pub mod imports;
pub mod indexes;
pub mod ingests;
pub mod logbooks;
pub mod objects;
pub mod operations;
pub mod preservation;
pub mod referentials;
pub mod registers;
pub mod searches;
pub mod service;
mod state;

use serde_json::{Value, json};

use super::answer::Answer;
use super::call::{Call, Lane};
use super::error::Error;
use crate::access::View;
use crate::failure::Result;
use crate::model::{Id, Operation};
use crate::query::dsl::{ById, Single};

impl Call<'_> {
    fn logged(&self, id: Option<Id>) -> Result<Option<Operation>, Error> {
        self.read(|view| Ok(id.map(|id| view.find_operation(id)).transpose()?.flatten()))
    }

    /// With the query as it was sent. No body asks for all.
    fn single(&mut self) -> Result<(Single, Value), Error> {
        let query = self.json_or(json!({"$query": {}, "$projection": {}}))?;
        Ok((Single::parse(&query)?, query))
    }

    /// For any list that is small enough to be searched in memory.
    fn search_among(
        &mut self,
        lane: Lane,
        rows: impl Fn(&View) -> Result<Vec<Value>>,
    ) -> Result<Answer, Error> {
        let (single, query) = self.single()?;
        self.read_in(lane, |view| {
            Ok(Answer::page(&single.page(rows(view)?.into_iter().map(Ok))?, &query))
        })
    }

    /// No body asks for every field.
    fn by_id(&mut self) -> Result<ById, Error> {
        Ok(ById::parse(&self.json_or(json!({"$projection": {}}))?)?)
    }
}
