//! The verification figure: each season's statistics over realisations as long as the record, as
//! box plots, with the record's own marked on them (Stedinger and Taylor, 1982).

use super::subject::Subject;
use super::within_seasons::{Stretch, seasons};
use super::words;
use crate::error::{Error, Result, count};
use crate::report::{Layer, Mark, Panel, PanelKind, Plot};
use crate::series::steps::{Columns, Slice};
use crate::series::{Frame, Frequency, Layout, Series};
use crate::stats::moments::{quantile_of_sorted, sorted};
use crate::stats::seasonal::require_years;
use crate::stats::statistic::Statistic;
use crate::study::describe::sums::Moments;
use crate::study::ensemble::{Ensemble, GenerateOptions};
use crate::{control, limits};

const WHO: &str = "verification_plot";
/// The samples that make a box, at least and at most.
const FEWEST_SAMPLES: usize = 5;
const MOST_SAMPLES: usize = 10_000;
/// With fewer realisations than this, long ones are cut into several samples,
const CUT_UNDER: usize = 100;
/// as far as this many values of each.
const MOST_HELD: usize = 2_000_000;

/// What is set against which record, and how.
#[derive(Clone)]
pub struct Verification {
    /// Models and ensembles under their names in the legend.
    pub subjects: Vec<(String, Subject)>,
    /// By default, the one that the first subject stands for.
    pub record: Option<Frame>,
    /// By default, the first.
    pub site: Option<String>,
    /// A panel for each.
    pub statistics: Vec<Statistic>,
    /// How models are run, but for the years. Its `realizations` also bound an ensemble's samples.
    pub generate: GenerateOptions,
    /// The month, from 1, that starts a year.
    pub year_start: u32,
}

/// One subject's statistics, by sample and then season.
struct Samples {
    label: String,
    /// As a title has it: ` from the Kirsch log model`.
    origin: String,
    steps: usize,
    moments: Vec<Vec<Moments>>,
}

impl Verification {
    /// The statistics under the names that scripts use.
    pub const STATISTICS: [(&str, Statistic); 4] = [
        ("mean", Statistic::Mean),
        ("sd", Statistic::Sd),
        ("skew", Statistic::Skew),
        ("lag1", Statistic::Lag1),
    ];

    /// Every statistic of these subjects, over 1,000 realisations.
    pub fn of(subjects: Vec<(String, Subject)>) -> Self {
        let generate = GenerateOptions { realizations: 1000, ..GenerateOptions::default() };
        let statistics = Self::STATISTICS.map(|(_, statistic)| statistic).to_vec();
        Self { subjects, record: None, site: None, statistics, generate, year_start: 1 }
    }

    /// A panel for each statistic.
    pub fn plot(&self) -> Result<Plot> {
        limits::check("realizations", self.generate.realizations, MOST_SAMPLES)?;
        if self.subjects.is_empty() || self.statistics.is_empty() {
            return Err(Error::argument("there is nothing to draw")
                .with_help("give a model or an ensemble, and one or more statistics"));
        }
        let (frame, site) = self.record_and_site()?;
        let whole = &frame.columns()[site];
        require_years(whole, 3, WHO)?;
        let record = whole.without_end_gaps()?;
        let seasons = seasons(record.calendar(), self.year_start)?;
        let recorded = Stretch::new(record.calendar(), 0..record.len(), self.year_start)
            .measure(&record, &record);
        let mut all = Vec::new();
        for (label, subject) in &self.subjects {
            let ensemble = self.flows(subject, &record)?;
            if self.subjects.len() > 1 && ensemble.calendar().period() == 1 && record.period() > 1 {
                control::note(format!("{label} is left out, since it has no seasons"));
                continue;
            }
            let samples = at_site(&ensemble, &frame, site)
                .and_then(|flows| self.samples(label, &flows, &record));
            all.push(samples.map_err(|error| error.within(label))?);
        }
        let places: Vec<f64> = (1..=seasons.len()).map(|place| place as f64).collect();
        let panel = |&statistic: &Statistic| {
            let (title, y_label) = captions(statistic, &record);
            let mut panel = Panel::new(PanelKind::Boxes, title, "", &y_label);
            panel.x_ticks =
                places.iter().copied().zip(seasons.iter().map(|season| season.1.clone())).collect();
            for samples in &all {
                let (medians, boxes) =
                    seasons.iter().map(|season| samples.one_box(season.0, statistic)).unzip();
                // The title names a lone model.
                let label = if all.len() == 1 { "realisations" } else { &samples.label };
                panel.layers.push(Layer::new(label, Mark::Boxes(boxes), places.clone(), medians));
            }
            let marked = seasons.iter().map(|season| recorded[season.0].get(statistic)).collect();
            panel.layer(Layer::new("record", Mark::Points, places.clone(), marked))
        };
        Ok(Plot {
            title: title(&record, &all)?,
            ..Plot::new(self.statistics.iter().map(panel).collect())
        })
    }

