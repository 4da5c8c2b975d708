//! Vitam's API, through a real server.

mod changes;
mod downloads;
mod evidence;
mod habilitations;
mod operations;
mod referentials;
mod requests;
mod searches;
mod upkeep;
