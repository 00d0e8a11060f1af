//! An ensemble date by date, though it is made realisation by realisation.
//!
//! It first goes to a scratch file in groups of realisations, each group in the order of dates. A
//! stretch of dates then takes one read from each group.

use super::pieces::for_each_piece;
use crate::control::Task;
use crate::error::Result;
use crate::io::scratch::Scratch;
use crate::study::ensemble::Ensemble;

/// The values of a group, and those of a stretch of dates.
const HELD_VALUES: usize = 1 << 20;

/// Takes a step, and its values: all the realisations of one site, and then those of the next.
pub(super) type TakeDate<'a> = &'a mut dyn FnMut(usize, &[f64]) -> Result<()>;

pub(super) fn for_each_date(
    ensemble: &Ensemble,
    mut scratch: Scratch,
    take: TakeDate,
) -> Result<()> {
    let (steps, sites, all) = (ensemble.steps(), ensemble.sites().len(), ensemble.realizations());
    let group = (HELD_VALUES / (steps * sites)).clamp(1, all);
    spool(ensemble, group, &mut scratch)?;

    let (task, width) = (Task::start("writing", steps as u64), sites * all);
    let stretch = (HELD_VALUES / width).clamp(1, steps);
    let (mut rows, mut part) = (vec![0.0; stretch * width], Vec::new());
    for start in (0..steps).step_by(stretch) {
        let dates = stretch.min(steps - start);
        for first in (0..all).step_by(group) {
            let size = group.min(all - first);
            scratch.read(
                (first * steps + start * size) * sites,
                dates * sites * size,
                &mut part,
            )?;
            for (row, own) in rows.chunks_exact_mut(all).zip(part.chunks_exact(size)) {
                row[first..first + size].copy_from_slice(own);
            }
        }
        (start..start + dates)
            .zip(rows.chunks_exact(width))
            .try_for_each(|(step, row)| take(step, row))?;
        task.advance(dates as u64)?;
    }
    Ok(())
}

fn spool(ensemble: &Ensemble, group: usize, scratch: &mut Scratch) -> Result<()> {
    let (sites, all) = (ensemble.sites().len(), ensemble.realizations());
    let (length, mut held) = (ensemble.steps() * sites, Vec::new());
    for_each_piece(ensemble, &mut |piece| {
        let (index, start) =
            ((piece.realization - ensemble.first()) as usize, piece.first_step * sites);
        let (lane, first) = (index % group, index - index % group);
        let size = group.min(all - first);
        if size == 1 {
            return scratch.write(first * length + start, piece.values);
        }
        held.resize(size * length, 0.0);
        let places = held[start * size + lane..].iter_mut().step_by(size);
        places.zip(piece.values).for_each(|(place, value)| *place = *value);
        match lane + 1 == size && start + piece.values.len() == length {
            true => scratch.write(first * length, &held),
            false => Ok(()),
        }
    })
}
