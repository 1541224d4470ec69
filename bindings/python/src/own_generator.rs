//! A generator that is written in Python.

use crate::{error::InputError, work::Job};
use pyo3::{prelude::*, types::PyBytes};
use std::sync::Arc;

struct Factory {
    label: String,
    /// Gives a function for a seed.
    start: Py<PyAny>,
    /// Whether that function takes a count and gives the bytes of so many doubles, or just gives one number.
    gives_blocks: bool,
}

pub fn generator(label: String, start: Py<PyAny>, gives_blocks: bool) -> nasch::Generator {
    let factory = Arc::new(Factory { label: label.clone(), start, gives_blocks });
    nasch::Generator::from_uniforms(&label, move |seed| {
        let mut source = Source { factory: factory.clone(), seed, draw: None };
        move |block: &mut [f64]| source.fill(block)
    })
}

/// The numbers of one seed.
struct Source {
    factory: Arc<Factory>,
    seed: u64,
    draw: Option<Py<PyAny>>,
}

impl Source {
    /// The library takes only a text for a fault, so the exception itself goes by way of the job.
    fn fill(&mut self, block: &mut [f64]) -> Result<(), String> {
        let job = Job::current();
        let filled = match job.is_abandoned() {
            true => None,
            false => Python::try_attach(|py| {
                self.draw_into(py, block, &job).map_err(|exception| {
                    let cause = exception.to_string();
                    job.fail(exception);
                    cause
                })
            }),
        };
        let filled = filled.filter(|filled| filled.is_err() || !job.is_abandoned());
        filled.unwrap_or_else(|| Err("it was interrupted".into()))
    }

    /// Leaves off once the job is abandoned.
    fn draw_into(&mut self, py: Python, block: &mut [f64], job: &Job) -> PyResult<()> {
        let Factory { label, start, gives_blocks } = &*self.factory;
        let draw = match &mut self.draw {
            Some(draw) => draw,
            none => none.insert(start.call1(py, (self.seed,))?),
        };
        let draw = draw.bind(py);
        if *gives_blocks {
            let bytes = draw.call1((block.len(),))?.cast_into::<PyBytes>()?;
            for (u, double) in block.iter_mut().zip(bytes.as_bytes().as_chunks().0) {
                *u = f64::from_ne_bytes(*double);
            }
        } else {
            for u in block.iter_mut().take_while(|_| !job.is_abandoned()) {
                *u = draw.call0()?.extract()?;
            }
        }
        match block.iter().find(|u| !(0.0..1.0).contains(*u)) {
            None => Ok(()),
            Some(stray) => Err(InputError::new_err(format!(
                "{label} gave {stray:?} from the seed {}, which is not in [0, 1); divide each output by the \
                 number of possible outputs",
                self.seed
            ))),
        }
    }
}
