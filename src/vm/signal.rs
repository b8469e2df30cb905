//! Why an instruction cannot simply go on: an error, a wait or an ending.

use super::Ending;
use super::program::SiteRef;
use crate::error::Error;
use crate::value::Value;
use std::time::Duration;

/// Boxed, so that a primitive's `Result` fits in two registers.
pub struct Signal(pub(super) Box<Cause>);

pub(super) enum Cause {
    /// An error, with the site to blame if that is not the one at `pc`.
    Error(Error, Option<SiteRef>),
    /// The instruction must be tried again after the next input, or at this time.
    Wait(Option<Duration>),
    End(Ending),
    /// The primitive must be called again, from outside native code.
    NeedsStack,
}

impl From<Error> for Signal {
    #[cold]
    fn from(error: Error) -> Signal {
        Signal(Box::new(Cause::Error(error, None)))
    }
}

impl Signal {
    pub(super) fn at(error: Error, site: SiteRef) -> Signal {
        Signal(Box::new(Cause::Error(error, Some(site))))
    }

    pub fn wait() -> Signal {
        Signal(Box::new(Cause::Wait(None)))
    }

    pub fn wait_until(time: Duration) -> Signal {
        Signal(Box::new(Cause::Wait(Some(time))))
    }

    pub fn end(ending: Ending) -> Signal {
        Signal(Box::new(Cause::End(ending)))
    }

    pub(super) fn for_stack() -> Signal {
        Signal(Box::new(Cause::NeedsStack))
    }

    pub(super) fn is_for_stack(&self) -> bool {
        matches!(*self.0, Cause::NeedsStack)
    }

    pub fn into_error(self) -> Option<Error> {
        if let Cause::Error(error, _) = *self.0 { Some(error) } else { None }
    }

    /// Names the word that complains, if the error does not.
    pub(super) fn by(mut self, who: Value) -> Signal {
        if let Cause::Error(error, _) = &mut *self.0 {
            error.who = error.who.present().unwrap_or(who);
        }
        self
    }
}
