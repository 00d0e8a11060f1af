//! Pictures of records, ensembles and models.

use super::descriptive::{aligned, lags_for};
use super::ensemble::Ensemble;
use super::flows::Flows;
use crate::control;
use crate::error::{Error, Result, count};
use crate::models::Model;
use crate::report::{Layer, Mark, Panel, Plot};
use crate::series::Series;
use crate::stats::plots::{self, Named};
use crate::stats::{correlation, moments, seasonal};

/// Sites that get a panel each.
const MOST_PANELS: usize = 12;
/// Values of an ensemble that a picture is made from.
const SAMPLED_VALUES: usize = 2_000_000;

/// One of several things that are drawn together.
pub enum Subject {
    /// A series, or the columns of a frame.
    Series(Vec<Series>),
    /// A fitted model.
    Model(Model),
    /// Generated flows.
    Ensemble(Ensemble),
}

impl Subject {
    /// One of its sites under the name that a legend gives it.
    fn labelled(&self, site: &Series, is_single: bool) -> Series {
        let label = match self {
            Self::Series(_) => return site.clone(),
            Self::Model(model) => model.label(),
            Self::Ensemble(ensemble) => ensemble.label().to_string(),
        };
        site.renamed(&if is_single { label } else { format!("{}, {label}", site.name()) })
    }

    /// What a time plot shows of it: a model's fitted values, and an ensemble's first realisation.
    pub fn lines(&self) -> Result<Vec<Series>> {
        let sites = match self {
            Self::Series(series) => series.clone(),
            Self::Model(model) => model.fitted_and_residuals()?.0.columns().to_vec(),
            Self::Ensemble(ensemble) => sample(ensemble, 1, SAMPLED_VALUES / MOST_PANELS)?.concat(),
        };
        Ok(sites.iter().map(|site| self.labelled(site, sites.len() == 1)).collect())
    }
}

/// Which form of a series is correlated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// The values as they are.
    Raw,
    /// Without each season's mean and sd.
    Standardized,
    /// The sums of whole years.
    Annual,
}

/// What a correlogram shows.
#[derive(Debug, Clone, Copy)]
pub struct Correlogram {
    /// By default, as many as suit the first series.
    pub lags: Option<usize>,
    /// Whether the correlations are partial.
    pub partial: bool,
    /// What is done to each series first.
    pub form: Form,
}

impl Correlogram {
    fn prepare(self, series: &Series) -> Result<Series> {
        match self.form {
            Form::Raw => Ok(series.clone()),
            Form::Standardized => seasonal::standardize(series, None),
            Form::Annual => series.annual_sums(),
        }
    }

    fn panel(self, subject: &str, sets: &[Series]) -> Result<Panel> {
        let sets: Vec<Series> = sets.iter().map(|set| self.prepare(set)).collect::<Result<_>>()?;
        let shortest = sets.iter().min_by_key(|set| set.len() - set.missing()).unwrap_or(&sets[0]);
        let lags = lags_for(shortest, self.lags, "correlogram")?.max(1);
        sets.iter().try_for_each(|set| lags_for(set, Some(lags), "correlogram").map(drop))?;
        let named: Vec<Named> = sets.iter().map(|set| (set.name(), set.values())).collect();
        let form = match self.form {
            Form::Raw => "",
            Form::Standardized => ", standardised",
            Form::Annual => ", annual sums",
        };
        Ok(match self.partial {
            true => plots::pacf_panel(
                format!("Partial autocorrelation of {subject}{form}"),
                &named,
                lags,
            ),
            false => plots::acf_panel(format!("Autocorrelation of {subject}{form}"), &named, lags),
        })
    }

    /// The residuals of each site.
    pub fn of_model(self, model: &Model) -> Result<Plot> {
        let residuals = model.fitted_and_residuals()?.1;
        let panel = |site: &Series| {
            self.panel(&format!("the residuals of {}", site.name()), std::slice::from_ref(site))
        };
        Ok(Plot { panels: leading(residuals.columns()).iter().map(panel).collect::<Result<_>>()? })
    }

    /// For each site, the mean correlogram of the first realisations, over that of the record.
    pub fn of_ensemble(self, ensemble: &Ensemble) -> Result<Plot> {
        let panel = |(site, mut traces): (usize, Vec<Series>)| {
            let name = traces[0].name().to_string();
            traces[0] =
                traces[0].renamed(&format!("mean of {}", count(traces.len(), "realisation")));
            let record = ensemble.record().map(|all| vec![all.columns()[site].renamed("record")]);
            self.mean_panel(&name, &record.into_iter().chain([traces]).collect::<Vec<_>>())
        };
        let sites = sample_for_correlations(ensemble)?;
        Ok(Plot { panels: sites.into_iter().enumerate().map(panel).collect::<Result<_>>()? })
    }

