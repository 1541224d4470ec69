//! Generators made of others: their sum, a shuffle (Bays and Durham, 1976; MacLaren and Marsaglia,
//! 1965), or a random choice between two.

use super::{file::Source, prelude::*, splitmix::SplitMix};
use crate::rng::{Resolution, Stream, catalogue, engine::End, theory::modular::Modulus};

/// The state is that of each part in turn.
pub(in crate::rng) struct Combined {
    method: Method,
    parts: Vec<Generator>,
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Sum,
    /// The second part, if there is one, picks the entries of a table of this size.
    Shuffle(usize),
    /// The third part picks between the first two.
    Choice,
}

impl Combined {
    pub fn parse_sum(call: &Term, place: Place) -> Result<Generator, Fault> {
        let [a, b] = call.bind(["a", "b"])?;
        let parts = vec![catalogue::part(a, place)?, catalogue::part(b, place)?];
        Ok(Generator::new(format!("sum({}, {})", parts[0], parts[1]), Self { method: Method::Sum, parts }))
    }

    pub fn parse_choice(call: &Term, place: Place) -> Result<Generator, Fault> {
        let [a, b, by] = call.bind(["a", "b", "by"])?;
        let picker = if by.term.is_some() {
            catalogue::part(by, place)?
        } else {
            Generator::new("splitmix64", SplitMix)
        };
        let parts = vec![catalogue::part(a, place)?, catalogue::part(b, place)?, picker];
        let by = if parts[2].label() == "splitmix64" { String::new() } else { format!(", by={}", parts[2]) };
        Ok(Generator::new(
            format!("choice({}, {}{by})", parts[0], parts[1]),
            Self { method: Method::Choice, parts },
        ))
    }

    pub fn parse_shuffle(call: &Term, place: Place) -> Result<Generator, Fault> {
        let [a, mut by, mut size] = call.bind(["a", "by", "size"])?;
        if by.term.is_some_and(|term| number::parse_real(&term.word).is_some()) {
            std::mem::swap(&mut by.term, &mut size.term);
        }
        let size = size.integer_or(256, 1..=1 << 20)? as usize;
        let mut parts = vec![catalogue::part(a, place)?];
        if by.term.is_some() {
            parts.push(catalogue::part(by, place)?);
        }
        let names: Vec<&str> = parts.iter().map(Generator::label).collect();
        Ok(Generator::new(
            format!("shuffle({}, size={size})", names.join(", ")),
            Self { method: Method::Shuffle(size), parts },
        ))
    }

    /// The parts whose values come out.
    fn givers(&self) -> &[Generator] {
        &self.parts[..if matches!(self.method, Method::Shuffle(_)) { 1 } else { 2 }]
    }

    /// Where each part's words lie in the state.
    fn spans(&self) -> impl Iterator<Item = (&Generator, std::ops::Range<usize>)> {
        self.parts.iter().scan(0, |end, part| {
            let start = *end;
            *end += part.family.word_limits().len();
            Some((part, start..*end))
        })
    }
}

impl Family for Combined {
    fn scale(&self) -> Scale {
        let scales: Vec<Scale> = self.givers().iter().map(Generator::scale).collect();
        let closed = self.method != Method::Sum || matches!(scales[0], Scale::Range(_));
        if closed && scales.iter().all(|scale| *scale == scales[0]) { scales[0] } else { Scale::Float }
    }

    fn resolution(&self) -> Resolution {
        let (scale, levels) = (self.scale(), self.givers().iter().map(|part| part.resolution().levels));
        let levels = if self.method == Method::Sum { levels.max() } else { levels.min() };
        // A sum of two floats has lost its last bit.
        Resolution {
            scale,
            levels: levels.unwrap_or(2).min(if scale == Scale::Float { 1 << 48 } else { u128::MAX }),
        }
    }

    fn recurrence(&self) -> String {
        match (self.method, &self.parts[..]) {
            (Method::Sum, [a, b]) => format!("u = (u of {a} + u of {b}) mod 1"),
            (Method::Shuffle(size), [a, by]) => {
                format!("{by} picks one of {size} entries, which is output and replaced from {a}")
            }
            (Method::Shuffle(size), parts) => format!(
                "the last output picks one of {size} entries, which is output and replaced from {}",
                parts[0]
            ),
            (_, parts) => format!(
                "the next output of {} if the u of {} is below 1/2, else of {}",
                parts[0], parts[2], parts[1]
            ),
        }
    }

