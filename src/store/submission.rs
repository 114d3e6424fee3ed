//! What an upload asks for, and how it ends. `forms/v1/job.rs` has their stored forms.

use super::RevisionNumber;
use super::principal::Principal;
use crate::format::input::ZAxis;
use crate::model::finding::Report;

/// Everything about an upload but its bytes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Submission {
    pub project: String,
    pub sender: Principal,
    pub options: UploadOptions,
    /// None leaves the project's visibility as it is.
    pub private: Option<bool>,
    /// The visibility of a new project, if `private` is None.
    pub private_by_default: bool,
    pub condition: Precondition,
    pub file_name: String,
    pub sha256: String,
    pub size: u64,
    /// A job's is always [`Purpose::Upload`], so this is not stored.
    pub purpose: Purpose,
}

/// Why bytes are read.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Purpose {
    #[default]
    Upload,
    /// They are the source of this earlier revision.
    Restore(RevisionNumber),
    /// They are the current source, and the project is to remember the system in the options.
    SetCrs,
}

/// What decides how an upload's bytes are read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct UploadOptions {
    pub strict: bool,
    pub crs: Option<String>,
    pub root: Option<String>,
    pub z: Option<ZAxis>,
    /// The system that the project remembered, for files that name no usable one.
    pub default_crs: Option<String>,
}

/// What a change expects of the project as it stands.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Precondition {
    #[default]
    None,
    /// `If-None-Match: *`.
    Absent,
    /// `If-Match: *`.
    Present,
    /// `If-Match`: the key of the current revision is one of these.
    OneOf(Vec<i64>),
    /// `If-None-Match` with tags: there is no such project, or its key is none of these.
    NoneOf(Vec<i64>),
}

impl Precondition {
    /// `current` has every key that the current revision has had, and is None if there is no such project.
    pub fn allows(&self, current: Option<&[i64]>) -> bool {
        match self {
            Self::None => true,
            Self::Absent => current.is_none(),
            Self::Present => current.is_some(),
            Self::OneOf(keys) => current.is_some_and(|own| own.iter().any(|key| keys.contains(key))),
            Self::NoneOf(keys) => current.is_none_or(|own| own.iter().all(|key| !keys.contains(key))),
        }
    }
}

/// Why a project may not be changed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Denial {
    /// The project is another agency's, and private.
    Hidden,
    /// The project is another agency's, and public.
    Forbidden,
    Precondition,
}

#[derive(Clone, Debug, PartialEq)]
pub enum UploadOutcome {
    Stored(RevisionNumber),
    /// The current revision already has these bytes and options.
    Unchanged(RevisionNumber),
    Refused(Report),
    Denied(Denial),
    /// It failed too often, through no fault that a finding could name.
    Abandoned,
}

impl Denial {
    /// None if `sender` may change a project with this owner.
    pub(super) fn of_stranger(sender: &Principal, owner: Option<&str>, is_private: bool) -> Option<Self> {
        if sender.may_change(owner) {
            return None;
        }
        Some(if is_private { Self::Hidden } else { Self::Forbidden })
    }
}
