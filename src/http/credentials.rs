//! Gathers the server's certificates. What the options do not give comes from the store's own
//! authority.

use std::path::{Path, PathBuf};

use jiff::Timestamp;

use super::transport::{Credentials, Part, Tls};
use crate::authority::Authority;
use crate::pki::{self, Certificate, Host};
use crate::refusal::{Refusal, Stop};
use crate::saved;
use crate::store::Store;

pub struct Sources {
    /// The files of the server's chain and of its key.
    pub identity: Option<(PathBuf, PathBuf)>,
    /// What the store's own certificate must name, if there are no such files.
    pub hosts: Vec<Host>,
    /// The file of those that may sign a client's certificate.
    pub authorities: Option<PathBuf>,
}

impl Sources {
    pub(super) fn load(&self, store: &Store) -> Result<Tls, Stop> {
        let (chain, key) = match &self.identity {
            Some((chain, key)) => (parsed(chain, current_chain)?, parsed(key, pki::private_key)?),
            None => {
                let own = Authority::of(store)?.server(&self.hosts)?;
                (vec![own.certificate.clone()], own.key())
            }
        };
        let authorities = match &self.authorities {
            Some(path) => parsed(path, Certificate::all_in)?,
            None => vec![Authority::of(store)?.identity.certificate],
        };
        Tls::new(Credentials { chain, key, authorities }).map_err(|(part, fault)| {
            let path = match part {
                Part::Chain => self.identity.as_ref().map(|(chain, _)| chain),
                Part::Key => self.identity.as_ref().map(|(_, key)| key),
                Part::Authorities => self.authorities.as_ref(),
            };
            Refusal::TlsFile { path: path.map_or(store.root(), |it| it).to_owned(), fault }.into()
        })
    }
}

fn current_chain(bytes: &[u8]) -> Result<Vec<Certificate>, pki::Fault> {
    let chain = Certificate::all_in(bytes)?;
    chain.iter().take(1).try_for_each(|own| own.check_date(Timestamp::now()))?;
    Ok(chain)
}

fn parsed<T>(path: &Path, parse: fn(&[u8]) -> Result<T, pki::Fault>) -> Result<T, Refusal> {
    let bytes = saved::read_file(path, saved::MOST_BYTES)
        .map_err(|it| Refusal::UnreadableFile { path: path.to_owned(), reason: it.to_string() })?;
    parse(&bytes).map_err(|fault| Refusal::TlsFile { path: path.to_owned(), fault })
}
