//! The random numbers of a rule, and the braking draws of the basic rules in each style.

use super::{
    lane::{Lane, Turns},
    situation::Situation,
};
use crate::{
    rng::Stream,
    traffic::{
        footprint::reserve_for,
        style::{Comparison, DrawStyle, Order, Who},
    },
};
use rand_core::Rng;
use rand_pcg::Pcg32;
use std::fmt;

/// The run's `braking` stream, for a [`Rule`](crate::Rule) to take any number of draws from.
pub struct Draws<'a> {
    stream: &'a mut Stream,
    dawdling: &'a mut Dawdling,
    /// The draws left until the rule counts as redrawing without end.
    allowance: u64,
    /// What it gets from then on, so that its loop ends.
    stand_in: Pcg32,
    /// Where every cell draws: how many of this lane have done so.
    cells_drawn: u32,
}

/// A draw of a built-in rule, with the scenario's way to compare it.
#[derive(Clone, Copy)]
pub(super) struct Draw {
    u: f64,
    test: Comparison,
}

impl Draw {
    /// Whether an event of this chance happens.
    #[inline]
    pub fn decides(self, chance: f64) -> bool {
        self.test.holds(self.u, chance)
    }
}

/// What [`Draws::dawdles`] keeps from step to step.
pub(in crate::traffic) struct Dawdling {
    style: DrawStyle,
    /// Whether draws may be compared in vector code.
    takes_shortcuts: bool,
    outputs: Vec<u64>,
    flags: Vec<bool>,
    /// Where the draws go by number across the road: who draws in this step.
    roster: Vec<Turn>,
    /// And what came of it, by the key of each driver.
    flags_by_driver: Vec<bool>,
}

struct Turn {
    number: u64,
    p: f64,
    driver: u32,
}

/// How many cells draw before that of a vehicle's front.
#[inline]
fn cells_before(lane: &Lane, order: Order, index: usize) -> u32 {
    match order {
        Order::ReversePosition => lane.road.cells - 1 - lane.arrays.front(index),
        _ => lane.arrays.front(index),
    }
}

impl<'a> Draws<'a> {
    #[inline]
    pub(in crate::traffic) fn new(
        stream: &'a mut Stream,
        dawdling: &'a mut Dawdling,
        lane: &Lane,
        most_draws: u32,
    ) -> Self {
        let expected = (lane.arrays.len() as u64 + 100) * u64::from(most_draws.max(1));
        let allowance = if stream.is_stuck() { 0 } else { expected.saturating_mul(1000) };
        Self { stream, dawdling, allowance, stand_in: Pcg32::new(lane.step, 0), cells_drawn: 0 }
    }

    /// The next draw, in [0, 1).
    ///
    /// A loop that redraws always ends, even on a generator that is stuck at one value: after a
    /// thousand times [`most_draws`](crate::Rule::most_draws) it gets other numbers. The generator is
    /// then `exhausted`, and a [`Simulation`](crate::Simulation) ends with an error.
    #[inline]
    pub fn uniform(&mut self) -> f64 {
        if self.allowance == 0 {
            self.stream.mark_stuck();
            return f64::from(self.stand_in.next_u32()) / (1_u64 << 32) as f64;
        }
        self.allowance -= 1;
        self.stream.next_uniform()
    }

    /// For a rule whose vehicles all take all their draws.
    #[inline]
    pub(super) fn next(&mut self) -> Draw {
        Draw { u: self.stream.next_uniform(), test: self.dawdling.style.test }
    }

    /// For a rule with one draw, which `draws.who` applies to. A vehicle that cannot move must stand
    /// whatever it is given.
    #[inline]
    pub(super) fn only(&mut self, vehicle: Situation, can_move: bool) -> Draw {
        let DrawStyle { who, order, test } = self.dawdling.style;
        match who {
            Who::Moving if !can_move => return Draw { u: 0.0, test },
            Who::Cells => {
                let before = cells_before(vehicle.lane, order, vehicle.index);
                self.stream.discard((before - self.cells_drawn).into());
                self.cells_drawn = before + 1;
            }
            _ => {}
        }
        self.next()
    }

    /// Takes the draws of the cells after the last vehicle that had its [only](Self::only) one.
    pub(super) fn end_lane(&mut self, lane: &Lane) {
        if self.dawdling.style.who == Who::Cells {
            self.stream.discard((lane.road.cells - self.cells_drawn).into());
        }
    }

