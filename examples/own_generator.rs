//! Puts a generator of your own behind the wheel: `cargo run --release --example own_generator`.

use nasch::{
    Generator, Scenario,
    rand_core::{Infallible, SeedableRng, TryRng, utils},
};

/// The LCG of VAX/VMS.
struct Vax(u32);

impl TryRng for Vax {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        self.0 = self.0.wrapping_mul(69_069).wrapping_add(1);
        Ok(self.0)
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        utils::next_u64_via_u32(self)
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u32())
    }
}

impl SeedableRng for Vax {
    type Seed = [u8; 4];

    fn from_seed(seed: [u8; 4]) -> Self {
        Self(u32::from_le_bytes(seed))
    }
}

fn main() -> Result<(), nasch::Error> {
    let scenario: Scenario = include_str!("../scenarios/resonance.toml").parse()?;
    let generators =
        [Generator::from_rng32::<Vax>("vax"), Generator::from_rng64::<rand::rngs::SmallRng>("small-rng")];
    for finding in nasch::compare(&scenario.with_generators(generators)?)?.findings() {
        println!("{} is {}: {}", finding.generator, finding.verdict, finding.explanation);
    }
    Ok(())
}
