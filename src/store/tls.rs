//! TLS to the database, by OpenSSL and by libpq's rules.
//!
//! sqlx can be told neither to trust only `sslrootcert` nor to take the certificates that PostgreSQL's own
//! tools make. So it connects to a private socket of this process, and each connection is carried on from
//! there.

use std::io;
use std::net::IpAddr;
use std::os::unix::fs::PermissionsExt;
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use openssl::nid::Nid;
use openssl::pkey::PKey;
use openssl::ssl::{Ssl, SslContext, SslMethod, SslVerifyMode, SslVersion};
use openssl::x509::X509;
use sqlx::postgres::{PgConnectOptions, PgSslMode};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpStream, UnixListener, UnixStream};
use tokio_openssl::SslStream;

use super::connection::CONNECT_TIMEOUT;

/// A length of 8, and the code that asks for TLS.
const SSL_REQUEST: [u8; 8] = [0, 0, 0, 8, 0x04, 0xD2, 0x16, 0x2F];
const BUFFER_BYTES: usize = 64 * 1024;

/// A database's URL, parsed.
#[derive(Clone)]
pub struct DatabaseAddress {
    options: PgConnectOptions,
    /// Each is a path, or else PEM. The first may be `system`.
    root: Option<String>,
    certificate: Option<String>,
    key: Option<String>,
}

impl DatabaseAddress {
    pub fn parse(url: &str) -> Option<Self> {
        if !url.starts_with("postgres://") && !url.starts_with("postgresql://") {
            return None;
        }
        let query = url.split_once('?').map_or("", |(_, query)| query);
        let setting = |names: &[&str], variable: &str, file: &str| {
            let mut pairs = form_urlencoded::parse(query.as_bytes());
            let given =
                pairs.find(|(name, _)| names.contains(&name.as_ref())).map(|(_, value)| value.into_owned());
            let usual = std::env::home_dir()
                .map(|home| home.join(".postgresql").join(file))
                .filter(|path| path.exists());
            given
                .or(std::env::var(variable).ok())
                .filter(|text| !text.is_empty())
                .or(usual.map(|path| path.display().to_string()))
        };
        Some(Self {
            options: url.parse().ok()?,
            root: setting(&["sslrootcert", "ssl-root-cert", "ssl-ca"], "PGSSLROOTCERT", "root.crt"),
            certificate: setting(&["sslcert", "ssl-cert"], "PGSSLCERT", "postgresql.crt"),
            key: setting(&["sslkey", "ssl-key"], "PGSSLKEY", "postgresql.key"),
        })
    }

    /// Gives the options to connect with from now on. If the server `must_answer`, it has been reached with
    /// them.
    pub async fn open(self, must_answer: bool) -> io::Result<PgConnectOptions> {
        let mode = self.options.get_ssl_mode();
        // PgBouncer refuses that parameter, and numbers are read as binary anyway.
        let plain = self.options.clone().ssl_mode(PgSslMode::Disable).extra_float_digits(None);
        let is_local = plain.get_socket().is_some() || plain.get_host().starts_with('/');
        if is_local || matches!(mode, PgSslMode::Disable | PgSslMode::Allow) {
            return Ok(plain);
        }
        let tunnel = Arc::new(Tunnel::new(&self)?);
        match tunnel.connect().await {
            Ok(Upstream::Plain(_)) if !tunnel.is_required => return Ok(plain),
            Err(error) if must_answer => return Err(error),
            _ => {}
        }
        // Only this user can enter it.
        let folder = tempfile::Builder::new()
            .prefix("geo3dml-")
            .permissions(PermissionsExt::from_mode(0o700))
            .tempdir()?;
        let listener = UnixListener::bind(folder.path().join(format!(".s.PGSQL.{}", plain.get_port())))?;
        let options = plain.socket(folder.path());
        tokio::spawn(async move {
            let _folder = folder;
            loop {
                match listener.accept().await {
                    Ok((client, _)) => drop(tokio::spawn(tunnel.clone().carry(client))),
                    // It is out of file descriptors.
                    Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
                }
            }
        });
        Ok(options)
    }
}

fn read_pem(source: &str) -> io::Result<Vec<u8>> {
    if source.trim_start().starts_with("-----BEGIN") {
        return Ok(source.into());
    }
    std::fs::read(source).map_err(|error| io::Error::other(format!("{source} cannot be read: {error}")))
}

enum Upstream {
    Plain(TcpStream),
    Secure(SslStream<TcpStream>),
}

struct Tunnel {
    host: String,
    port: u16,
    context: SslContext,
    is_required: bool,
    checks_host: bool,
}

