//! Who is asking, and what they may change.

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Principal {
    #[default]
    Anonymous,
    Agency(String),
    Admin,
}

impl Principal {
    pub fn agency(&self) -> Option<&str> {
        match self {
            Self::Agency(name) => Some(name),
            Self::Anonymous | Self::Admin => None,
        }
    }

    /// What histories call a writer.
    pub fn name(&self) -> &str {
        self.agency().unwrap_or("admin")
    }

    /// `owner` is an agency, or None for what the admin made.
    pub fn may_change(&self, owner: Option<&str>) -> bool {
        match self {
            Self::Anonymous => false,
            Self::Agency(name) => owner == Some(name),
            Self::Admin => true,
        }
    }
}

const MAX_AGENCY_BYTES: usize = 200;

/// `geo3dml token revoke` would take a number for a token's, and histories call the admin `admin`.
pub fn parse_agency(name: &str) -> Result<String, &'static str> {
    let is_valid = (1..=MAX_AGENCY_BYTES).contains(&name.len())
        && name.trim() == name
        && !name.contains(char::is_control)
        && name != "admin"
        && name.parse::<i64>().is_err();
    if !is_valid {
        return Err("an agency's name has 1 to 200 bytes, and is neither a number nor `admin`");
    }
    Ok(name.into())
}
