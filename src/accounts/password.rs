//! Passwords, as Argon2id hashes.

use std::collections::HashSet;
use std::sync::Mutex;

use argon2::{Algorithm, Argon2, Params, Version};
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::model::account::Fault;
use crate::runtime::clock;
use crate::runtime::locked;

pub const SHORTEST: usize = 12;
const LONGEST: usize = 256;

/// It carries its own costs, so that a later release can raise them.
#[derive(Serialize, Deserialize)]
pub struct Hashed {
    memory_kib: u32,
    passes: u32,
    salt: String,
    argon2id: String,
}

pub fn check(password: &str, name: &str) -> Result<(), Fault> {
    if !(SHORTEST..=LONGEST).contains(&password.nfkc().count()) {
        return Err(Fault::PasswordLength { least: SHORTEST, most: LONGEST });
    }
    let is_varied = password.chars().collect::<HashSet<_>>().len() >= 5;
    match is_varied && !password.trim().eq_ignore_ascii_case(name.trim()) {
        true => Ok(()),
        false => Err(Fault::GuessablePassword),
    }
}

impl Hashed {
    pub fn of(password: &str, name: &str) -> Result<Hashed, Fault> {
        check(password, name)?;
        let blank = Hashed::of_nobody();
        let hash = blank.derive(password).expect("its own costs are valid");
        Ok(Hashed { argon2id: hash.to_string(), ..blank })
    }

    /// No password matches it.
    pub fn of_nobody() -> Hashed {
        let salt = hex::encode(clock::random::<16>());
        Hashed { memory_kib: 64 << 10, passes: 3, salt, argon2id: String::new() }
    }

    pub fn is_of(&self, password: &str) -> bool {
        // That type compares in constant time.
        self.derive(password)
            .is_some_and(|hash| self.argon2id.parse::<blake3::Hash>().ok() == Some(hash))
    }

    fn derive(&self, password: &str) -> Option<blake3::Hash> {
        // Each takes its memory whole, so a crowd must wait.
        static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
        let _turn = locked(&ONE_AT_A_TIME);
        let costs = Params::new(self.memory_kib, self.passes, 1, None).ok()?;
        // Keyboards differ in how they spell an accent.
        let (text, mut hash) = (password.nfkc().collect::<String>(), [0; 32]);
        Argon2::new(Algorithm::Argon2id, Version::V0x13, costs)
            .hash_password_into(text.as_bytes(), &hex::decode(&self.salt).ok()?, &mut hash)
            .ok()?;
        Some(hash.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_password_matches_however_its_accents_are_spelled() {
        let hashed = Hashed::of("délibération 1998", "ann").unwrap();
        assert!(hashed.is_of("de\u{301}libe\u{301}ration 1998"));
        assert!(!hashed.is_of("deliberation 1998"));
        assert!(!Hashed::of_nobody().is_of(""));
    }

    #[test]
    fn the_plainest_passwords_are_refused() {
        for password in ["short", "aaaaaaaaaaaaaaaa", "Town.Archivist", &"abcde".repeat(60)] {
            assert!(check(password, "town.archivist").is_err(), "{password}");
        }
    }
}
