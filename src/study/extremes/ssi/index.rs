//! The index of a record or an ensemble, after McKee and others (1993).

use super::season::{Season, WIDEST_SCORE};
use crate::control;
use crate::error::{Error, Result, count};
use crate::series::steps::{Convert, Rolling, Row, Step, Stretch};
use crate::series::{Aggregation, Frame, Frequency, Layout, Reducer, Series};
use crate::study::ensemble::Flows;

/// The sums that each season needs.
const FEWEST_YEARS: usize = 5;
/// With fewer than these, the index is called rough.
const FEW_YEARS: usize = 20;
/// The share of its days that a month needs.
const MONTH_COVERAGE: f64 = 0.9;
/// From this share of zeros, a season's index cannot fall to -1.
const OFTEN_DRY: f64 = 0.32;

/// The index over `months` months. The distributions are those of `baseline`, or else of the
/// record, which for an ensemble is the one that stands beside it.
pub fn ssi(flows: &Flows, months: usize, baseline: Option<&Frame>) -> Result<Flows> {
    let flows = match flows {
        Flows::Record(record) => Flows::Record(by_months(record)?),
        Flows::Ensemble(days) if days.calendar().frequency == Frequency::Daily => {
            Flows::Ensemble(days.aggregate(monthly_means())?)
        }
        ensemble => ensemble.clone(),
    };
    let layout = flows.layout();
    let sums =
        Rolling { span: steps_in(months, layout.calendar.frequency)?, reducer: Reducer::Sum };
    let record = match (baseline, flows.record()) {
        (Some(baseline), _) => matched(&by_months(baseline)?, &layout)?,
        (None, Some(record)) => record.columns().to_vec(),
        (None, None) => {
            return Err(Error::data("ssi scores an ensemble by its record, but this one has none")
                .with_help("give one, as in ssi(e, 3, #{ baseline: record })"));
        }
    };
    let scores = Scores(record.iter().map(|site| seasons(site, &sums)).collect::<Result<_>>()?);
    Ok(match flows {
        Flows::Record(record) => {
            let index = record.then(&sums)?.then(&scores)?;
            index.columns().iter().for_each(warn_of_bounded_scores);
            Flows::Record(index)
        }
        Flows::Ensemble(ensemble) => Flows::Ensemble(ensemble.then(sums)?.then(scores)?),
    })
}

fn monthly_means() -> Aggregation {
    Aggregation {
        min_coverage: MONTH_COVERAGE,
        ..Aggregation::new(Frequency::Monthly, Reducer::Mean)
    }
}

/// A daily record as its monthly means, and any other as it is.
fn by_months(record: &Frame) -> Result<Frame> {
    record.require_values()?;
    match record.calendar().frequency {
        Frequency::Daily => record.map(|days| days.aggregate(monthly_means())),
        _ => Ok(record.clone()),
    }
}

/// The steps in so many months. Without dates, a step counts as a month.
fn steps_in(months: usize, frequency: Frequency) -> Result<usize> {
    let each = if matches!(frequency, Frequency::Undated(_)) { 1 } else { 12 / frequency.period() };
    if months > 0 && months.is_multiple_of(each) {
        return Ok(months / each);
    }
    Err(Error::argument(format!(
        "ssi cannot sum {} of {} values",
        count(months, "month"),
        frequency.name()
    ))
    .with_help(format!("give {each}, {}, {} or so on", 2 * each, 3 * each)))
}

/// The baseline's series for each site, in that site's units.
fn matched(baseline: &Frame, layout: &Layout) -> Result<Vec<Series>> {
    let one = |(name, units): (&String, &Option<_>)| {
        let series = match (baseline.columns(), layout.sites.len()) {
            ([only], 1) => only,
            _ => baseline.column(name).map_err(|error| error.within("baseline"))?,
        };
        series.calendar().require_frequency_of(layout.calendar, series.name())?;
        match series.units().zip(Option::as_ref(units)) {
            Some((own, wanted)) if own != wanted => series.then(&Convert(wanted.clone())),
            _ => Ok(series.clone()),
        }
    };
    layout.sites.iter().zip(&layout.units).map(one).collect()
}

/// Each season's distribution at one site.
fn seasons(record: &Series, sums: &Rolling) -> Result<Vec<Season>> {
    let (name, frequency) = (record.name(), record.calendar().frequency);
    let by_season = record.then(sums)?.by_season();
    let years = by_season.iter().map(Vec::len).min().unwrap_or(0);
    if years < FEWEST_YEARS {
        let season = by_season.iter().position(|sums| sums.len() == years).unwrap_or(0);
        return Err(Error::data(format!(
            "ssi needs at least {FEWEST_YEARS} years of each season, but \"{name}\" has {} in season {}",
            count(years, "sum"),
            frequency.season_name(season)
        ))
        .with_help("use a longer record, or extend() it from a neighbour"));
    }
    let all = by_season.concat();
    let negatives = all.iter().filter(|&&sum| sum < 0.0).count();
    if 4 * negatives > all.len() {
        return Err(Error::data(format!(
            "ssi is for flows, but {negatives} of the {} sums of \"{name}\" are negative",
            all.len()
        ))
        .with_help("give it the flows themselves; standardize() suits values of either sign"));
    }
    if negatives > 0 {
        control::warn(format!(
            "\"{name}\" has {}, which ssi counts as no flow",
            count(negatives, "negative sum")
        ));
    }
    if years < FEW_YEARS {
        control::warn(format!(
            "\"{name}\" has only {years} years in some seasons, so its index is rough; 30 are usual"
        ));
    }
    let fit = |sums: &Vec<f64>| control::check().map(|()| Season::fit(sums));
    let seasons = by_season.iter().map(fit).collect::<Result<Vec<_>>>()?;
    let dry = seasons.iter().enumerate().filter(|(_, season)| season.zero_share >= OFTEN_DRY);
    let dry: Vec<String> = dry.map(|(season, _)| frequency.season_name(season)).collect();
    if !dry.is_empty() {
        control::warn(format!(
            "\"{name}\" is so often dry in {} that the index cannot fall to -1 there; sum over more months",
            dry.join(", ")
        ));
    }
    Ok(seasons)
}

fn warn_of_bounded_scores(index: &Series) {
    let bounded = index.values().iter().filter(|score| score.abs() >= WIDEST_SCORE).count();
    if bounded > 0 {
        control::warn(format!(
            "\"{}\" has {} so far from the record's that the index is held to {WIDEST_SCORE} either way",
            index.name(),
            count(bounded, "sum")
        ));
    }
}

/// Scores sums by their site's and season's distribution.
struct Scores(Vec<Vec<Season>>);

impl Step for Scores {
    type State<const W: usize> = ();

    fn name(&self) -> String {
        format!("ssi, held within {WIDEST_SCORE} of 0")
    }

    fn output(&self, input: &Layout) -> Result<Layout> {
        Ok(input.without_units())
    }

    fn start<const W: usize>(&self, _: &Layout) {}

    fn push<const W: usize>(
        &self,
        (): &mut (),
        stretch: Stretch<W>,
        out: &mut Vec<Row<W>>,
    ) -> Result<()> {
        for (step, rows) in stretch.steps() {
            let season = stretch.layout.calendar.season(step);
            for (row, seasons) in rows.iter().zip(&self.0) {
                let mut scores = *row;
                scores[..stretch.lanes]
                    .iter_mut()
                    .for_each(|sum| *sum = seasons[season].score(*sum));
                out.push(scores);
            }
        }
        Ok(())
    }
}
