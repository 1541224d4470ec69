//! The spectral test: the most widely spaced planes that hold all of an LCG's tuples.

use super::congruence::Congruence;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

type Vector = Vec<BigInt>;

/// A family of parallel planes h·u = constant mod 1.
pub(crate) struct Planes {
    /// The shortest h with h₀ + h₁a + h₂a² + … ≡ 0 (mod m).
    pub normal: Vec<i64>,
    count: u64,
}

impl Planes {
    pub fn of(map: Congruence, dimensions: usize) -> Self {
        let mut basis: Vec<Vector> = vec![vec![BigInt::zero(); dimensions]; dimensions];
        basis[0][0] = map.m.get().into();
        for (row, vector) in basis.iter_mut().enumerate().skip(1) {
            vector[0] = -BigInt::from(map.power(row as u128).a);
            vector[row] = BigInt::one();
        }
        let frame = reduce(&mut basis);
        let mut search = Search { shortest: basis[0].clone(), basis, frame, counts: vec![0; dimensions] };
        search.descend(dimensions, 0.0);
        let mut normal: Vec<i64> =
            search.shortest.iter().map(|x| x.to_i64().expect("a shortest vector is below 2^33")).collect();
        if normal.iter().find(|&&x| x != 0).is_some_and(|&x| x < 0) {
            normal.iter_mut().for_each(|x| *x = -*x);
        }
        // h·x is the same modulo m for all tuples, so the one that starts at 0 gives the constant.
        let tuple = std::iter::successors(Some(0), |&x| Some(map.next(x)));
        let constant: i128 = normal.iter().zip(tuple).map(|(&h, x)| i128::from(h) * i128::from(x)).sum();
        Self { count: cutting_the_cube(&normal, constant % map.m.get() as i128 == 0), normal }
    }

    /// The fewest planes, with coefficients up to 9, that hold all the triples of any sequence.
    pub fn seen_in(u: &[f64]) -> Option<Self> {
        let range = || -9..=9_i64;
        let normals = (0..=9)
            .flat_map(|x| range().flat_map(move |y| range().map(move |z| vec![x, y, z])))
            .filter(|normal| normal[..] > [0, 0, 0][..]);
        let phase = |normal: &[i64], triple: &[f64]| {
            normal.iter().zip(triple).map(|(&h, u)| h as f64 * u).sum::<f64>()
        };
        let off_whole = |x: f64| (x - x.round()).abs();
        let holds = |normal: &Vec<i64>| {
            u.len() >= 30
                && u.windows(3).all(|triple| off_whole(phase(normal, triple) - phase(normal, &u[..3])) < 0.02)
        };
        let normal = normals.filter(holds).min_by_key(|normal| normal.iter().map(|h| h * h).sum::<i64>())?;
        let first = phase(&normal, &u[..3]);
        let levels = || u.windows(3).map(|triple| phase(&normal, triple) - first);
        // Rounded numbers lie only near their planes. That hides a constant smaller than their
        // scatter, and can put a triple on a plane that just misses the cube.
        let scatter = levels().map(off_whole).fold(1e-12, f64::max);
        let occupied = (levels().fold(0.0, f64::max) - levels().fold(0.0, f64::min)).round() as u64 + 1;
        Some(Self { count: cutting_the_cube(&normal, off_whole(first) <= scatter).max(occupied), normal })
    }

    /// Knuth's ν²; the planes are 1/ν apart.
    pub fn nu_squared(&self) -> u128 {
        self.normal.iter().map(|x| u128::from(x.unsigned_abs()).pow(2)).sum()
    }

    /// How many of the planes cut the cube 0 ≤ u < 1. Some of them may hold no tuple.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// ν as a share of the most that any multiplier could give (Hermite's constants).
    pub fn merit(&self, m: u128) -> f64 {
        const HERMITE_POWERS: [f64; 7] = [4.0 / 3.0, 2.0, 4.0, 8.0, 64.0 / 3.0, 64.0, 256.0];
        let dimensions = self.normal.len();
        let best = libm::pow(HERMITE_POWERS[dimensions - 2].sqrt() * m as f64, 1.0 / dimensions as f64);
        (self.nu_squared() as f64).sqrt() / best
    }
}

