//! The forms in which the database holds the model.
//!
//! A form is a type of its own, apart from the model type that it stores, so a change to the model cannot
//! change stored bytes. The conversions name every field, so a new field does not compile until it is stored.

mod v1;
mod v3;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use v1::{
    ColumnData, PageLayout, decode_categories, decode_column_data, decode_words, encode_categories,
    encode_words,
};
pub use v1::{
    FeatureColumns, FeatureEncoder, decode_feature, decode_shape, encode_shape, encode_shape_in_chunks,
    spool_feature, unspool_feature,
};

pub use v3::{
    StoredDirectory, decode_directory, decode_page, decode_validity, encode_directory, encode_page,
    encode_validity,
};

/// Stored bytes are not in the form that they should have.
#[derive(Debug, thiserror::Error)]
pub enum FormError {
    #[error(transparent)]
    Json(#[from] serde_json::Error),
    #[error("a stored shape cannot be read: {0}")]
    Shape(String),
    #[error("the values of a stored property field cannot be read")]
    Values,
}

/// A type that has a stored form.
pub trait Stored: Sized {
    type Form: Serialize + DeserializeOwned;

    fn to_form(&self) -> Self::Form;

    fn from_form(form: Self::Form) -> Self;
}

impl<T: Stored> Stored for Vec<T> {
    type Form = Vec<T::Form>;

    fn to_form(&self) -> Self::Form {
        self.iter().map(T::to_form).collect()
    }

    fn from_form(form: Self::Form) -> Self {
        form.into_iter().map(T::from_form).collect()
    }
}

impl<T: Stored> Stored for Option<T> {
    type Form = Option<T::Form>;

    fn to_form(&self) -> Self::Form {
        self.as_ref().map(T::to_form)
    }

    fn from_form(form: Self::Form) -> Self {
        form.map(T::from_form)
    }
}

impl<T: Stored> Stored for Box<T> {
    type Form = Box<T::Form>;

    fn to_form(&self) -> Self::Form {
        Box::new(T::to_form(self))
    }

    fn from_form(form: Self::Form) -> Self {
        Box::new(T::from_form(*form))
    }
}

pub fn to_json(value: &impl Stored) -> String {
    write_json(&value.to_form())
}

/// A key that the form does not have is an error.
pub fn from_json<T: Stored>(text: &str) -> Result<T, FormError> {
    parse_json(text).map(T::from_form)
}

fn write_json(form: &impl Serialize) -> String {
    serde_json::to_string(form).expect("the keys of every form are text")
}

fn parse_json<T: DeserializeOwned>(text: &str) -> Result<T, FormError> {
    Ok(T::deserialize(&mut json_parser(text))?)
}

/// Markup may nest deeper than the parser allows by default. `--max-xml-depth` has limited it at upload.
fn json_parser(text: &str) -> serde_json::Deserializer<serde_json::de::StrRead<'_>> {
    let mut parser = serde_json::Deserializer::from_str(text);
    parser.disable_recursion_limit();
    parser
}
