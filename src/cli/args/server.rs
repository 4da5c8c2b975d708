//! The grammar of the commands about the server and its certificates.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::PathBuf;

use clap::{Args, Subcommand, value_parser};

use crate::http::PORT;
use crate::model::period::Period;
use crate::pki::Host;

#[derive(Args)]
pub struct Serve {
    /// The address and port; 0.0.0.0:8443 lets other machines in, and port 0 takes a free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8443", value_parser = address)]
    pub listen: SocketAddr,
    /// A name by which other machines reach the server, for its own certificate; may be repeated
    #[arg(long, value_parser = host, conflicts_with = "tls_cert")]
    pub host: Vec<Host>,
    /// The server's certificate, then its intermediate authorities [default: the store's own]
    #[arg(long, value_name = "PEM", requires = "tls_key")]
    pub tls_cert: Option<PathBuf>,
    /// The private key of that certificate
    #[arg(long, value_name = "PEM", requires = "tls_cert")]
    pub tls_key: Option<PathBuf>,
    /// The authorities that sign the clients' certificates [default: the store's own]
    #[arg(long, value_name = "PEM")]
    pub client_ca: Option<PathBuf>,
    /// How long a session of the console lasts with no request, as 15m or 2h
    #[arg(long, value_name = "PERIOD", default_value = "1h", value_parser = period)]
    pub session_idle: Period,
}

#[derive(Subcommand)]
pub enum Certificate {
    /// Make a certificate with the store's own authority, and register it
    Issue(Issue),
    /// Register a certificate that another authority made
    Add {
        /// The certificate, in PEM or DER
        #[arg(value_name = "PEM")]
        file: PathBuf,
        #[command(flatten)]
        holder: Holder,
    },
    /// List the registered certificates
    List,
    /// Refuse a certificate from the next request on
    Revoke(Which),
    /// Forget a certificate
    Remove(Which),
    /// Revoke the registered certificates that an authority's revocation list names
    ImportCrl {
        /// The list, in PEM or DER
        file: PathBuf,
    },
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Holder {
    /// It is an application's, which calls under this context
    #[arg(long, value_name = "CONTEXT")]
    pub context: Option<String>,
    /// It is a person's
    #[arg(long)]
    pub personal: bool,
}

#[derive(Args)]
pub struct Which {
    /// The certificate's file, or at least 8 digits of its SHA-256 fingerprint
    #[arg(value_name = "PEM|FINGERPRINT")]
    pub certificate: PathBuf,
}

#[derive(Args)]
pub struct Issue {
    #[command(flatten)]
    pub holder: Holder,
    /// The name of the application or of the person [default: the context's]
    #[arg(long, value_parser = name, required_if_eq("personal", "true"))]
    pub name: Option<String>,
    /// A name or an address by which other machines reach the server; may be repeated
    #[arg(long, value_parser = host)]
    pub host: Vec<Host>,
    /// A new or empty folder for the files [default: certificate-FINGERPRINT]
    #[arg(short, long, value_name = "FOLDER")]
    pub output: Option<PathBuf>,
    /// How long it is valid
    #[arg(long, default_value_t = 365, value_name = "N", value_parser = value_parser!(u32).range(1..=3650))]
    pub days: u32,
}

/// No name is looked up: a port alone, and `localhost`, mean loopback.
fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let text = text.trim_start_matches("https://").trim_end_matches('/');
    let port = if text == "localhost" { Ok(PORT) } else { text.replace("localhost:", "").parse() };
    let local = port.map(|port| SocketAddr::from((Ipv4Addr::LOCALHOST, port)));
    let address = local.or_else(|_| text.parse::<IpAddr>().map(|it| SocketAddr::new(it, PORT)));
    address
        .or_else(|_| text.parse())
        .or(Err("write an IP address and a port, as 127.0.0.1:8443, 0.0.0.0:8443 or [::]:8443"))
}

fn period(text: &str) -> Result<Period, &'static str> {
    text.parse().or(Err("write a number and s, m, h or d, as 15m"))
}

fn host(text: &str) -> Result<Host, &'static str> {
    text.parse().or(Err("write a name in ASCII or an IP address, with no https:// and no port"))
}

fn name(text: &str) -> Result<String, &'static str> {
    let text = text.trim();
    let fits = (1..=64).contains(&text.chars().count()) && !text.contains(char::is_control);
    fits.then(|| text.to_owned()).ok_or("write one line of 1 to 64 characters")
}
