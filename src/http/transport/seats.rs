//! Counts the connections, in all and for each client, and frees an idle one's seat for a new one.

use std::net::IpAddr;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, Weak};
use std::time::{Duration, Instant};

use tokio::sync::Notify;

use super::Limits;
use crate::http::message::client_of;
use crate::runtime::locked;

pub struct Seats {
    limits: Limits,
    taken: Mutex<Vec<Weak<Seat>>>,
}

/// It stays taken while a handler has it, even if its client has left.
pub struct Seat {
    client: IpAddr,
    /// It only serves to tell the client that there is no room.
    pub is_refused: bool,
    activity: Mutex<Activity>,
    is_dismissed: AtomicBool,
    dismissal: Notify,
}

struct Activity {
    tasks: usize,
    since: Instant,
}

/// Keeps a seat from counting as idle.
pub struct Busy(Arc<Seat>);

impl Seats {
    pub fn new(limits: Limits) -> Seats {
        Seats { limits, taken: Mutex::default() }
    }

    /// `None` if there is not even room to refuse.
    pub fn take(&self, address: IpAddr) -> Option<Arc<Seat>> {
        let (client, limits, mut taken) = (client_of(address), &self.limits, locked(&self.taken));
        taken.retain(|seat| seat.strong_count() > 0);
        let (refused, mut rivals): (Vec<_>, Vec<_>) =
            taken.iter().filter_map(Weak::upgrade).partition(|seat| seat.is_refused);
        rivals.retain(|seat| !seat.is_dismissed.load(Relaxed) || seat.idle_for().is_none());
        let own = |seats: &[Arc<Seat>]| seats.iter().filter(|it| it.client == client).count();
        let has_its_share = own(&rivals) >= limits.connections_of_a_client;
        let mut is_refused = has_its_share || rivals.len() >= limits.connections;
        if is_refused {
            rivals.retain(|seat| !has_its_share || seat.client == client);
            let idlest = rivals.iter().max_by_key(|seat| seat.idle_for());
            if let Some(seat) = idlest.filter(|seat| seat.idle_for() >= Some(limits.eviction)) {
                seat.dismiss();
                is_refused = false;
            }
        }
        if is_refused && (refused.len() >= limits.refusals || own(&refused) > limits.refusals / 2) {
            return None;
        }
        let seat = Arc::new(Seat {
            client,
            is_refused,
            activity: Mutex::new(Activity { tasks: 0, since: Instant::now() }),
            is_dismissed: AtomicBool::new(false),
            dismissal: Notify::new(),
        });
        taken.push(Arc::downgrade(&seat));
        Some(seat)
    }

    pub fn dismiss_all(&self) {
        locked(&self.taken).iter().filter_map(Weak::upgrade).for_each(|seat| seat.dismiss());
    }
}

impl Seat {
    pub fn busy(self: &Arc<Seat>) -> Busy {
        locked(&self.activity).tasks += 1;
        Busy(self.clone())
    }

    /// `None` while it is busy.
    pub fn idle_for(&self) -> Option<Duration> {
        let activity = locked(&self.activity);
        (activity.tasks == 0).then(|| activity.since.elapsed())
    }

    /// Ends when the connection should close, as soon as it has no request in hand.
    pub async fn dismissed(&self) {
        if !self.is_dismissed.load(Relaxed) {
            self.dismissal.notified().await;
        }
    }

    fn dismiss(&self) {
        self.is_dismissed.store(true, Relaxed);
        self.dismissal.notify_one();
    }
}

impl Drop for Busy {
    fn drop(&mut self) {
        let mut activity = locked(&self.0.activity);
        *activity = Activity { tasks: activity.tasks - 1, since: Instant::now() };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seats(eviction: Duration) -> Seats {
        let (connections, connections_of_a_client, refusals) = (3, 2, 2);
        Seats::new(Limits {
            connections,
            connections_of_a_client,
            refusals,
            eviction,
            ..Limits::default()
        })
    }

    #[test]
    fn one_client_cannot_take_every_seat() {
        let seats = seats(Duration::MAX);
        let clients = ["2001:db8::1", "2001:db8::2", "2001:db8::3", "192.0.2.1", "192.0.2.2"];
        let mut taken = Vec::from(clients.map(|it| seats.take(it.parse().unwrap()).unwrap()));
        let refused: Vec<_> = taken.iter().map(|seat| seat.is_refused).collect();
        assert_eq!(refused, [false, false, true, false, true]);
        let late = "192.0.2.3".parse().unwrap();
        assert!(seats.take(late).is_none());
        taken.remove(0);
        assert!(!seats.take(late).unwrap().is_refused);
    }

    #[test]
    fn only_an_idle_seat_is_given_to_another() {
        let (seats, client) = (seats(Duration::ZERO), "192.0.2.1".parse().unwrap());
        let [working, idle] = [(); 2].map(|()| seats.take(client).unwrap());
        let _busy = working.busy();
        let newcomer = seats.take(client).unwrap();
        let dismissed = [&working, &idle].map(|seat| seat.is_dismissed.load(Relaxed));
        assert_eq!((newcomer.is_refused, dismissed), (false, [false, true]));
        let _busy = newcomer.busy();
        assert!(seats.take(client).unwrap().is_refused);
    }
}
