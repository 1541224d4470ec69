//! The four rules on 64 vehicles at once.

use super::column::Span;
use crate::{
    rng::{Decisions, Stream},
    traffic::metric::StepSums,
};
use fearless_simd::{Level, dispatch, mask8x64, prelude::*, u8x16, u8x64, u16x32};

/// Vectors between two calls to the generator: its bits stay in the first-level cache.
const CHUNK: usize = 256;

/// What one step of a span gives.
#[derive(Clone, Copy, Default)]
pub(super) struct Stepped {
    pub sums: StepSums,
    /// Whether the last vehicle had a gap of 0. Known only with `DETAIL`.
    last_touches: bool,
}

impl Stepped {
    /// The sums, given the new speed of the vehicle ahead of the span.
    #[inline(always)]
    pub fn linked_to(mut self, speed_ahead: u8) -> StepSums {
        self.sums.links += u64::from(self.last_touches & (speed_ahead == 0));
        self.sums
    }
}

/// The sums of one chunk, in 16-bit lanes.
struct Pass<S: Simd> {
    simd: S,
    is_slow: bool,
    speeds: u16x32<S>,
    squares: u16x32<S>,
    stopped: u64,
    links: u64,
    /// One bit a vehicle of the last vector, set where its gap was 0.
    touching: u64,
}

impl<S: Simd> Pass<S> {
    /// Moves 64 vehicles. Only the bits set in `real` are vehicles; the other lanes have `vmax` 0.
    #[inline(always)]
    fn update<const DETAIL: bool>(
        &mut self,
        near: &mut [u8; 64],
        speed: &mut [u8; 64],
        ahead: u8x64<S>,
        vmax: u8x64<S>,
        dawdles: u64,
        real: u64,
    ) {
        let simd = self.simd;
        let gap = u8x64::load_array_ref(simd, near) + ahead;
        let wanted = (u8x64::load_array_ref(simd, speed) + 1).min(vmax).min(gap);
        let new = mask8x64::from_bitmask(simd, dawdles).select(wanted.saturating_sub(1), wanted);
        new.store_array(speed);
        (gap - new).store_array(near);
        self.speeds += new.pairwise_widening_add();
        if DETAIL {
            self.squares += if self.is_slow {
                let table = u8x64::block_splat(u8x16::load_array(
                    simd,
                    [0, 1, 4, 9, 16, 25, 36, 49, 64, 81, 100, 121, 144, 169, 196, 225],
                ));
                table.swizzle_dyn_within_blocks(new).pairwise_widening_add()
            } else {
                let pairs: u16x32<S> = new.bitcast();
                (pairs & 0xFF) * (pairs & 0xFF) + (pairs >> 8) * (pairs >> 8)
            };
            let (stands, touching) = (new.simd_eq(0).to_bitmask() & real, gap.simd_eq(0).to_bitmask());
            self.stopped += u64::from(stands.count_ones());
            self.links += u64::from(((touching << 1 | self.touching >> 63) & stands).count_ones());
            self.touching = touching;
        }
    }
}

/// How many vectors the 16-bit sums can hold.
pub(super) fn chunk_length(fastest: u8) -> usize {
    (usize::from(u16::MAX) / (2 * usize::from(fastest).pow(2))).min(CHUNK)
}

/// One step of a span that is not empty. `speed_ahead` is the old speed of the vehicle ahead of it.
#[inline(always)]
pub(super) fn step<S: Simd, const DETAIL: bool>(
    simd: S,
    span: &mut Span,
    speed_ahead: u8,
    chunk: usize,
    decisions: &mut Decisions,
    stream: &mut Stream,
) -> Stepped {
    let count = span.len();
    let (last, last_lane) = ((count - 1) / 64, (count - 1) % 64);
    let (near, speed) =
        (&mut span.near.as_chunks_mut::<64>().0[..=last], &mut span.speed.as_chunks_mut::<64>().0[..=last]);
    let own_vmax = span.vmax.map(|vmax| &vmax.as_chunks::<64>().0[..=last]);
    let (zero, fastest) = (u16x32::splat(simd, 0), u8x64::splat(simd, span.fastest));
    let mut pass = Pass {
        simd,
        is_slow: span.fastest < 16,
        speeds: zero,
        squares: zero,
        stopped: 0,
        links: 0,
        touching: 0,
    };
    let mut sums = StepSums { vehicles: count as u64, ..StepSums::default() };
    let mut first = 0;
    while first <= last {
        let end = (first + chunk).min(last + 1);
        let bits = decisions.take(stream, (64 * end).min(count) - 64 * first);
        for (index, dawdles) in (first..end.min(last)).zip(bits.groups()) {
            let ahead = u8x64::load_array_ref(simd, &speed[index])
                .slide::<1>(u8x64::load_array_ref(simd, &speed[index + 1]));
            let vmax = match own_vmax {
                Some(own) => u8x64::load_array_ref(simd, &own[index]),
                None => fastest,
            };
            pass.update::<DETAIL>(&mut near[index], &mut speed[index], ahead, vmax, dawdles, u64::MAX);
        }
        if end > last {
            let (old, real) = (u8x64::load_array_ref(simd, &speed[last]), u64::MAX >> (63 - last_lane));
            let ahead = mask8x64::from_bitmask(simd, 1 << last_lane)
                .select(u8x64::splat(simd, speed_ahead), old.slide::<1>(old));
            let vmax = match own_vmax {
                Some(own) => u8x64::load_array_ref(simd, &own[last]),
                None => fastest,
            };
            let vmax = mask8x64::from_bitmask(simd, real).select(vmax, u8x64::splat(simd, 0));
            pass.update::<DETAIL>(
                &mut near[last],
                &mut speed[last],
                ahead,
                vmax,
                bits.group_at(64 * (last - first)),
                real,
            );
        }
        sums.speeds +=
            u64::from(std::mem::replace(&mut pass.speeds, zero).pairwise_widening_add().reduce_sum());
        if DETAIL {
            sums.squares +=
                u64::from(std::mem::replace(&mut pass.squares, zero).pairwise_widening_add().reduce_sum());
        }
        first = end;
    }
    Stepped {
        sums: StepSums { stopped: pass.stopped, links: pass.links, ..sums },
        last_touches: pass.touching >> last_lane & 1 == 1,
    }
}

/// [`step`] on its own, after rebalancing if that is due.
pub(super) fn step_once(
    level: Level,
    span: &mut Span,
    speed_ahead: u8,
    rebalance: bool,
    detail: bool,
    decisions: &mut Decisions,
    stream: &mut Stream,
) -> Stepped {
    let chunk = chunk_length(span.fastest);
    dispatch!(level, simd => {
        if rebalance {
            span.rebalance(speed_ahead);
        }
        if detail { step::<_, true>(simd, span, speed_ahead, chunk, decisions, stream) } else { step::<_, false>(simd, span, speed_ahead, chunk, decisions, stream) }
    })
}
