//! `secrets/accounts.json`: for each account, the hash of its password or of its invitation.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::password::Hashed;
use super::{INVITATION_DAYS, Status};
use crate::model::account::Fault;
use crate::model::{Blake3, Id};
use crate::refusal::Stop;
use crate::runtime::clock;
use crate::store::Store;
use crate::store::secrets::Secrets;

const FILE: &str = "accounts.json";

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Key {
    Password(Hashed),
    /// It lapses at that many seconds since 1970.
    Invitation {
        blake3: Blake3,
        until: u64,
    },
}

/// Nobody else has them until it is dropped.
pub struct Keys {
    by_account: BTreeMap<Id, Key>,
    secrets: Secrets,
}

fn now() -> u64 {
    jiff::Timestamp::now().as_second().unsigned_abs()
}

impl Key {
    /// With its token.
    pub fn invitation() -> (Key, String) {
        let (token, until) = (clock::token(), now() + INVITATION_DAYS * 86_400);
        (Key::Invitation { blake3: Blake3::of(token.as_bytes()), until }, token)
    }
}

impl Keys {
    pub fn of(store: &Store) -> Result<Keys, Stop> {
        let secrets = store.secrets()?;
        let read = secrets.read(FILE)?.map(|bytes| serde_json::from_slice(&bytes)).transpose();
        let path = || secrets.path(FILE).display().to_string();
        let by_account = read.map_err(|_| Fault::UnreadablePasswords { path: path() })?;
        Ok(Keys { by_account: by_account.unwrap_or_default(), secrets })
    }

    pub fn set(mut self, account: Id, key: Key) -> Result<(), Stop> {
        self.by_account.insert(account, key);
        let bytes = serde_json::to_vec_pretty(&self.by_account).expect("ids are texts");
        Ok(self.secrets.write(FILE, &bytes)?)
    }

    /// Of an account that is not disabled.
    pub fn status(&self, account: Id) -> Status {
        match self.by_account.get(&account) {
            Some(Key::Password(_)) => Status::Active,
            Some(Key::Invitation { until, .. }) if now() < *until => Status::Invited,
            _ => Status::NoPassword,
        }
    }

    pub fn password(mut self, account: Option<Id>) -> Option<Hashed> {
        match self.by_account.remove(&account?)? {
            Key::Password(hashed) => Some(hashed),
            Key::Invitation { .. } => None,
        }
    }

    pub fn invited_by(&self, token: &str) -> Option<Id> {
        let given = Blake3::of(token.as_bytes());
        let opens = |key: &Key| matches!(key, Key::Invitation { blake3, until } if *blake3 == given && now() < *until);
        self.by_account.iter().find(|(_, key)| opens(key)).map(|(id, _)| *id)
    }
}
