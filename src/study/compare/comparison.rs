//! Fits, generates and scores each contender.

use super::assessment::{Assessment, Assessor};
use super::observed::Observed;
use super::options::{CompareOptions, Contender};
use super::risk::{Risk, Trial};
use crate::control;
use crate::error::{Error, Result};
use crate::models::{Model, Spec, warn_of_change};
use crate::numeric::parallel;
use crate::numeric::random::draw_seed;
use crate::series::Frame;
use crate::study::draw::Subject;
use crate::study::ensemble::Ensemble;

/// Contenders side by side.
pub struct Comparison {
    pub(super) observed: Observed,
    pub(super) options: CompareOptions,
    /// At least one, in the order given.
    pub(super) entries: Vec<Entry>,
    /// Those that were left out, under their labels.
    pub(super) failures: Vec<(String, Error)>,
    pub(super) evidence: Evidence,
    /// The model or ensemble of each entry, which is kept for the verification figure.
    pub(super) subjects: Vec<Subject>,
}

/// One contender that could be scored.
pub(super) struct Entry {
    /// Unlike any other entry's.
    pub label: String,
    pub is_generated: bool,
    pub assessment: Assessment,
    /// `None` if it could not be tried.
    pub risk: Option<Risk>,
}

/// The years that risk was judged on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Evidence {
    /// Each half of the record, by a fit to the other.
    Halves,
    /// Those after the user's split.
    Split,
    /// The record itself, since no contender could be fitted to a part of it.
    Seen,
    /// None: the record has too few in a row.
    Lacking,
}

impl Evidence {
    /// Whether the contenders were fitted without these years.
    pub fn is_unseen(self) -> bool {
        matches!(self, Self::Halves | Self::Split)
    }
}

/// Scores each contender. One that fails is reported, and the rest go on.
pub fn compare(
    data: &Frame,
    contenders: &[Contender],
    options: &CompareOptions,
) -> Result<Comparison> {
    if contenders.is_empty() {
        return Err(Error::argument("there is nothing to compare").with_help(
            "give an array of specs, models or ensembles, such as [thomas_fiering(), multiscale()]",
        ));
    }
    let mut options = options.clone();
    options.check()?;
    if contenders.iter().any(Contender::is_generated) {
        options.generate.seed.get_or_insert_with(draw_seed);
    }
    let observed = Observed::new(data, &options)?;
    if contenders.iter().any(|contender| matches!(contender, Contender::Spec(_))) {
        warn_of_change(&observed.fitted_on)?;
    }
    let halves = match (&observed.placement, &options.split) {
        (Some(placement), None) => Trial::of_halves(data, &placement.span, &options)?,
        _ => Vec::new(),
    };
    let judge = Judge { observed: &observed, options: &options, halves };
    let (mut entries, mut failures, mut fitted) = (Vec::new(), Vec::new(), Vec::new());
    for (contender, fits) in contenders.iter().zip(judge.fit_all(contenders)) {
        match fits.and_then(|fits| Ok((judge.entry(contender, &fits, &entries)?, fits.whole))) {
            Ok((entry, whole)) => {
                entries.push(entry);
                fitted.push(whole);
            }
            Err(error) if error.is_interrupt() => return Err(error),
            Err(error) => failures.push((contender.label(), error)),
        }
        control::check()?;
    }
    if entries.is_empty() {
        let (label, error) = failures.swap_remove(0);
        return Err(error.within(format!("no model could be compared; {label}")));
    }
    let evidence = judge.settle_risk(&mut entries, &fitted)?;
    let subject = |fitted| match fitted {
        Fitted::Model(model) => Subject::Model(model),
        Fitted::Ensemble(flows) => Subject::Ensemble(*flows),
    };
    let subjects = fitted.into_iter().map(subject).collect();
    Ok(Comparison { observed, options, entries, failures, subjects, evidence })
}

/// A contender, ready to be measured.
enum Fitted {
    Model(Model),
    Ensemble(Box<Ensemble>),
}

struct Fits {
    whole: Fitted,
    /// One for each half at each site; none if it has no spec that could be fitted again.
    halves: Vec<Result<Model>>,
}

