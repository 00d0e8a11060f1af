//! The storage that meets a demand without fail.

use super::level::{USUAL_DEMAND, Yardstick};
use super::meters::{Moment, SequentPeak};
use super::storage_options::StorageOptions;
use super::storage_table::{Storages, Yields};
use super::survey::{Case, Figure, Meter, Spread, survey, tell_if_short, unbroken};
use super::volume::{self, StepVolume};
use crate::control;
use crate::error::{Error, Result, thousands};

use crate::numeric::lanes::Lanes;
use crate::report::{Report, Value, significant};
use crate::series::{Calendar, Frame, Series};
use crate::stats::long_term::{favours_some_seasons, seasonal_means};
use crate::study::ensemble::{Ensemble, Flows};

const IGNORES_UNCERTAINTY: &str =
    "These flows ignore parameter uncertainty, so the upper percentiles are too low.";

#[derive(Clone)]
struct Sizing {
    peak: SequentPeak,
    twice: bool,
    step: usize,
    /// The step that the second run starts with.
    join: usize,
}

/// The storage that one realisation needs.
struct Need {
    storage: f64,
    /// Whether the demand is above the mean flow.
    is_overdrawn: bool,
}

impl Meter for Sizing {
    type Reading = Need;

    const FIGURES: &[Figure<Need>] = &[
        Figure::amount("storage", |need| need.storage),
        Figure::count("overdrawn", |need| f64::from(need.is_overdrawn)),
    ];

    #[inline(always)]
    fn step(&mut self, flows: &Lanes, now: Moment, level: f64) {
        self.peak.push(&now.volumes(flows), now.volume * level);
        self.step += 1;
        if self.step == self.join {
            self.peak.rejoin_here();
        }
    }

    fn read(&self, lane: usize) -> Need {
        let storage =
            if self.twice { self.peak.storage(lane) } else { self.peak.storage_once(lane) };
        Need::new(storage, self.peak.overdraft(lane))
    }
}

impl Need {
    fn new(storage: f64, overdraft: f64) -> Self {
        // A demand of exactly the mean is not overdrawn by its rounding.
        Self { storage, is_overdrawn: overdraft > 1e-9 * storage && storage > 0.0 }
    }
}

/// The sequent-peak storage. For a record it is a number, a map by site or a table by demand;
/// for an ensemble, a report with its spread over the realisations.
pub fn storage(flows: &Flows, options: &StorageOptions) -> Result<Value> {
    let study = Study::new(flows, options)?;
    match flows {
        Flows::Record(record) => study.of_record(record),
        Flows::Ensemble(ensemble) => {
            study.of_ensemble(&ensemble.unbroken("storage")?).map(Value::from)
        }
    }
}

/// The same as plain numbers: by site, then demand, and then for an ensemble reliability.
pub fn storages(flows: &Flows, options: &StorageOptions) -> Result<Vec<f64>> {
    let study = Study::new(flows, options)?;
    let ensemble = match flows {
        Flows::Record(record) => return study.all_recorded(record),
        Flows::Ensemble(ensemble) => ensemble.unbroken("storage")?,
    };
    if ensemble.ignores_uncertainty() {
        control::warn(IGNORES_UNCERTAINTY);
    }
    Ok(study.spreads(&ensemble)?.0.into_iter().flat_map(|spread| spread.quantiles).collect())
}

struct Study<'a> {
    flows: &'a Flows,
    options: &'a StorageOptions,
    demands: &'a [f64],
    yardstick: Yardstick,
    /// By site.
    volumes: Vec<StepVolume>,
}

impl<'a> Study<'a> {
    fn new(flows: &'a Flows, options: &'a StorageOptions) -> Result<Self> {
        options.check(flows)?;
        let (demands, yardstick) = (options.demands(flows), options.level.yardstick(flows)?);
        demands.iter().try_for_each(|&demand| yardstick.check_demand(demand))?;
        Ok(Self {
            flows,
            options,
            demands,
            yardstick,
            volumes: StepVolume::of_sites(&flows.layout(), options.volume.as_ref())?,
        })
    }

    /// Each site with each demand.
    fn rows(&self) -> impl Iterator<Item = (usize, f64)> {
        let sites = 0..self.flows.sites().len();
        sites.flat_map(|site| self.demands.iter().map(move |&demand| (site, demand)))
    }

    /// One row's meter, for flows of `steps` steps.
    fn case(&self, (site, demand): (usize, f64), calendar: Calendar, steps: usize) -> Case<Sizing> {
        let next_season = calendar.season(steps);
        // Less than a year has no step that could follow its last, and so no second run.
        let join = (0..steps).find(|&step| calendar.season(step) == next_season).unwrap_or(steps);
        let twice = self.options.cycles == 2;
        let meter = Sizing { peak: SequentPeak::default(), twice, step: 0, join };
        Case { site, meter, levels: self.yardstick.flows(site, demand), volume: self.volumes[site] }
    }

    fn yields(&self) -> Yields {
        let (layout, unit) = (self.flows.layout(), self.options.volume.as_ref());
        let is_run_twice =
            self.options.cycles == 2 && layout.calendar.years_in(layout.inner().len()) > 0;
        Yields {
            title: format!("Storage for {}", self.flows.subject()),
            method: format!(
                "By sequent peak, with the flows run {}. Demand is {}; yield is that as a flow{}, and {}.",
                if is_run_twice { "twice" } else { "once" },
                self.yardstick.describe_any(),
                self.yardstick.units.as_ref().map_or(String::new(), |units| format!(" in {units}")),
                volume::volumes_in_words(&layout, unit)
            ),
            units: [
                self.yardstick.describe_any(),
                volume::volume_units(&layout, unit).unwrap_or_else(|| {
                    format!("flow times {}s", layout.calendar.frequency.step_name())
                }),
            ],
            sites: self.flows.sites(),
            demands: self.demands.to_vec(),
            flows: self
                .rows()
                .map(|(site, demand)| self.yardstick.mean_flow(site, demand))
                .collect(),
        }
    }

