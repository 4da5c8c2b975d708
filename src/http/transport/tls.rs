//! The server's side of the handshake.

use std::sync::Arc;

use rustls::crypto::ring;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::server::WebPkiClientVerifier;
use rustls::{Error, RootCertStore, ServerConfig};
use tokio_rustls::TlsAcceptor;

use crate::pki::{Certificate, Fault};

pub struct Credentials {
    /// The server's own certificate first.
    pub chain: Vec<Certificate>,
    pub key: PrivateKeyDer<'static>,
    /// Those that may sign a client's certificate.
    pub authorities: Vec<Certificate>,
}

/// Which of the credentials is at fault.
#[derive(Debug)]
pub enum Part {
    Chain,
    Key,
    Authorities,
}

pub struct Tls {
    config: Arc<ServerConfig>,
    certificates: [Vec<Certificate>; 2],
}

/// A new configuration forgets the sessions that clients could resume, so it must bring something.
impl PartialEq for Tls {
    fn eq(&self, other: &Tls) -> bool {
        self.certificates == other.certificates
    }
}

impl Tls {
    /// A client may give no certificate, as browsers do. One that is given must be trusted.
    pub fn new(credentials: Credentials) -> Result<Tls, (Part, Fault)> {
        let Credentials { chain, key, authorities } = credentials;
        let der = |certificate: &Certificate| CertificateDer::from(certificate.der.clone());
        #[allow(deprecated, reason = "the post-quantum provider, aws-lc, is a long C build")]
        let provider = Arc::new(ring::default_provider());
        let mut roots = RootCertStore::empty();
        for authority in &authorities {
            roots.add(der(authority)).map_err(|it| (Part::Authorities, Fault::unusable(it)))?;
        }
        let verifier = WebPkiClientVerifier::builder_with_provider(roots.into(), provider.clone())
            .allow_unauthenticated()
            .build()
            .map_err(|error| (Part::Authorities, Fault::unusable(error)))?;
        let config = ServerConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()
            .and_then(|builder| {
                let chain = chain.iter().map(der).collect();
                builder.with_client_cert_verifier(verifier).with_single_cert(chain, key)
            });
        let mut config = config.map_err(|error| match error {
            Error::InconsistentKeys(_) => (Part::Key, Fault::KeyMismatch),
            Error::InvalidCertificate(_) => (Part::Chain, Fault::unusable(error)),
            _ => (Part::Key, Fault::unusable(error)),
        })?;
        config.alpn_protocols = vec![b"http/1.1".to_vec(), b"http/1.0".to_vec()];
        Ok(Tls { config: Arc::new(config), certificates: [chain, authorities] })
    }

    pub(super) fn acceptor(&self) -> TlsAcceptor {
        self.config.clone().into()
    }
}
