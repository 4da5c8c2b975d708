//! Who has signed in. Sessions are in memory only, so a restart ends them all.

use std::collections::HashMap;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::locked;
use crate::model::Blake3;
use crate::model::account::Account;
use crate::runtime::clock;

const LONGEST: Duration = Duration::from_secs(12 * 3600);
const MOST_OF_AN_ACCOUNT: usize = 20;

#[derive(Clone)]
pub struct Session {
    pub name: String,
    pub generation: u64,
    /// Every form must send it back.
    pub csrf: String,
    /// The access contract that an administrator is trying out.
    pub seen_as: Option<String>,
    began: Instant,
    last_used: Instant,
}

pub struct Sessions {
    /// By the hash of their token, so that the time of a look-up tells nothing of any token.
    all: Mutex<HashMap<Blake3, Session>>,
    idle: Duration,
}

fn key(token: &str) -> Blake3 {
    Blake3::of(token.as_bytes())
}

impl Sessions {
    pub fn new(idle: Duration) -> Sessions {
        Sessions { all: Mutex::default(), idle }
    }

    fn is_alive(&self, session: &Session, now: Instant) -> bool {
        now - session.last_used < self.idle && now - session.began < LONGEST
    }

    /// Gives its token.
    pub fn begin(&self, account: &Account, now: Instant) -> String {
        let mut all = locked(&self.all);
        all.retain(|_, session| self.is_alive(session, now));
        let own = || all.iter().filter(|(_, session)| session.name == account.name);
        let stalest = own().min_by_key(|(_, session)| session.last_used).map(|(key, _)| *key);
        if let Some(stalest) = stalest.filter(|_| own().count() >= MOST_OF_AN_ACCOUNT) {
            all.remove(&stalest);
        }
        let (name, generation, token) = (account.name.clone(), account.generation, clock::token());
        let session = Session {
            name,
            generation,
            csrf: clock::token(),
            seen_as: None,
            began: now,
            last_used: now,
        };
        all.insert(key(&token), session);
        token
    }

    pub fn renew(&self, token: &str, now: Instant) -> Option<Session> {
        let mut all = locked(&self.all);
        let session = all.get_mut(&key(token)).filter(|session| self.is_alive(session, now))?;
        session.last_used = now;
        Some(session.clone())
    }

    pub fn see_as(&self, token: &str, contract: Option<String>) {
        locked(&self.all).entry(key(token)).and_modify(|session| session.seen_as = contract);
    }

    pub fn end(&self, token: &str) {
        locked(&self.all).remove(&key(token));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::referential::{Entry, Referential};

    #[test]
    fn a_session_ends_when_idle_and_after_twelve_hours_however_busy() {
        let entry =
            Entry::new(Referential::Accounts, Default::default(), clock::new_operation_id(), 0);
        let (sessions, start) = (Sessions::new(Duration::from_secs(3600)), Instant::now());
        let [idle, busy] = [(); 2].map(|()| sessions.begin(&Account::of(&entry), start));
        let renews = |token, minutes: u64| {
            sessions.renew(token, start + Duration::from_secs(60 * minutes)).is_some()
        };
        assert!(!renews(&idle, 60));
        assert!((1..24).all(|half_hours| renews(&busy, 30 * half_hours)));
        assert!(!renews(&busy, 720));
    }
}
