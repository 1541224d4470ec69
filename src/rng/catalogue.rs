//! Every generator that has a name. `rng list`, the schema and the docs are fed from here.

use super::{
    Generator,
    engine::Family,
    family::{
        algorithm_k::AlgorithmK, chacha::ChaCha, combined::Combined, file::Source, knuth_b::KnuthB,
        lagged::Lagged, lcg::Lcg, mersenne_twister::MersenneTwister, middle_square::MiddleSquare, mrg::Mrg,
        mrg32k3a::Mrg32k3a, mwc::Mwc, os::Os, pcg::Pcg, philox::Philox, splitmix::SplitMix, taus88::Taus88,
        tausworthe::Tausworthe, wichmann_hill::WichmannHill, xoshiro::Xoshiro,
    },
};
use crate::text::{
    call::{Argument, MOST_LEVELS, Term},
    excerpt,
    fault::Fault,
    fold, nearest,
};
use std::{path::Path, sync::Arc};

pub(crate) struct Entry {
    /// The name, with example arguments for a family.
    pub usage: &'static str,
    /// Year, period, output bits, where it was used, and known weakness.
    pub facts: [&'static str; 5],
    build: Build,
}

enum Build {
    Fixed(fn() -> Arc<dyn Family>),
    Call(fn(&Term, Place) -> Result<Generator, Fault>),
}

const fn fixed(usage: &'static str, build: fn() -> Arc<dyn Family>, facts: [&'static str; 5]) -> Entry {
    Entry { usage, facts, build: Build::Fixed(build) }
}

const fn family(
    usage: &'static str,
    parse: fn(&Term, Place) -> Result<Generator, Fault>,
    facts: [&'static str; 5],
) -> Entry {
    Entry { usage, facts, build: Build::Call(parse) }
}

const M31: u128 = (1 << 31) - 1;

#[rustfmt::skip]
pub(crate) const CATALOGUE: &[Entry] = &[
    fixed("randu", || Arc::new(Lcg::new(1 << 31, 65_539, 0)), ["1960s", "2^29", "31", "IBM System/360", "triples lie on 15 planes"]),
    fixed("minstd", || Arc::new(Lcg::new(M31, 16_807, 0)), ["1969", "2^31-2", "31", "APL, early MATLAB", "short period; coarse lattice"]),
    fixed("minstd2", || Arc::new(Lcg::new(M31, 48_271, 0)), ["1993", "2^31-2", "31", "C++ minstd_rand", "short period; coarse lattice"]),
    fixed("simscript", || Arc::new(Lcg::new(M31, 630_360_016, 0)), ["1969", "2^31-2", "31", "SIMSCRIPT II.5", "short period; coarse lattice"]),
    fixed("ansi-c", || Arc::new(Lcg::new(1 << 31, 1_103_515_245, 12_345)), ["1989", "2^31", "31", "BSD rand", "low bits; power-of-two strides"]),
    fixed("numerical-recipes", || Arc::new(Lcg::new(1 << 32, 1_664_525, 1_013_904_223)), ["1992", "2^32", "32", "Numerical Recipes", "low bits; power-of-two strides"]),
    fixed("borland", || Arc::new(Lcg::new(1 << 32, 22_695_477, 1)), ["1987", "2^32", "32", "Turbo C, Borland C++", "low bits; power-of-two strides"]),
    fixed("msvc", || Arc::new(Lcg::msvc()), ["1980s", "2^31", "15", "Microsoft C rand", "15 bits; power-of-two strides"]),
    fixed("mmix", || Arc::new(Lcg::new(1 << 64, 6_364_136_223_846_793_005, 1_442_695_040_888_963_407)), ["1999", "2^64", "64", "Knuth's MMIX", "low bits; power-of-two strides"]),
    fixed("drand48", || Arc::new(Lcg::drand48()), ["1980s", "2^48", "48", "Unix System V, POSIX", "low bits; power-of-two strides"]),
    fixed("java", || Arc::new(Lcg::java()), ["1995", "2^48", "32", "java.util.Random", "power-of-two strides"]),
    fixed("glibc-random", || Arc::new(Lagged::glibc()), ["1983", "about 2^62", "31", "BSD random, glibc rand", "tied at lags 3 and 31"]),
    fixed("r250", || Arc::new(Lagged::r250()), ["1981", "2^250-1", "32", "statistical physics", "tied at lags 147 and 250"]),
    fixed("taus88", || Arc::new(Taus88), ["1996", "about 2^88", "32", "GSL, Boost", "linear over GF(2)"]),
    fixed("wichmann-hill", || Arc::new(WichmannHill), ["1982", "about 2^43", "44", "Excel 2003, early Python", "an LCG in disguise"]),
    fixed("knuth-b", || Arc::new(KnuthB), ["1976", "2^31-2 or more", "31", "C++ knuth_b", "minstd's numbers, reordered"]),
    fixed("mwc", || Arc::new(Mwc), ["1999", "about 2^59", "32", "Marsaglia's KISS", "high bits rest on one small LCG"]),
    fixed("mrg32k3a", || Arc::new(Mrg32k3a), ["1999", "about 2^191", "32", "Arena, R, MATLAB", "none known"]),
    fixed("mt19937", || Arc::new(MersenneTwister::<u32>::default()), ["1998", "2^19937-1", "32", "Python, R, C++", "linear over GF(2)"]),
    fixed("mt19937-64", || Arc::new(MersenneTwister::<u64>::default()), ["2000", "2^19937-1", "64", "C++", "linear over GF(2)"]),
    fixed("splitmix64", || Arc::new(SplitMix), ["2014", "2^64", "64", "Java SplittableRandom", "never repeats a value"]),
    fixed("xoshiro256pp", || Arc::new(Xoshiro), ["2018", "2^256-1", "64", "Julia, Rust SmallRng", "none known"]),
    fixed("pcg32", || Arc::new(Pcg { bits: 32 }), ["2014", "2^64", "32", "games, graphics", "none known"]),
    fixed("pcg64", || Arc::new(Pcg { bits: 64 }), ["2014", "2^128", "64", "NumPy", "none known"]),
    fixed("philox4x32", || Arc::new(Philox), ["2011", "2^130", "32", "cuRAND, TensorFlow", "none known"]),
    fixed("chacha8", || Arc::new(ChaCha { rounds: 8 }), ["2008", "2^68", "32", "Go", "none known"]),
    fixed("chacha20", || Arc::new(ChaCha { rounds: 20 }), ["2008", "2^68", "32", "TLS, Linux", "none known"]),
    fixed("algorithm-k", || Arc::new(AlgorithmK), ["1959", "a few thousand", "33", "Knuth's cautionary tale", "falls into a short cycle"]),
    fixed("os", || Arc::new(Os), ["-", "none", "32", "keys and seeds", "cannot be repeated"]),
    family("middle-square(digits=4)", MiddleSquare::parse, ["1946", "short", "by digits", "ENIAC", "falls to zero or a short cycle"]),
    family("lcg(m=100, a=13, c=57)", Lcg::parse, ["1951", "up to m", "by m", "most early libraries", "tuples lie on planes"]),
    family("fibonacci(m=2^32)", Lagged::parse_fibonacci, ["1950s", "1.5 m for m = 2^e", "by m", "early experiments", "some orders of three never occur"]),
    family("lagged(55, 24, op=add, m=2^32)", Lagged::parse, ["1958", "about 2^r m/2", "by m", "Knuth, .NET, Go", "tied at its two lags"]),
    family("mrg(m=2^31-1, a=[107374182, 0, 0, 0, 104480])", Mrg::parse, ["1973", "up to m^k-1", "by m", "GSL", "planes, if few coefficients"]),
    family("tausworthe(r=3, q=5, l=4)", Tausworthe::parse, ["1965", "up to 2^q-1 bits", "l", "hardware", "three bits always sum to zero"]),
    family("sum(randu, minstd)", Combined::parse_sum, ["-", "of both together", "of the finer", "combined generators", "what both parts share"]),
    family("shuffle(randu, size=256)", Combined::parse_shuffle, ["1965", "its part's or more", "of its part", "Numerical Recipes ran1", "only reorders"]),
    family("choice(randu, minstd)", Combined::parse_choice, ["-", "unknown", "of the coarser", "teaching", "keeps the flaws of both"]),
    family("file(\"table.txt\")", Source::parse, ["-", "none: it ends", "by format", "printed tables, hardware", "runs out"]),
];

impl Entry {
    pub fn name(&self) -> &'static str {
        self.usage.split('(').next().unwrap_or(self.usage)
    }
}

