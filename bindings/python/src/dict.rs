//! Results that are copied out of a blob while other Python threads run, and become dicts afterwards.

use pyo3::IntoPyObject;

/// A value that borrows nothing, and can be handed to Python.
pub trait Owned: for<'py> IntoPyObject<'py> + Send {}

impl<T: for<'py> IntoPyObject<'py> + Send> Owned for T {}

/// A value that becomes a dict with these keys. Until then it is a plain struct, with a type parameter for each field.
/// It needs `pyo3::prelude::*` in scope.
macro_rules! dict {
    ($($key:ident: $value:expr),+ $(,)?) => {{
        #[allow(non_camel_case_types)]
        struct Dict<$($key),+> {
            $($key: $key),+
        }

        #[allow(non_camel_case_types)]
        impl<'py, $($key: IntoPyObject<'py>),+> IntoPyObject<'py> for Dict<$($key),+> {
            type Target = pyo3::types::PyDict;
            type Output = Bound<'py, Self::Target>;
            type Error = PyErr;

            fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
                let dict = pyo3::types::PyDict::new(py);
                $(dict.set_item(pyo3::intern!(py, stringify!($key)), self.$key)?;)+
                Ok(dict)
            }
        }

        Dict { $($key: $value),+ }
    }};
}
pub(crate) use dict;
