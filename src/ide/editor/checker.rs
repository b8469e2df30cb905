//! Checking a text on another thread, once the typing has paused, so that a running program is not held up.

use crate::dialect::Dialect;
use crate::machine::{IdeEvent, Message};
use crate::source::Source;
use crate::tools::editing::Analysis;
use crate::tools::{Finding, STACK};
use crossbeam_channel::{Receiver, Sender};
use std::ops::Range;
use std::time::Duration;

const PAUSE: Duration = Duration::from_millis(250);

/// A text, and what was found in it, each with its bytes.
pub type Checked = (String, Vec<(Range<usize>, Finding)>);

pub struct Checker {
    texts: Sender<(Source, &'static Dialect)>,
    pub results: Receiver<Checked>,
}

impl Checker {
    pub fn start(send: Box<dyn Fn(Message) + Send>) -> Checker {
        let ((texts, waiting), (done, results)) = (crossbeam_channel::unbounded(), crossbeam_channel::unbounded());
        let work = move || {
            while let Ok(first) = waiting.recv() {
                let (source, dialect): (Source, _) =
                    std::iter::from_fn(|| waiting.recv_timeout(PAUSE).ok()).last().unwrap_or(first);
                let findings = Analysis::new(&source, dialect, &[]).findings(None);
                if done.send((source.text, findings)).is_ok() {
                    send(Message::Ide(IdeEvent::Checked));
                }
            }
        };
        // Without the thread, the editor simply shows no findings.
        let _ = std::thread::Builder::new().stack_size(STACK).spawn(work);
        Checker { texts, results }
    }

    pub fn check(&self, source: Source, dialect: &'static Dialect) {
        let _ = self.texts.send((source, dialect));
    }
}