    /// One row's storage on the record, where a reservoir could keep up that demand.
    fn recorded(&self, (site, demand): (usize, f64), record: &Frame) -> Result<f64> {
        control::check()?;
        let series = unbroken(&record.columns()[site], "storage")?;
        let case = self.case((site, demand), series.calendar(), series.len());
        let mut need = case.measure(&series);
        if favours_some_seasons(&series) {
            // A wet or dry part year says nothing of what can be kept up for ever.
            let drafts =
                case.levels.iter().zip(seasonal_means(&series)).map(|(level, mean)| level - mean);
            need = Need::new(need.storage, drafts.sum());
        }
        match (need.is_overdrawn, self.options.cycles) {
            (false, _) => {}
            (true, 1) => control::warn(format!(
                "{}, so this storage lasts only to the record's end",
                overdrawn(&series, demand)
            )),
            _ => {
                // The mean of months counts February as long as March, and their volumes do not.
                let is_by_days =
                    demand <= 1.0 && !self.options.level.absolute && case.volume.counts_days();
                let by_days = if is_by_days { " once each step has its true days" } else { "" };
                let message =
                    format!("{}{by_days}, so no storage is enough", overdrawn(&series, demand));
                return Err(Error::argument(message).with_help(
                    "lower the demand; or #{ cycles: 1 } gives the storage that lasts to the record's end",
                ));
            }
        }
        Ok(need.storage)
    }

    fn all_recorded(&self, record: &Frame) -> Result<Vec<f64>> {
        let storages = self.rows().map(|row| self.recorded(row, record)).collect::<Result<_>>()?;
        for series in record.columns() {
            tell_if_short(&series.without_end_gaps()?);
        }
        Ok(storages)
    }

    fn of_record(&self, record: &Frame) -> Result<Value> {
        let storages = self.all_recorded(record)?;
        if self.options.as_table {
            return Ok(self.yields().of_record(storages).into());
        }
        self.explain_bare_number();
        Ok(self.flows.by_site(storages))
    }

    /// A number does not say what it took for granted, as a table does.
    fn explain_bare_number(&self) {
        if self.options.demands.is_none() {
            control::note(format!("no demand was given, so it is {USUAL_DEMAND} of the mean"));
        }
        let layout = self.flows.layout();
        let is_rate = layout.shared_units().is_some_and(|units| !units.is_volume());
        let could_be_volume =
            is_rate && layout.calendar.is_dated() && self.options.volume.is_none();
        if let Some(units) = volume::volume_units(&layout, None).filter(|_| could_be_volume) {
            control::note(format!(
                "the storage is in {units}; #{{ volume: \"Mm3\" }} gives it as a volume"
            ));
        }
    }

    /// Each row's storage over the realisations, and the share of them that bring too little water.
    fn spreads(&self, ensemble: &Ensemble) -> Result<(Vec<Spread>, Vec<f64>)> {
        let case = |row| self.case(row, ensemble.calendar(), ensemble.steps());
        let cases = Vec::from_iter(self.rows().map(case));
        let surveyed = survey(ensemble, "storage", &cases, self.options.reliabilities())?;
        let figures = surveyed.into_iter().filter_map(|row| <[Spread; 2]>::try_from(row).ok());
        let (spreads, overdrafts): (_, Vec<_>) =
            figures.map(|[storage, overdrawn]| (storage, overdrawn)).unzip();
        self.warn_of_overdrafts(&overdrafts, ensemble.realizations());
        Ok((spreads, overdrafts.iter().map(|row| row.mean).collect()))
    }

    fn of_ensemble(&self, ensemble: &Ensemble) -> Result<Report> {
        let ((spreads, overdrawn), reliabilities) =
            (self.spreads(ensemble)?, self.options.reliabilities());
        let recorded = ensemble.record().map(|record| self.record_column(record)).transpose()?;
        let mut report = self.yields().of_ensemble(Storages {
            recorded,
            spreads: spreads.iter().collect(),
            reliabilities,
        });
        if self.demands.len() == 1 {
            report.field("overdrawn", Value::by_name(ensemble.sites(), overdrawn));
        }
        if ensemble.ignores_uncertainty() {
            report.text(IGNORES_UNCERTAINTY);
        }
        Ok(report)
    }

    /// The record's own storages, with a gap and a note where it has none.
    fn record_column(&self, record: &Frame) -> Result<Vec<f64>> {
        let cell = |row| match self.recorded(row, record) {
            Err(error) if !error.is_interrupt() => {
                control::note(format!("the record has no storage: {}", error.message()));
                Ok(f64::NAN)
            }
            outcome => outcome,
        };
        self.rows().map(cell).collect()
    }

    /// Tells of the row in which most realisations bring less water than is demanded.
    fn warn_of_overdrafts(&self, overdrafts: &[Spread], realizations: usize) {
        let rows = overdrafts.iter().map(|row| row.mean).zip(self.rows());
        let worst = rows.filter(|(share, _)| *share > 0.0).max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((share, (site, demand))) = worst {
            control::warn(format!(
                "a demand of {} is above the mean flow of {} of the {} realisations of \"{}\"; no storage would keep that up for ever, and theirs grows with their length",
                significant(demand),
                thousands((share * realizations as f64).round() as u64),
                thousands(realizations as u64),
                self.flows.sites()[site]
            ));
        }
    }
}

fn overdrawn(series: &Series, demand: f64) -> String {
    format!("a demand of {} is above the mean flow of \"{}\"", significant(demand), series.name())
}
