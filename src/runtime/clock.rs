//! The time, and the ids that begin with it.

use jiff::Timestamp;

use crate::model::Id;

/// UTC, to the millisecond: `2026-01-31T09:30:00.000Z`.
pub fn now() -> String {
    format!("{:.3}", Timestamp::now())
}

/// In UTC.
pub fn today() -> jiff::civil::Date {
    jiff::tz::Offset::UTC.to_datetime(Timestamp::now()).date()
}

pub fn new_operation_id() -> Id {
    Id::operation(Timestamp::now().as_millisecond().unsigned_abs(), random())
}

/// A secret that fits in an address or a cookie.
pub fn token() -> String {
    hex::encode(random::<24>())
}

pub fn random<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).expect("the system gives random bytes");
    bytes
}
