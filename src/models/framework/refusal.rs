//! The words for each verb that a family lacks.

use crate::error::Error;

/// Something that was asked of a model.
#[derive(Debug, Clone, Copy)]
pub(super) enum Verb {
    Generate,
    GoOn,
    Forecast,
    Residuals,
    Adjust,
    Respond,
    MatchMoments,
}

impl Verb {
    /// The error for asking it of `model`, which lacks the ability.
    pub(super) fn refused_by(self, model: &str) -> Error {
        let unpredictable = |what: &str| {
            (
                format!("has no equation for a step given the past, and so no {what}"),
                "use multiscale(), parma() or arima() for that; compare() and verification_plot() check any generator",
            )
        };
        let (lack, help) = match self {
            Self::Generate => ("generates no flows".to_string(), "models() lists the generators"),
            Self::GoOn => unpredictable("conditional flows"),
            Self::Forecast => unpredictable("forecast"),
            Self::Residuals => unpredictable("residuals"),
            Self::Adjust => (
                "has no fixed seasonal mean and sd to adjust".to_string(),
                "adjust a flow generator, such as longterm() or thomas_fiering(); or scale the record and fit again",
            ),
            Self::Respond => (
                "has no impulse response: no shock carries through an equation".to_string(),
                "use parma(), tfn() or arima(); for a trend with memory, arima([1, 0, 0], #{ drift: true })",
            ),
            Self::MatchMoments => (
                "needs a record, and cannot be built from moments".to_string(),
                "use fit(), or a moment model: thomas_fiering, matalas, ar, arma, parma, multisite_ar or multiscale",
            ),
        };
        Error::unsupported(format!("{model} {lack}")).with_help(help)
    }
}
