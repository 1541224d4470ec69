//! The kinds of error, and the headings that carry them in a message.

/// What an [`Error`](crate::Error) is about, for a program that must tell errors apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A mistake at a place in a scenario or another text, or wrong input of no other kind.
    Invalid,
    /// A failure of no other kind, such as a file that cannot be written.
    Failed,
    /// The work needs more memory than there is, or a file or a skip is too long. A value beyond the
    /// range of its key is `Invalid`.
    OverLimit,
    /// A generator's numbers ran out, or would.
    OutOfNumbers,
    /// A results folder is locked, or holds what the command would destroy.
    FolderInUse,
    /// A file of stored runs is damaged.
    DamagedStore,
    /// The folders to be merged lack some of the study's runs.
    MissingRuns,
    /// A generator's numbers cannot be brought back, so its state cannot be saved.
    NotRepeatable,
    /// A user's rule chose a speed that the road or the leader does not allow.
    IllegalMove,
    /// A snapshot is damaged, or belongs to another scenario.
    Snapshot,
    /// The work was stopped through its [`Progress`](crate::Progress).
    Stopped,
}

/// The released variants of `Error` hold only a text, so its first words carry the kind.
const HEADINGS: [(ErrorKind, &str); 9] = [
    (ErrorKind::OverLimit, "over a limit: "),
    (ErrorKind::OutOfNumbers, "out of numbers: "),
    (ErrorKind::FolderInUse, "folder in use: "),
    (ErrorKind::DamagedStore, "damaged store: "),
    (ErrorKind::MissingRuns, "missing runs: "),
    (ErrorKind::NotRepeatable, "not repeatable: "),
    (ErrorKind::IllegalMove, "illegal move: "),
    (ErrorKind::Snapshot, "unusable snapshot: "),
    (ErrorKind::Stopped, "stopped: "),
];

impl ErrorKind {
    /// The message of this kind that says `detail`.
    pub(super) fn message(self, detail: &str) -> String {
        match HEADINGS.iter().find(|(kind, _)| *kind == self) {
            Some((_, heading)) => format!("{heading}{detail}"),
            // A path or a label may open the detail, and must not pass for a heading.
            None if Self::split(detail).is_some() => format!("about {detail}"),
            None => detail.into(),
        }
    }

    /// The kind that a message's heading names, and the rest of the message.
    pub(super) fn split(message: &str) -> Option<(Self, &str)> {
        HEADINGS.iter().find_map(|(kind, heading)| Some((*kind, message.strip_prefix(heading)?)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_heading_reads_back_and_none_can_be_forged_by_the_detail() {
        for (kind, _) in HEADINGS {
            for (_, heading) in HEADINGS {
                assert_eq!(ErrorKind::split(&kind.message(heading)), Some((kind, heading)));
            }
            for general in [ErrorKind::Invalid, ErrorKind::Failed] {
                assert_eq!(ErrorKind::split(&general.message(&kind.message("x"))), None);
            }
        }
    }
}
