//! Figures for print, and their kinds.
