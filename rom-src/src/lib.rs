//! The 6502 programs of padlab's test ROMs, written in Rust.