impl Tunnel {
    fn new(address: &DatabaseAddress) -> io::Result<Self> {
        let mode = address.options.get_ssl_mode();
        let trusts_system = address.root.as_deref() == Some("system");
        let must_verify = trusts_system || matches!(mode, PgSslMode::VerifyCa | PgSslMode::VerifyFull);
        let mut context = SslContext::builder(SslMethod::tls_client())?;
        context.set_min_proto_version(Some(SslVersion::TLS1_2))?;
        // With a root certificate, `require` checks the chain too.
        context.set_verify(if must_verify || address.root.is_some() {
            SslVerifyMode::PEER
        } else {
            SslVerifyMode::NONE
        });
        let system_file = || openssl_probe::probe().cert_file.map(|path| path.display().to_string());
        let root = match &address.root {
            Some(own) if !trusts_system => Some(own.clone()),
            _ if must_verify => {
                Some(system_file().ok_or_else(|| io::Error::other("give the URL an sslrootcert"))?)
            }
            _ => None,
        };
        if let Some(root) = root {
            for certificate in X509::stack_from_pem(&read_pem(&root)?)? {
                context.cert_store_mut().add_cert(certificate)?;
            }
        }
        if let Some(certificate) = &address.certificate
            && let Some(key) = &address.key
        {
            for (position, own) in X509::stack_from_pem(&read_pem(certificate)?)?.into_iter().enumerate() {
                if position == 0 {
                    context.set_certificate(&own)?
                } else {
                    context.add_extra_chain_cert(own)?
                }
            }
            context.set_private_key(&*PKey::private_key_from_pem_passphrase(&read_pem(key)?, b"")?)?;
        }
        Ok(Self {
            host: address.options.get_host().trim_matches(['[', ']']).into(),
            port: address.options.get_port(),
            context: context.build(),
            is_required: must_verify || matches!(mode, PgSslMode::Require),
            checks_host: trusts_system || matches!(mode, PgSslMode::VerifyFull),
        })
    }

    async fn dial(&self) -> io::Result<TcpStream> {
        let socket = TcpStream::connect((self.host.as_str(), self.port)).await?;
        socket.set_nodelay(true)?;
        Ok(socket)
    }

    async fn connect(&self) -> io::Result<Upstream> {
        let attempt = async {
            let mut socket = self.dial().await?;
            socket.write_all(&SSL_REQUEST).await?;
            match socket.read_u8().await? {
                b'S' => match self.secure(socket).await {
                    Err(_) if !self.is_required => Ok(Upstream::Plain(self.dial().await?)),
                    outcome => outcome.map(Upstream::Secure),
                },
                b'N' if !self.is_required => Ok(Upstream::Plain(socket)),
                _ => Err(io::Error::other("the server does not offer TLS")),
            }
        };
        tokio::time::timeout(CONNECT_TIMEOUT, attempt).await?
    }

    async fn secure(&self, socket: TcpStream) -> io::Result<SslStream<TcpStream>> {
        let mut session = Ssl::new(&self.context)?;
        if self.host.parse::<IpAddr>().is_err() {
            session.set_hostname(&self.host)?;
        }
        let mut stream = SslStream::new(session, socket)?;
        if let Err(error) = Pin::new(&mut stream).connect().await {
            let verdict = stream.ssl().verify_result();
            let cause =
                if verdict.as_raw() == 0 { error.to_string() } else { format!("its certificate: {verdict}") };
            return Err(io::Error::other(format!("TLS to the server failed, for {cause}")));
        }
        if self.checks_host
            && !stream.ssl().peer_certificate().is_some_and(|own| is_for_host(&own, &self.host))
        {
            return Err(io::Error::other(format!("the server's certificate is not for {}", self.host)));
        }
        Ok(stream)
    }

    async fn carry(self: Arc<Self>, mut client: UnixStream) {
        use tokio::io::copy_bidirectional_with_sizes as copy;
        match self.connect().await {
            Ok(Upstream::Plain(mut server)) => {
                _ = copy(&mut client, &mut server, BUFFER_BYTES, BUFFER_BYTES).await
            }
            Ok(Upstream::Secure(mut server)) => {
                _ = copy(&mut client, &mut server, BUFFER_BYTES, BUFFER_BYTES).await
            }
            Err(error) => tracing::warn!(%error, host = self.host, "the database cannot be reached"),
        }
    }
}

/// The common name counts only if the certificate has no alternative name of the host's kind.
fn is_for_host(certificate: &X509, host: &str) -> bool {
    let address = host.parse::<IpAddr>().ok().map(|address| match address {
        IpAddr::V4(address) => address.octets().to_vec(),
        IpAddr::V6(address) => address.octets().to_vec(),
    });
    let mut has_own_kind = false;
    for name in certificate.subject_alt_names().iter().flatten() {
        has_own_kind |= if address.is_some() { name.ipaddress().is_some() } else { name.dnsname().is_some() };
        let is_address = address.is_some() && name.ipaddress() == address.as_deref();
        if is_address || name.dnsname().is_some_and(|pattern| matches_name(pattern, host)) {
            return true;
        }
    }
    let common = certificate.subject_name().entries_by_nid(Nid::COMMONNAME).next();
    !has_own_kind
        && common.is_some_and(|name| matches_name(&String::from_utf8_lossy(name.data().as_slice()), host))
}

/// A `*` stands for the first label.
fn matches_name(pattern: &str, host: &str) -> bool {
    match (pattern.strip_prefix("*."), host.split_once('.')) {
        (Some(domain), Some((first, rest))) => !first.is_empty() && domain.eq_ignore_ascii_case(rest),
        _ => pattern.eq_ignore_ascii_case(host),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wildcard_covers_one_label() {
        let hosts = ["db.Example.org", "a.db.example.org", "example.org", "db.example.org.test"];
        assert_eq!(hosts.map(|host| matches_name("*.example.org", host)), [true, false, false, false]);
    }
}
