//! The stored forms of an upload's request and outcome: `jobs.submission`, `jobs.outcome` and
//! `revisions.options`. The history of a project shows that last column as it is stored.

use serde::{Deserialize, Serialize};

use crate::format::input::ZAxis;
use crate::model::finding::Report;
use crate::store::RevisionNumber;
use crate::store::forms::Stored;
use crate::store::principal::Principal;
use crate::store::submission::{Denial, Precondition, Purpose, Submission, UploadOptions, UploadOutcome};

#[derive(Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct SubmissionForm {
    project: String,
    sender: PrincipalForm,
    options: UploadOptionsForm,
    private: Option<bool>,
    private_by_default: bool,
    condition: PreconditionForm,
    file_name: String,
    sha256: String,
    size: u64,
}

impl Stored for Submission {
    type Form = SubmissionForm;

    fn to_form(&self) -> SubmissionForm {
        let Self {
            project,
            sender,
            options,
            private,
            private_by_default,
            condition,
            file_name,
            sha256,
            size,
            purpose: _,
        } = self;
        SubmissionForm {
            project: project.clone(),
            sender: sender.to_form(),
            options: options.to_form(),
            private: *private,
            private_by_default: *private_by_default,
            condition: condition.to_form(),
            file_name: file_name.clone(),
            sha256: sha256.clone(),
            size: *size,
        }
    }

