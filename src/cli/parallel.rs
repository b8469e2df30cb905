//! Doing many jobs on all cores.

use indicatif::{ProgressBar, ProgressDrawTarget};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The results come in the order of the items. If standard error is a terminal, it shows how far a long job has got.
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let target = if items.len() > 1 { ProgressDrawTarget::stderr() } else { ProgressDrawTarget::hidden() };
    let (next, progress) = (AtomicUsize::new(0), ProgressBar::with_draw_target(Some(items.len() as u64), target));
    let worker = || {
        let indices =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&index| index < items.len());
        indices.map(|index| (index, work(&items[index]))).inspect(|_| progress.inc(1)).collect::<Vec<_>>()
    };
    let mut results: Vec<(usize, R)> = std::thread::scope(|scope| {
        let cores = std::thread::available_parallelism().map_or(1, usize::from).min(items.len());
        let start = |_| std::thread::Builder::new().stack_size(crate::tools::STACK).spawn_scoped(scope, worker).ok();
        let threads: Vec<_> = (0..cores).filter_map(start).collect();
        let joined = threads
            .into_iter()
            .flat_map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        // If no thread could be started, all is still to be done.
        joined.collect::<Vec<_>>().into_iter().chain(worker()).collect()
    });
    progress.finish_and_clear();
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
