//! Work on all threads, with its results in a fixed order.

use std::sync::mpsc::sync_channel;
use std::sync::{Mutex, PoisonError};

use rayon::iter::{IntoParallelIterator, ParallelIterator};

use crate::error::{Error, Result};

/// What `work` gives for each of `0..count`. All of it is done, so that the first failure among
/// the results does not depend on the threads.
pub fn each<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    // Not generic, so that rayon's code is compiled once.
    fn run(count: usize, work: &(dyn Fn(usize) + Sync)) {
        (0..count).into_par_iter().for_each(work);
    }
    let slots: Vec<Mutex<Option<T>>> = (0..count).map(|_| Mutex::new(None)).collect();
    run(count, &|index| {
        let result = work(index);
        *slots[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok().flatten()).collect()
}

/// As `each`, for work that may fail. The error is the first one's.
pub fn try_each<T: Send>(count: usize, work: impl Fn(usize) -> Result<T> + Sync) -> Result<Vec<T>> {
    each(count, work).into_iter().collect()
}

/// Runs `work` on `0..count` on all threads, and hands the results to `consume` in order, while
/// about `waiting` more are made ahead. No thread waits at a barrier, or for a file to be written.
pub fn in_order<T: Send>(
    count: usize,
    waiting: usize,
    work: impl Fn(usize) -> Result<T> + Sync,
    mut consume: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let threads = if count == 1 { 1 } else { rayon::current_num_threads().min(count) };
    if threads == 1 {
        return (0..count).try_for_each(|number| consume(work(number)?));
    }
    // Each hand-over wakes the caller's thread, so results go in parcels where there are plenty.
    let parcel = (waiting / (2 * threads)).min(count / (16 * threads)).clamp(1, 8);
    let fill =
        |first: usize| (first..count.min(first + parcel)).map(&work).collect::<Result<Vec<T>>>();
    std::thread::scope(|scope| {
        let start = |worker: usize| {
            let (sender, parcels) = sync_channel(1);
            let mut firsts = (worker * parcel..count).step_by(threads * parcel);
            // After an error the receivers are dropped, which ends the workers at their next parcel.
            let run = move || firsts.all(|first| sender.send(fill(first)).is_ok());
            let refused = |cause| {
                Error::io(format!("cannot start a thread: {cause}"))
                    .with_help("ask for fewer with --threads")
            };
            std::thread::Builder::new().spawn_scoped(scope, run).map(|_| parcels).map_err(refused)
        };
        let workers = (0..threads).map(start).collect::<Result<Vec<_>>>()?;
        // The first closed channel is the end, or a worker's panic, which the scope passes on.
        let mut parcels = workers.iter().cycle().map_while(|parcels| parcels.recv().ok());
        parcels.try_for_each(|parcel| parcel?.into_iter().try_for_each(&mut consume))
    })
}