/// Over the cube 0 ≤ u < 1, h·u runs from the sum of the negative coefficients to that of the
/// positive ones. It reaches an end only if that end is 0, at the origin.
fn cutting_the_cube(normal: &[i64], has_whole_constant: bool) -> u64 {
    let span: u64 = normal.iter().map(|h| h.unsigned_abs()).sum();
    let has_both_signs = normal.iter().any(|&h| h < 0) && normal.iter().any(|&h| h > 0);
    span - u64::from(has_whole_constant && has_both_signs)
}

fn dot(x: &Vector, y: &Vector) -> BigInt {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// Gram–Schmidt in whole numbers. With `d[i]` the Gram determinant of the first i vectors,
/// `scaled[i][j]` is μᵢⱼ·`d[j + 1]`.
struct GramSchmidt {
    d: Vec<BigInt>,
    scaled: Vec<Vector>,
}

impl GramSchmidt {
    fn of(basis: &[Vector]) -> Self {
        let mut frame = Self { d: vec![BigInt::one()], scaled: Vec::new() };
        for (i, vector) in basis.iter().enumerate() {
            frame.scaled.push(Vec::new());
            for (j, other) in basis[..=i].iter().enumerate() {
                let step = |value: BigInt, k: usize| {
                    (&frame.d[k + 1] * value - &frame.scaled[i][k] * &frame.scaled[j][k]) / &frame.d[k]
                };
                let value = (0..j).fold(dot(vector, other), step);
                frame.scaled[i].push(value);
            }
            frame.d.push(frame.scaled[i][i].clone());
        }
        frame
    }
}

/// Lenstra–Lenstra–Lovász reduction, in exact arithmetic since m may be 2^64.
fn reduce(basis: &mut [Vector]) -> GramSchmidt {
    let mut k = 1;
    while k < basis.len() {
        let GramSchmidt { d, mut scaled } = GramSchmidt::of(&basis[..=k]);
        for j in (0..k).rev() {
            let times = (&scaled[k][j] * 2_u8 + &d[j + 1]).div_floor(&(&d[j + 1] * 2_u8));
            for rows in [&mut *basis, &mut scaled[..]] {
                let (earlier, later) = rows.split_at_mut(k);
                later[0].iter_mut().zip(&earlier[j]).for_each(|(x, y)| *x -= &times * y);
            }
        }
        if (&d[k + 1] * &d[k - 1] + scaled[k][k - 1].pow(2)) * 4_u8 < d[k].pow(2) * 3_u8 {
            basis.swap(k, k - 1);
            k = (k - 1).max(1);
        } else {
            k += 1;
        }
    }
    GramSchmidt::of(basis)
}

/// Fincke and Pohst's walk over all combinations that could be shorter than the shortest so far.
struct Search {
    basis: Vec<Vector>,
    frame: GramSchmidt,
    counts: Vec<i64>,
    shortest: Vector,
}

impl Search {
    fn descend(&mut self, open: usize, length: f64) {
        let shortest = dot(&self.shortest, &self.shortest);
        let Some(row) = open.checked_sub(1) else {
            let vector: Vector = (0..self.basis.len())
                .map(|x| self.basis.iter().zip(&self.counts).map(|(b, &n)| &b[x] * n).sum())
                .collect();
            if self.counts.iter().any(|&n| n != 0) && dot(&vector, &vector) < shortest {
                self.shortest = vector;
            }
            return;
        };
        let real = |x: &BigInt| x.to_f64().unwrap_or(f64::MAX);
        let determinant = real(&self.frame.d[row + 1]);
        let height = determinant / real(&self.frame.d[row]);
        let centre: f64 = (open..self.basis.len())
            .map(|i| -real(&self.frame.scaled[i][row]) / determinant * self.counts[i] as f64)
            .sum();
        // The margin covers rounding; candidates are then compared exactly.
        let reach = ((real(&shortest) * 1.000_001 - length).max(0.0) / height).sqrt();
        for count in (centre - reach).ceil() as i64..=(centre + reach).floor() as i64 {
            self.counts[row] = count;
            self.descend(row, length + num_traits::pow(count as f64 - centre, 2) * height);
        }
        self.counts[row] = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::theory::modular::Modulus;
    use std::collections::BTreeSet;

    fn planes(m: u128, a: u64, dimensions: usize) -> Planes {
        Planes::of(Congruence { m: Modulus::new(m), a, c: 0 }, dimensions)
    }

    #[test]
    fn randu_lies_on_fifteen_planes() {
        let planes = planes(1 << 31, 65539, 3);
        assert_eq!((planes.normal.clone(), planes.count()), (vec![9, -6, 1], 15));
    }

    /// The values of h·x over the tuples from every state.
    fn enumerated(m: u64, a: u64, c: u64, normal: &[i64]) -> BTreeSet<i64> {
        let tuple = |x| std::iter::successors(Some(x), |x| Some((a * x + c) % m));
        (0..m).map(|x| normal.iter().zip(tuple(x)).map(|(h, x)| h * x as i64).sum()).collect()
    }

    #[test]
    fn an_increment_can_add_a_plane() {
        let planes = Planes::of(Congruence { m: Modulus::new(256), a: 137, c: 187 }, 3);
        assert_eq!((planes.count(), enumerated(256, 137, 187, &planes.normal).len()), (8, 8));
    }

    #[test]
    fn the_count_is_that_of_the_enumerated_planes_and_the_empty_ones_in_the_cube() {
        let mut all_occupied = 0;
        for (m, dimensions) in
            [2, 3, 8, 31, 60, 64, 101].into_iter().flat_map(|m| (2..=5).map(move |t| (m, t)))
        {
            for (a, c) in (0..m).flat_map(|a| [0, 1, m / 2, m - 1].map(|c| (a, c))) {
                let planes = Planes::of(Congruence { m: Modulus::new(m.into()), a, c }, dimensions);
                let occupied = enumerated(m, a, c, &planes.normal);
                // Corners a thousandth of a step short of m stand in for the open faces of the cube.
                let fine = 1000;
                let corner = |sign: i64| -> i64 {
                    planes
                        .normal
                        .iter()
                        .filter(|h| h.signum() == sign)
                        .map(|h| h * (fine * m as i64 - 1))
                        .sum()
                };
                let level = |k: i64| occupied.first().unwrap() + k * m as i64;
                let cutting: BTreeSet<i64> = (-50..50)
                    .map(level)
                    .filter(|level| (corner(-1)..=corner(1)).contains(&(fine * level)))
                    .collect();
                assert!(occupied.is_subset(&cutting), "m={m} a={a} c={c} in {dimensions}");
                assert_eq!(planes.count(), cutting.len() as u64, "m={m} a={a} c={c} in {dimensions}");
                all_occupied += usize::from(planes.count() == occupied.len() as u64);
            }
        }
        assert!(all_occupied > 1000, "{all_occupied}");
    }

    #[test]
    fn planes_that_are_seen_in_numbers_are_counted_as_theory_counts_them() {
        let numbers = |m: u64, a: u64, c: u64| -> Vec<f64> {
            let states = std::iter::successors(Some(1), |x| Some((a * x + c) % m));
            states.take(2000).map(|x| x as f64 / m as f64).collect()
        };
        assert_eq!(Planes::seen_in(&numbers(256, 137, 187)).unwrap().count(), 8);
        let randu = numbers(1 << 31, 65539, 0);
        let rounded: Vec<f64> = randu.iter().map(|u| (u * 1e5).floor() / 1e5).collect();
        assert_eq!([randu, rounded].map(|u| Planes::seen_in(&u).unwrap().count()), [15, 15]);
    }

    /// The Art of Computer Programming, volume 2, section 3.3.4, table 1.
    #[test]
    fn reference() {
        let row = |m, a| [2, 3, 4, 5, 6].map(|t| planes(m, a, t).nu_squared());
        assert_eq!(row((1 << 31) - 1, 16807), [282_475_250, 408_197, 21_682, 4439, 895]);
        assert_eq!(
            row(1 << 64, 6364136223846793005),
            [8810664174654508192, 6398304806574, 4112636266, 45662836, 1846368]
        );
    }

    #[test]
    fn equals_brute_force_and_survives_degenerate_multipliers() {
        for a in 0..251_i64 {
            let range = || -9..=9_i64;
            let brute = range()
                .flat_map(|x| range().flat_map(move |y| range().map(move |z| (x, y, z))))
                .filter(|&(x, y, z)| (x, y, z) != (0, 0, 0) && (x + y * a + z * a * a) % 251 == 0)
                .map(|(x, y, z)| x * x + y * y + z * z)
                .min();
            assert_eq!(Some(planes(251, a as u64, 3).nu_squared() as i64), brute);
        }
        assert_eq!([0, 1, 2, u64::MAX].map(|a| planes(1 << 64, a, 8).nu_squared()), [1, 2, 5, 2]);
    }
}
