//! `dfrc schema`: the JSON Schema with which editors complete and check a spec.

use crate::error::Result;

pub(super) fn run() -> Result<()> {
    super::print(format_args!("{:#}", crate::spec::schema()))
}
