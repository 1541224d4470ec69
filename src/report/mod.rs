//! CSV files, plots, the HTML report and terminal tables.

pub(crate) mod csv;
#[cfg(feature = "cli")]
pub(crate) mod files;
#[cfg(feature = "cli")]
pub(crate) mod glyphs;
mod headline;
#[cfg(feature = "cli")]
mod html;
#[cfg(feature = "cli")]
pub(crate) mod json;
#[cfg(feature = "cli")]
pub(crate) mod plot;
#[cfg(feature = "cli")]
pub(crate) mod session;
#[cfg(feature = "cli")]
pub(crate) mod table;
#[cfg(feature = "cli")]
mod table_layout;
#[cfg(feature = "cli")]
pub(crate) mod tables;
#[cfg(feature = "cli")]
pub(crate) mod vehicle_table;
#[cfg(feature = "cli")]
pub(crate) mod wrap;
