//! An ensemble piece by piece, for the writers that spell its values on one thread.

use crate::error::Result;
use crate::study::ensemble::{Ensemble, Piece};

/// Hands over the pieces in order, on the caller's thread, while the next are made on others.
pub(super) fn for_each_piece(
    ensemble: &Ensemble,
    take: &mut dyn FnMut(Piece) -> Result<()>,
) -> Result<()> {
    let keep = |piece: Piece| (piece.realization, piece.first_step, piece.values.to_vec());
    ensemble.for_each_piece("writing", keep, |(realization, first_step, values)| {
        take(Piece { realization, first_step, values: &values })
    })
}
