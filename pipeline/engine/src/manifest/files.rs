//! How a manifest gets at the files that it names.

use crate::base::Result;
use crate::input::attached::GivenFile;
use crate::syntax::Element;

/// Opens the file whose path an element holds.
pub type Files<'a> = &'a dyn Fn(&Element) -> Result<GivenFile>;
