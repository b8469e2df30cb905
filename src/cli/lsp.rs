//! `lsp`: the language server.

use super::{Options, Refusal, Status, parallel};

pub fn serve(options: &Options) -> Result<Status, Refusal> {
    match parallel::map(&[()], |()| crate::lsp::serve(options.dialect, options.encoding)).remove(0) {
        Ok(was_shut_down) => Ok(if was_shut_down { Status::Done } else { Status::Failed }),
        Err(error) => Err(format!("cannot talk to the editor: {error}")),
    }
}
