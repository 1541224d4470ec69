//! Why the engine will not do something.

use std::fmt;
use wasm_bindgen::JsValue;

/// The program's own error, or a limit of the playground.
#[derive(Debug)]
pub enum Refusal {
    /// What the program would say too.
    Library(nasch::Error),
    /// The scenario is sound, but needs the program.
    TooLarge {
        /// What is counted, in the plural.
        what: &'static str,
        /// How many the scenario has.
        found: f64,
        /// How many the playground takes.
        most: f64,
    },
    /// The sweep is sound, but one point has a key or metric that makes sense only at others.
    PointAlone(Box<Refusal>),
    /// The sweep has no point of that index.
    NoSuchPoint,
    /// The study has no file of that name.
    NoSuchFile,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Library(error) => write!(f, "error: {error}"),
            Self::TooLarge { what, found, most } => write!(
                f,
                "This is too large for a browser: it has {} {what}, and the playground takes {}. \
                 Make it smaller, or download the scenario and give it to the nasch program.",
                rounded(*found),
                rounded(*most)
            ),
            Self::PointAlone(cause) => write!(
                f,
                "The nasch program can run this sweep, but the playground shows each point as a scenario of its own, \
                 and this one is none. Take out the key named below, or the sweep.\n\n{cause}"
            ),
            Self::NoSuchPoint => f.write_str("The scenario has no such sweep point. Choose another."),
            Self::NoSuchFile => f.write_str("The comparison has no such file. Run it again."),
        }
    }
}

fn rounded(count: f64) -> String {
    if count < 1e9 { format!("{count:.0}") } else { format!("{count:.1e}") }
}

impl From<nasch::Error> for Refusal {
    fn from(error: nasch::Error) -> Self {
        Self::Library(error)
    }
}

impl From<Refusal> for JsValue {
    fn from(refusal: Refusal) -> Self {
        refusal.to_string().into()
    }
}

pub(crate) type Result<T> = std::result::Result<T, Refusal>;
