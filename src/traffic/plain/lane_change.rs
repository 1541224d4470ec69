//! Lane changing after Rickert, Nagel, Schreckenberg and Latour (1996): a sideways move, made by
//! all vehicles at once before the four rules.

use super::lane::{Lane, Member, Opening};
use crate::traffic::{LaneChange, Model, Purpose, Streams};
use std::cmp::Ordering;

#[derive(Clone, Copy)]
struct Move {
    from: usize,
    index: usize,
    to: usize,
    member: Member,
}

pub(super) struct LaneChanger<'a> {
    model: &'a Model,
    gaps: Vec<Vec<u8>>,
    /// In each lane, the vehicles that the screen could not rule out.
    candidates: Vec<Vec<usize>>,
    /// For each vehicle of two neighbouring lanes, its place in the other.
    places: [Vec<u32>; 2],
    moves: Vec<Move>,
    spare: Lane,
}

impl<'a> LaneChanger<'a> {
    pub fn new(model: &'a Model) -> Self {
        let lanes = model.road.lanes;
        Self {
            model,
            gaps: vec![Vec::new(); lanes],
            candidates: vec![Vec::new(); lanes],
            places: Default::default(),
            moves: Vec::new(),
            spare: Lane::default(),
        }
    }

    /// Makes this step's changes, and counts them.
    #[inline(always)]
    pub fn change(&mut self, lanes: &mut [Lane], streams: &mut Streams) -> u64 {
        for (lane, gaps) in lanes.iter().zip(&mut self.gaps) {
            lane.gaps(&self.model.road, gaps);
        }
        self.screen(lanes);
        self.moves.clear();
        for from in 0..lanes.len() {
            for &index in &self.candidates[from] {
                if let Some(to) = self.choose(lanes, from, index, streams)
                    && streams.chance(Purpose::Lanes, self.model.fleet.p_change)
                {
                    self.moves.push(Move { from, index, to, member: lanes[from].get(index) });
                }
            }
        }
        for to in 1..lanes.len() - 1 {
            self.settle(to, streams);
        }
        for (index, lane) in lanes.iter_mut().enumerate() {
            self.rebuild(index, lane);
        }
        self.moves.len() as u64
    }

    /// The rule itself: the lane that a vehicle wants and may have.
    fn choose(&self, lanes: &[Lane], from: usize, index: usize, streams: &mut Streams) -> Option<usize> {
        let (road, me) = (&self.model.road, lanes[from].get(index));
        let keeps_right = self.model.fleet.lane_change == LaneChange::KeepRight;
        let gap = match index + 1 {
            ahead if ahead < lanes[from].len() => {
                i64::from(lanes[from].front[ahead] - me.front) - i64::from(lanes[from].length[ahead])
            }
            _ if road.is_ring => {
                i64::from(road.cells - (me.front - lanes[from].front[0])) - i64::from(lanes[from].length[0])
            }
            _ => i64::MAX,
        };
        let closure = self.closure_ahead(from, me.front);
        let gap_in = |to: usize| {
            let opening =
                Some(lanes.get(to)?.opening(road, me.front, me.length)).filter(Opening::is_empty)?;
            let allowed = match closure {
                Some(cell) => {
                    self.leads_out(from, to, cell)
                        && opening.follower.is_none_or(|follower| opening.behind >= follower.speed.into())
                }
                None => {
                    (gap < i64::from(me.speed) + 1 || (keeps_right && to < from))
                        && opening.ahead > i64::from(me.speed) + 1
                        && opening.follower.is_none_or(|follower| opening.behind > follower.vmax.into())
                        && self.closure_ahead(to, me.front).is_none()
                }
            };
            (allowed && !road.is_closed(to, me.front, me.length)).then_some(opening.ahead)
        };
        let (right, left) = (from.checked_sub(1).and_then(gap_in), gap_in(from + 1));
        let goes_right = match right.cmp(&left) {
            _ if right.or(left).is_none() => return None,
            _ if keeps_right => right.is_some(),
            Ordering::Equal => streams.chance(Purpose::Lanes, 0.5),
            order => order == Ordering::Greater,
        };
        Some(if goes_right { from - 1 } else { from + 1 })
    }

    /// The first cell of the nearest closure whose merging stretch holds this cell.
    fn closure_ahead(&self, lane: usize, cell: u32) -> Option<u32> {
        let road = &self.model.road;
        let near = road.closures(lane).filter_map(|zone| {
            Some((road.distance(cell, zone.from).filter(|&distance| distance <= zone.merge)?, zone.from))
        });
        near.min().map(|(_, from)| from)
    }

    /// Whether `to` is a step towards a nearest lane that is open at `cell`.
    fn leads_out(&self, from: usize, to: usize, cell: u32) -> bool {
        let way_out = |lane: usize| {
            (0..self.model.road.lanes)
                .filter(|&open| !self.model.road.is_closed(open, cell, 1))
                .map(|open| open.abs_diff(lane))
                .min()
        };
        way_out(to) < way_out(from)
    }