    /// Draws as the scenario's style has it, and says for each index whether that vehicle slows down.
    pub(super) fn dawdles(&mut self, lane: &Lane) -> &[bool] {
        let dawdling = &mut *self.dawdling;
        let DrawStyle { who, test, .. } = dawdling.style;
        reserve_for(&mut dawdling.flags, lane.arrays.len());
        dawdling.flags.resize(lane.arrays.len(), false);
        match (who, lane.turns) {
            (_, Turns::AcrossLanes) => dawdling.look_up(lane),
            (Who::Cells, _) => dawdling.draw_for_cells(lane, self.stream),
            (Who::All, Turns::From(first))
                if test == Comparison::Below && dawdling.takes_shortcuts && !lane.p.is_empty() =>
            {
                dawdling.draw_in_bulk(lane, first, self.stream)
            }
            _ => dawdling.draw_in_turn(lane, self.stream),
        }
        &dawdling.flags
    }
}

impl Dawdling {
    /// What [`Self::enrol`] keeps of a vehicle.
    pub const ROSTER_BYTES_A_VEHICLE: f64 = size_of::<Turn>() as f64 + 1.0;

    pub fn new(style: DrawStyle, takes_shortcuts: bool) -> Self {
        Self {
            style,
            takes_shortcuts,
            outputs: Vec::new(),
            flags: Vec::new(),
            roster: Vec::new(),
            flags_by_driver: Vec::new(),
        }
    }

    /// Accelerating gives everyone a speed of at least 1, so only a limit or a gap of 0 stops a vehicle.
    #[inline(always)]
    fn draws(who: Who, lane: &Lane, index: usize) -> bool {
        who != Who::Moving || lane.safe_speed(index) > 0
    }

    /// The default style, for vehicles that each have their own `p`.
    fn draw_in_bulk(&mut self, lane: &Lane, first: usize, stream: &mut Stream) {
        let (before, from_first) = self.flags.split_at_mut(first);
        stream.fill_below(&lane.p[first..], from_first, &mut self.outputs);
        stream.fill_below(&lane.p[..first], before, &mut self.outputs);
    }

    /// The flag of a vehicle that does not draw means nothing, since it stands anyway.
    fn draw_in_turn(&mut self, lane: &Lane, stream: &mut Stream) {
        let DrawStyle { who, test, .. } = self.style;
        for index in lane.order().filter(|&index| Self::draws(who, lane, index)) {
            self.flags[index] = test.holds(stream.next_uniform(), lane.p(index));
        }
    }

    fn draw_for_cells(&mut self, lane: &Lane, stream: &mut Stream) {
        let DrawStyle { order, test, .. } = self.style;
        let mut drawn = 0;
        for index in lane.order() {
            let before = cells_before(lane, order, index);
            stream.discard((before - drawn).into());
            self.flags[index] = test.holds(stream.next_uniform(), lane.p(index));
            drawn = before + 1;
        }
        stream.discard((lane.road.cells - drawn).into());
    }

    /// Takes the draws of a lane without vehicles.
    pub fn pass_empty_lane(&self, cells: u32, stream: &mut Stream) {
        if self.style.who == Who::Cells {
            stream.discard(cells.into());
        }
    }

    /// Lists who draws in a lane, for [`Self::draw_by_number`].
    pub fn enrol(&mut self, lane: &Lane) {
        let who = self.style.who;
        let turn = |index: usize| {
            let driver = lane.arrays.driver(index);
            Turn { number: lane.drivers.get(driver).number, p: lane.p(index), driver }
        };
        let most = self.roster.len() + lane.arrays.len();
        reserve_for(&mut self.roster, most);
        self.roster.extend((0..lane.arrays.len()).filter(|&index| Self::draws(who, lane, index)).map(turn));
        reserve_for(&mut self.flags_by_driver, lane.drivers.keys());
        self.flags_by_driver.resize(lane.drivers.keys(), false);
    }

    /// Draws for all who were enrolled in this step, whatever their lanes.
    pub fn draw_by_number(&mut self, stream: &mut Stream) {
        self.roster.sort_unstable_by_key(|turn| turn.number);
        for Turn { p, driver, .. } in self.roster.drain(..) {
            self.flags_by_driver[driver as usize] = self.style.test.holds(stream.next_uniform(), p);
        }
    }

    fn look_up(&mut self, lane: &Lane) {
        for (index, flag) in self.flags.iter_mut().enumerate() {
            *flag = self.flags_by_driver[lane.arrays.driver(index) as usize];
        }
    }
}

impl fmt::Debug for Draws<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Draws({:?})", self.stream)
    }
}
