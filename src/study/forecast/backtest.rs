//! Forecasts of held-out values by several specs, scored beside a seasonal naive forecast.

use super::crps::{self, Ladder};
use super::prediction::checked_forecast;
use super::scores::{MEASURES, Measure, Verification};
use crate::control::{self, Task};
use crate::error::{Error, Result, count};
use crate::models::Spec;
use crate::models::forecast::{ForecastRequest, SiteForecast};
use crate::report::Table;
use crate::series::{Frame, Series, Transform};
use crate::stats::moments::mean;

/// The fewest steps that a model is fitted to.
const SHORTEST_RECORD: usize = 3;

/// What to hold out, and how to forecast it.
#[derive(Debug, Clone)]
pub struct Backtest {
    /// The forecast from each origin. Its steps are the holdout.
    pub request: ForecastRequest,
    /// How many origins. The last leaves just the holdout.
    pub origins: usize,
    /// Steps from one origin to the next.
    pub step: usize,
}

impl Default for Backtest {
    fn default() -> Self {
        Self { request: ForecastRequest::new(12), origins: 1, step: 1 }
    }
}

/// One contender's cases, by site. There are none if it failed.
struct Entry {
    label: String,
    cases: Vec<Vec<Verification>>,
}

impl Backtest {
    /// One row for each spec and site, with the baseline last.
    pub fn run(&self, record: &Frame, specs: &[Spec]) -> Result<Table> {
        self.request.check()?;
        let origins = self.origins(record)?;
        let task = Task::start("backtesting", (origins.len() * specs.len()) as u64);
        let (mut entries, mut failures, mut inputs) = (Vec::new(), Vec::new(), Vec::new());
        let baseline = self.cases(record, &origins, |past| {
            let naive = |request: &ForecastRequest| {
                Ok(past.columns().iter().map(|site| seasonal_naive(site, request)).collect())
            };
            let sites: Vec<SiteForecast> = naive(&self.request)?;
            let ladder = Ladder::new(&sites, &self.request, naive)?;
            Ok((sites, ladder))
        })?;
        if baseline.iter().all(Vec::is_empty) {
            return Err(Error::data("the held-out steps have no values, only gaps")
                .with_help("cut the gaps off the end with window(), or hold out more"));
        }
        for spec in specs {
            let cases = self.cases(record, &origins, |past| {
                task.advance(1)?;
                let model = spec.fit_unscreened(past)?;
                if past.len() == origins[origins.len() - 1] {
                    model
                        .warnings()
                        .iter()
                        .for_each(|text| control::warn(format!("{}: {text}", spec.label())));
                }
                let sites = checked_forecast(&model, &self.request)?;
                inputs.extend(sites.iter().flat_map(|site| site.inputs.clone()));
                let ladder =
                    Ladder::new(&sites, &self.request, |request| model.forecast_sites(request))?;
                Ok((sites, ladder))
            });
            let cases = cases.or_else(|error| {
                if error.is_interrupt() {
                    return Err(error);
                }
                failures.push(error.within(spec.label()));
                Ok(vec![Vec::new(); record.columns().len()])
            })?;
            entries.push(Entry { label: spec.label(), cases });
        }
        if !specs.is_empty() && failures.len() == specs.len() {
            return Err(failures.remove(0));
        }
        failures
            .iter()
            .for_each(|error| control::warn(format!("no scores for {}", error.message())));
        let label = if record.calendar().period() > 1 { "seasonal naive" } else { "naive" };
        entries.push(Entry { label: label.to_string(), cases: baseline });
        let table = tabulate(self.title(record, &origins), &record.names(), &entries);
        Ok(table.note(self.note(&inputs)))
    }

    /// The length of the record at each origin, ascending.
    fn origins(&self, record: &Frame) -> Result<Vec<usize>> {
        if self.origins == 0 || self.step == 0 {
            return Err(Error::argument("origins and step must be at least 1")
                .with_help("leave them out for a single holdout at the record's end"));
        }
        let held = self.step.saturating_mul(self.origins - 1).saturating_add(self.request.steps);
        match record.len().checked_sub(held) {
            Some(first) if first >= SHORTEST_RECORD => {
                Ok((0..self.origins).map(|origin| first + origin * self.step).collect())
            }
            _ => Err(Error::data(format!(
                "holding out {} leaves too few of the record's {} to fit to",
                count(held, "step"),
                record.len()
            ))
            .with_help("use a shorter holdout, or fewer origins")),
        }
    }

