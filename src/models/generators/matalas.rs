//! Matalas' lognormal AR(1), whose parameters are chosen so that the flows themselves, and not
//! their logarithms, keep the record's moments.

use serde::{Deserialize, Serialize};

use crate::control;
use crate::error::{Error, Result};
use crate::models::MatchMoments;
use crate::models::generators::latent::{
    Conditioning, Estimate, FlowMoments, Generator, Latent, Margin,
};
use crate::models::generators::periodic::flows;
use crate::models::generators::record::{self, season_list, seasonal_correlations};
use crate::models::summary::show_coefficients;
use crate::models::{Basis, Factors, Fitted, Method, Moments, ensure, tagged};
use crate::report::{Block, Report, Value};
use crate::series::{Frame, Frequency, Series, Transform, TransformSpec};
use crate::stats::correlation::acf;
use crate::stats::seasonal::SeasonalStats;

/// Which lognormal the flows follow.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Lognormal {
    /// Bounded at zero; keeps the mean and sd.
    Lognormal2,
    /// With a fitted bound; keeps the skew too.
    Lognormal3,
}

/// The spec, and with its marginal settled, the estimate.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Matalas {
    /// By default three parameters on annual data, and two on seasonal.
    pub marginal: Option<Lognormal>,
}

impl Matalas {
    fn settled(self, period: usize) -> Self {
        Self {
            marginal: self.marginal.or(Some(if period == 1 {
                Lognormal::Lognormal3
            } else {
                Lognormal::Lognormal2
            })),
        }
    }

    fn keeps_skew(self) -> bool {
        self.marginal == Some(Lognormal::Lognormal3)
    }

    /// `whose` names the flows in errors.
    fn margins(
        self,
        shapes: impl Iterator<Item = FlowMoments>,
        frequency: Frequency,
        whose: &str,
    ) -> Result<Vec<Margin>> {
        let margin = |(season, FlowMoments { mean, sd, skew }): (usize, FlowMoments)| {
            if !self.keeps_skew() || sd == 0.0 {
                return Margin::normal_matching(Transform::Log { shift: 0.0 }, mean, sd);
            }
            // Nearer zero the bound is so far off that the flows would lose their digits.
            if skew < 1e-4 {
                let place = if frequency.period() == 1 {
                    String::new()
                } else {
                    format!(" in {}", season_list(frequency, &[season]))
                };
                return Err(Error::fit(format!("a three-parameter lognormal needs a positive skew, but that of {whose} is {skew:.3}{place}"))
                    .with_help("use matalas(#{ marginal: \"lognormal2\" }), or multiscale(), which keeps any skew"));
            }
            // The one real root of cv³ + 3 cv = skew.
            let cv = 2.0 * libm::sinh(libm::asinh(skew / 2.0) / 3.0);
            Margin::normal_matching(Transform::Log { shift: sd / cv - mean }, mean, sd)
        };
        shapes.enumerate().map(margin).collect()
    }

    fn margins_of(self, series: &Series) -> Result<Vec<Margin>> {
        let stats = SeasonalStats::of(series);
        let shapes = (0..series.period()).map(|season| FlowMoments {
            mean: stats.mean[season],
            sd: stats.sd[season],
            skew: stats.skew[season],
        });
        self.margins(shapes, series.calendar().frequency, &format!("\"{}\"", series.name()))
    }

    fn generator(
        self,
        margins: Vec<Margin>,
        lag1: &[Vec<f64>],
        frequency: Frequency,
    ) -> Result<Box<dyn Fitted>> {
        let process = flows::process(&margins, lag1, (1, 0), margins.len(), frequency)?;
        Ok(Box::new(Generator::new(self, Latent::single(margins, process))))
    }
}

/// A margin's `(mu, sigma, lower)`. A constant is its own bound plus `exp(mu)`.
fn parameters(margin: &Margin) -> (f64, f64, f64) {
    match *margin {
        Margin::Normal { transform: Transform::Log { shift }, mean, sd } => (mean, sd, 0.0 - shift),
        Margin::Constant { value } if value > 0.0 => (libm::log(value), 0.0, 0.0),
        _ => (0.0, 0.0, margin.flow(0.0) - 1.0),
    }
}

tagged!("matalas": Matalas as Method, Estimate);

impl Method for Matalas {
    fn label(&self) -> String {
        match self.marginal {
            None => "matalas log",
            Some(Lognormal::Lognormal2) => "matalas lognormal2",
            Some(Lognormal::Lognormal3) => "matalas lognormal3",
        }
        .to_string()
    }

