//! What readers are shown, in Vitam's JSON shapes. It is derived from the records at each read.

pub mod accessions;
pub mod entries;
pub mod findings;
pub mod logbook;
pub mod register;
pub mod unit;
