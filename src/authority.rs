//! The store's own certificate authority, for sites that have none.
//!
//! Each key shares a file with its certificate, so that no crash can part them.

use std::net::{Ipv4Addr, Ipv6Addr};

use jiff::{SignedDuration, Timestamp};

use crate::model::Sha512;
use crate::pki::{self, Host, Identity, Role};
use crate::refusal::{Refusal, Stop};
use crate::runtime::clock;
use crate::store::Store;
use crate::store::secrets::Secrets;
use crate::timestamp;

const AUTHORITY: &str = "authority.key";
/// The certificate alone, to hand to clients.
const PUBLIC: &str = "authority.pem";
const SERVER: &str = "server.key";
const SEALS: &str = "seals.key";

const AUTHORITY_DAYS: u32 = 30 * 365;
/// The most that every browser takes.
const SERVER_DAYS: u32 = 397;
const RENEWAL: SignedDuration = SignedDuration::from_hours(30 * 24);

pub struct Authority {
    pub identity: Identity,
    secrets: Secrets,
    now: Timestamp,
}

impl Authority {
    /// Makes it if the store has none.
    pub fn of(store: &Store) -> Result<Authority, Stop> {
        Authority::at(store, Timestamp::now())
    }

    fn at(store: &Store, now: Timestamp) -> Result<Authority, Stop> {
        let secrets = store.secrets()?;
        let refusal = |fault| unusable(&secrets, fault);
        let identity = match secrets.read(AUTHORITY)? {
            Some(bytes) => Identity::read(&bytes).map_err(refusal)?,
            None => {
                // Revocation lists go by the issuer's name, so no two stores may share one.
                let name = format!("archive authority {}", hex::encode(clock::random::<6>()));
                let made = Identity::new_authority(&name, now, AUTHORITY_DAYS).map_err(refusal)?;
                keep(&secrets, AUTHORITY, &made)?;
                made
            }
        };
        identity.certificate.check_date(now).map_err(refusal)?;
        let public = identity.certificate_pem().into_bytes();
        if secrets.read(PUBLIC)?.as_ref() != Some(&public) {
            secrets.write(PUBLIC, &public)?;
        }
        Ok(Authority { identity, secrets, now })
    }

    /// The server's identity. It is made again if it is near its end or lacks one of `hosts`,
    /// and then keeps the names that it had.
    pub fn server(&self, hosts: &[Host]) -> Result<Identity, Stop> {
        let kept = self.secrets.read(SERVER)?.and_then(|bytes| Identity::read(&bytes).ok());
        let loopback = [
            Host::Name("localhost".to_owned()),
            Host::Address(Ipv4Addr::LOCALHOST.into()),
            Host::Address(Ipv6Addr::LOCALHOST.into()),
        ];
        let mut names = kept.as_ref().map(|it| it.certificate.hosts.clone()).unwrap_or_default();
        for host in loopback.iter().chain(hosts) {
            if !names.contains(host) {
                names.push(host.clone());
            }
        }
        let is_good = |Identity { certificate, .. }: &Identity| {
            certificate.hosts == names
                && certificate.issuer == self.identity.certificate.subject
                && self.now.duration_until(certificate.expires) > RENEWAL
        };
        if let Some(kept) = kept.filter(is_good) {
            return Ok(kept);
        }
        let made = self.sign("archive server", Role::Server(&names), SERVER_DAYS)?;
        keep(&self.secrets, SERVER, &made)?;
        Ok(made)
    }

    /// Its key is the caller's to hand over: the store keeps no copy.
    pub fn client(&self, name: &str, days: u32) -> Result<Identity, Stop> {
        self.sign(name, Role::Client, days)
    }

    /// An RFC 3161 reply, from a key that does nothing else and lasts as long as the authority.
    pub fn timestamp(&self, imprint: Sha512) -> Result<Vec<u8>, Stop> {
        let own = &self.identity.certificate;
        let kept = self.secrets.read(SEALS)?.and_then(|bytes| Identity::read(&bytes).ok());
        let signer = match kept.filter(|it| it.certificate.issuer == own.subject) {
            Some(kept) => kept,
            None => {
                let made = self.sign("archive seals", Role::Timestamps, AUTHORITY_DAYS)?;
                keep(&self.secrets, SEALS, &made).map(|()| made)?
            }
        };
        let reply = timestamp::issue(&signer, own, imprint, self.now, clock::random());
        reply.map_err(|fault| unusable(&self.secrets, fault))
    }

    fn sign(&self, name: &str, role: Role, days: u32) -> Result<Identity, Stop> {
        let signed = self.identity.sign(name, role, self.now, days);
        signed.map_err(|fault| unusable(&self.secrets, fault))
    }
}

fn keep(secrets: &Secrets, name: &str, identity: &Identity) -> Result<(), Stop> {
    Ok(secrets.write(name, (identity.key_pem() + &identity.certificate_pem()).as_bytes())?)
}

fn unusable(secrets: &Secrets, fault: pki::Fault) -> Stop {
    Refusal::OwnAuthority { path: secrets.path(AUTHORITY), fault }.into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::watch::Watch;

    #[test]
    fn the_server_certificate_is_kept_until_its_last_month_and_keeps_its_names() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::create(folder.path(), false, Watch::silent()).unwrap();
        let start = Timestamp::now();
        let server = |day: i64, hosts: &[Host]| {
            let now = start + SignedDuration::from_hours(24 * day);
            Authority::at(&store, now).unwrap().server(hosts).unwrap().certificate
        };
        let first = server(0, &["archive.example".parse().unwrap()]);
        assert_eq!(server(360, &[]), first);
        let renewed = server(370, &[]);
        assert!(renewed.expires > first.expires);
        assert_eq!((renewed.hosts, renewed.issuer), (first.hosts, first.issuer));
    }
}
