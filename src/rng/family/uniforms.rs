//! A library user's generator that gives numbers in [0, 1), a block at a time.

use super::prelude::*;
use crate::{rng::engine::End, text::number::counted};

/// The blocks that it is asked for double up to this length.
const LONGEST_BLOCK: usize = 16_384;

type Fill = Box<dyn FnMut(&mut [f64]) -> Result<(), String> + Send>;

struct Uniforms(Box<dyn Fn(u64) -> Fill + Send + Sync>);

impl Generator {
    /// Any source of numbers in [0, 1). For a seed, `start` gives a function that fills a slice with the
    /// next numbers, or says why it cannot. Several such functions are in use at once, and one seed must
    /// always give the same numbers.
    ///
    /// Independent seeding takes a seed below 2^32 from the hash. The label names the generator in
    /// results and enters the hash. More numbers are asked for than are used.
    ///
    /// ```
    /// let weyl = nasch::Generator::from_uniforms("weyl", |seed| {
    ///     let mut x = seed;
    ///     move |block: &mut [f64]| {
    ///         for u in block {
    ///             x = (x + 3) % 8;
    ///             *u = x as f64 / 8.0;
    ///         }
    ///         Ok(())
    ///     }
    /// });
    /// assert_eq!(weyl.stream(1)?.next_uniform(), 0.5);
    /// # Ok::<(), nasch::Error>(())
    /// ```
    pub fn from_uniforms<F>(label: &str, start: impl Fn(u64) -> F + Send + Sync + 'static) -> Self
    where
        F: FnMut(&mut [f64]) -> Result<(), String> + Send + 'static,
    {
        Self::new(label, Uniforms(Box::new(move |seed| Box::new(start(seed)))))
    }
}

impl Family for Uniforms {
    fn scale(&self) -> OutputScale {
        OutputScale::Float
    }

    fn recurrence(&self) -> String {
        "numbers from a function".into()
    }

    fn word_limits(&self) -> Vec<Word> {
        vec![u32::MAX.into()]
    }

    fn start(&self, state: &[Word], _: StreamOptions) -> Box<dyn Engine> {
        let fill = self.0(state[0] as u64);
        Box::new(UniformsEngine { fill, block: Vec::new(), used: 0, fetched: 0, end: None })
    }

    fn seeded(&self, seed: u64) -> Vec<Word> {
        vec![seed.into()]
    }

    fn is_own(&self) -> bool {
        true
    }
}

struct UniformsEngine {
    fill: Fill,
    block: Vec<f64>,
    used: usize,
    fetched: u128,
    end: Option<End>,
}

impl UniformsEngine {
    fn fetch(&mut self) {
        self.block.resize((2 * self.block.len()).clamp(BLOCK, LONGEST_BLOCK), 0.0);
        self.used = 0;
        if self.end.is_some() {
            return;
        }
        let fault = match (self.fill)(&mut self.block) {
            Err(cause) => Some((0, format!("failed ({cause})"))),
            Ok(()) => (self.block.iter().position(|u| !(0.0..1.0).contains(u)))
                .map(|place| (place, format!("gave {}, which is not in [0, 1),", self.block[place]))),
        };
        if let Some((good, what)) = fault {
            let after = self.fetched + good as u128;
            self.end = Some(End { after, reason: format!("it {what} after {}", counted(after, "number")) });
            self.block[good..].fill(0.0);
        }
        self.fetched += self.block.len() as u128;
    }
}

impl Engine for UniformsEngine {
    fn fill(&mut self, outputs: &mut [u64]) {
        for outputs in outputs.chunks_mut(BLOCK) {
            if self.used == self.block.len() {
                self.fetch();
            }
            // Adding zero turns −0 into 0, whose bits are the least.
            outputs.iter_mut().zip(&self.block[self.used..]).for_each(|(x, u)| *x = (u + 0.0).to_bits());
            self.used += BLOCK;
        }
    }

    fn end(&self) -> Option<&End> {
        self.end.as_ref()
    }
}
