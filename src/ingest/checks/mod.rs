//! The checks: small functions from facts to problems. They open no file and read no clock.

pub mod description;
pub mod files;
pub mod format;
pub mod groups;
pub mod header;
pub mod object;
