//! SHIM: use `store::forms::{encode_shape, decode_shape}`.

#[allow(unused_imports)]
pub use crate::store::forms::{decode_shape as decode, encode_shape as encode};
