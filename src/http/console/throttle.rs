//! Slows down whoever guesses at passwords.
//!
//! One address is soon stopped at one name, but it takes many to lock a person out of their account.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::locked;
use crate::http::message::client_of;
use crate::model::account::normal_name;

const FIRST_WAIT: Duration = Duration::from_secs(30);
const LONGEST_WAIT: Duration = Duration::from_secs(900);
const FORGOTTEN_AFTER: Duration = Duration::from_secs(3600);

/// `None` stands for any.
type Key = (Option<String>, Option<IpAddr>);

#[derive(Default)]
pub struct Throttle(Mutex<HashMap<Key, (u32, Instant)>>);

/// Each with the failures that cost no wait. A name counts whether or not anyone has it.
fn keys(name: &str, peer: IpAddr) -> [(Key, u32); 3] {
    let name = Some(normal_name(name).unwrap_or_default());
    let peer = Some(client_of(peer));
    [((name.clone(), peer), 5), ((None, peer), 30), ((name, None), 50)]
}

impl Throttle {
    /// Counts an attempt as failed before it is judged, so that many at once gain nothing. The
    /// error is how long to wait.
    pub fn attempt(&self, name: &str, peer: IpAddr, now: Instant) -> Result<(), Duration> {
        let mut failures = locked(&self.0);
        failures.retain(|_, (_, last)| now - *last < FORGOTTEN_AFTER);
        let wait = |(key, free): &(Key, u32)| {
            let (count, last) = failures.get(key)?;
            let wait = LONGEST_WAIT.min(FIRST_WAIT * (1 << count.checked_sub(*free)?.min(10)));
            wait.checked_sub(now - *last).filter(|left| !left.is_zero())
        };
        let keys = keys(name, peer);
        if let Some(wait) = keys.iter().filter_map(wait).max() {
            return Err(wait);
        }
        for (key, _) in keys {
            let (count, last) = failures.entry(key).or_insert((0, now));
            (*count, *last) = (*count + 1, now);
        }
        Ok(())
    }

    pub fn succeeded(&self, name: &str, peer: IpAddr) {
        let (mut failures, keys) = (locked(&self.0), keys(name, peer));
        let forgiven = failures.remove(&keys[0].0).map_or(1, |(count, _)| count);
        for (key, _) in keys {
            failures.entry(key).and_modify(|(count, _)| *count = count.saturating_sub(forgiven));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waits_double_for_one_address_and_spare_the_others() {
        let (throttle, start) = (Throttle::default(), Instant::now());
        let attempt = |name: &str, host: u8, seconds| {
            let now = start + Duration::from_secs(seconds);
            throttle.attempt(name, [192, 0, 2, host].into(), now).map_err(|wait| wait.as_secs())
        };
        assert!((0..5).all(|_| attempt("ann", 1, 0).is_ok()));
        assert_eq!((attempt(" ANN", 1, 10), attempt("ann", 2, 10)), (Err(20), Ok(())));
        assert_eq!((attempt("ann", 1, 30), attempt("ann", 1, 30)), (Ok(()), Err(60)));
        throttle.succeeded("ann", [192, 0, 2, 1].into());
        assert_eq!(attempt("ann", 1, 30), Ok(()));

        assert_eq!((0..40).filter(|n| attempt(&format!("name{n}"), 3, 30).is_ok()).count(), 30);
        assert_eq!((100..200).filter(|host| attempt("bob", *host, 30).is_ok()).count(), 50);
    }
}