    fn record_and_site(&self) -> Result<(Frame, usize)> {
        let (own, sites) = match &self.subjects[0].1 {
            Subject::Model(model) => (model.basis().record.as_ref(), &model.basis().sites[..]),
            Subject::Ensemble(ensemble) => (ensemble.record(), ensemble.sites()),
            Subject::Series(_) => (None, &[][..]),
        };
        let record = self.record.as_ref().or(own).ok_or_else(|| {
            Error::argument(format!(
                "{} has no record of its own to be set against",
                self.subjects[0].0
            ))
            .with_help(format!("give one, as in {WHO}(x, record)"))
        })?;
        let layout = Layout::of(record);
        let site = match &self.site {
            Some(name) => layout.site(name)?,
            None => sites.first().and_then(|name| layout.site(name).ok()).unwrap_or(0),
        };
        if self.site.is_none() && sites.len() > 1 && layout.sites.len() > 1 {
            control::note(format!(
                "{} is drawn; the option site picks another",
                layout.sites[site]
            ));
        }
        Ok((record.clone(), site))
    }

    fn flows(&self, subject: &Subject, record: &Series) -> Result<Ensemble> {
        // One more year leaves room to start in the record's first season.
        let years = record.len().div_ceil(record.period()) + 1;
        match subject {
            Subject::Model(model) => {
                model.generate(&GenerateOptions { years, ..self.generate.clone() })
            }
            Subject::Ensemble(ensemble) => ensemble.without_end_gaps(),
            Subject::Series(_) => {
                Err(Error::argument(format!("{WHO} takes models and ensembles, and not series"))
                    .with_help(format!("the record comes second, as in {WHO}(model, record)")))
            }
        }
    }

    /// The stretches of each realisation that are samples. They start in the record's first season.
    fn stretches(&self, label: &str, flows: &Ensemble, record: &Series) -> Result<Vec<Stretch>> {
        let (calendar, steps) = (flows.calendar(), flows.steps());
        let first = (0..steps)
            .find(|&step| calendar.season(step) == record.calendar().season(0))
            .unwrap_or(steps);
        let length = record.len().min(steps - first);
        if length < record.len() && length < 3 * record.period() {
            return Err(Error::data(format!(
                "realisations of {} are too short for the seasons' statistics",
                flows.length()
            ))
            .with_help("generate them as long as the record"));
        }
        if 10 * length < 9 * record.len() {
            control::warn(format!(
                "the realisations of {label} are shorter than the record's {}, so its boxes are too wide to judge the record by",
                years_of(record.len(), record)
            ));
        }
        let wanted = if flows.realizations() < CUT_UNDER {
            self.generate.realizations / flows.realizations()
        } else {
            1
        };
        let years = length.div_ceil(record.period());
        let starts = (0..wanted.min(MOST_HELD / length).max(1))
            .map(|number| first + calendar.advanced(first as i64).steps_in_years(number * years));
        let stretch = |start: usize| Stretch::new(calendar, start..start + length, self.year_start);
        Ok(starts.take_while(|start| start + length <= steps).map(stretch).collect())
    }

