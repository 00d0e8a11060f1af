//! Makes scores without gaps, as a Fourier transform needs them.

use super::scores::Site;
use crate::control;
use crate::error::{Error, Result, count};
use crate::models::generators::record::{FEWEST_SHARED_YEARS, bounded_lag1, standardised};
use crate::series::Frame;

/// Bridges the short gaps in each site's scores, cuts the other steps with a gap out of all, and
/// standardises what is left. Scores have no seasons, so the stretches can be joined anywhere.
pub fn splice(sites: &mut [Site], record: &Frame) -> Result<()> {
    let (frequency, period) = (record.calendar().frequency, record.calendar().period());
    let (longest, step) = ((period / 52).max(1), frequency.step_name());
    for (site, name) in sites.iter_mut().zip(record.names()) {
        let bridged = bridge(&mut site.scores, longest);
        if bridged > 0 {
            control::warn(format!(
                "for the spectrum, {} of \"{name}\" in gaps of up to {} took the scores expected from their neighbours",
                count(bridged, step),
                count(longest, step)
            ));
        }
    }
    let is_whole = |&step: &usize| sites.iter().all(|site| !site.scores[step].is_nan());
    let whole: Vec<usize> = (0..record.len()).filter(is_whole).collect();
    let place = if sites.len() > 1 { " at every site" } else { "" };
    if whole.len() < FEWEST_SHARED_YEARS * period {
        return Err(Error::data(format!(
            "phase needs {FEWEST_SHARED_YEARS} years of values{place}, but the record has {}",
            count(whole.len(), step)
        ))
        .with_help("leave out the shortest site with select(), or lengthen it with extend()"));
    }
    if whole.len() < record.len() {
        let seams = whole.windows(2).filter(|pair| pair[1] > pair[0] + 1).count();
        let joined = match seams {
            0 => String::new(),
            _ => format!(", joined across {}", count(seams, "gap")),
        };
        control::warn(format!(
            "the spectrum is that of the {} with a value{place}{joined}, and leaves out {}; the distributions use every value",
            count(whole.len(), step),
            count(record.len() - whole.len(), step)
        ));
    }
    for site in sites {
        let kept: Vec<f64> = whole.iter().map(|&step| site.scores[step]).collect();
        site.scores = standardised(&kept);
    }
    Ok(())
}

/// Fills each inner gap of up to `longest` steps with what an AR(1) expects from its two ends, and
/// counts the steps that it filled.
fn bridge(scores: &mut [f64], longest: usize) -> usize {
    let known: Vec<usize> = (0..scores.len()).filter(|&step| !scores[step].is_nan()).collect();
    let lag1 = bounded_lag1(scores);
    let fading = |steps: usize| libm::pow(lag1, steps as f64);
    let mut filled = 0;
    for ends in known.windows(2).filter(|ends| ends[1] - ends[0] <= longest + 1) {
        for step in ends[0] + 1..ends[1] {
            let (back, ahead) = (fading(step - ends[0]), fading(ends[1] - step));
            scores[step] = (back * (1.0 - ahead * ahead) * scores[ends[0]]
                + ahead * (1.0 - back * back) * scores[ends[1]])
                / (1.0 - (back * ahead) * (back * ahead));
            filled += 1;
        }
    }
    filled
}