/// Where a name stands.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    /// What paths are relative to.
    pub folder: &'a Path,
    /// Whether labels must spell that folder out, since they will be read from elsewhere.
    pub names_folder: bool,
    pub depth: usize,
}

impl Place<'_> {
    /// A path as the label shows it.
    pub fn spelling(self, typed: &str) -> String {
        if self.names_folder && !matches!(typed, "" | "-") {
            self.folder.join(typed).display().to_string()
        } else {
            typed.to_owned()
        }
    }
}

pub(super) fn build(term: &Term, place: Place) -> Result<Generator, Fault> {
    if place.depth > MOST_LEVELS {
        return Err(term
            .fault(format!("more than {MOST_LEVELS} levels of nested generators, the limit"), "nest fewer"));
    }
    let Some(entry) = CATALOGUE.iter().find(|entry| fold(entry.name()) == fold(&term.word)) else {
        let guess = nearest(&term.word, CATALOGUE.iter().map(Entry::name))
            .map_or(String::new(), |name| format!("did you mean `{name}`? "));
        return Err(term.fault(
            format!("unknown generator `{}`", excerpt(&term.word)),
            format!("{guess}`nasch rng list` shows them all"),
        ));
    };
    match entry.build {
        Build::Fixed(family) => term.bind([]).map(|[]| Generator::named(entry.usage, family())),
        Build::Call(parse) => parse(term, place),
    }
}

/// The generator that is an argument of another.
pub(super) fn part(argument: Argument, place: Place) -> Result<Generator, Fault> {
    build(argument.required()?, Place { depth: place.depth + 1, ..place })
}
