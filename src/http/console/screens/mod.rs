//! The screens. Each reads through its caller's view, calls operations, and lays out parts.

pub mod disposal;
pub mod entrance;
mod filters;
pub mod health;
pub mod home;
pub mod logbook;
pub mod papers;
pub mod profile;
pub mod search;
pub mod settings;
pub mod tasks;
pub mod transfers;
pub mod unit;
mod units;

type Reply = Result<super::answer::Answer, crate::refusal::Stop>;
