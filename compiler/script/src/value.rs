//! Handles of any value.

use crate::Result;
use crate::handle::{Handle, crosses_as_handle};
use serde::de::DeserializeOwned;

/// Any value of a script, to be looked at later or handed back as it is.
///
/// ```
/// # use koinec_script::{Value, script};
/// let values: Vec<Value> = script!(<lua> "return { 1.5, 'two', coroutine.create(print) }")?;
/// let types: Vec<_> = values.iter().map(Value::type_name).collect();
/// assert_eq!(types, ["number", "string", "thread"]);
/// assert_eq!(values[1].to::<String>()?, "two");
/// # Ok::<(), koinec_script::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Value(Handle);

impl Value {
    /// Reads it as a `T`.
    pub fn to<T: DeserializeOwned>(&self) -> Result<T> {
        self.0.peer.copy_of(self.0.value())
    }

    /// What Lua's `type` gives for it.
    pub fn type_name(&self) -> &'static str {
        self.0.value().type_name()
    }

    /// Whether it is nil, which is also the `null` or `()` of other dialects.
    pub fn is_nil(&self) -> bool {
        self.0.value().is_nil()
    }
}

crosses_as_handle!(Value, "any value", Some);
