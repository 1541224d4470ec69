//! Which stream serves which kind of draw.

use super::{Model, Start};
use crate::rng::Stream;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Purpose {
    Braking,
    Placement,
    Attributes,
    Arrivals,
    Lanes,
}

impl Purpose {
    pub const NAMED: [(&str, Self); 5] = [
        ("braking", Self::Braking),
        ("placement", Self::Placement),
        ("attributes", Self::Attributes),
        ("arrivals", Self::Arrivals),
        ("lanes", Self::Lanes),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMED[self as usize].0
    }

    /// The purposes for which a model may draw.
    pub fn of(model: &Model) -> impl Iterator<Item = Self> {
        Self::NAMED.into_iter().map(|(_, purpose)| purpose).filter(|purpose| match purpose {
            Self::Braking => true,
            Self::Placement => matches!(model.fleet.start, Start::Random) && model.fleet.vehicles > 0,
            Self::Attributes => model.fleet.is_random(),
            Self::Arrivals => model.has_turnover(),
            Self::Lanes => model.changes_lanes() && (model.fleet.p_change < 1.0 || model.road.lanes > 2),
        })
    }
}

pub(crate) struct Streams {
    /// Each with the first purpose that it serves.
    streams: Vec<(Purpose, Stream)>,
    slots: [usize; 5],
    braking_is_exclusive: bool,
}

impl Streams {
    /// Opens a stream for each purpose, or one for all those that `share` says go together.
    pub fn new(
        model: &Model,
        share: impl Fn(Purpose, Purpose) -> bool,
        open: impl Fn(Purpose) -> Stream,
    ) -> Self {
        let mut streams = Self { streams: Vec::new(), slots: [0; 5], braking_is_exclusive: true };
        for purpose in Purpose::of(model) {
            let slot =
                streams.streams.iter().position(|(first, _)| share(*first, purpose)).unwrap_or_else(|| {
                    streams.streams.push((purpose, open(purpose)));
                    streams.streams.len() - 1
                });
            streams.slots[purpose as usize] = slot;
            let draws_on_the_way = match purpose {
                Purpose::Braking | Purpose::Placement => false,
                Purpose::Attributes => model.arrivals.is_some(),
                Purpose::Arrivals | Purpose::Lanes => true,
            };
            streams.braking_is_exclusive &= slot != 0 || !draws_on_the_way;
        }
        streams
    }

    #[inline]
    pub(super) fn get(&mut self, purpose: Purpose) -> &mut Stream {
        &mut self.streams[self.slots[purpose as usize]].1
    }

    /// Whether an event of this probability happens. A certain event draws nothing.
    pub(super) fn chance(&mut self, purpose: Purpose, probability: f64) -> bool {
        probability >= 1.0 || (probability > 0.0 && self.get(purpose).next_uniform() < probability)
    }

    /// Whether nothing else draws from the braking stream once the run has begun.
    pub(super) fn braking_is_exclusive(&self) -> bool {
        self.braking_is_exclusive
    }

    pub fn into_inner(self) -> Vec<(Purpose, Stream)> {
        self.streams
    }
}
