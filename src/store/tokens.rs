//! Agencies' tokens. Only their hashes are stored.

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::{Result, Store};

/// Who is asking.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Principal {
    #[default]
    Anonymous,
    Agency(String),
    Admin,
}

impl Principal {
    pub fn agency(&self) -> Option<&str> {
        if let Self::Agency(name) = self { Some(name) } else { None }
    }

    /// `owner` is None for what the admin made.
    pub fn may_change(&self, owner: Option<&str>) -> bool {
        *self == Self::Admin || owner.is_some() && self.agency() == owner
    }
}

#[derive(sqlx::FromRow)]
pub struct Token {
    pub id: i32,
    pub agency: String,
    pub created_at: DateTime<Utc>,
    pub revoked_at: Option<DateTime<Utc>>,
}

pub fn hex(bytes: &[u8]) -> String {
    bytes
        .iter()
        .flat_map(|byte| [byte >> 4, byte & 15])
        .filter_map(|digit| char::from_digit(digit.into(), 16))
        .collect()
}

pub fn random_hex<const BYTES: usize>() -> String {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes).expect("the system has a source of random numbers");
    hex(&bytes)
}

pub fn new_secret() -> String {
    format!("g3d_{}", random_hex::<24>())
}

/// Tokens are long and random, so a fast hash protects them as well as a slow one would.
pub fn hash(secret: &str) -> [u8; 32] {
    Sha256::digest(secret).into()
}

impl Store {
    /// Gives the token's number, and the token, which cannot be had again.
    pub async fn create_token(&self, agency: &str) -> Result<(i32, String)> {
        let (query, secret) = (
            sqlx::query_scalar("INSERT INTO tokens (agency, sha256) VALUES ($1, $2) RETURNING id"),
            new_secret(),
        );
        Ok((query.bind(agency).bind(hash(&secret)).fetch_one(&self.pool).await?, secret))
    }

    pub async fn tokens(&self) -> Result<Vec<Token>> {
        Ok(sqlx::query_as("SELECT id, agency, created_at, revoked_at FROM tokens ORDER BY id")
            .fetch_all(&self.pool)
            .await?)
    }

    /// Revokes the token with this number, or else all of this agency's. Gives how many there were.
    pub async fn revoke_tokens(&self, which: &str) -> Result<u64> {
        let sql = "UPDATE tokens SET revoked_at = now() WHERE revoked_at IS NULL AND (id::text = $1 OR agency = $1)";
        Ok(sqlx::query(sql).bind(which).execute(&self.pool).await?.rows_affected())
    }

    pub async fn agency_with(&self, secret: &str) -> Result<Option<String>> {
        let query = sqlx::query_scalar("SELECT agency FROM tokens WHERE sha256 = $1 AND revoked_at IS NULL");
        Ok(query.bind(hash(secret)).fetch_optional(&self.pool).await?)
    }
}
