//! The checks: small functions from facts to problems. They open no file and read no clock.

pub mod files;
pub mod header;
pub mod object;
pub mod unit;
