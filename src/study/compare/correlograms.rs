//! The record's correlograms with each model's laid over them: raw, standardised and annual.

use crate::error::Result;
use crate::numeric::lanes::{LANES, Lanes, centred, vectorised};
use crate::numeric::matrix::reciprocal;
use crate::report::Panel;
use crate::series::{Calendar, Series};
use crate::stats::correlation::{acf, correlogram_limits};
use crate::stats::moments::{mean, present_count};
use crate::stats::seasonal::{SeasonalStats, standardize};
use crate::study::draw::Form;

const ANNUAL_LAGS: usize = 10;

/// The last lag that is drawn of flows with `period` seasons.
fn lags(form: Form, period: usize) -> usize {
    if form == Form::Annual { ANNUAL_LAGS } else { (2 * period).clamp(12, 36) }
}

/// By lag from 0: the sum of products, and their number.
type Products = Vec<(f64, f64)>;

vectorised! {
    fn add_products(products: &mut Products, rows: &[Lanes], lanes: usize) {
        for (lag, (total, count)) in products.iter_mut().enumerate().take(rows.len()) {
            let mut sums = [0.0; LANES];
            for (early, late) in rows.iter().zip(&rows[lag..]) {
                for lane in 0..LANES {
                    sums[lane] += early[lane] * late[lane];
                }
            }
            *total += sums[..lanes].iter().sum::<f64>();
            *count += ((rows.len() - lag) * lanes) as f64;
        }
    }
}

/// One site's lagged products over some realisations.
pub(super) struct Correlations {
    raw: Products,
    standardized: Products,
    annual: Products,
}

impl Correlations {
    /// For flows with `period` seasons; without one, only their years are correlated.
    pub fn new(period: Option<usize>) -> Self {
        let new = |form, period: Option<usize>| {
            vec![(0.0, 0.0); period.map_or(0, |period| lags(form, period) + 1)]
        };
        Self {
            raw: new(Form::Raw, period),
            standardized: new(Form::Standardized, period),
            annual: new(Form::Annual, Some(1)),
        }
    }

    /// Adds a batch's flows, whose pooled statistics are `stats`, and its `years` about their mean.
    pub fn add(
        &mut self,
        flows: &[Lanes],
        years: &[Lanes],
        calendar: Calendar,
        stats: &SeasonalStats,
        lanes: usize,
    ) {
        add_products(&mut self.annual, years, lanes);
        let overall = mean(&stats.mean);
        let mut rows: Vec<Lanes> = flows.iter().map(|row| centred(row, overall, LANES)).collect();
        add_products(&mut self.raw, &rows, lanes);
        for (step, (scores, row)) in rows.iter_mut().zip(flows).enumerate() {
            let season = calendar.season(step);
            let (mean, scale) = (stats.mean[season], reciprocal(stats.sd[season]));
            *scores = row.map(|flow| (flow - mean) * scale);
        }
        add_products(&mut self.standardized, &rows, lanes);
    }

    pub fn merge(&mut self, other: &Self) {
        let own = self.raw.iter_mut().chain(&mut self.standardized).chain(&mut self.annual);
        for (total, more) in
            own.zip(other.raw.iter().chain(&other.standardized).chain(&other.annual))
        {
            *total = (total.0 + more.0, total.1 + more.1);
        }
    }

    /// The pooled autocorrelations from lag 1; empty if there are none of that form.
    fn of(&self, form: Form) -> impl Iterator<Item = f64> {
        let products = match form {
            Form::Raw => &self.raw,
            Form::Standardized => &self.standardized,
            Form::Annual => &self.annual,
        };
        products.iter().skip(1).map(|(sum, count)| sum / count / (products[0].0 / products[0].1))
    }
}

/// The correlogram of one form of the record, whose annual sums are `years`, under the models'.
pub(super) fn panel(
    form: Form,
    record: &Series,
    years: &Series,
    models: &[(&str, &Correlations)],
) -> Result<Panel> {
    let (what, series) = match form {
        Form::Raw => ("flows", record.clone()),
        Form::Standardized => ("standardised flows", standardize(record, None)?),
        Form::Annual => ("annual sums", years.clone()),
    };
    let values = series.values();
    let lags = lags(form, record.period()).min(present_count(values).saturating_sub(2).max(1));
    let overlays = models
        .iter()
        .map(|(label, own)| (label.to_string(), Vec::from_iter(own.of(form).take(lags))));
    let sets = std::iter::once(("historical".to_string(), acf(values, lags)))
        .chain(overlays.filter(|set| !set.1.is_empty()));
    let title = format!("Correlogram of the {what}, {}", record.name());
    Ok(Panel::correlogram(title, "autocorrelation", 1, sets.collect(), correlogram_limits(values)))
}
