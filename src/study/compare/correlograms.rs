//! The record's correlograms with each model's laid over them: raw, standardised and annual.

use super::Entry;
use crate::error::Result;
use crate::numeric::lanes::{LANES, Lanes, vectorised};
use crate::numeric::matrix::reciprocal;
use crate::report::{Panel, Plot, Report};
use crate::series::Series;
use crate::stats::correlation::{acf, correlogram_limits};
use crate::stats::fidelity::Profile;
use crate::stats::moments::{mean, present_count};
use crate::stats::seasonal::standardize;
use crate::study::ensemble::{Batch, Ensemble};

/// A picture needs two digits, which this much of an ensemble gives.
const REALIZATIONS: usize = 256;
const YEARS: usize = 200;
const ANNUAL_LAGS: usize = 10;

fn seasonal_lags(period: usize) -> usize {
    (2 * period).clamp(12, 36)
}

/// A model's pooled autocorrelations from lag 1: raw, standardised and annual. Empty where it has none.
#[derive(Debug, Default)]
pub(super) struct Correlations([Vec<f64>; 3]);

/// By lag from 0: the sum of products, and their number.
type Products = Vec<(f64, f64)>;

vectorised! {
    fn add_products(products: &mut Products, centred: &[Lanes], lanes: usize) {
        for (lag, (total, count)) in products.iter_mut().enumerate().take(centred.len()) {
            let mut sums = [0.0; LANES];
            for (early, late) in centred.iter().zip(&centred[lag..]) {
                for lane in 0..LANES {
                    sums[lane] += early[lane] * late[lane];
                }
            }
            *total += sums[..lanes].iter().sum::<f64>();
            *count += ((centred.len() - lag) * lanes) as f64;
        }
    }
}

impl Correlations {
    pub(super) fn of_ensemble(
        ensemble: &Ensemble,
        profile: &Profile,
        site: usize,
        annual_only: bool,
    ) -> Result<Self> {
        let (calendar, sites, stats) =
            (ensemble.calendar(), ensemble.sites().len(), &profile.seasonal[site]);
        let lags = if annual_only { 0 } else { seasonal_lags(calendar.period()) + 1 };
        let new = || [lags, lags, ANNUAL_LAGS + 1].map(|count| vec![(0.0, 0.0); count]);
        let (steps, overall) =
            (calendar.steps_in_years(YEARS).min(ensemble.steps()), mean(&stats.mean));
        let scales: Vec<(f64, f64)> = (0..steps)
            .map(|step| calendar.season(step))
            .map(|season| (stats.mean[season], reciprocal(stats.sd[season])))
            .collect();
        let add = |[raw, standardised, annual]: &mut [Products; 3], batch: &mut Batch| {
            let mut flows: Vec<Lanes> = Vec::with_capacity(steps);
            while flows.len() < steps
                && let Some(stretch) = batch.next_stretch()?
            {
                flows.extend(stretch.iter().skip(site).step_by(sites));
            }
            flows.truncate(steps);
            let sum = |year: &[Lanes]| {
                year.iter().fold([-profile.annual[site].mean[0]; LANES], |sum, row| {
                    std::array::from_fn(|lane| sum[lane] + row[lane])
                })
            };
            add_products(
                annual,
                &calendar.whole_years(steps).map(|year| sum(&flows[year])).collect::<Vec<_>>(),
                batch.lanes(),
            );
            add_products(
                raw,
                &flows.iter().map(|row| row.map(|flow| flow - overall)).collect::<Vec<_>>(),
                batch.lanes(),
            );
            flows
                .iter_mut()
                .zip(&scales)
                .for_each(|(row, (mean, scale))| *row = row.map(|flow| (flow - mean) * scale));
            add_products(standardised, &flows, batch.lanes());
            Ok(())
        };
        let mut totals = new();
        ensemble.part(0, ensemble.realizations().min(REALIZATIONS)).fold_counting(
            "correlograms",
            new,
            add,
            |part| {
                for (total, more) in totals.iter_mut().flatten().zip(part.iter().flatten()) {
                    *total = (total.0 + more.0, total.1 + more.1);
                }
                Ok(())
            },
        )?;
        Ok(Self(totals.map(|products| {
            products
                .iter()
                .skip(1)
                .map(|(sum, count)| sum / count / (products[0].0 / products[0].1))
                .collect()
        })))
    }
}

/// Adds the field `correlogram`, with every panel, and one field for each.
pub(super) fn add_plots(report: &mut Report, record: &Series, entries: &[Entry]) -> Result<()> {
    let lags = seasonal_lags(record.period());
    let kinds = [
        ("raw", "flows", record.clone(), lags),
        ("standardized", "standardised flows", standardize(record, None)?, lags),
        ("annual", "annual sums", record.annual_sums()?, ANNUAL_LAGS),
    ];
    let mut panels = Vec::new();
    for (index, (_, what, series, lags)) in kinds.iter().enumerate() {
        let lags = (*lags).min(present_count(series.values()).saturating_sub(2).max(1));
        let overlay = |entry: &Entry| {
            (
                entry.label.clone(),
                entry.correlations.0[index].iter().copied().take(lags).collect::<Vec<f64>>(),
            )
        };
        let sets = std::iter::once(("historical".to_string(), acf(series.values(), lags)))
            .chain(entries.iter().map(overlay).filter(|set| !set.1.is_empty()));
        let title = format!("Correlogram of the {what}, {}", record.name());
        panels.push(Panel::correlogram(
            title,
            "acf",
            1,
            sets.collect(),
            correlogram_limits(series.values()),
        ));
    }
    // Without seasons the three are the same.
    report.field(
        "correlogram",
        Plot { panels: panels[if record.period() == 1 { 2 } else { 0 }..].to_vec() },
    );
    for ((kind, ..), panel) in kinds.iter().zip(panels) {
        report.field(&format!("correlogram_{kind}"), Plot::from(panel));
    }
    Ok(())
}
