//! What a fitted multiscale model shows of itself: how closely it keeps each statistic.

use serde::{Deserialize, Serialize};

use super::build::start_task;
use super::targets::Targets;
use super::{Multiscale, marginal};
use crate::control::{self, Task};
use crate::error::{Result, count};
use crate::models::generators::latent::{
    Conditioning, Dynamics, Estimate, Expansion, Generator, Latent, Margin, PeriodicArma,
};

use crate::models::summary::{coefficient_map, show_coefficients};
use crate::models::{Basis, Factors, ensure, tagged};
use crate::report::{Block, Format, Report, Table, Value};
use crate::series::Frame;
use crate::stats::fidelity::Bias;
use crate::stats::statistic::{Deviation, Statistic};

/// How closely one statistic is kept, in theory and so without sampling error.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Kept {
    statistic: Statistic,
    mean_error: f64,
    worst_error: f64,
    place: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct MultiscaleEstimate {
    spec: Multiscale,
    kept: Vec<Kept>,
}

/// The error beyond which a statistic counts as given up, and why that happens.
fn allowance(statistic: Statistic) -> (f64, &'static str) {
    match statistic {
        Statistic::Skew => (0.25, "no distribution with that skew also has the usual flows"),
        Statistic::Lag1 => (0.02, "flows of those shapes cannot be so correlated"),
        Statistic::Cross => (0.05, "no valid process has all the sites' correlations at once"),
        Statistic::AnnualSd | Statistic::AnnualLag1 => {
            (0.03, "no ARMA(1,1) with the seasons' lag-1 correlations reaches it")
        }
        _ => (0.01, "the season's distribution is too extreme to tabulate"),
    }
}

impl Multiscale {
    /// The generator that comes nearest to `targets` through `margins`.
    pub(super) fn build(
        self,
        margins: Vec<Vec<Margin>>,
        targets: &Targets,
        basis: &Basis,
        task: &Task,
    ) -> Result<Generator> {
        let (latent, implied) = self.process(margins, targets, task)?;
        let estimate =
            MultiscaleEstimate::new(self, &implied.profile.biases(&targets.profile), basis);
        if self.annual {
            warn_of_bent_lag2(&implied, targets, basis);
        }
        Ok(Generator::new(estimate, latent))
    }
}

/// The annual statistics are met at the cost of the correlations beyond lag 1.
fn warn_of_bent_lag2(implied: &Targets, wanted: &Targets, basis: &Basis) {
    const NOTICEABLE: f64 = 0.3;
    let places = (0..basis.sites.len())
        .flat_map(|site| (0..basis.calendar.period()).map(move |season| (site, season)));
    let bend = |&(site, season): &(usize, usize)| {
        (implied.lag2(site, season) - wanted.lag2(site, season)).abs()
    };
    let bent: Vec<(usize, usize)> = places.filter(|place| bend(place) > NOTICEABLE).collect();
    let Some(&(site, season)) = bent.iter().max_by(|a, b| bend(a).total_cmp(&bend(b))) else {
        return;
    };
    control::warn(format!(
        "the fit bent the lag-2 correlation of {} by over {NOTICEABLE}, at worst from {:.2} to {:.2} ({}, {}), to meet the annual statistics",
        count(bent.len(), "season"),
        wanted.lag2(site, season),
        implied.lag2(site, season),
        basis.sites[site],
        basis.calendar.frequency.season_name(season)
    ));
}

impl MultiscaleEstimate {
    fn new(spec: Multiscale, biases: &[Bias], basis: &Basis) -> Self {
        let keep = |bias: &Bias| {
            let sites = [Some(bias.place.site), bias.place.other]
                .into_iter()
                .flatten()
                .map(|site| basis.sites[site].as_str());
            let season = bias
                .place
                .season
                .filter(|_| basis.calendar.period() > 1)
                .map(|season| format!(", {}", basis.calendar.frequency.season_name(season)));
            let place = sites.collect::<Vec<_>>().join(" and ") + season.as_deref().unwrap_or("");
            Kept {
                statistic: bias.statistic,
                mean_error: bias.mean,
                worst_error: bias.worst,
                place,
            }
        };
        let kept: Vec<Kept> =
            biases.iter().filter(|bias| bias.mean.is_finite()).map(keep).collect();
        for Kept { statistic, worst_error, place, .. } in
            kept.iter().filter(|kept| spec.annual || !kept.statistic.is_annual())
        {
            let (allowed, why) = allowance(*statistic);
            if worst_error.abs() > allowed {
                let by = if statistic.deviation() == Deviation::Relative {
                    format!("{:+.1}%", 100.0 * worst_error)
                } else {
                    format!("{worst_error:+.3}")
                };
                control::warn(format!(
                    "the fit gave up some of the {statistic}, at worst {by} ({place}): {why}"
                ));
            }
        }
        Self { spec, kept }
    }

