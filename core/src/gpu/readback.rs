//! Values that are on their way from the device to the CPU.

use std::pin::Pin;
use std::task::{Context, Poll};

use crate::{Error, Result};

/// What a device has been asked for, and may not have sent yet. Await it for the value.
///
/// It borrows nothing, so the device can go on drawing meanwhile. Only a browser's devices answer late.
#[must_use = "the value comes by awaiting this"]
pub struct Readback<T>(State<T>);

enum State<T> {
    /// `None` once the value has been taken.
    Ready(Option<T>),
    Pending(Pin<Box<dyn Future<Output = Result<T>>>>),
}

impl<T: 'static> Readback<T> {
    /// One whose value is already here.
    pub fn ready(value: T) -> Self {
        Self(State::Ready(Some(value)))
    }

    /// One whose value a future gives.
    pub fn pending(future: impl Future<Output = Result<T>> + 'static) -> Self {
        Self(State::Pending(Box::pin(future)))
    }

    /// The value if it was here from the start, or else the readback.
    #[doc(hidden)]
    pub fn into_ready(self) -> Result<T, Self> {
        match self.0 {
            State::Ready(Some(value)) => Ok(value),
            state => Err(Self(state)),
        }
    }

    /// The value, for a caller that cannot await it.
    #[doc(hidden)]
    pub fn now(self) -> Result<T> {
        self.into_ready().map_err(|_| Error::cannot_block())
    }

    /// Converts the value once it is here.
    #[doc(hidden)]
    pub fn map<U: 'static>(self, convert: impl FnOnce(T) -> Result<U> + 'static) -> Result<Readback<U>> {
        Ok(match self.into_ready() {
            Ok(value) => Readback::ready(convert(value)?),
            Err(later) => Readback::pending(async move { convert(later.await?) }),
        })
    }

    /// Both values, once both are here.
    #[doc(hidden)]
    pub fn zip<U: 'static>(self, other: Readback<U>) -> Readback<(T, U)> {
        match (self.0, other.0) {
            (State::Ready(Some(first)), State::Ready(Some(second))) => Readback::ready((first, second)),
            (first, second) => Readback::pending(async move { Ok((Self(first).await?, Readback(second).await?)) }),
        }
    }
}

// The value is only ever moved out, and the future is pinned in its own box.
impl<T> Unpin for Readback<T> {}

impl<T> Future for Readback<T> {
    type Output = Result<T>;

    fn poll(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Result<T>> {
        match &mut self.0 {
            State::Ready(value) => Poll::Ready(Ok(value.take().expect("a finished future is not polled again"))),
            State::Pending(future) => future.as_mut().poll(context),
        }
    }
}

impl<T> std::fmt::Debug for Readback<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(if matches!(self.0, State::Ready(_)) { "Readback(ready)" } else { "Readback(pending)" })
    }
}