struct Judge<'a> {
    observed: &'a Observed,
    options: &'a CompareOptions,
    halves: Vec<Trial>,
}

impl Judge<'_> {
    /// The spec that a contender stands for. A model of other data is not what a refit would give.
    fn spec<'a>(&self, contender: &'a Contender) -> Option<&'a Spec> {
        match contender {
            Contender::Spec(spec) => Some(spec),
            Contender::Model(model) if model.is_fit_of(&self.observed.record) => Some(model.spec()),
            _ => None,
        }
    }

    /// Every fit that will be needed, on all threads.
    fn fit_all(&self, contenders: &[Contender]) -> Vec<Result<Fits>> {
        let fit = |index: usize| {
            let contender = &contenders[index];
            let whole = match contender {
                Contender::Spec(spec) => {
                    spec.fit_unscreened(&self.observed.fitted_on).map(Fitted::Model)
                }
                Contender::Model(model) => Ok(Fitted::Model(model.clone())),
                Contender::Ensemble(flows) => {
                    flows.unbroken("compare").map(Box::new).map(Fitted::Ensemble)
                }
            }?;
            let refit = |spec: &Spec| {
                parallel::each(self.halves.len(), |half| {
                    spec.fit_unscreened(&self.halves[half].fitted_on)
                })
            };
            Ok(Fits { whole, halves: self.spec(contender).map_or(Vec::new(), refit) })
        };
        parallel::each(contenders.len(), fit)
    }

    fn entry(&self, contender: &Contender, fits: &Fits, earlier: &[Entry]) -> Result<Entry> {
        let assessor = Assessor { observed: self.observed, options: self.options };
        let (name, mut assessment, mut warnings) = match &fits.whole {
            Fitted::Model(model) => {
                (model.label(), assessor.of_model(model)?, model.warnings().to_vec())
            }
            Fitted::Ensemble(flows) => {
                (contender.label(), assessor.of_ensemble(flows)?, Vec::new())
            }
        };
        if self.options.split.is_some() && matches!(contender, Contender::Model(_)) {
            warnings.push("it was already fitted, so the split did not refit it".to_string());
        }
        warnings.append(&mut assessment.warnings);
        let try_half = |index: usize| {
            let (half, model) =
                (&self.halves[index], fits.halves[index].as_ref().map_err(Error::clone)?);
            half.run(&half.flows(model, self.options)?)
        };
        let risk = match parallel::try_each(fits.halves.len(), try_half) {
            Ok(risks) => Risk::mean(risks.concat()),
            Err(error) if error.is_interrupt() => return Err(error),
            Err(error) => {
                warnings.push(format!("it fails on half of the record: {}", error.message()));
                None
            }
        };
        let mut numbered =
            (1..).map(|n| if n == 1 { name.clone() } else { format!("{name} ({n})") });
        let label = numbered.find(|label| earlier.iter().all(|known| known.label != *label));
        Ok(Entry {
            label: label.unwrap_or_default(),
            is_generated: contender.is_generated(),
            assessment: Assessment { warnings, ..assessment },
            risk,
        })
    }

    /// Where no entry has been tried on halves, tries each as it is on the whole record.
    fn settle_risk(&self, entries: &mut [Entry], fitted: &[Fitted]) -> Result<Evidence> {
        let Observed { fitted_on, record, placement, .. } = self.observed;
        let Some(placement) = placement else { return Ok(Evidence::Lacking) };
        if entries.iter().any(|entry| entry.risk.is_some()) {
            return Ok(Evidence::Halves);
        }
        let trial = Trial::new(fitted_on.clone(), record, placement.span.clone(), self.options);
        for (entry, fitted) in entries.iter_mut().zip(fitted) {
            let flows = match fitted {
                _ if !entry.assessment.has_seasons() => continue,
                Fitted::Model(model) => &trial.flows(model, self.options)?,
                Fitted::Ensemble(flows) => &**flows,
            };
            entry.risk = Risk::mean(trial.run(flows)?);
        }
        Ok(if self.options.split.is_some() { Evidence::Split } else { Evidence::Seen })
    }
}
