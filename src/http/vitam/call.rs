//! A request that has passed the gate, as its handler sees it.

use std::io::Read;
use std::sync::PoisonError;

use axum::http::HeaderMap;
use percent_encoding::percent_decode_str;

use super::error::{Error, Fault};
use super::route::Base;
use super::slots::Slot;
use super::{Api, headers, routing};
use crate::access::{Scope, View};
use crate::failure::Failure;
use crate::model::Id;
use crate::refusal::Stop;
use crate::store::Store;
use crate::text::excerpt;

/// Reads take turns with those of their own length only.
#[derive(Clone, Copy)]
pub enum Lane {
    Quick,
    /// It goes through the whole logbook.
    Scan,
    /// It may take minutes.
    Long,
}

pub struct Call<'a> {
    pub api: &'a Api,
    pub scope: Scope,
    pub base: &'static Base,
    /// The one in the path, if the route has one.
    pub parameter: String,
    query: Option<String>,
    headers: HeaderMap,
    pub body: Box<dyn Read + Send>,
    /// The body of the answer will not be sent.
    pub is_head: bool,
    /// Held as long as a large body is in memory.
    pub(super) room: Option<Slot<'a>>,
}

impl<'a> Call<'a> {
    pub fn new(
        api: &'a Api,
        scope: Scope,
        base: &'static Base,
        parameter: String,
        query: Option<String>,
        headers: HeaderMap,
        body: Box<dyn Read + Send>,
    ) -> Call<'a> {
        Call { api, scope, base, parameter, query, headers, body, is_head: false, room: None }
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        headers::text(&self.headers, name)
    }

    pub fn required_header(&self, name: &'static str) -> Result<&str, Fault> {
        self.header(name).ok_or(Fault::NoHeader { name })
    }

    pub fn query_parameter(&self, name: &'static str) -> Result<Option<String>, Fault> {
        let mut pairs =
            self.query.iter().flat_map(|it| it.split('&')).filter_map(|it| it.split_once('='));
        let Some((_, value)) = pairs.find(|(own, _)| *own == name) else { return Ok(None) };
        let value = percent_decode_str(value).decode_utf8_lossy();
        routing::check_parameter(name, &value).map(|()| Some(value.into_owned()))
    }

    /// The path's parameter, if it can be an id.
    pub fn id(&self) -> Option<Id> {
        self.parameter.parse().ok()
    }

    /// That the path's parameter names nothing that the caller can see.
    pub fn not_found(&self) -> Error {
        Fault::NotFound { name: excerpt(&self.parameter) }.into()
    }

    pub fn read<T>(&self, work: impl FnMut(&View) -> Result<T, Stop>) -> Result<T, Error> {
        self.read_in(Lane::Quick, work)
    }

    /// Waits for its turn, so `work` must not commit or talk to the client.
    pub fn read_in<T>(
        &self,
        lane: Lane,
        work: impl FnMut(&View) -> Result<T, Stop>,
    ) -> Result<T, Error> {
        let _turn = self.api.lanes[lane as usize].take();
        Ok(self.scope.read(&self.api.store, work)?)
    }

    /// A server that is stopping waits for a commit in hand, and ends any other `work`.
    pub fn commit<T>(&self, work: impl FnOnce(&Store) -> Result<T, Stop>) -> Result<T, Error> {
        let is_open = self.api.commits.read().unwrap_or_else(PoisonError::into_inner);
        Ok(if *is_open {
            work(&self.api.jobs.store_until_stop())
        } else {
            Err(Failure::Interrupted.into())
        }?)
    }
}

/// The value that a word stands for.
pub fn one_of<T: Copy>(
    name: &'static str,
    word: &str,
    choices: &[(&'static str, T)],
) -> Result<T, Fault> {
    let chosen = choices.iter().find(|(own, _)| *own == word).map(|(_, value)| *value);
    let choices = || choices.iter().map(|(own, _)| *own).collect();
    chosen.ok_or_else(|| Fault::NotAmong { name, value: excerpt(word), choices: choices() })
}
