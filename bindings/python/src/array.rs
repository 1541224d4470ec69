//! Numbers as bytes, of which NumPy makes an array without another copy.

use pyo3::{prelude::*, types::PyByteArray};

pub type Array<'py> = Bound<'py, PyByteArray>;

pub fn array<'py, T, const WIDTH: usize>(
    py: Python<'py>,
    values: &[T],
    bytes_of: impl Fn(&T) -> [u8; WIDTH],
) -> PyResult<Array<'py>> {
    PyByteArray::new_with(py, WIDTH * values.len(), |bytes| {
        for (place, value) in bytes.as_chunks_mut().0.iter_mut().zip(values) {
            *place = bytes_of(value);
        }
        Ok(())
    })
}
