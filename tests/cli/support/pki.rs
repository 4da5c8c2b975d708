//! Certificates: those that the store issues, and those of an authority that is not its own.

use std::fs;
use std::path::Path;

use rcgen::{
    BasicConstraints, CertificateParams, CertificateRevocationListParams, CertifiedIssuer, DnType,
    ExtendedKeyUsagePurpose, IsCa, KeyIdMethod, KeyPair, RevocationReason, RevokedCertParams,
    date_time_ymd,
};
use sha2::{Digest, Sha256};

use super::{TestStore, text};

/// The paths of a certificate, its key and its authority's certificate.
pub struct Issued {
    pub certificate: String,
    pub key: String,
    pub authority: String,
    pub fingerprint: String,
}

impl Issued {
    /// The value of `X-Personal-Certificate`, for a person to whom the store issued it.
    pub fn header(&self) -> String {
        let line = fs::read_to_string(Path::new(&self.key).with_file_name("header.txt")).unwrap();
        line.strip_prefix("X-Personal-Certificate:").unwrap().trim().to_owned()
    }
}

impl TestStore {
    /// An application's certificate. `CT-000001` may do everything.
    #[track_caller]
    pub fn issue(&self, context: &str) -> Issued {
        self.issued(&["--context", context])
    }

    #[track_caller]
    pub fn issue_personal(&self, name: &str) -> Issued {
        self.issued(&["--personal", "--name", name])
    }

    #[track_caller]
    fn issued(&self, flags: &[&str]) -> Issued {
        let answer = self.json(&[&["certificate", "issue"], flags].concat()).remove(0);
        let [certificate, key, authority, fingerprint] =
            ["certificate", "key", "authority", "fingerprint"].map(|it| text(&answer[it]).into());
        Issued { certificate, key, authority, fingerprint }
    }
}

/// A site's own authority. Its files lie beside the store.
pub struct Authority<'a> {
    store: &'a TestStore,
    issuer: CertifiedIssuer<'static, KeyPair>,
    pub path: String,
}

impl<'a> Authority<'a> {
    pub fn new(store: &'a TestStore, name: &str) -> Authority<'a> {
        let mut params = CertificateParams::default();
        params.distinguished_name.push(DnType::CommonName, name);
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        let issuer = CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap();
        Authority { store, path: store.file(issuer.pem()), issuer }
    }

    pub fn client(&self, serial: u64) -> Issued {
        self.sign(|params| params.serial_number = Some(serial.into()))
    }

    pub fn server(&self) -> Issued {
        self.sign(|params| params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ServerAuth])
    }

    pub fn expired(&self) -> Issued {
        self.sign(|params| params.not_after = date_time_ymd(2020, 2, 29))
    }

    /// A client's certificate, but for what `change` does.
    pub fn sign(&self, change: impl FnOnce(&mut CertificateParams)) -> Issued {
        let mut params = CertificateParams::new(["127.0.0.1".to_owned()]).unwrap();
        params.distinguished_name.push(DnType::CommonName, "portal");
        params.extended_key_usages = vec![ExtendedKeyUsagePurpose::ClientAuth];
        change(&mut params);
        let key = KeyPair::generate().unwrap();
        let certificate = params.signed_by(&key, &self.issuer).unwrap();
        Issued {
            certificate: self.store.file(certificate.pem()),
            key: self.store.file(key.serialize_pem()),
            authority: self.path.clone(),
            fingerprint: hex::encode(Sha256::digest(certificate.der())),
        }
    }

    /// The paths of a revocation list, in PEM and in DER.
    pub fn revocation_list(&self, serials: &[(u64, RevocationReason)]) -> [String; 2] {
        let entry = |(serial, reason): &(u64, RevocationReason)| RevokedCertParams {
            serial_number: (*serial).into(),
            revocation_time: date_time_ymd(2024, 1, 1),
            reason_code: Some(*reason),
            invalidity_date: None,
        };
        let params = CertificateRevocationListParams {
            this_update: date_time_ymd(2024, 1, 2),
            next_update: date_time_ymd(2024, 2, 2),
            crl_number: 1.into(),
            issuing_distribution_point: None,
            revoked_certs: serials.iter().map(entry).collect(),
            key_identifier_method: KeyIdMethod::Sha256,
        };
        let list = params.signed_by(&self.issuer).unwrap();
        [self.store.file(list.pem().unwrap()), self.store.file(list.der())]
    }
}
