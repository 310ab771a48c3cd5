//! Our ROMs against evidence that is not our own.

mod ca65;
mod error_counts;
mod tetanes;

use std::io::Write;

use rom_src::record::Record;

fn field(record: &Record, name: &str) -> String {
    record.field(name).unwrap().to_string()
}

/// Says so past the test runner's capture, which would hide it.
fn skipped(what: &str) {
    writeln!(std::io::stderr(), "SKIPPED {what}").unwrap();
}
