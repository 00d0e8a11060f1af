//! From a record to the parameters.

use super::cross::link;
use super::posterior::informed_prior;
use super::responses::dot;
use super::site::SiteFit;
use crate::control::{self, Task};
use crate::error::Result;
use crate::limits;
use crate::models::generators::longterm::Longterm;
use crate::models::generators::longterm::fractional::FractionalNoise;
use crate::models::generators::longterm::parameters::{MOST_SEASONS, Parameters};
use crate::models::generators::longterm::year::Year;
use crate::models::generators::record;
use crate::numeric::matrix::to_rows;
use crate::numeric::parallel;
use crate::series::Frame;

const NAME: &str = "longterm";
/// A repair of a site's correlations that is larger than this on average is reported.
const NOTICEABLE: f64 = 0.05;

fn check(flows: &Frame) -> Result<()> {
    record::refuse_daily(NAME, flows)?;
    limits::check("the number of seasons for longterm", flows.calendar().period(), MOST_SEASONS)?;
    for series in flows.columns() {
        record::check(series, NAME)?;
        if series.period() > 1 {
            record::seasonal_correlations(series, 1)?;
        }
    }
    record::check_overlap(flows)
}

/// The years that a site's seasons need, from rest, to have all but a thousandth of their variance.
fn years_to_settle(fit: &SiteFit, year: Year) -> usize {
    let lacking = |years: usize| {
        fit.responses
            .iter()
            .map(|response| &response[(years + 1) * year.period..])
            .any(|older| dot(older, older) > 1e-3)
    };
    (0..).find(|&years| !lacking(years)).unwrap_or(0)
}

/// Fits `spec` to `flows`.
pub fn fit(spec: &Longterm, flows: &Frame) -> Result<Parameters> {
    spec.check()?;
    check(flows)?;
    let year = Year {
        period: flows.calendar().period(),
        first: flows.calendar().first_season(spec.year_start.unwrap_or(1))?,
    };
    let noises = match spec.hurst {
        Some(hurst) => Vec::from_iter(FractionalNoise::up_to(hurst)?.pop()),
        None => FractionalNoise::all()?,
    };
    let prior = informed_prior(&noises, spec.paleo.as_ref().map(|paleo| &paleo.columns()[0]));
    let task = Task::start("fitting", 2 * flows.columns().len() as u64);
    let fit_site = |site: usize| {
        let series = &flows.columns()[site];
        control::collect_warnings(|| {
            task.advance(1).and_then(|()| SiteFit::new(series, year, &noises, &prior))
        })
    };
    let mut sites = Vec::new();
    for (site, warnings) in parallel::each(flows.columns().len(), fit_site) {
        sites.push(site?);
        warnings.into_iter().for_each(control::warn);
    }
    let links = link(&sites, flows, year, &noises, &task)?;
    if links.repair > NOTICEABLE {
        control::warn(format!(
            "no process has all the sites' correlations at once, so they were repaired; at worst, one site's changed by {:.2} on average",
            links.repair
        ));
    }
    Ok(Parameters {
        year,
        // Two more years give the whitening its past.
        spin_up: sites.iter().map(|site| years_to_settle(site, year)).max().unwrap_or(0) + 2,
        sites: sites.into_iter().map(|fit| fit.site).collect(),
        noises,
        seasonal_correlation: links.seasonal_correlation.iter().map(to_rows).collect(),
        annual_mixing: to_rows(&links.annual_mixing),
        annual_correlation: to_rows(&links.annual_correlation),
    })
}
