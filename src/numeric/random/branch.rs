//! Every use of a realisation's seed besides its main stream. The numbers may never change.

/// What a fork of the streams is for.
#[derive(Debug, Clone, Copy)]
pub enum Branch {
    /// One of several sites that were fitted apart.
    Site(u64),
    /// One of a model's inputs. A model has sites of that kind or inputs, never both.
    Input(u64),
    /// The split of years into seasons.
    Seasons,
    /// The split of months into days.
    Days,
    /// The inputs that sites fitted apart have in common.
    SharedInputs,
    /// The parameters that a realisation draws without a refit.
    Parameters,
    /// The regime of each year.
    Regimes,
    /// The synthetic record of one attempt at a refit.
    Record(u64),
    /// The synthetic inputs of that attempt.
    InputRecord(u64),
}

impl Branch {
    pub(super) fn number(self) -> u64 {
        match self {
            Self::Site(index) | Self::Input(index) => index,
            Self::Seasons => 1 << 32,
            Self::Days => 1 << 33,
            Self::SharedInputs => 1 << 34,
            Self::Parameters => 1 << 35,
            Self::Regimes => 1 << 38,
            Self::Record(attempt) => (1 << 40) + attempt,
            Self::InputRecord(attempt) => (1 << 41) + attempt,
        }
    }
}
