//! Who may read a project, as the interface and the command line name it.

use super::parameters::Choice;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum, serde::Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Visibility {
    Public,
    Private,
}

impl Visibility {
    pub const fn name(self) -> &'static str {
        match self {
            Self::Public => "public",
            Self::Private => "private",
        }
    }

    pub fn is_private(self) -> bool {
        self == Self::Private
    }
}

impl Choice for Visibility {
    const CHOICES: &[(&str, Self)] =
        &[(Self::Public.name(), Self::Public), (Self::Private.name(), Self::Private)];
}
