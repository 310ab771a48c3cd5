//! Our ROMs against evidence that is not our own.

mod error_counts;
mod tetanes;

use rom_src::record::Record;

fn field(record: &Record, name: &str) -> String {
    record.field(name).unwrap().to_string()
}
