//! The one parallel loop. rayon is large, and would otherwise be compiled anew for each closure.

use std::sync::OnceLock;

use rayon::prelude::*;

/// The indices are handed to the threads in about so many jobs at least.
const JOBS: usize = 512;

/// What `work` gives for each index below `count`, in order.
pub(crate) fn in_parallel<T: Send + Sync>(
    count: usize,
    work: impl Fn(usize) -> T + Sync,
) -> impl Iterator<Item = T> {
    // With `dyn`, this function is compiled once for all closures.
    fn for_each(count: usize, work: &(dyn Fn(usize) + Sync)) {
        // Fewer than `JOBS` indices are handed out singly, since their work differs much in length.
        (0..count).into_par_iter().with_max_len(count / JOBS + 1).for_each(work);
    }
    let slots = Vec::from_iter((0..count).map(|_| OnceLock::new()));
    for_each(count, &|index| drop(slots[index].set(work(index))));
    slots.into_iter().filter_map(OnceLock::into_inner)
}
