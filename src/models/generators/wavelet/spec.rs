//! What the user asks for, and its fit.

use serde::{Deserialize, Serialize};

use super::estimate::WaveletEstimate;
use super::{bands, cross};
use crate::control::{self, Task};
use crate::error::{Error, Result};
use crate::models::generators::latent::{Dynamics, Generator, Latent, Margin, PeriodicArma};
use crate::models::generators::multiscale::marginal;
use crate::models::generators::record::{self, name_list};
use crate::models::{Fitted, Method, tagged};
use crate::series::{Frame, Frequency, Series};
use crate::stats::seasonal::require_years;

/// A shorter record could show no period over five years.
const FEWEST_YEARS: usize = 15;

/// The spec.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Wavelet {
    /// The chance that a record of red noise shows no band.
    pub level: f64,
}

impl Wavelet {
    /// Refuses a level that is no such chance.
    pub fn check(&self) -> Result<()> {
        if (0.5..1.0).contains(&self.level) {
            return Ok(());
        }
        Err(Error::argument(format!("level is {}", self.level))
            .with_help("give a level from 0.5 to under 1, such as 0.9"))
    }
}

tagged!("wavelet": Wavelet as Method);

impl Method for Wavelet {
    fn label(&self) -> String {
        "wavelet".to_string()
    }

    fn is_joint(&self) -> bool {
        true
    }

    fn fit(&self, flows: &Frame) -> Result<Box<dyn Fitted>> {
        self.check()?;
        require_annual(flows.calendar().frequency)?;
        record::check_overlap(flows)?;
        let task = Task::start("fitting", flows.columns().len() as u64);
        let (mut margins, mut sites, mut processes, mut responses) =
            (vec![], vec![], vec![], vec![]);
        for series in flows.columns() {
            require_years(series, FEWEST_YEARS, "wavelet")?;
            record::check(series, "wavelet")?;
            let margin = marginal::fit_seasons(series)?;
            let site = bands::fit(&scores(series, &margin[0])?, self.level, series.name())?;
            let process = site.process().unwrap_or_else(|| PeriodicArma::markov(vec![site.lag1]));
            responses.push(cross::responses(&process, site.horizon()));
            margins.push(margin);
            processes.push(process);
            sites.push(site);
            task.advance(1)?;
        }
        let plain = sites.iter().zip(flows.names()).filter(|(site, _)| site.bands.is_empty());
        let plain = name_list(plain.map(|(_, name)| format!("\"{name}\"")));
        if !plain.is_empty() {
            control::warn(format!(
                "no band stands out from red noise at level {} in {plain}, so the years follow an AR(1)",
                self.level
            ));
        }
        let correlation = vec![cross::innovation_correlations(flows, &margins, &responses)?];
        let latent = Latent { margins, dynamics: Dynamics::Own { sites: processes, correlation } };
        Ok(Box::new(Generator::new(WaveletEstimate { sites }, latent)))
    }
}

fn require_annual(frequency: Frequency) -> Result<()> {
    let (kind, spec) = match frequency {
        _ if frequency.period() == 1 => return Ok(()),
        Frequency::Daily => ("is daily", "daily(disaggregation(wavelet()))"),
        _ => ("has seasons", "disaggregation(wavelet())"),
    };
    Err(Error::unsupported(format!("wavelet models annual flows, but the record {kind}"))
        .with_help(format!("use {spec}; or aggregate(\"annual\", \"mean\") first")))
}

/// The years' scores from the first value to the last, standardised.
fn scores(series: &Series, margin: &Margin) -> Result<Vec<f64>> {
    let flows = series.without_end_gaps()?;
    let scores: Vec<f64> = flows.values().iter().map(|&flow| margin.score(flow)).collect();
    Ok(record::standardised(&scores))
}
