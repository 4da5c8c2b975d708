//! Vitam's API, through a real server.

mod changes;
mod disposal;
mod downloads;
mod evidence;
mod habilitations;
mod operations;
mod preservation;
mod referentials;
mod requests;
mod searches;
mod upkeep;