    /// Series, models' residuals and ensembles' means, laid over each other.
    pub fn of_overlay(self, subjects: &[Subject]) -> Result<Plot> {
        let mut groups = Vec::new();
        for subject in subjects {
            let mut sites = match subject {
                Subject::Series(series) => singly(series),
                Subject::Model(model) => singly(model.fitted_and_residuals()?.1.columns()),
                Subject::Ensemble(ensemble) => sample_for_correlations(ensemble)?,
            };
            let is_single = sites.len() == 1;
            sites.iter_mut().for_each(|site| site[0] = subject.labelled(&site[0], is_single));
            groups.extend(sites);
        }
        let subject = match &groups[..] {
            [] => return Err(nothing_to_draw()),
            [only] => only[0].name().to_string(),
            several => format!("{} series", several.len()),
        };
        Ok(self.mean_panel(&subject, &groups)?.into())
    }

    /// A layer for each group: its mean correlations, under the name of its first series.
    fn mean_panel(self, subject: &str, groups: &[Vec<Series>]) -> Result<Panel> {
        let firsts: Vec<Series> = groups.iter().map(|group| group[0].clone()).collect();
        let mut panel = self.panel(subject, &told_apart(&firsts))?;
        for (layer, group) in panel.layers.iter_mut().zip(groups).filter(|(_, g)| g.len() > 1) {
            layer.y = self.mean_correlations(group, layer.y.len())?;
        }
        Ok(panel)
    }

    /// A correlogram that was made before, cut to these lags.
    pub fn within(self, made: &Plot) -> Result<Plot> {
        let mut plot = made.clone();
        let layers = || made.panels.iter().flat_map(|panel| &panel.layers);
        let longest = layers().map(|layer| layer.x.len()).max().unwrap_or(0);
        if self.partial || self.lags.is_some_and(|lags| lags == 0 || lags > longest) {
            return Err(Error::argument(format!(
                "this result holds only the autocorrelations at lags 1 to {longest}"
            ))
            .with_help("for others, draw the correlogram of a series or an ensemble"));
        }
        for layer in plot.panels.iter_mut().flat_map(|panel| &mut panel.layers) {
            layer.x.truncate(self.lags.unwrap_or(longest));
            layer.y.truncate(layer.x.len());
        }
        Ok(plot)
    }

    fn mean_correlations(self, traces: &[Series], lags: usize) -> Result<Vec<f64>> {
        let measure = if self.partial { correlation::pacf } else { correlation::acf };
        let of_trace = |trace| {
            control::check().and_then(|()| Ok(measure(self.prepare(trace)?.values(), lags)))
        };
        let each: Vec<Vec<f64>> = traces.iter().map(of_trace).collect::<Result<_>>()?;
        Ok((0..lags)
            .map(|lag| moments::mean(&each.iter().map(|r| r[lag]).collect::<Vec<_>>()))
            .collect())
    }
}

/// The cross-correlations of two series over the dates that they share.
pub fn cross_correlogram(x: &Series, y: &Series, lags: Option<usize>) -> Result<Plot> {
    const WHO: &str = "cross_correlogram";
    let (x, y) = aligned(x, y, WHO)?;
    let lags = lags_for(&y, Some(lags_for(&x, lags, WHO)?), WHO)?;
    let title = format!("Cross-correlation: at a positive lag {} leads {}", x.name(), y.name());
    Ok(plots::ccf_panel(title, x.values(), y.values(), lags).into())
}

/// Series against time: on the same axes if `overlay`, and else a panel each.
pub fn of_series(series: &[Series], overlay: bool) -> Result<Plot> {
    let Some(head) = series.first() else { return Err(nothing_to_draw()) };
    if overlay && series.len() > 1 {
        if series.iter().any(|other| other.calendar().is_dated() != head.calendar().is_dated()) {
            return Err(Error::argument("series with and without dates cannot share axes")
                .with_help("pass #{ overlay: false }, or date them with series(values, #{ start: \"1990\" })"));
        }
        return Ok(plots::timeline(format!("{} series", series.len()), &told_apart(series)).into());
    }
    let panel = |one: &Series| {
        plots::timeline(Flows::Record(one.clone().into()).subject(), std::slice::from_ref(one))
    };
    Ok(Plot { panels: leading(series).iter().map(panel).collect() })
}

/// Each site's record, with what the model predicts for each step.
pub fn of_model(model: &Model) -> Result<Plot> {
    let (record, fitted) = (model.basis().record("plot")?, model.fitted_and_residuals()?.0);
    let panel = |(observed, fitted): (&Series, &Series)| {
        const FEW: usize = 40;
        let mark = if observed.len() <= FEW { Mark::Points } else { Mark::Line };
        let title = format!("{} and {}", observed.name(), model.label());
        let mut panel = plots::time_axes(title, observed, observed.name());
        panel.layers = vec![
            Layer::series(&observed.renamed("record"), mark.clone()),
            Layer::series(&fitted.renamed("fitted"), Mark::Line),
        ];
        // A terminal draws the first layer most finely, which suits the line.
        if mark == Mark::Points {
            panel.layers.reverse();
        }
        panel
    };
    Ok(Plot { panels: leading(record.columns()).iter().zip(fitted.columns()).map(panel).collect() })
}

