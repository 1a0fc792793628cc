//! Figures for print, and their kinds.

mod files;
mod gallery;
mod kinds;
mod latex;
mod maps;
mod picture;
mod print;
mod together;
mod units;
