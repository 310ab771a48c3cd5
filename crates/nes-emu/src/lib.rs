//! A fast, cycle-accurate, headless NES emulator.
