//! Generators: their streams, the battery and the hunt.

use crate::{
    array::{Array, array},
    error::exception,
    own_generator,
    scenario::Scenario,
    sentences,
    shared::Shared,
    work::{self, Options},
};
use nasch::Seed;
use pyo3::prelude::*;
use std::{path::PathBuf, time::Duration};

#[pyclass(frozen, module = "nasch._nasch")]
pub struct Generator(pub nasch::Generator);

#[derive(IntoPyObject)]
struct Find {
    /// With the default generator in place of the one that was hunted, whose label may name none of ours.
    scenario: String,
    difference_pct: f64,
    p_value: f64,
    svg: String,
}

impl Find {
    fn new(find: nasch::Find) -> Result<Self, nasch::Error> {
        Ok(Self {
            scenario: find.scenario.set("run.generators", "philox4x32")?.to_toml(),
            difference_pct: find.difference_pct,
            p_value: find.p_value,
            svg: find.to_svg()?,
        })
    }
}

#[pymethods]
impl Generator {
    #[staticmethod]
    fn parse(py: Python, name: String, folder: PathBuf) -> PyResult<Self> {
        work::run(py, &Options::SILENT, move |_| nasch::Generator::parse_in(&name, folder)).map(Self)
    }

    #[staticmethod]
    fn own(label: String, start: Py<PyAny>, gives_blocks: bool) -> Self {
        Self(own_generator::generator(label, start, gives_blocks))
    }

    fn label(&self) -> &str {
        self.0.label()
    }

    fn warnings(&self) -> Vec<String> {
        sentences(&self.0.typed_warnings())
    }

    /// Also gives the warnings about the seed.
    fn stream(&self, seed: &str) -> PyResult<(Stream, Vec<String>)> {
        let seed: Seed = seed.parse().map_err(exception)?;
        work::here(|| {
            let stream = self.0.stream(seed.clone())?;
            let warnings = sentences(&stream.seed_warnings(&seed));
            Ok((Stream(Shared::new(stream)), warnings))
        })
    }

    /// The explanation, and what was found.
    fn hunt(
        &self,
        py: Python,
        like: Option<&Scenario>,
        seconds: f64,
        seed: u64,
        options: Options,
    ) -> PyResult<(String, Option<Find>)> {
        let generator = self.0.clone();
        let like = like.map(|like| like.0.clone());
        work::run(py, &options, move |job| {
            let hunt =
                nasch::hunt_with(&generator, like.as_ref(), Duration::from_secs_f64(seconds), seed, job)?;
            Ok((hunt.explanation, hunt.find.map(Find::new).transpose()?))
        })
    }
}

#[pyclass(frozen, module = "nasch._nasch")]
pub struct Stream(Shared<nasch::Stream>);

impl Stream {
    fn draw<T: Clone + Default + Send>(
        &self,
        py: Python,
        count: usize,
        fill: fn(&mut nasch::Stream, &mut [T]),
    ) -> PyResult<Vec<T>> {
        let stream = &mut *self.0.lock(py)?;
        let mut numbers = vec![T::default(); count];
        py.detach(|| {
            work::here(|| {
                fill(stream, &mut numbers);
                stream.check()
            })
        })?;
        Ok(numbers)
    }
}

#[pymethods]
impl Stream {
    fn uniform(&self, py: Python) -> PyResult<f64> {
        let mut stream = self.0.lock(py)?;
        work::here(|| {
            let u = stream.next_uniform();
            stream.check().map(|()| u)
        })
    }

    /// Nothing stops it, so `count` should be small.
    fn uniforms<'py>(&self, py: Python<'py>, count: usize) -> PyResult<Array<'py>> {
        array(py, &self.draw(py, count, nasch::Stream::fill_uniform)?, |u| u.to_ne_bytes())
    }

    /// As `uniforms`.
    fn natives<'py>(&self, py: Python<'py>, count: usize) -> PyResult<Array<'py>> {
        array(py, &self.draw(py, count, nasch::Stream::fill_native)?, |x| x.to_ne_bytes())
    }

    fn skip(&self, py: Python, count: u128) -> PyResult<()> {
        self.0.run(py, &Options::SILENT, move |stream, _| stream.skip(count))
    }

    fn draws(&self, py: Python) -> PyResult<u128> {
        Ok(self.0.lock(py)?.draws())
    }

    /// Whether it passed, the explanation, and the tests as CSV.
    fn battery(
        &self,
        py: Python,
        label: String,
        count: Option<u64>,
        options: Options,
    ) -> PyResult<(bool, String, String)> {
        self.0.run(py, &options, move |stream, job| {
            let battery = nasch::battery_with(stream, count, job)?;
            Ok((battery.passed, battery.explanation(), battery.csv(&label)))
        })
    }
}
