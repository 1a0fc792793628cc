//! The one table of parameters, and the headings of result columns. Parsing, errors, column
//! metadata, the JSON Schema and the reference page all derive from them.

pub mod choices;
mod declaration;
mod domain;
mod heading;
pub mod headings;
mod kind;
mod parameters;

pub use self::declaration::{Declaration, Fact, Fallback, Rule, SiteUse, Subject};
pub use self::domain::{Domain, TableKind};
pub use self::heading::Heading;
pub use self::kind::GridKind;
pub use self::parameters::Param;