    fn samples(&self, label: &str, flows: &Ensemble, record: &Series) -> Result<Samples> {
        let stretches = self.stretches(label, flows, record)?;
        let realizations = flows.realizations().min(self.generate.realizations);
        if realizations * stretches.len() < FEWEST_SAMPLES {
            return Err(Error::argument(format!(
                "a box needs {FEWEST_SAMPLES} realisations as long as the record, but there are {}",
                realizations * stretches.len()
            ))
            .with_help("generate 100 or more"));
        }
        let (last, mut moments) = (&stretches[stretches.len() - 1].steps, Vec::new());
        flows.part(0, realizations).then(Slice(0..last.end))?.for_each_realization(|one| {
            moments
                .extend(stretches.iter().map(|stretch| stretch.measure(&one.columns()[0], record)));
            Ok(())
        })?;
        Ok(Samples {
            label: label.to_string(),
            origin: words::origin(flows),
            steps: last.len(),
            moments,
        })
    }
}

impl Samples {
    /// The median and the box of one statistic, over the samples in which it is defined.
    fn one_box(&self, season: usize, statistic: Statistic) -> (f64, [f64; 4]) {
        let values = sorted(
            &self.moments.iter().map(|sample| sample[season].get(statistic)).collect::<Vec<_>>(),
        );
        (
            quantile_of_sorted(&values, 0.5),
            [0.05, 0.25, 0.75, 0.95].map(|p| quantile_of_sorted(&values, p)),
        )
    }
}

/// The ensemble at one of the record's sites, provided that it has the record's seasons and units.
fn at_site(ensemble: &Ensemble, record: &Frame, site: usize) -> Result<Ensemble> {
    let (layout, series) = (ensemble.layout(), &record.columns()[site]);
    // One site needs no name to be matched.
    let own = if layout.sites.len() == 1 && record.columns().len() == 1 {
        0
    } else {
        layout.site(series.name())?
    };
    if layout.calendar.period() != series.period() {
        return Err(Error::argument(format!(
            "it has {}, but the record has {}",
            count(layout.calendar.period(), "season"),
            series.period()
        ))
        .with_help("aggregate() the finer of the two"));
    }
    if let Some((units, recorded)) =
        layout.units[own].as_ref().zip(series.units()).filter(|(a, b)| a != b)
    {
        return Err(Error::argument(format!("it is in {units}, but the record is in {recorded}"))
            .with_help("convert() one of them"));
    }
    ensemble.then(Columns::named(layout, &layout.sites[own..=own])?)
}

/// A panel's title, and the name of its axis.
fn captions(statistic: Statistic, record: &Series) -> (&'static str, String) {
    match statistic {
        Statistic::Mean => ("Mean", record.captioned("mean")),
        Statistic::Sd => ("Standard deviation", record.captioned("standard deviation")),
        Statistic::Skew => ("Skew", "skew".to_string()),
        _ => ("Lag-1 correlation", "lag-1 correlation".to_string()),
    }
}

fn years_of(steps: usize, record: &Series) -> String {
    count((steps as f64 / record.period() as f64).round() as usize, "year")
}

fn title(record: &Series, all: &[Samples]) -> Result<String> {
    let Some(first) = all.first() else {
        return Err(Error::argument("none of the models has the record's seasons")
            .with_help("aggregate() the record to years"));
    };
    let size = |samples: &Samples| (samples.moments.len(), samples.steps);
    let among = match all.iter().all(|samples| size(samples) == size(first)) {
        true => format!(
            "{} of {}",
            count(first.moments.len(), "realisation"),
            years_of(first.steps, record)
        ),
        false => "the realisations".to_string(),
    };
    let days = if record.calendar().frequency == Frequency::Daily {
        "Daily statistics"
    } else {
        "Statistics"
    };
    let origin = if all.len() == 1 { &first.origin } else { " from each model" };
    Ok(format!("{days} of {} among {among}{origin}", record.name()))
}
