//! Scratch space that follows the searches running at once.
//!
//! A search leases the first free slot, and a slot is only filled when all filled ones are in use. So a hundred threads
//! that take turns share one scratch space. A slot is a lock that is only ever tried: no search waits, and a slot that
//! was in use when the process forked is simply never free in the child. Nothing here has a thread-local destructor, so
//! a pool works while its thread or process is ending.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, TryLockError};

use once_cell::race::OnceBox;

/// Values to lease, made on demand.
pub(crate) struct Pool<T> {
    /// Serves a single thread with no accounting, and always keeps its value.
    first: Slot<T>,
    others: OnceBox<Chunk<T>>,
    /// The bytes of the large values that lie idle in the other slots, and the most there may be.
    idle_bytes: AtomicUsize,
    idle_limit: usize,
}

/// A value whose memory can grow.
pub(crate) trait Weigh: Default {
    /// The memory held, in bytes.
    fn bytes(&self) -> usize;
}

/// On a cache line of its own, so that threads in neighbouring slots do not slow each other.
#[derive(Default)]
#[repr(align(64))]
struct Slot<T>(Mutex<Held<T>>);

#[derive(Default)]
struct Held<T> {
    value: Option<Box<T>>,
    /// Its share of `idle_bytes`.
    counted_bytes: usize,
}

#[derive(Default)]
struct Chunk<T> {
    slots: [Slot<T>; 8],
    next: OnceBox<Chunk<T>>,
}

/// A value up to this size is kept without counting it, which spares most searches a counter that all threads share.
const SMALL_BYTES: usize = 64 << 10;

thread_local! {
    /// The slot that this thread last had, in whichever pool. Trying it first lets busy threads settle on one each.
    static LAST_SLOT: Cell<usize> = const { Cell::new(0) };
}

impl<T: Weigh> Pool<T> {
    /// A pool that keeps one value of any size, any small ones, and larger ones up to `idle_limit` bytes in all.
    pub fn new(idle_limit: usize) -> Pool<T> {
        Pool { first: Slot::default(), others: OnceBox::new(), idle_bytes: AtomicUsize::new(0), idle_limit }
    }

    #[inline]
    pub fn lease(&self) -> Lease<'_, T> {
        if self.others.get().is_none()
            && let Some(held) = self.first.try_take()
        {
            return self.lend(0, held);
        }
        self.lease_among_many()
    }

    #[inline(never)]
    fn lease_among_many(&self) -> Lease<'_, T> {
        let filled = |index: usize| Some((index, self.slot(index)?.try_take().filter(|held| held.value.is_some())?));
        let existing = || (0..).take_while(|&index| self.slot(index).is_some());
        let (index, held) = filled(LAST_SLOT.get())
            .or_else(|| existing().find_map(filled))
            .or_else(|| (0..).find_map(|index| Some((index, self.slot_made(index).try_take()?))))
            .expect("there is always one more slot");
        LAST_SLOT.set(index);
        self.lend(index, held)
    }

    #[inline]
    fn lend<'p>(&'p self, index: usize, mut held: MutexGuard<'p, Held<T>>) -> Lease<'p, T> {
        if held.counted_bytes > 0 {
            self.idle_bytes.fetch_sub(std::mem::take(&mut held.counted_bytes), Ordering::Relaxed);
        }
        if held.value.is_none() {
            held.fill();
        }
        Lease { held, counted_by: (index > 0).then_some(self) }
    }

    fn slot(&self, index: usize) -> Option<&Slot<T>> {
        let Some(index) = index.checked_sub(1) else { return Some(&self.first) };
        let chunk = (0..index / 8).try_fold(self.others.get()?, |chunk, _| chunk.next.get())?;
        Some(&chunk.slots[index % 8])
    }

    fn slot_made(&self, index: usize) -> &Slot<T> {
        let Some(index) = index.checked_sub(1) else { return &self.first };
        let first = self.others.get_or_init(Box::default);
        &(0..index / 8).fold(first, |chunk, _| chunk.next.get_or_init(Box::default)).slots[index % 8]
    }

    /// Counts a value that is about to lie idle, or drops it if there is no room.
    #[inline(never)]
    fn take_back(&self, held: &mut Held<T>) {
        let bytes = held.value.as_ref().map_or(0, |value| value.bytes());
        if bytes <= SMALL_BYTES {
            return;
        }
        let with_it = |idle: usize| idle.checked_add(bytes).filter(|&total| total <= self.idle_limit);
        match self.idle_bytes.fetch_update(Ordering::Relaxed, Ordering::Relaxed, with_it) {
            Ok(_) => held.counted_bytes = bytes,
            Err(_) => held.value = None,
        }
    }
}

impl<T> Slot<T> {
    #[inline]
    fn try_take(&self) -> Option<MutexGuard<'_, Held<T>>> {
        match self.0.try_lock() {
            Ok(held) => Some(held),
            Err(TryLockError::WouldBlock) => None,
            // A search panicked here, and may have left the value half changed.
            Err(TryLockError::Poisoned(poisoned)) => {
                let mut held = poisoned.into_inner();
                held.value = None;
                self.0.clear_poison();
                Some(held)
            }
        }
    }
}

impl<T: Default> Held<T> {
    #[cold]
    fn fill(&mut self) {
        self.value = Some(Box::default());
    }
}

/// One value of a [`Pool`], until this is dropped.
pub(crate) struct Lease<'p, T: Weigh> {
    held: MutexGuard<'p, Held<T>>,
    counted_by: Option<&'p Pool<T>>,
}

impl<T: Weigh> Deref for Lease<'_, T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.held.value.as_deref().expect("a leased slot is filled")
    }
}

impl<T: Weigh> DerefMut for Lease<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        self.held.value.as_deref_mut().expect("a leased slot is filled")
    }
}

impl<T: Weigh> Drop for Lease<'_, T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(pool) = self.counted_by {
            pool.take_back(&mut self.held);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Weigh for usize {
        fn bytes(&self) -> usize {
            *self
        }
    }

    /// Leases `count` values at once, and gives each `size`. Returns the sizes that they had.
    fn lease_at_once(pool: &Pool<usize>, count: usize, size: usize) -> Vec<usize> {
        let mut leases: Vec<_> = (0..count).map(|_| pool.lease()).collect();
        leases.iter_mut().map(|lease| std::mem::replace(&mut **lease, size)).collect()
    }

    #[test]
    fn threads_that_take_turns_share_one_value() {
        let pool = Pool::<usize>::new(0);
        for turn in 0..20 {
            std::thread::scope(|scope| drop(scope.spawn(|| assert_eq!(lease_at_once(&pool, 1, turn + 1), [turn]))));
        }
    }

    #[test]
    fn large_values_are_kept_up_to_the_limit_and_small_ones_always() {
        let (large, pool) = (1 << 20, Pool::<usize>::new(3 << 20));
        lease_at_once(&pool, 30, large);
        let kept = lease_at_once(&pool, 30, SMALL_BYTES);
        assert_eq!(kept.iter().filter(|&&size| size == large).count(), 1 + 3);
        assert_eq!(lease_at_once(&pool, 30, 0), [SMALL_BYTES; 30]);
    }

    #[test]
    fn a_value_is_not_used_again_after_a_panic() {
        let pool = Pool::<usize>::new(0);
        let spoil = || {
            let mut lease = pool.lease();
            *lease = 7;
            panic!("on purpose");
        };
        assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(spoil)).is_err());
        assert_eq!(lease_at_once(&pool, 1, 8), [0]);
        assert_eq!(lease_at_once(&pool, 1, 9), [8]);
    }
}
