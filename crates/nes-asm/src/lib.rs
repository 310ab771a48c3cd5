//! A typed 6502 assembler and linker for NES ROMs written in Rust.
