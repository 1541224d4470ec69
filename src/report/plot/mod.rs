//! Plots. Each is first described as a [`Figure`], which one renderer then draws.

pub(crate) mod animation;
mod chart;
mod draw;
mod figure;
mod frame;
pub(crate) mod generator;
mod key;
mod lettering;
mod scale;
pub(crate) mod space_time;
pub(crate) mod study;
mod style;

pub(crate) use figure::Figure;
