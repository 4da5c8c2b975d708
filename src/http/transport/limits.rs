//! What a client may take. `docs/server.md` states the same figures.

use std::time::Duration;

#[derive(Clone, Copy)]
pub struct Limits {
    pub connections: usize,
    pub connections_of_a_client: usize,
    /// Connections past those limits that are being told so. Any more are closed with no answer.
    pub refusals: usize,
    /// How long a connection must have been idle for a new one to take its seat.
    pub eviction: Duration,
    /// The request line and the headers.
    pub head_bytes: usize,
    pub handshake: Duration,
    /// From the handshake or the last answer, to the end of the next request's headers.
    pub head: Duration,
    /// The longest wait for a client to send or take part of a body.
    pub stall: Duration,
    /// Bytes a second. A slower client uses up `stall`.
    pub least_rate: u32,
    /// How long what a client still sends is read and dropped, so that it can read its refusal.
    pub linger: Duration,
    /// For the requests in hand, when the server stops.
    pub grace: Duration,
    /// Between two looks at the server's certificates.
    pub renewal: Duration,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            connections: 512,
            connections_of_a_client: 128,
            refusals: 64,
            eviction: Duration::from_secs(1),
            head_bytes: 64 << 10,
            handshake: Duration::from_secs(10),
            head: Duration::from_secs(30),
            stall: Duration::from_secs(60),
            least_rate: 1 << 10,
            linger: Duration::from_secs(30),
            grace: Duration::from_secs(5),
            renewal: Duration::from_secs(60),
        }
    }
}
