//! Test ROMs and checking tools for NES controller ports.
