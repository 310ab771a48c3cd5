//! NES and Famicom controller ports and their devices, modelled at wire level.
