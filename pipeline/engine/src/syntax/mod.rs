//! What people write, before it means anything: text, quantities, choices, TOML and its keys.

mod choice;
pub mod columns;
mod element;
mod hint;
mod jargon;
pub mod keys;
mod literal;
mod names;
pub mod numeral;
mod place;
pub mod quantity;
mod signature;
mod spellings;
pub mod text;
mod tree;

pub use self::choice::{Choice, choose};
pub use self::element::{Element, Shape};
pub use self::hint::{Suggestion, suggest};
pub use self::jargon::our_names;
pub use self::literal::{literal, quoted};
pub use self::names::{MAX_ENTRIES, named_entries, position_of};
pub use self::place::Place;
pub use self::signature::Signature;
pub use self::spellings::is_symbol_of;
pub use self::tree::{parse_arguments, parse_toml};