    fn kept_table(&self) -> Table {
        let place = |kept: &Kept| {
            if kept.worst_error.abs() < 5e-4 { String::new() } else { kept.place.clone() }
        };
        Table::new("How closely it keeps the statistics it was given")
            .column("statistic", self.kept.iter().map(|kept| kept.statistic.name()))
            .formatted("mean_error", Format::Small(3), self.kept.iter().map(|kept| kept.mean_error))
            .formatted(
                "worst_error",
                Format::Decimals(3),
                self.kept.iter().map(|kept| kept.worst_error),
            )
            .column("where", self.kept.iter().map(place))
            .note("Errors are relative for mean, sd and annual_sd, and differences for the rest.")
    }
}

/// One site's parameters under their names, each by season.
fn coefficients(margins: &[Margin], process: &PeriodicArma) -> Vec<(String, Vec<f64>)> {
    let dry = |margin: &Margin| {
        if let Margin::Gamma(table) = margin {
            table.parameters().dry
        } else {
            f64::from(margin.flow(0.0) == 0.0)
        }
    };
    let lower = |margin: &Margin| {
        if let Margin::Gamma(table) = margin { table.parameters().lower } else { margin.flow(0.0) }
    };
    let each = |of: &dyn Fn(&Margin) -> f64| margins.iter().map(of).collect::<Vec<f64>>();
    let named = [
        ("mean", each(&|margin| margin.moments().mean)),
        ("sd", each(&|margin| margin.moments().sd)),
        ("skew", each(&|margin| margin.moments().skew)),
        ("lower", each(&lower)),
        ("dry", each(&dry)),
        ("ar1", process.ar[0].clone()),
        ("ma1", process.ma[0].clone()),
        ("sigma2", process.sigma2.clone()),
    ];
    named.map(|(name, values)| (name.to_string(), values)).into()
}

tagged!("multiscale": MultiscaleEstimate as Estimate);

impl Estimate for MultiscaleEstimate {
    fn describe(&self, latent: &Latent, basis: &Basis, report: &mut Report) {
        report.block(Block::Equation(
            "x[t] = the season's generalised gamma quantile at the score z[t]".to_string(),
        ));
        report.block(Block::Equation(
            "z[t] = ar1 z[t-1] + e[t] + ma1 e[t-1],  var(e) = sigma2".to_string(),
        ));
        let sites: Vec<_> = latent
            .margins
            .iter()
            .zip(latent.dynamics.processes())
            .map(|(margins, process)| coefficients(margins, process))
            .collect();
        if let [only] = &sites[..] {
            show_coefficients(report, basis.calendar.frequency, only);
        } else {
            let as_map = |site: &Vec<_>| coefficient_map(site);
            report.field(
                "coef",
                Value::map(basis.sites.iter().cloned().zip(sites.iter().map(as_map))),
            );
            report.text(format!("The sites' e are correlated. Each site's parameters are in coef, as in coef[\"{}\"].", basis.sites[0]));
        }
        report
            .table("kept", self.kept_table())
            .field("order", vec![1, usize::from(self.spec.annual)]);
        if !self.spec.annual {
            report
                .text("With annual: false the annual statistics are left as an AR(1) gives them.");
        }
    }

    fn conditioning(&self, latent: &Latent, history: &Frame) -> Conditioning {
        let own =
            || history.columns().iter().map(|site| marginal::fit_seasons(site).ok()).collect();
        Conditioning {
            // Without seasons there is one moving-average weight, under 1, which can amplify nothing.
            by_lag1: self.spec.annual && latent.margins[0].len() > 1,
            margins: if latent.has_moments_of(history) { None } else { own() },
        }
    }

    fn validate(&self, latent: &Latent) -> Result<()> {
        let period = latent.margins[0].len();
        let is_arma = |process: &PeriodicArma| {
            process.ar.len() == 1 && process.ma.len() == 1 && process.cycle() == period
        };
        let holds = matches!(&latent.dynamics, Dynamics::Own { sites, correlation } if correlation.len() == period && sites.iter().all(is_arma));
        ensure(holds, "it is not a periodic ARMA(1,1) at each site")?;
        ensure(
            !latent.margins.iter().flatten().any(|margin| matches!(margin, Margin::Normal { .. })),
            "a season's distribution is of another family",
        )
    }

    fn adjust(&self, latent: &Latent, basis: &Basis, factors: &Factors) -> Result<Generator> {
        let task = start_task(basis)?;
        let targets = Targets::implied(
            latent,
            &Expansion::of_sites(&latent.margins),
            Some(factors),
            basis.calendar.first_season(self.spec.year_start.unwrap_or(1))?,
        )?;
        let margins = targets.margins(basis, |site, season, shape| {
            marginal::rescaled(&latent.margins[site][season], shape)
        })?;
        self.spec.build(margins, &targets, basis, &task)
    }
}
