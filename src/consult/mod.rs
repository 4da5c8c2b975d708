//! What readers are shown, in Vitam's JSON shapes. It is derived from the records at each read.

pub mod access_log;
pub mod accessions;
pub mod briefs;
pub mod browse;
pub mod documents;
pub mod entries;
pub mod findings;
pub mod formats;
pub mod group;
pub mod import_report;
pub mod logbook;
pub mod operations;
pub mod search;
pub mod signatures;
pub mod unit;
pub mod unit_schema;
