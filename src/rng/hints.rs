//! What people call their generator, and the names to offer for it.

use crate::text::fold;

/// The first entry with a word of the call answers, so the more telling words come first.
#[rustfmt::skip]
const HINTS: &[(&[&str], &str)] = &[
    (&["own"], "own(...) stands for a generator in Rust or Python, which only the program that has it can run"),
    (&["defaultrng"], "np.random.default_rng(N) is `numpy-default-rng`"),
    (&["randomstate"], "np.random.RandomState(N) is `numpy-random`"),
    (&["numpy", "np", "scipy"], "use `numpy-random` for np.random.seed(N), or `numpy-default-rng` for np.random.default_rng(N)"),
    (&["math", "mathrandom"], "Math.random is `node` in JavaScript and `java-double` in Java"),
    (&["javascript", "js", "nodejs", "v8", "chrome"], "Math.random in Node 20 is `node`"),
    (&["nextdouble", "newrandom"], "new Random(N) is `java-double` in Java and `dotnet` in .NET"),
    (&["java", "kotlin", "anylogic"], "Java's nextDouble is `java-double`, and its nextInt `java`"),
    (&["c#", "csharp", "net", "system"], ".NET's new Random(N) is `dotnet`"),
    (&["runif"], "R's runif is `r`"),
    (&["uniformrealdistribution", "c++", "cpp"], "in C++ name the engine too, as in `uniform-real(mt19937)`"),
    (&["defaultrandomengine"], "that is `uniform-real(minstd)` in libstdc++; libc++ has `minstd2` as its engine"),
    (&["minstdrand0"], "C++'s minstd_rand0 is `minstd`, or `uniform-real(minstd)` behind a distribution"),
    (&["minstdrand"], "C++'s minstd_rand is `minstd2`, or `uniform-real(minstd2)` behind a distribution"),
    (&["twister", "mersenne", "mersennetwister", "mt"], "the Twister is `mt19937`; as programs call it, `python`, `numpy-random`, `matlab`, `r` or `uniform-real(mt19937)`"),
    (&["rand", "srand", "c"], "C's rand() is `glibc-random` on Linux, `msvc` on Windows or `turbo-c`; rand() % 100 is `remainder(glibc-random, 100)`; MATLAB's is `matlab`"),
    (&["random", "py"], "random is `python` in Python, `glibc-random` in C, `java-double` in Java and `dotnet` in .NET"),
    (&["stdrng"], "the engine of Rust's StdRng is `chacha12`"),
];

/// Advice for a call as a program spells it, such as `np.random.rand()`.
pub(super) fn hint(typed: &str) -> Option<&'static str> {
    let folded = fold(typed);
    let words: Vec<&str> = folded.split(['.', ':', '(', ')', '<', '>']).collect();
    HINTS.iter().find(|(known, _)| known.iter().any(|word| words.contains(word))).map(|(_, hint)| *hint)
}

/// For an engine that people take for their platform's generator, which names give that one's numbers.
#[cfg(feature = "cli")]
pub(crate) fn calls_of(engine: &str) -> Option<&'static str> {
    match engine {
        "mt19937" => Some("`python`, `numpy-random`, `matlab`, `r` or, for C++, `uniform-real(mt19937)`"),
        "pcg64" => Some("`numpy-default-rng`"),
        "java" => Some("`java-double`"),
        "borland" => Some("`turbo-c`"),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rng::Generator;

    #[test]
    fn every_name_that_is_offered_exists() {
        for name in HINTS.iter().flat_map(|(_, hint)| hint.split('`').skip(1).step_by(2)) {
            assert_eq!(name.parse::<Generator>().unwrap().label(), name);
        }
    }
}
