//! Runs the real binary on transfers that the tests build. One module a subject.

mod attachment;
mod concurrency;
mod damage;
mod export;
mod formats;
mod identify;
mod library;
mod logbook;
mod refusals;
mod round_trip;
mod salvage;
mod search;
mod store;
mod structure;
mod support;
mod terminal;