    fn word_limits(&self) -> Vec<Word> {
        self.parts.iter().flat_map(|part| part.family.word_limits()).collect()
    }

    fn start(&self, state: &[Word], setting: Setting) -> Box<dyn Engine> {
        let mut parts: Vec<Stream> = self
            .spans()
            .map(|(part, span)| Stream::part(part.clone(), state[span].to_vec(), setting))
            .collect();
        let (mut table, mut last) = (Vec::new(), 0);
        if let Method::Shuffle(size) = self.method {
            table.resize_with(size, || parts[0].next_native());
            if parts.len() == 1 {
                last = parts[0].next_native();
            }
        }
        let may_end = !self.is_repeatable() || !self.sources().is_empty();
        Box::new(Mixer {
            method: self.method,
            scale: self.scale(),
            parts,
            table,
            last,
            may_end,
            produced: 0,
            end: None,
        })
    }

    fn seeded(&self, seed: u64) -> Vec<Word> {
        self.parts.iter().flat_map(|part| part.family.seeded(seed)).collect()
    }

    fn seed_limit(&self) -> u64 {
        self.parts.iter().map(|part| part.family.seed_limit()).min().unwrap_or(u64::MAX)
    }

    fn lengthen(&self, state: &mut [Word]) {
        self.spans().for_each(|(part, span)| part.family.lengthen(&mut state[span]));
    }

    fn flaws(&self) -> Vec<String> {
        let mut flaws: Vec<String> = self.parts.iter().flat_map(Generator::warnings).collect();
        if self.parts.len() > 1 && self.parts[0].label() == self.parts[1].label() && self.is_repeatable() {
            flaws.push("one integer seeds both parts alike, so that they give the same numbers; combine two different generators".into());
        }
        flaws
    }

    fn sources(&self) -> Vec<&Source> {
        self.parts.iter().flat_map(Generator::sources).collect()
    }

    fn lead_in(&self) -> u64 {
        let own = if let Method::Shuffle(size) = self.method { size as u64 + 1 } else { 0 };
        own + self.parts.iter().map(Generator::lead_in).max().unwrap_or(0)
    }

    fn is_repeatable(&self) -> bool {
        self.parts.iter().all(Generator::is_repeatable)
    }
}

struct Mixer {
    method: Method,
    scale: Scale,
    parts: Vec<Stream>,
    table: Vec<u64>,
    last: u64,
    may_end: bool,
    produced: u128,
    end: Option<End>,
}

impl Mixer {
    fn next(&mut self) -> u64 {
        match (self.method, self.scale) {
            (Method::Sum, Scale::Range(range)) => {
                Modulus::new(range).add(self.parts[0].next_native(), self.parts[1].next_native())
            }
            (Method::Sum, _) => {
                let sum = self.parts[0].next_uniform() + self.parts[1].next_uniform();
                (sum - f64::from(sum as u32)).to_bits()
            }
            (Method::Shuffle(size), scale) => {
                let u = self.parts.get_mut(1).map_or_else(|| scale.uniform(self.last), Stream::next_uniform);
                self.last = std::mem::replace(
                    &mut self.table[(u * size as f64) as usize],
                    self.parts[0].next_native(),
                );
                self.last
            }
            (Method::Choice, scale) => {
                let chosen = usize::from(self.parts[2].next_uniform() >= 0.5);
                if scale == Scale::Float {
                    self.parts[chosen].next_uniform().to_bits()
                } else {
                    self.parts[chosen].next_native()
                }
            }
        }
    }
}

impl Engine for Mixer {
    fn fill(&mut self, outputs: &mut [u64]) {
        for output in outputs {
            *output = self.next();
            if self.may_end && self.end.is_none() {
                self.end = self
                    .parts
                    .iter()
                    .find_map(Stream::overrun)
                    .map(|end| End { after: self.produced, ..end.clone() });
                self.produced += 1;
            }
        }
    }

    fn jump(&mut self, outputs: u128) -> bool {
        if self.method != Method::Sum || self.may_end {
            return false;
        }
        let mut moved: Vec<Stream> = self.parts.iter().map(Stream::restarted).collect();
        let jumped =
            moved.iter_mut().zip(&self.parts).all(|(copy, part)| copy.skip(part.draws() + outputs).is_ok());
        if jumped {
            self.parts = moved;
        }
        jumped
    }

    fn end(&self) -> Option<&End> {
        self.end.as_ref()
    }
}
