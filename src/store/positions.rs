//! Positions as `integer` values in statements and rows.

use sqlx::encode::IsNull;
use sqlx::error::BoxDynError;
use sqlx::postgres::{PgArgumentBuffer, PgHasArrayType, PgTypeInfo, PgValueRef};
use sqlx::{Decode, Encode, Postgres, Type};

use crate::model::position::{ClassIndex, Ordinal};

macro_rules! as_integers {
    ($($position:ty),*) => {$(
        impl Type<Postgres> for $position {
            fn type_info() -> PgTypeInfo {
                <i32 as Type<Postgres>>::type_info()
            }
        }

        impl PgHasArrayType for $position {
            fn array_type_info() -> PgTypeInfo {
                i32::array_type_info()
            }
        }

        impl Encode<'_, Postgres> for $position {
            fn encode_by_ref(&self, buffer: &mut PgArgumentBuffer) -> Result<IsNull, BoxDynError> {
                Encode::<Postgres>::encode(self.get().cast_signed(), buffer)
            }
        }

        impl Decode<'_, Postgres> for $position {
            fn decode(value: PgValueRef) -> Result<Self, BoxDynError> {
                Ok(Self::new(<i32 as Decode<Postgres>>::decode(value)?.cast_unsigned()))
            }
        }
    )*};
}

as_integers!(Ordinal, ClassIndex);
