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

    /// `owner` is an agency, or None for what the admin made.
    pub fn may_change(&self, owner: Option<&str>) -> bool {
        match self {
            Self::Anonymous => false,
            Self::Agency(name) => owner == Some(name),
            Self::Admin => true,
        }
    }
}
