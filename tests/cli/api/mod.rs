//! Vitam's API, through a real server.

mod downloads;
mod habilitations;
mod operations;
mod referentials;
mod requests;
mod searches;
