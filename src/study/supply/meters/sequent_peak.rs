//! The smallest reservoir that never fails, by the sequent-peak algorithm.

use crate::numeric::lanes::{Lanes, at_least};

/// The deepest drawdown of a bottomless reservoir that starts full. It must not be given a gap.
#[derive(Debug, Clone, Default)]
pub struct SequentPeak {
    drawdown: Lanes,
    deepest: Lanes,
    /// The running sum of demand less flow, and the most it has been since `rejoin_here`.
    net_draft: Lanes,
    highest_draft: Lanes,
    /// The net draft at the step where the second run joins in.
    draft_at_join: Lanes,
}

impl SequentPeak {
    /// Takes one step's flows, from which `demand` is drawn.
    #[inline(always)]
    pub fn push(&mut self, flows: &Lanes, demand: f64) {
        for (lane, flow) in flows.iter().enumerate() {
            let draft = demand - flow;
            self.drawdown[lane] = at_least(self.drawdown[lane] + draft, 0.0);
            self.deepest[lane] = at_least(self.drawdown[lane], self.deepest[lane]);
            self.net_draft[lane] += draft;
            self.highest_draft[lane] = at_least(self.net_draft[lane], self.highest_draft[lane]);
        }
    }

    /// Starts the second run with the next step, and not the first. Flows that end in mid-year
    /// must go on in the season that follows.
    pub fn rejoin_here(&mut self) {
        (self.highest_draft, self.draft_at_join) = (self.net_draft, self.net_draft);
    }

    /// The storage for one run through the flows.
    pub fn storage_once(&self, lane: usize) -> f64 {
        self.deepest[lane]
    }

    /// The storage for the flows run twice, so that a drought at their end goes on into their start.
    /// Until it first refills, the second run is the first's net draft added to the last drawdown;
    /// from then on it repeats the first.
    pub fn storage(&self, lane: usize) -> f64 {
        let further = self.highest_draft[lane] - self.draft_at_join[lane];
        self.deepest[lane].max(self.drawdown[lane] + further)
    }

    /// All the demand less all the flow. If it is positive, no storage would last for ever.
    pub fn overdraft(&self, lane: usize) -> f64 {
        self.net_draft[lane]
    }
}