    /// Each site's held-out values beside their forecasts. `predict` sees only the record so far.
    fn cases(
        &self,
        record: &Frame,
        origins: &[usize],
        mut predict: impl FnMut(&Frame) -> Result<(Vec<SiteForecast>, Ladder)>,
    ) -> Result<Vec<Vec<Verification>>> {
        let mut cases = vec![Vec::new(); record.columns().len()];
        for &origin in origins {
            control::check()?;
            let past = record.map(|site| site.slice(0..origin))?;
            let place = || format!("up to {}", past.columns()[0].end());
            let (forecasts, ladder) = predict(&past).map_err(|error| error.within(place()))?;
            for (site, forecast) in forecasts.iter().enumerate() {
                let scale =
                    mean(&naive_errors(&past.columns()[site]).map(f64::abs).collect::<Vec<_>>());
                let held = &record.columns()[site].values()[origin..origin + self.request.steps];
                let climate = past.columns()[site].by_season();
                let present = held.iter().enumerate().filter(|(_, value)| !value.is_nan());
                cases[site].extend(present.map(|(step, &observed)| Verification {
                    observed,
                    predicted: forecast.median[step],
                    covered: (forecast.lower[step]..=forecast.upper[step]).contains(&observed),
                    scale,
                    crps: ladder.crps(site, step, observed),
                    climate_crps: crps::of_sample(
                        &climate[past.calendar().season(origin + step)],
                        observed,
                    ),
                }));
            }
        }
        Ok(cases)
    }

    fn title(&self, record: &Frame, origins: &[usize]) -> String {
        let (calendar, steps) = (record.calendar(), count(self.request.steps, "step"));
        let span =
            format!("{} to {}", calendar.label(origins[0]), calendar.label(record.len() - 1));
        match origins.len() {
            1 => format!("Backtest on the last {steps}, {span}"),
            several => format!("Backtest of {steps} from each of {several} origins, {span}"),
        }
    }

    fn note(&self, inputs: &[(String, usize)]) -> String {
        let mut note = format!(
            "The median forecast is scored; * marks the best. mape and smape are percentages, and coverage should be near {}. crps scores the whole distribution, and skill is 1 less its ratio to that of the season's past values.",
            self.request.level
        );
        for (known, fate) in [(true, "were taken as known"), (false, "were forecast too")] {
            let these = inputs.iter().filter(|(_, steps)| (*steps > 0) == known);
            let names: std::collections::BTreeSet<&str> =
                these.map(|(name, _)| name.as_str()).collect();
            if !names.is_empty() {
                note.push_str(&format!(
                    " The held-out values of {} {fate}.",
                    Vec::from_iter(names).join(", ")
                ));
            }
        }
        note
    }
}

/// The lag of the naive forecast: a year, or one step in a record no longer than that.
fn naive_lag(past: &Series) -> usize {
    if past.len() > past.period() { past.period() } else { 1 }
}

fn naive_errors(past: &Series) -> impl Iterator<Item = f64> {
    past.values().iter().zip(&past.values()[naive_lag(past)..]).map(|(before, now)| now - before)
}

/// The latest value of the same season, with the interval of a seasonal random walk.
fn seasonal_naive(past: &Series, request: &ForecastRequest) -> SiteForecast {
    let (values, lag, z) = (past.values(), naive_lag(past), request.z());
    let variance = mean(&naive_errors(past).map(|error| error * error).collect::<Vec<_>>());
    let mut forecast = SiteForecast::default();
    for step in values.len()..values.len() + request.steps {
        let same_season = (step % lag..values.len()).step_by(lag).rev();
        // A season without any value borrows the latest of all.
        let latest = same_season.chain((0..values.len()).rev()).find(|&at| !values[at].is_nan());
        let (centre, cycles) =
            latest.map_or((f64::NAN, 0), |at| (values[at], (step - at).div_ceil(lag)));
        forecast.push_normal(Transform::None, centre, (variance * cycles as f64).sqrt(), z);
    }
    forecast
}

fn tabulate(title: String, sites: &[String], entries: &[Entry]) -> Table {
    let rows = || (0..sites.len()).flat_map(|site| entries.iter().map(move |entry| (site, entry)));
    let mut table = Table::new(title);
    if sites.len() > 1 {
        table = table.column("site", rows().map(|(site, _)| sites[site].as_str())).keys(2);
    }
    table = table.column("model", rows().map(|(_, entry)| entry.label.as_str()));
    for Measure { name, of, skill, format } in MEASURES {
        let scores: Vec<f64> = rows().map(|(site, entry)| of(&entry.cases[site])).collect();
        let best = scores.chunks(entries.len()).zip((0..).step_by(entries.len()));
        let starred =
            best.filter_map(|(of_site, first)| Some(first + skill.best(of_site)?)).collect();
        table = table.formatted(name, format, scores);
        if let Some(column) = table.columns.last_mut() {
            column.starred = starred;
        }
    }
    table
}
