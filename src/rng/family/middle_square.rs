//! Von Neumann's middle-square method (1946). Every seed soon reaches zero or a short cycle.

use super::prelude::*;

#[derive(Clone, Copy)]
pub(in crate::rng) struct MiddleSquare {
    digits: u32,
}

impl MiddleSquare {
    pub fn parse(call: &Term, _: Place) -> Result<Generator, Fault> {
        let [argument] = call.bind(["digits"])?;
        let digits = argument.integer_or(4, 2..=18)? as u32;
        if digits % 2 == 1 {
            return Err(argument.fault(
                format!("a square of {digits} digits has no middle {digits}"),
                format!("use an even count, such as {}", digits + 1),
            ));
        }
        Ok(Generator::new(format!("middle-square(digits={digits})"), Self { digits }))
    }
}

impl Family for MiddleSquare {
    fn scale(&self) -> Scale {
        Scale::Range(10_u128.pow(self.digits))
    }

    fn recurrence(&self) -> String {
        format!("x(n) = the middle {} digits of x(n-1)^2, padded to {}", self.digits, 2 * self.digits)
    }

    fn word_limits(&self) -> Vec<Word> {
        vec![self.seed_limit().into()]
    }

    fn start(&self, state: &[Word], _: Setting) -> Box<dyn Engine> {
        Box::new(State { x: state[0] as u64, half: 10_u64.pow(self.digits / 2) })
    }

    fn seeded(&self, seed: u64) -> Vec<Word> {
        vec![(seed % 10_u64.pow(self.digits)).into()]
    }

    fn seed_limit(&self) -> u64 {
        10_u64.pow(self.digits) - 1
    }

    fn state_is_output(&self) -> bool {
        true
    }

    fn flaws(&self) -> Vec<String> {
        vec!["every seed soon falls to zero or into a short cycle".into()]
    }
}

struct State {
    x: u64,
    half: u64,
}

impl Recurrence for State {
    fn next(&mut self) -> u64 {
        let half = u128::from(self.half);
        self.x = (u128::from(self.x).pow(2) / half % (half * half)) as u64;
        self.x
    }
}