    /// Lists the few vehicles for which [`Self::choose`] may say yes, without a hard-to-predict branch.
    #[inline(always)]
    fn screen(&mut self, lanes: &[Lane]) {
        self.candidates.iter_mut().for_each(Vec::clear);
        for right in 0..lanes.len() - 1 {
            interleave([&lanes[right].front, &lanes[right + 1].front], &mut self.places);
            for (from, to) in [(right, right + 1), (right + 1, right)] {
                let eager = self.model.fleet.lane_change == LaneChange::KeepRight && to < from;
                screen_lane(
                    &lanes[from],
                    &self.gaps[from],
                    &lanes[to],
                    &self.places[from - right],
                    eager,
                    &mut self.candidates[from],
                );
            }
        }
        for (index, (lane, candidates)) in lanes.iter().zip(&mut self.candidates).enumerate() {
            for zone in self.model.road.closures(index) {
                candidates.extend(lane.within(zone.from.saturating_sub(zone.merge), zone.from));
                candidates.extend(
                    lane.before(self.model.road.cells.saturating_sub(zone.merge.saturating_sub(zone.from)))
                        ..lane.len(),
                );
            }
            candidates.sort_unstable();
            candidates.dedup();
        }
    }

    /// Where vehicles from both sides want the same cells of a lane, one draw picks the side that
    /// gets them in this step.
    fn settle(&mut self, to: usize, streams: &mut Streams) {
        let sides = [to - 1, to + 1].map(|from| {
            let mut side = Lane::default();
            self.moves
                .iter()
                .filter(|m| (m.from, m.to) == (from, to))
                .for_each(|m| side.insert(side.len(), m.member));
            side
        });
        let collides = |m: &Move| {
            m.to == to
                && !sides[usize::from(m.from < to)]
                    .opening(&self.model.road, m.member.front, m.member.length)
                    .is_empty()
        };
        if self.moves.iter().any(collides) {
            let loser = if streams.chance(Purpose::Lanes, 0.5) { to + 1 } else { to - 1 };
            self.moves.retain(|m| m.from != loser || !collides(m));
        }
    }

    /// Copies a lane in long pieces, less who leaves and with who joins.
    fn rebuild(&mut self, index: usize, lane: &mut Lane) {
        let mut edits: Vec<&Move> = self.moves.iter().filter(|m| m.from == index || m.to == index).collect();
        if edits.is_empty() {
            return;
        }
        edits.sort_by_key(|m| m.member.front);
        self.spare.clear();
        let mut copied = 0;
        for edit in edits {
            let place = if edit.from == index { edit.index } else { lane.before(edit.member.front) };
            self.spare.extend(lane, copied..place);
            copied = place + usize::from(edit.from == index);
            if edit.to == index {
                self.spare.insert(self.spare.len(), edit.member);
            }
        }
        self.spare.extend(lane, copied..lane.len());
        std::mem::swap(lane, &mut self.spare);
    }
}

/// Merges two sorted lists, and notes for each element how many of the other list precede it.
fn interleave([a, b]: [&[u32]; 2], [in_b, in_a]: &mut [Vec<u32>; 2]) {
    in_b.resize(a.len(), 0);
    in_a.resize(b.len(), 0);
    let (in_b, in_a) = (&mut in_b[..a.len()], &mut in_a[..b.len()]);
    let (mut i, mut j) = (0, 0);
    while i < a.len() && j < b.len() {
        (in_b[i], in_a[j]) = (j as u32, i as u32);
        let a_first = a[i] < b[j];
        i += usize::from(a_first);
        j += usize::from(!a_first);
    }
    in_b[i..].fill(b.len() as u32);
    in_a[j..].fill(a.len() as u32);
}

/// `eager` vehicles need no reason to change. Those at either end of the other lane always pass.
fn screen_lane(
    own: &Lane,
    gaps: &[u8],
    other: &Lane,
    places: &[u32],
    eager: bool,
    candidates: &mut Vec<usize>,
) {
    let count = other.len();
    let (fronts, vmax) = (&other.front[..count], &other.vmax[..count]);
    for (index, (((&front, &speed), &gap), &place)) in
        own.front.iter().zip(&own.speed).zip(gaps).zip(places).enumerate()
    {
        let place = place as usize;
        let may_change = place == 0 || place >= count || {
            // The least of the three margins, with both lengths taken as 1.
            let wish = if eager { 0 } else { i64::from(speed) - i64::from(gap) };
            let ahead = i64::from(fronts[place]) - i64::from(front) - i64::from(speed) - 3;
            let behind = i64::from(front) - i64::from(fronts[place - 1]) - i64::from(vmax[place - 1]) - 2;
            (wish | ahead | behind) >= 0
        };
        if may_change {
            candidates.push(index);
        }
    }
}
