//! From the many types of Parquet to our four.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    Decimal32Type, Decimal64Type, Decimal128Type, Decimal256Type, DecimalType, Float16Type,
    Float32Type, Float64Type, Int8Type, Int16Type, Int32Type, Int64Type, UInt8Type, UInt16Type,
    UInt32Type, UInt64Type,
};
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, Float64Array, StringArray, new_null_array};
use arrow_schema::DataType;

use crate::base::Type;

/// What a column of this type becomes; `None` if it cannot be read.
pub(super) fn widened_type(stored: &DataType) -> Option<Type> {
    match stored {
        DataType::Boolean => Some(Type::Bool),
        DataType::Utf8 | DataType::Binary | DataType::Null => Some(Type::Text),
        _ if stored.is_integer() => Some(Type::Int),
        _ if stored.is_numeric() => Some(Type::Float),
        _ => None,
    }
}

/// A column of a type that cannot be read becomes null.
pub(super) fn widen(array: &ArrayRef) -> Result<ArrayRef, String> {
    Ok(match array.data_type() {
        DataType::Boolean | DataType::Int64 | DataType::Float64 | DataType::Utf8 => array.clone(),
        DataType::Int8 => whole::<Int8Type>(array)?,
        DataType::Int16 => whole::<Int16Type>(array)?,
        DataType::Int32 => whole::<Int32Type>(array)?,
        DataType::UInt8 => whole::<UInt8Type>(array)?,
        DataType::UInt16 => whole::<UInt16Type>(array)?,
        DataType::UInt32 => whole::<UInt32Type>(array)?,
        DataType::UInt64 => whole::<UInt64Type>(array)?,
        DataType::Float16 => {
            Arc::new(array.as_primitive::<Float16Type>().unary::<_, Float64Type>(|it| it.to_f64()))
        }
        DataType::Float32 => single_precision(array),
        DataType::Decimal32(..) => decimal::<Decimal32Type>(array),
        DataType::Decimal64(..) => decimal::<Decimal64Type>(array),
        DataType::Decimal128(..) => decimal::<Decimal128Type>(array),
        DataType::Decimal256(..) => decimal::<Decimal256Type>(array),
        DataType::Binary => binary(array),
        _ => new_null_array(&DataType::Utf8, array.len()),
    })
}

fn whole<T: ArrowPrimitiveType<Native: TryInto<i64>>>(
    array: &ArrayRef,
) -> Result<ArrayRef, String> {
    match array.as_primitive::<T>().try_unary::<_, Int64Type, _>(TryInto::try_into) {
        Ok(counts) => Ok(Arc::new(counts)),
        Err(_) => Err(format!("holds a whole number beyond the limit of {}", i64::MAX)),
    }
}

/// Through the decimal digits, so that 93.9 stays 93.9.
fn single_precision(array: &ArrayRef) -> ArrayRef {
    let singles = array.as_primitive::<Float32Type>();
    Arc::new(singles.unary_opt::<_, Float64Type>(|number| number.to_string().parse().ok()))
}

fn decimal<T: DecimalType<Native: std::fmt::Display>>(array: &ArrayRef) -> ArrayRef {
    let decimals = array.as_primitive::<T>();
    let exponent = -i32::from(decimals.scale());
    let numbers = decimals.iter().map(|digits| format!("{}e{exponent}", digits?).parse().ok());
    Arc::new(numbers.collect::<Float64Array>())
}

/// Some writers do not mark their text as such.
fn binary(array: &ArrayRef) -> ArrayRef {
    let texts = array.as_binary::<i32>().iter().map(|bytes| bytes.map(String::from_utf8_lossy));
    Arc::new(texts.collect::<StringArray>())
}
