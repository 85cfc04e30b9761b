//! What a task can wait for. Each wait that is not over tells the kernel what would end it.

use std::future::poll_fn;
use std::panic::Location;
use std::pin::pin;
use std::task::Poll;

use super::Sim;
use super::kernel::Kernel;
use crate::{Error, ErrorKind, Port, Result, Time};

/// Which of two things happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Either<A, B> {
    /// The first, with its result.
    Left(A),
    /// The second, with its result.
    Right(B),
}

/// Waits for the sooner of two things, and drops the other. A tie goes to the left. Nest it for more.
pub async fn first<A, B>(left: impl Future<Output = A>, right: impl Future<Output = B>) -> Either<A, B> {
    let (mut left, mut right) = (pin!(left), pin!(right));
    poll_fn(|context| match left.as_mut().poll(context) {
        Poll::Ready(value) => Poll::Ready(Either::Left(value)),
        Poll::Pending => right.as_mut().poll(context).map(Either::Right),
    })
    .await
}

impl Kernel {
    #[inline]
    fn poll_time(&mut self, time: Time) -> Poll<()> {
        let is_due = self.instance.now() >= time;
        if !is_due {
            self.wake_at(time);
        }
        self.poll_outcome(is_due)
    }

    #[inline]
    fn poll_outcome(&mut self, is_over: bool) -> Poll<()> {
        self.wishes.has_progressed |= is_over;
        if is_over { Poll::Ready(()) } else { Poll::Pending }
    }
}

/// A wait counts from when it is first awaited. Those on a port panic if the port is another design's.
impl Sim {
    /// Waits for `duration`.
    pub fn wait(&self, duration: Time) -> impl Future<Output = ()> {
        let mut due = None;
        poll_fn(move |_| {
            let mut kernel = self.kernel();
            let due = *due.get_or_insert(kernel.instance.now() + duration.clamp(Time::ZERO, Time::LIMIT * 2));
            kernel.poll_time(due)
        })
    }

    /// Waits for the port's lowest bit to rise.
    #[inline]
    #[track_caller]
    pub fn rising(&self, port: impl Port) -> impl Future<Output = ()> {
        self.edges(self.index_or_panic(port), Some(true), 1)
    }

    /// Waits for the port's lowest bit to fall.
    #[inline]
    #[track_caller]
    pub fn falling(&self, port: impl Port) -> impl Future<Output = ()> {
        self.edges(self.index_or_panic(port), Some(false), 1)
    }

    /// Waits for any bit of the port to change.
    #[inline]
    #[track_caller]
    pub fn changed(&self, port: impl Port) -> impl Future<Output = ()> {
        self.edges(self.index_or_panic(port), None, 1)
    }

    /// Waits for `count` rising edges. On a clock of the bench's, those between cost nothing.
    #[inline]
    #[track_caller]
    pub fn cycles(&self, clock: impl Port, count: u64) -> impl Future<Output = ()> {
        self.edges(self.index_or_panic(clock), Some(true), count)
    }

    #[inline]
    fn edges(&self, port: usize, level: Option<bool>, mut count: u64) -> impl Future<Output = ()> {
        let (mut due, mut before) = (None, Vec::new());
        poll_fn(move |_| {
            let mut kernel = self.kernel();
            if due.is_none() && before.is_empty() && count > 0 {
                due = kernel.clock_edge(port, level, count);
            }
            if let Some(due) = due {
                return kernel.poll_time(due);
            }
            kernel.settle();
            let bits = kernel.instance.bytes(port);
            let is_edge = |old: &u8| {
                level.map_or_else(|| before != bits, |level| (old ^ bits[0]) & 1 == 1 && (bits[0] & 1 == 1) == level)
            };
            count -= u64::from(before.first().is_some_and(is_edge));
            bits.clone_into(&mut before);
            if count > 0 {
                kernel.wake_on(port);
            }
            kernel.poll_outcome(count == 0)
        })
    }

    /// Waits until `condition` holds, which may be at once.
    ///
    /// It is tried again whenever a port or a display that it read may have changed, or another task has run.
    pub fn until(&self, mut condition: impl FnMut() -> bool) -> impl Future<Output = ()> {
        poll_fn(move |_| {
            self.kernel().wishes.is_listening = true;
            let holds = condition();
            let mut kernel = self.kernel();
            kernel.wishes.is_listening = false;
            kernel.wishes.is_curious |= !holds;
            kernel.poll_outcome(holds)
        })
    }

    /// Gives `work` until `limit` has passed; then it is dropped, and the result is a time-out.
    #[track_caller]
    pub fn timeout<T>(&self, limit: Time, work: impl Future<Output = T>) -> impl Future<Output = Result<T>> {
        let origin = Location::caller();
        async move {
            match first(work, self.wait(limit)).await {
                Either::Left(value) => Ok(value),
                Either::Right(()) => {
                    let now = self.kernel().instance.now();
                    Err(Error::new(ErrorKind::TimedOut, format!("{origin}: timed out at {now}, after waiting {limit}")))
                }
            }
        }
    }
}
