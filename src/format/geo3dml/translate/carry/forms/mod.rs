//! The JSON of carried values, declared apart from the model so that no change there alters a document.
//!
//! The names and the order of these fields and variants are in exported documents, and must stay. Conversions
//! name every field, so a new field in the model does not compile until it has a form here.

mod expression;
mod markup;
mod material;
mod scene;
mod style;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use material::SymbolizerMaterials;

/// A value that a document can carry.
pub trait CarriedValue: Sized {
    type Form: Serialize + DeserializeOwned;

    fn to_form(&self) -> Self::Form;
    fn from_form(form: Self::Form) -> Self;
}

/// A field that has its default is left out of the JSON.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl CarriedValue for bool {
    type Form = bool;

    fn to_form(&self) -> bool {
        *self
    }

    fn from_form(form: bool) -> Self {
        form
    }
}

impl CarriedValue for String {
    type Form = String;

    fn to_form(&self) -> String {
        self.clone()
    }

    fn from_form(form: String) -> Self {
        form
    }
}

impl<T: CarriedValue> CarriedValue for Option<T> {
    type Form = Option<T::Form>;

    fn to_form(&self) -> Self::Form {
        self.as_ref().map(T::to_form)
    }

    fn from_form(form: Self::Form) -> Self {
        form.map(T::from_form)
    }
}

impl<T: CarriedValue> CarriedValue for Vec<T> {
    type Form = Vec<T::Form>;

    fn to_form(&self) -> Self::Form {
        self.iter().map(T::to_form).collect()
    }

    fn from_form(form: Self::Form) -> Self {
        form.into_iter().map(T::from_form).collect()
    }
}

impl<T: CarriedValue> CarriedValue for Box<T> {
    type Form = Box<T::Form>;

    fn to_form(&self) -> Self::Form {
        Box::new(T::to_form(self))
    }

    fn from_form(form: Self::Form) -> Self {
        Box::new(T::from_form(*form))
    }
}
