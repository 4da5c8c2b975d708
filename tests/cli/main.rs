//! Runs the real binary on transfers that the tests build. One module a subject.

mod access;
mod antivirus;
mod attachment;
mod concurrency;
mod contracts;
mod damage;
mod export;
mod formats;
mod identify;
mod library;
mod logbook;
mod profiles;
mod referentials;
mod refusals;
mod round_trip;
mod rules;
mod salvage;
mod search;
mod store;
mod structure;
mod support;
mod terminal;
