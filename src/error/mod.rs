//! The crate's one error type.

mod kind;
mod numbers;
mod problem;
mod wording;

pub use kind::ErrorKind;
pub(crate) use numbers::{NpyFlaw, looks_uniform_as};
pub(crate) use problem::{Mishap, Obstacle, Problem, Unreadable};
use std::{
    fmt::{self, Display},
    path::Path,
};

/// Why something could not be done. The text names the cause and the fix.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Error {
    /// What was asked for is wrong, and nothing was written.
    Input(String),
    /// Something went wrong during the work.
    Failure(String),
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Input(text) | Self::Failure(text)) = self;
        f.write_str(text)
    }
}

impl std::error::Error for Error {}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        let message = problem.kind().message(&problem.to_string());
        if problem.is_failure() { Self::Failure(message) } else { Self::Input(message) }
    }
}

impl Error {
    /// What the error is about. The first words of the text carry this, so it survives a copy of the text.
    ///
    /// ```
    /// let error = "road.cells = 0".parse::<nasch::Scenario>().unwrap_err();
    /// assert_eq!(error.kind(), nasch::ErrorKind::Invalid);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        let (Self::Input(text) | Self::Failure(text)) = self;
        match (ErrorKind::split(text), self) {
            (Some((kind, _)), _) => kind,
            (None, Self::Input(_)) => ErrorKind::Invalid,
            (None, Self::Failure(_)) => ErrorKind::Failed,
        }
    }

    /// The text without the heading of its kind, for quoting in another error.
    pub(crate) fn detail(&self) -> &str {
        let (Self::Input(text) | Self::Failure(text)) = self;
        ErrorKind::split(text).map_or(text, |(_, detail)| detail)
    }

    /// Mistakes in a user's text, each shown at its place.
    pub(crate) fn located(mistakes: &[String]) -> Self {
        Self::Input(ErrorKind::Invalid.message(&mistakes.join("\n\nerror: ")))
    }

    /// A failed file operation: `action` is a verb such as "write".
    pub(crate) fn file(action: &'static str, path: &Path, cause: impl Display) -> Self {
        Problem::File { action, path: path.into(), cause: cause.to_string() }.into()
    }

    /// The same text as a fault of the input, for what is found before the work starts.
    pub(crate) fn into_input(self) -> Self {
        Self::Input(self.to_string())
    }
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Generator, Scenario, Seed};

    #[test]
    fn every_kind_is_reached_and_reads_back() {
        let mut stream = "randu".parse::<Generator>().unwrap().stream(1).unwrap();
        let illegal = Problem::IllegalMove {
            run: String::new(),
            rule: "mine".into(),
            step: 1,
            vehicle: 2,
            speed: 5,
            allowed: 3,
        };
        let inputs = [
            (ErrorKind::Invalid, "road.cells = 0".parse::<Scenario>().unwrap_err()),
            (ErrorKind::Invalid, "-1".parse::<Seed>().unwrap_err()),
            (ErrorKind::Invalid, Problem::NoSuchRun { what: "generator", index: 2, count: 2 }.into()),
            (ErrorKind::OverLimit, stream.skip(1 << 126).unwrap_err()),
            (
                ErrorKind::OutOfNumbers,
                Problem::WouldRunOut { generator: "g".into(), held: 1, needed: 2 }.into(),
            ),
            (ErrorKind::MissingRuns, Problem::Unfinished { runs: 1 }.into()),
            (ErrorKind::NotRepeatable, Problem::NotRepeatable { generator: "os".into() }.into()),
            (ErrorKind::Snapshot, Problem::WrongSnapshot { cause: "it is damaged".into() }.into()),
        ];
        for (kind, error) in inputs {
            assert!(error.kind() == kind && matches!(error, Error::Input(_)), "{error:?}");
        }
        let failures = [
            (ErrorKind::Failed, Problem::DoesNotFit),
            (ErrorKind::FolderInUse, Problem::Locked { folder: "out".into() }),
            (ErrorKind::DamagedStore, Problem::DamagedLog { path: "all.runs".into(), offset: 0 }),
            (ErrorKind::IllegalMove, illegal),
            (ErrorKind::Stopped, Problem::Stopped),
        ];
        for (kind, problem) in failures {
            let detail = problem.to_string();
            let error = Error::from(problem);
            assert!(error.kind() == kind && matches!(error, Error::Failure(_)), "{error:?}");
            assert_eq!(error.detail(), detail);
            let as_input = if kind == ErrorKind::Failed { ErrorKind::Invalid } else { kind };
            assert_eq!(error.into_input().kind(), as_input);
        }
    }

    #[test]
    fn a_label_or_a_path_that_looks_like_a_heading_changes_no_kind() {
        let forged = "damaged store: x";
        let failure = Error::from(Problem::CannotGoBack { generator: forged.into(), outputs: 1 });
        assert_eq!(failure.kind(), ErrorKind::Failed);
        assert_eq!(failure.into_input().kind(), ErrorKind::Invalid);
        assert_eq!(
            Error::from(Problem::NotText { path: forged.into(), likely: None }).kind(),
            ErrorKind::Invalid
        );
        assert_eq!(Error::located(&[forged.into()]).kind(), ErrorKind::Invalid);
        assert_eq!(Error::from(Problem::Locked { folder: forged.into() }).kind(), ErrorKind::FolderInUse);
    }

    #[test]
    fn an_error_that_quotes_another_has_its_own_kind_and_one_heading() {
        let inner = Error::from(Problem::RanOut { generator: "g".into(), reason: "none".into(), needed: 2 });
        assert_eq!(Error::file("write", Path::new("x"), &inner).kind(), ErrorKind::Failed);
        let outer =
            Error::from(Problem::RanOutInStudy { by_one_run: inner.detail().into(), needed: 4, stretch: 2 });
        assert!(outer.to_string().starts_with(&format!("{inner} by one run")), "{outer}");
    }
}
