//! A value for each parameter.

use effcap_model::Error as ModelError;
use effcap_model::units::Seconds;

use crate::base::Value;
use crate::syntax::Choice;
use crate::vocabulary::Param;

/// Null stands for a parameter that is not given or, once resolved, does not apply.
#[derive(Debug, Clone, PartialEq)]
pub struct Point([Value; Param::COUNT]);

impl Default for Point {
    fn default() -> Self {
        Self([const { Value::Null }; Param::COUNT])
    }
}

/// A complaint about a parameter, in the form that the libraries use.
pub fn invalid(param: Param, requirement: impl Into<String>) -> ModelError {
    ModelError::Invalid { parameter: param.name(), requirement: requirement.into() }
}

impl Point {
    /// Each parameter that it has with all the digits of its value, to name work by.
    pub(crate) fn identity(&self) -> Vec<(&'static str, String)> {
        let given = Param::all().filter(|&param| self.has(param));
        given.map(|param| (param.name(), self.get(param).to_string())).collect()
    }

    pub fn get(&self, param: Param) -> &Value {
        &self.0[param as usize]
    }

    pub fn set(&mut self, param: Param, value: Value) {
        self.0[param as usize] = value;
    }

    /// Sets a parameter that has no value yet.
    pub(super) fn fill(&mut self, param: Param, value: impl Into<Value>) {
        if !self.has(param) {
            self.set(param, value.into());
        }
    }

    pub fn has(&self, param: Param) -> bool {
        !self.get(param).is_null()
    }

    /// The number, or 0 where the parameter does not apply.
    pub fn real(&self, param: Param) -> f64 {
        self.get(param).number().unwrap_or(0.0)
    }

    pub fn seconds(&self, param: Param) -> Seconds {
        Seconds(self.real(param))
    }

    /// The count, or 0 where the parameter does not apply.
    pub fn count(&self, param: Param) -> u64 {
        if let Value::Int(count) = self.get(param) { count.unsigned_abs() } else { 0 }
    }

    /// A count whose limit fits 32 bits.
    pub fn small_count(&self, param: Param) -> u32 {
        u32::try_from(self.count(param)).unwrap_or(u32::MAX)
    }

    /// The choice, unless the parameter does not apply.
    pub fn optional<T: Choice>(&self, param: Param) -> Option<T> {
        T::named(self.get(param).text()?)
    }

    /// The choice of a parameter that applies.
    pub fn choice<T: Choice>(&self, param: Param) -> Result<T, ModelError> {
        self.optional(param).ok_or_else(|| invalid(param, "has no value here"))
    }

    pub fn is(&self, param: Param, choice: impl Choice) -> bool {
        self.chosen(param) == Some(choice.name())
    }

    /// The name of a choice, or of a flag's value.
    pub(super) fn chosen(&self, param: Param) -> Option<&str> {
        match self.get(param) {
            Value::Bool(flag) => Some(flag.name()),
            other => other.text(),
        }
    }
}
