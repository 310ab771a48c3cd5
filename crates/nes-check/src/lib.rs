//! Scenario verification and DPCM-safety checking for NES ROMs.