    fn fit(&self, record: &Frame) -> Result<Box<dyn Fitted>> {
        let series = record.only("matalas")?;
        let (spec, frequency) = (self.settled(series.period()), series.calendar().frequency);
        if !spec.keeps_skew() {
            // Its moments could be matched, but it would never generate the zeros.
            TransformSpec::LOG.resolve(series, "matalas").map_err(|error| {
                error.with_help("multiscale() models dry months and negative flows")
            })?;
        }
        record::check(series, "matalas")?;
        let zeros = series.values().iter().filter(|&&value| value == 0.0).count();
        if zeros > 0 {
            control::warn(format!(
                "\"{}\" has {}, whose share matalas does not keep; multiscale() does",
                series.name(),
                crate::error::count(zeros, "zero")
            ));
        }
        let margins = spec.margins_of(series)?;
        let by_season = seasonal_correlations(series, 1)?;
        spec.generator(
            margins,
            &[if series.period() == 1 { acf(series.values(), 1) } else { by_season }],
            frequency,
        )
    }

    fn moment_matcher(&self) -> Option<&dyn MatchMoments> {
        Some(self)
    }
}

impl MatchMoments for Matalas {
    fn match_moments(&self, given: &Moments) -> Result<Box<dyn Fitted>> {
        let frequency = given.frequency()?;
        let spec = self.settled(frequency.period());
        if spec.keeps_skew() && given.skew.is_none() {
            return Err(Error::argument("a three-parameter lognormal needs the skew")
                .with_help("give skew, or use matalas(#{ marginal: \"lognormal2\" })"));
        }
        given.warn_unless_used(
            &["lag1", "skew"][..1 + usize::from(spec.keeps_skew())],
            &Method::label(&spec),
        );
        let skew = |season: usize| given.skew.as_ref().map_or(0.0, |sites| sites[0][season]);
        let shapes = (0..frequency.period()).map(|season| FlowMoments {
            mean: given.mean[0][season],
            sd: given.sd[0][season],
            skew: skew(season),
        });
        let margins = spec.margins(shapes, frequency, "the flows")?;
        spec.generator(margins, &flows::given_correlations(given, 1)?, frequency)
    }
}

impl Estimate for Matalas {
    fn label(&self, _: &Latent) -> Option<String> {
        Some(Method::label(self))
    }

    fn describe(&self, latent: &Latent, basis: &Basis, report: &mut Report) {
        let process = &latent.dynamics.processes()[0];
        let each = |name: &str, pick: fn((f64, f64, f64)) -> f64| {
            (name.to_string(), latent.margins[0].iter().map(parameters).map(pick).collect())
        };
        report.block(Block::Equation("ln(x[t] - lower) = mu + sigma z[t]".to_string()));
        report.block(Block::Equation("z[t] = ar1 z[t-1] + e[t],  var(e) = 1 - ar1^2".to_string()));
        let coefficients = [
            each("mu", |p| p.0),
            each("sigma", |p| p.1),
            each("lower", |p| p.2),
            ("ar1".to_string(), process.ar[0].clone()),
        ];
        show_coefficients(report, basis.calendar.frequency, &coefficients);
        report.field("sigma2", Value::seasonal(&process.sigma2)).field("order", vec![1usize, 0]);
    }

    fn conditioning(&self, latent: &Latent, history: &Frame) -> Conditioning {
        let is_moved = self.keeps_skew() && !latent.has_moments_of(history);
        let own = is_moved.then(|| self.margins_of(&history.columns()[0]).ok()).flatten();
        Conditioning { by_lag1: false, margins: own.map(|margins| vec![margins]) }
    }

    fn validate(&self, latent: &Latent) -> Result<()> {
        let is_markov = matches!(latent.dynamics.processes(), [process] if process.ar.len() == 1 && process.ma.is_empty());
        let is_lognormal = |margin: &Margin| {
            matches!(
                margin,
                Margin::Constant { .. } | Margin::Normal { transform: Transform::Log { .. }, .. }
            )
        };
        ensure(
            is_markov && latent.margins[0].iter().all(is_lognormal),
            "it is not a lognormal AR(1) of one site",
        )
    }

    fn adjust(&self, latent: &Latent, basis: &Basis, factors: &Factors) -> Result<Generator> {
        let frequency = basis.calendar.frequency;
        let rescale = |margins: &[Margin]| {
            self.margins(
                margins
                    .iter()
                    .enumerate()
                    .map(|(season, margin)| margin.moments().scaled(factors, season)),
                frequency,
                "the flows",
            )
        };
        let (margins, process) = flows::adjust(
            (&latent.margins[0], &latent.dynamics.processes()[0]),
            rescale,
            frequency,
        )?;
        Ok(Generator::new(*self, Latent::single(margins, process)))
    }
}