/// For each site, the first few realisations; or, where there are many, their median and range.
pub fn of_ensemble(ensemble: &Ensemble) -> Result<Plot> {
    const FAN_FROM: usize = 20;
    const TRACES: usize = 3;
    let is_fan = ensemble.realizations() >= FAN_FROM;
    // Beyond ten years, and a century of annual values, the lines are a blot.
    let steps = (10 * ensemble.calendar().period()).clamp(100, 1100);
    let sites = sample(ensemble, if is_fan { 1000 } else { TRACES }, steps)?;
    let panel = |traces: &Vec<Series>| {
        let (first, drawn) = (&traces[0], count(traces.len(), "realisation"));
        let title = format!(
            "{}, {} to {}: {drawn} of {}",
            first.name(),
            first.start(),
            first.end(),
            ensemble.label()
        );
        let mut panel = plots::time_axes(title, first, first.name());
        if is_fan {
            panel.layers = fan(traces);
        } else {
            let named = traces
                .iter()
                .zip(ensemble.first()..)
                .map(|(trace, i)| trace.renamed(&format!("realisation {i}")));
            panel.layers = named.map(|trace| Layer::series(&trace, Mark::Line)).collect();
        }
        panel
    };
    Ok(Plot { panels: sites.iter().map(panel).collect() })
}

fn fan(traces: &[Series]) -> Vec<Layer> {
    let across = |step: usize| {
        moments::sorted(&traces.iter().map(|trace| trace.values()[step]).collect::<Vec<_>>())
    };
    let steps: Vec<Vec<f64>> = (0..traces[0].len()).map(across).collect();
    let at = |p: f64| steps.iter().map(|sorted| moments::quantile_of_sorted(sorted, p)).collect();
    let time = Layer::series(&traces[0], Mark::Line).x;
    vec![
        Layer::new("5% to 95%", Mark::Band(at(0.95)), time.clone(), at(0.05)),
        Layer::new("median", Mark::Line, time, at(0.5)),
    ]
}

fn singly(series: &[Series]) -> Vec<Vec<Series>> {
    series.iter().map(|one| vec![one.clone()]).collect()
}

fn sample_for_correlations(ensemble: &Ensemble) -> Result<Vec<Vec<Series>>> {
    const MOST_REALIZATIONS: usize = 100;
    sample(ensemble, MOST_REALIZATIONS, SAMPLED_VALUES / MOST_PANELS)
}

/// For each of the first sites, the first steps of the first realisations.
fn sample(ensemble: &Ensemble, realizations: usize, steps: usize) -> Result<Vec<Vec<Series>>> {
    let (names, sites) = (leading(ensemble.sites()), ensemble.sites().len());
    let steps = steps.min(ensemble.steps());
    let realizations =
        realizations.min(ensemble.realizations()).min(SAMPLED_VALUES / (steps * names.len()));
    let mut traces = vec![Vec::new(); names.len()];
    ensemble.part(0, realizations.max(1)).fold(
        "generating",
        Vec::new,
        |kept: &mut Vec<Vec<f64>>, batch| {
            let mut own = vec![Vec::with_capacity(steps); batch.lanes() * names.len()];
            while own[0].len() < steps
                && let Some(stretch) = batch.next_stretch()?
            {
                for (place, values) in own.iter_mut().enumerate() {
                    let rows = stretch[place % names.len()..].iter().step_by(sites);
                    values.extend(
                        rows.take(steps - values.len()).map(|row| row[place / names.len()]),
                    );
                }
            }
            kept.extend(own);
            Ok(())
        },
        |kept| {
            for (values, site) in kept.into_iter().zip((0..names.len()).cycle()) {
                traces[site].push(Series::new(&names[site], ensemble.calendar(), values)?);
            }
            Ok(())
        },
    )?;
    Ok(traces)
}

/// Puts the values on a logarithmic axis, or takes them off it.
pub fn set_logarithmic(plot: &mut Plot, log: bool) {
    plot.panels.iter_mut().for_each(|panel| panel.log_y = log);
    let values = plot.panels.iter().flat_map(|panel| &panel.layers).flat_map(|layer| &layer.y);
    let hidden = values.filter(|&&value| value <= 0.0).count();
    if log && hidden > 0 {
        control::warn(format!(
            "the logarithmic axis leaves out {} at or below 0",
            count(hidden, "value")
        ));
    }
}

/// The sites that get a panel, with a note if some do not.
pub fn leading<T>(sites: &[T]) -> &[T] {
    if sites.len() > MOST_PANELS {
        control::note(format!(
            "only the first {MOST_PANELS} of {} are drawn",
            count(sites.len(), "site")
        ));
    }
    &sites[..sites.len().min(MOST_PANELS)]
}

/// The series, numbered if some share a name, as a record and its realisations do.
fn told_apart(series: &[Series]) -> Vec<Series> {
    let label = |(place, one): (usize, &Series)| match series
        .iter()
        .filter(|other| other.name() == one.name())
        .count()
    {
        1 => one.clone(),
        _ => one.renamed(&format!("{} [{place}]", one.name())),
    };
    series.iter().enumerate().map(label).collect()
}

fn nothing_to_draw() -> Error {
    Error::argument("there is nothing to draw").with_help("give one or more series")
}
