//! Agencies' tokens. Only their hashes are stored.

use chrono::{DateTime, Utc};
use sha2::{Digest, Sha256};

use super::{Result, Store};

const SECRET_BYTES: usize = 24;

#[derive(serde::Serialize, sqlx::FromRow, utoipa::ToSchema)]
#[serde(rename_all = "camelCase")]
pub struct Token {
    pub id: i32,
    pub agency: String,
    #[schema(value_type = String, format = DateTime)]
    pub created_at: DateTime<Utc>,
    #[schema(value_type = Option<String>, format = DateTime)]
    pub revoked_at: Option<DateTime<Utc>>,
}

pub struct NewToken {
    pub id: i32,
    /// What the agency sends. It cannot be had again.
    pub secret: String,
}

/// Two lower-case digits for each byte.
pub fn hex(bytes: &[u8]) -> String {
    const DIGITS: &[u8; 16] = b"0123456789abcdef";
    let mut text = String::with_capacity(2 * bytes.len());
    for byte in bytes {
        text.push(DIGITS[usize::from(byte / 16)].into());
        text.push(DIGITS[usize::from(byte % 16)].into());
    }
    text
}

pub fn random_hex<const BYTES: usize>() -> String {
    let mut bytes = [0; BYTES];
    getrandom::fill(&mut bytes).expect("the system has a source of random numbers");
    hex(&bytes)
}

pub fn new_secret() -> String {
    format!("g3d_{}", random_hex::<SECRET_BYTES>())
}

/// Tokens are long and random, so a fast hash protects them as well as a slow one would.
pub fn hash(secret: &str) -> [u8; 32] {
    Sha256::digest(secret).into()
}

impl Store {
    pub async fn issue_token(&self, agency: &str) -> Result<NewToken> {
        let secret = new_secret();
        let sql = "
            WITH token AS (INSERT INTO tokens (agency, sha256) VALUES ($1, $2) RETURNING id, agency),
            event AS (
                INSERT INTO events (actor, action, details, agencies)
                SELECT 'admin', 'create-token', to_json(token), ARRAY[agency] FROM token
            )
            SELECT id FROM token";
        let id = sqlx::query_scalar(sql).bind(agency).bind(hash(&secret)).fetch_one(&self.pool).await?;
        Ok(NewToken { id, secret })
    }

    pub async fn tokens(&self) -> Result<Vec<Token>> {
        let sql = "SELECT id, agency, created_at, revoked_at FROM tokens ORDER BY id";
        Ok(sqlx::query_as(sql).fetch_all(&self.pool).await?)
    }

    /// Revokes the token with this id, or else all of this agency's. Gives how many there were.
    pub async fn revoke_tokens(&self, id_or_agency: &str) -> Result<u64> {
        let sql = "
            WITH token AS (
                UPDATE tokens SET revoked_at = now()
                WHERE revoked_at IS NULL AND (id::text = $1 OR agency = $1) RETURNING id, agency
            )
            INSERT INTO events (actor, action, details, agencies)
            SELECT 'admin', 'revoke-token', to_json(token), ARRAY[agency] FROM token";
        let result = sqlx::query(sql).bind(id_or_agency).execute(&self.pool).await?;
        Ok(result.rows_affected())
    }

    /// The agency whose token this is, unless it has been revoked.
    pub async fn agency_with(&self, secret: &str) -> Result<Option<String>> {
        let sql = "SELECT agency FROM tokens WHERE sha256 = $1 AND revoked_at IS NULL";
        Ok(sqlx::query_scalar(sql).bind(hash(secret)).fetch_optional(&self.pool).await?)
    }
}