    fn from_form(form: SubmissionForm) -> Self {
        Self {
            project: form.project,
            sender: Principal::from_form(form.sender),
            options: UploadOptions::from_form(form.options),
            private: form.private,
            private_by_default: form.private_by_default,
            condition: Precondition::from_form(form.condition),
            file_name: form.file_name,
            sha256: form.sha256,
            size: form.size,
            purpose: Purpose::Upload,
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum PrincipalForm {
    #[default]
    Anonymous,
    Agency(String),
    Admin,
}

impl Stored for Principal {
    type Form = PrincipalForm;

    fn to_form(&self) -> PrincipalForm {
        match self {
            Self::Anonymous => PrincipalForm::Anonymous,
            Self::Agency(name) => PrincipalForm::Agency(name.clone()),
            Self::Admin => PrincipalForm::Admin,
        }
    }

    fn from_form(form: PrincipalForm) -> Self {
        match form {
            PrincipalForm::Anonymous => Self::Anonymous,
            PrincipalForm::Agency(name) => Self::Agency(name),
            PrincipalForm::Admin => Self::Admin,
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct UploadOptionsForm {
    strict: bool,
    crs: Option<String>,
    root: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    z: Option<ZAxisForm>,
    #[serde(rename = "defaultCrs", skip_serializing_if = "Option::is_none")]
    default_crs: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
enum ZAxisForm {
    Elevation,
    Depth,
}

impl Stored for UploadOptions {
    type Form = UploadOptionsForm;

    fn to_form(&self) -> UploadOptionsForm {
        let Self { strict, crs, root, z, default_crs } = self;
        let z = z.map(|z| match z {
            ZAxis::Elevation => ZAxisForm::Elevation,
            ZAxis::Depth => ZAxisForm::Depth,
        });
        UploadOptionsForm {
            strict: *strict,
            crs: crs.clone(),
            root: root.clone(),
            z,
            default_crs: default_crs.clone(),
        }
    }

    fn from_form(form: UploadOptionsForm) -> Self {
        let z = form.z.map(|z| match z {
            ZAxisForm::Elevation => ZAxis::Elevation,
            ZAxisForm::Depth => ZAxis::Depth,
        });
        Self { strict: form.strict, crs: form.crs, root: form.root, z, default_crs: form.default_crs }
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum PreconditionForm {
    #[default]
    None,
    Absent,
    Present,
    OneOf(Vec<i64>),
    NoneOf(Vec<i64>),
}

impl Stored for Precondition {
    type Form = PreconditionForm;

    fn to_form(&self) -> PreconditionForm {
        match self {
            Self::None => PreconditionForm::None,
            Self::Absent => PreconditionForm::Absent,
            Self::Present => PreconditionForm::Present,
            Self::OneOf(keys) => PreconditionForm::OneOf(keys.clone()),
            Self::NoneOf(keys) => PreconditionForm::NoneOf(keys.clone()),
        }
    }

    fn from_form(form: PreconditionForm) -> Self {
        match form {
            PreconditionForm::None => Self::None,
            PreconditionForm::Absent => Self::Absent,
            PreconditionForm::Present => Self::Present,
            PreconditionForm::OneOf(keys) => Self::OneOf(keys),
            PreconditionForm::NoneOf(keys) => Self::NoneOf(keys),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum UploadOutcomeForm {
    Stored(i32),
    Unchanged(i32),
    Refused(<Report as Stored>::Form),
    Denied(DenialForm),
    Abandoned,
}

impl Stored for UploadOutcome {
    type Form = UploadOutcomeForm;

    fn to_form(&self) -> UploadOutcomeForm {
        match self {
            Self::Stored(number) => UploadOutcomeForm::Stored(number.get()),
            Self::Unchanged(number) => UploadOutcomeForm::Unchanged(number.get()),
            Self::Refused(report) => UploadOutcomeForm::Refused(report.to_form()),
            Self::Denied(denial) => UploadOutcomeForm::Denied(denial.to_form()),
            Self::Abandoned => UploadOutcomeForm::Abandoned,
        }
    }

    fn from_form(form: UploadOutcomeForm) -> Self {
        match form {
            UploadOutcomeForm::Stored(number) => Self::Stored(RevisionNumber::new(number)),
            UploadOutcomeForm::Unchanged(number) => Self::Unchanged(RevisionNumber::new(number)),
            UploadOutcomeForm::Refused(report) => Self::Refused(Report::from_form(report)),
            UploadOutcomeForm::Denied(denial) => Self::Denied(Denial::from_form(denial)),
            UploadOutcomeForm::Abandoned => Self::Abandoned,
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum DenialForm {
    Hidden,
    Forbidden,
    Precondition,
}

impl Stored for Denial {
    type Form = DenialForm;

    fn to_form(&self) -> DenialForm {
        match self {
            Self::Hidden => DenialForm::Hidden,
            Self::Forbidden => DenialForm::Forbidden,
            Self::Precondition => DenialForm::Precondition,
        }
    }

    fn from_form(form: DenialForm) -> Self {
        match form {
            DenialForm::Hidden => Self::Hidden,
            DenialForm::Forbidden => Self::Forbidden,
            DenialForm::Precondition => Self::Precondition,
        }
    }
}

/// Existing databases hold these texts, so none of them may change.
#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::finding::Counts;
    use crate::store::forms::{from_json, to_json};

    #[track_caller]
    fn assert_stored_as<T: Stored + PartialEq + std::fmt::Debug>(value: &T, json: &str) {
        assert_eq!(to_json(value), json);
        assert_eq!(from_json::<T>(json).unwrap(), *value);
    }

    #[test]
    fn a_submission_keeps_its_stored_form() {
        let submission = Submission {
            project: "basin".into(),
            sender: Principal::Agency("survey".into()),
            options: UploadOptions {
                strict: true,
                crs: Some("EPSG:4527".into()),
                root: Some("a.xml".into()),
                z: Some(ZAxis::Depth),
                default_crs: Some("EPSG:4490".into()),
            },
            private: Some(false),
            private_by_default: true,
            condition: Precondition::OneOf(vec![7, 8]),
            file_name: "basin.zip".into(),
            sha256: "ab12".into(),
            size: 345,
            purpose: Purpose::Upload,
        };
        let json = concat!(
            r#"{"project":"basin","sender":{"agency":"survey"},"#,
            r#""options":{"strict":true,"crs":"EPSG:4527","root":"a.xml","z":"depth","#,
            r#""defaultCrs":"EPSG:4490"},"#,
            r#""private":false,"privateByDefault":true,"condition":{"oneOf":[7,8]},"#,
            r#""fileName":"basin.zip","sha256":"ab12","size":345}"#,
        );
        assert_stored_as(&submission, json);
        assert_stored_as(&UploadOptions::default(), r#"{"strict":false,"crs":null,"root":null}"#);
        assert_stored_as(&Principal::Anonymous, r#""anonymous""#);
        assert_stored_as(&Principal::Admin, r#""admin""#);
        assert_stored_as(&Precondition::None, r#""none""#);
        assert_stored_as(&Precondition::Absent, r#""absent""#);
        assert_stored_as(&Precondition::Present, r#""present""#);
    }

    #[test]
    fn every_outcome_keeps_its_stored_form() {
        assert_stored_as(&UploadOutcome::Stored(RevisionNumber::new(2)), r#"{"stored":2}"#);
        assert_stored_as(&UploadOutcome::Unchanged(RevisionNumber::new(3)), r#"{"unchanged":3}"#);
        assert_stored_as(&UploadOutcome::Denied(Denial::Hidden), r#"{"denied":"hidden"}"#);
        assert_stored_as(&UploadOutcome::Denied(Denial::Forbidden), r#"{"denied":"forbidden"}"#);
        assert_stored_as(&UploadOutcome::Denied(Denial::Precondition), r#"{"denied":"precondition"}"#);
        assert_stored_as(&UploadOutcome::Abandoned, r#""abandoned""#);

        // A report's own form is pinned where it is defined.
        let report = Report { counts: Counts { features: 4, ..Counts::default() }, ..Report::default() };
        let json = format!(r#"{{"refused":{}}}"#, to_json(&report));
        assert_stored_as(&UploadOutcome::Refused(report), &json);
    }
}
