//! Runs the real binary on transfers that the tests build. One module a subject.

mod access;
mod antivirus;
#[cfg(unix)]
mod api;
mod attachment;
mod certificates;
mod changes;
mod concurrency;
#[cfg(unix)]
mod console;
#[cfg(unix)]
mod console_forms;
mod contracts;
mod damage;
mod disposal;
mod dsl;
mod evidence;
mod export;
mod export_forms;
mod formats;
mod frozen;
mod help;
mod identify;
mod json_fields;
mod library;
mod logbook;
mod model;
mod pack;
mod papers;
#[cfg(unix)]
mod preservation;
mod profiles;
mod referentials;
mod refusals;
mod repeats;
mod replicas;
mod round_trip;
mod rules;
mod salvage;
mod search;
#[cfg(unix)]
mod serve;
mod signatures;
mod store;
mod structure;
mod support;
mod terminal;
