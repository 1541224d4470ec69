//! The generators against outside implementations, and every fast path against the plain one.

use super::{catalogue::CATALOGUE, *};
use crate::simd::InstructionSet;
use proptest::{prelude::*, test_runner::RngSeed};
use rand_core::{Rng, SeedableRng};

/// Outputs 1 to 5 and 10,000, with the implementation that gave them.
#[rustfmt::skip]
const VECTORS: &[(&str, &str, [u64; 6])] = &[
    ("randu", "1", [65539, 393225, 1769499, 7077969, 26542323, 1623524161]), // GSL 2.7
    ("minstd", "1", [16807, 282475249, 1622650073, 984943658, 1144108930, 1043618065]), // libstdc++
    ("minstd2", "1", [48271, 182605794, 1291394886, 1914720637, 2078669041, 399268537]), // libstdc++
    ("simscript", "1", [630360016, 1549035330, 264620982, 529512731, 1896697821, 2064540672]), // libstdc++
    ("ansi-c", "123", [440917656, 1476151025, 1668141782, 864299351, 1143491652, 108468075]), // GSL 2.7
    ("numerical-recipes", "0", [1013904223, 1196435762, 3519870697, 2868466484, 1649599747, 2845218640]), // libstdc++
    ("borland", "1", [22695478, 2156045615, 2867233980, 71484141, 2911408402, 3007658545]), // libstdc++
    ("msvc", "1", [41, 18467, 6334, 26500, 19169, 18796]), // libstdc++
    ("mmix", "1", [7806831264735756412, 9396908728118811419, 11960119808228829710, 7062582979898595269, 14673421054488193520, 4650432495379556241]), // libstdc++
    ("drand48", "1", [11717900325121, 127928250295160, 234980157041187, 94571660010226, 159171116698901, 261294157928222]), // glibc
    ("glibc-random", "1", [1804289383, 846930886, 1681692777, 1714636915, 1957747793, 1908609430]), // glibc
    ("r250", "1", [985332332, 2548108996, 1634299164, 2974828900, 2885529388, 1100653588]), // GSL 2.7
    ("taus88", "12345,23456,34567", [218511959, 964193891, 1163738368, 748913122, 2153446646, 285023355]), // Boost 1.74
    ("knuth-b", "1", [152607844, 823378840, 578354438, 2035308228, 1004016855, 1112339016]), // libstdc++
    ("mt19937", "5489", [3499211612, 581869302, 3890346734, 3586334585, 545404204, 4123659995]), // libstdc++
    ("mt19937-64", "5489", [14514284786278117030, 4620546740167642908, 13109570281517897720, 17462938647148434322, 355488278567739596, 9981545732273789042]), // libstdc++
    ("java", "42", [3124862261, 234785527, 2934422497, 205897768, 1325939940, 2873405070]), // OpenJDK 17
    ("splitmix64", "1234567", [6457827717110365317, 3203168211198807973, 9817491932198370423, 4593380528125082431, 16408922859458223821, 5072872496763815799]), // OpenJDK 17
    ("xoshiro256pp", "1,2,3,4", [41943041, 58720359, 3588806011781223, 3591011842654386, 9228616714210784205, 7944031490174647609]), // OpenJDK 17
    ("mrg32k3a", "12345,12345,12345,12345,12345,12345", [545508589, 1368065410, 1327943761, 3546985096, 951893194, 878310219]), // R 4.2
    ("pcg32", "42,54", [2707161783, 2068313097, 3122475824, 2211639955, 3215226955, 2663748717]), // randomgen 2.5
    ("pcg64", "42,54", [9705778491962043240, 1370407407632858425, 11774395822783136600, 17944889938176486912, 14437308781460811564, 7594326297187219594]), // NumPy 2.4
    ("philox4x32", "0,0,0,0,0,0", [1713891541, 3781805453, 3159862348, 2600524760, 4175744164, 573032033]), // randomgen 2.5
    ("chacha8", "0,0,0,0,0,0,0,0", [804192318, 3594542985, 3904396159, 2711947551, 3272508460, 462021340]), // randomgen 2.5
    ("chacha20", "0,0,0,0,0,0,0,0", [2917185654, 2419978656, 3848953152, 683509331, 3088700093, 3518503204]), // randomgen 2.5
    ("mwc", "478,35", [2753010928, 1441114889, 1221071850, 2467980314, 1635674520, 1786682462]), // the published recurrence
];

fn stream(name: &str, seed: &str) -> Stream {
    name.parse::<Generator>().unwrap().stream(seed.parse::<Seed>().unwrap()).unwrap()
}

fn take(stream: &mut Stream, count: usize) -> Vec<u64> {
    (0..count).map(|_| stream.next_native()).collect()
}

fn repeatable() -> impl Iterator<Item = Generator> {
    let more = [
        "lagged(24, 55, op=subtract, m=10^9)",
        "lagged(607, 273, op=xor)",
        "lcg(m=2^64-59, a=13891176665706064842)",
        "tausworthe(r=32, q=521, l=23)",
        "shuffle(sum(randu, ansi-c), mwc, size=7)",
    ];
    let names =
        CATALOGUE.iter().filter(|entry| !["os", "file"].contains(&entry.name())).map(|entry| entry.usage);
    names.chain(more).map(|name| name.parse().unwrap())
}

#[test]
fn reference() {
    for (name, seed, expected) in VECTORS {
        let outputs = take(&mut stream(name, seed), 10_000);
        assert_eq!([&outputs[..5], &outputs[9999..]].concat(), expected, "{name}");
    }
    // R 4.2
    let mut stream = stream("wichmann-hill", "1,2,3");
    let u: Vec<String> = (0..10_000).map(|_| format!("{:.15}", stream.next_uniform())).collect();
    assert_eq!(
        [&u[..5], &u[9999..]].concat(),
        [
            "0.033818773630474",
            "0.777541887559666",
            "0.052735246139090",
            "0.744624074405335",
            "0.490362191149669",
            "0.043483198036168"
        ]
    );
}

#[test]
fn our_modern_generators_equal_the_crates() {
    for seed in [0, 1, 0x8000_0000, u64::from(u32::MAX), u64::MAX] {
        let ours = |name: &str| name.parse::<Generator>().unwrap().stream(seed).unwrap();
        let key = |name| -> [u8; 32] {
            ours(name)
                .state()
                .iter()
                .flat_map(|&word| (word as u32).to_le_bytes())
                .collect::<Vec<_>>()
                .try_into()
                .unwrap()
        };
        let (mut mt, mut mt64) = (rand_mt::Mt::new(seed as u32), rand_mt::Mt64::new(seed));
        let mut xoshiro = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let (mut eight, mut twenty) = (
            rand_chacha::ChaCha8Rng::from_seed(key("chacha8")),
            rand_chacha::ChaCha20Rng::from_seed(key("chacha20")),
        );
        let theirs: [(&str, &mut dyn FnMut() -> u64); 5] = [
            ("mt19937", &mut || mt.next_u32().into()),
            ("mt19937-64", &mut || mt64.next_u64()),
            ("xoshiro256pp", &mut || xoshiro.next_u64()),
            ("chacha8", &mut || eight.next_u32().into()),
            ("chacha20", &mut || twenty.next_u32().into()),
        ];
        for (name, next) in theirs {
            assert_eq!(
                take(&mut ours(name), 5000),
                std::iter::repeat_with(next).take(5000).collect::<Vec<_>>(),
                "{name}"
            );
        }
    }
}

#[test]
fn philox_carries_through_its_whole_counter() {
    // Random123's known answer for a key and a counter of all ones.
    let mut ones = stream("philox4x32", &["0xffffffff"; 6].join(","));
    assert_eq!(take(&mut ones, 4), [0x408f276d, 0x41c83b0e, 0xa20bc7c6, 0x6d5451fd]);
    assert_eq!(take(&mut ones, 500), take(&mut stream("philox4x32", "0xffffffff,0xffffffff,0,0,0,0"), 500));
}

#[test]
fn textbook_examples() {
    /// The generator, the seed, the outputs, and the tail and period.
    type Example = (&'static str, &'static str, &'static [u64], Option<(u64, u128)>);
    #[rustfmt::skip]
    let examples: &[Example] = &[
        ("middle-square(digits=2)", "23", &[52, 70, 90, 10, 10], Some((4, 1))),
        ("middle-square(digits=2)", "42", &[76, 77, 92, 46, 11, 12, 14, 19, 36, 29, 84, 5, 2, 0], Some((14, 1))),
        ("middle-square(digits=4)", "6632", &[9834, 7075, 556], None),
        ("algorithm-k", "6065038420", &[6065038420], Some((0, 1))),
        ("algorithm-k", "1", &[3831577709], None),
        ("algorithm-k", "0", &[3969581602], Some((4223, 3178))),
        ("lcg(m=100, a=13, c=57)", "12", &[13, 26, 95, 92, 53], Some((0, 20))),
        ("lcg(m=18, a=7, c=5)", "0", &[5, 4, 15, 2, 1], Some((0, 18))),
        ("lcg(m=18, a=7, c=6)", "0", &[6, 12, 0], Some((0, 3))),
        ("lcg(m=18, a=6, c=5)", "0", &[5, 17, 17], Some((2, 1))),
        ("lcg(m=16, a=7, c=5)", "0", &[5, 8, 13, 0], Some((0, 4))),
        ("lcg(m=64, a=13, c=0)", "1", &[], Some((0, 16))),
        ("lcg(m=64, a=13, c=0)", "2", &[], Some((0, 8))),
        ("lcg(m=64, a=13, c=0)", "3", &[], Some((0, 16))),
        ("lcg(m=64, a=13, c=0)", "4", &[], Some((0, 4))),
        ("lcg(m=15, a=7, c=4)", "4", &[2, 3, 10, 14, 12], Some((0, 12))),
        ("lcg(m=15, a=7, c=4)", "1", &[11, 6, 1], Some((0, 3))),
        ("lcg(m=17, a=7, c=4)", "0", &[], Some((0, 16))),
        ("lcg(m=17, a=7, c=4)", "5", &[], Some((0, 1))),
        ("tausworthe(r=3, q=5, l=4)", "31", &[15, 8, 13, 13, 4, 2, 5, 9], Some((0, 31))),
        ("fibonacci(m=10)", "0,1", &[1, 2, 3, 5, 8, 3], Some((0, 60))),
        ("randu", "1", &[], Some((0, 1 << 29))),
        ("minstd", "1", &[], Some((0, (1 << 31) - 2))),
        ("mmix", "1", &[], Some((0, 1 << 64))),
        ("wichmann-hill", "1,2,3", &[], Some((0, 6_953_607_871_644))),
    ];
    for (name, seed, outputs, cycle) in examples {
        let mut stream = stream(name, seed);
        assert_eq!(take(&mut stream, outputs.len()), *outputs, "{name}");
        if let Some((tail, period)) = *cycle {
            assert_eq!(
                stream.search_cycle(1 << 20),
                Some(Cycle { tail, period: Period::Exactly(period) }),
                "{name} from {seed}"
            );
        }
    }
}

#[test]
fn periods_from_theory_equal_those_found_by_drawing() {
    for name in [
        "fibonacci(m=256)",
        "lagged(7, 3, m=16)",
        "lagged(5, 2, op=subtract, m=64)",
        "lagged(3, 1, op=subtract, m=64)",
        "lagged(1, 4, op=subtract, m=64)",
        "lagged(10, 3, op=xor, m=8)",
        "tausworthe(r=1, q=6, l=6)",
    ] {
        for seed in 1..20 {
            let mut stream = stream(name, &seed.to_string());
            let outputs = take(&mut stream, 5000);
            let period = (1..2500).find(|&period| outputs[period..] == outputs[..5000 - period]).unwrap();
            assert_eq!(stream.known_cycle(), Some(&Cycle::pure(period as u128)), "{name}");
        }
    }
}

#[test]
fn combinations_follow_their_definitions() {
    let (mut randu, mut minstd, mut sum) =
        (stream("randu", "5"), stream("minstd", "5"), stream("sum(randu, minstd)", "5"));
    for _ in 0..1000 {
        assert_eq!(sum.next_uniform(), (randu.next_uniform() + minstd.next_uniform()) % 1.0);
    }
    // The C++ standard's knuth_b is this shuffle, but for how it rounds an index.
    assert_eq!(
        take(&mut stream("shuffle(minstd, 256)", "1"), 5),
        [152607844, 823378840, 578354438, 2035308228, 1004016855]
    );
    let (mut parts, mut picker, mut choice) = (
        [stream("randu", "5"), stream("minstd", "5")],
        stream("splitmix64", "5"),
        stream("choice(randu, minstd)", "5"),
    );
    for _ in 0..1000 {
        assert_eq!(choice.next_uniform(), parts[(picker.next_native() >> 63) as usize].next_uniform());
    }
}

#[test]
fn skipping_equals_drawing() {
    for generator in repeatable() {
        let far = if generator.label().starts_with("mt") { 1_100_003 } else { 70_001 };
        let outputs = take(&mut generator.stream(7).unwrap(), far + 400);
        for (before, skip) in [(0, 0), (0, 1), (3, 256), (0, 1024), (5, far)] {
            let mut stream = generator.stream(7).unwrap();
            take(&mut stream, before);
            stream.skip(skip as u128).unwrap();
            assert_eq!(take(&mut stream, 300), outputs[before + skip..][..300], "{generator} {skip}");
            assert_eq!(stream.draws(), (before + skip + 300) as u128);
        }
    }
}

#[test]
fn far_skips_add_up_or_are_refused() {
    for generator in repeatable().filter(|generator| {
        !["shuffle", "choice", "knuth"].iter().any(|name| generator.label().starts_with(name))
    }) {
        let (mut once, mut twice) = (generator.stream(7).unwrap(), generator.stream(7).unwrap());
        once.skip(10_u128.pow(15)).unwrap();
        twice.skip(10_u128.pow(15) - 1000).unwrap();
        assert_eq!(take(&mut once, 5), take(&mut twice, 1005)[1000..], "{generator}");
    }
    assert!(stream("knuth-b", "1").skip(10_u128.pow(15)).is_err());
}

#[test]
fn decisions_equal_plain_comparisons_on_every_instruction_set() {
    for generator in repeatable() {
        let mut plain = generator.stream(99).unwrap();
        let u: Vec<f64> = (0..6000).map(|_| plain.next_uniform()).collect();
        for set in InstructionSet::available() {
            for (p, exclusive) in
                [(0.25, true), (u[700], false), (u[4000].next_up(), true), (0.0, true), (1.0, false)]
            {
                let mut stream = generator.sequential(99, Setting { level: set.level, file_offset: 0 });
                let mut decisions = Decisions::new(&stream, p, exclusive);
                let mut at = 0;
                for count in [0, 1, 70, 1000, 3, 0, 256, 3333, 64] {
                    if !exclusive || at == 0 {
                        assert_eq!(stream.next_uniform(), u[at]);
                        at += 1;
                    }
                    let bits = decisions.take(&mut stream, count);
                    assert!(
                        (0..count).all(|i| (bits[i / 64] >> (i % 64) & 1 == 1) == (u[at + i] < p)),
                        "{generator} {} {p}",
                        set.name
                    );
                    at += count;
                }
                decisions.finish(&mut stream);
                assert_eq!(stream.draws(), at as u128);
            }
        }
    }
}

#[test]
fn words_of_narrow_generators_have_no_constant_bit() {
    for name in ["msvc", "minstd", "ansi-c", "lcg(m=10^6, a=4321, c=7)", "sum(randu, minstd)"] {
        let mut stream = stream(name, "1");
        let words: Vec<u64> = (0..200).map(|_| stream.next_u64()).collect();
        assert_eq!(
            (words.iter().fold(0, |a, b| a | b), words.iter().fold(!0, |a, b| a & b)),
            (!0, 0),
            "{name}"
        );
    }
    assert_eq!(stream("msvc", "1").next_u32(), 41 | 18467 << 15 | (6334 & 3) << 30);
}

#[test]
fn a_label_is_canonical_and_reads_back() {
    for generator in repeatable() {
        assert_eq!(generator.label().parse::<Generator>().unwrap().label(), generator.label());
    }
    for (typed, label) in [
        ("Numerical_Recipes", "numerical-recipes"),
        (" LCG ( a = 0x41A7 , m = 2147483647 ) ", "lcg(m=2^31-1, a=16807, c=0)"),
        ("lagged(24,55)", "lagged(55, 24, op=add, m=2^32)"),
    ] {
        assert_eq!(typed.parse::<Generator>().unwrap().label(), label);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_lcg_equals_its_definition(bits in 1..=64_u32, less in prop_oneof![Just(0), 0..1000_u128], a: u64, c: u64, seed: u64) {
        let m = (1_u128 << bits).saturating_sub(less).max(2);
        let (a, c, mut x) = (u128::from(a) % m, u128::from(c) % m, u128::from(seed) % m);
        for output in take(&mut stream(&format!("lcg({m}, {a}, {c})"), &seed.to_string()), 300) {
            x = (a * x + c) % m;
            prop_assert_eq!(u128::from(output), x);
        }
    }

    #[test]
    fn no_text_makes_the_parser_panic(text in r#"(lcg|sum|shuffle|lagged|mrg|tausworthe|randu|middle-square|m|a|op|xor|[(),=\[\]"' ^-]|[(,)]|[0-9]{1,2}|2\^64|é|\PC){0,14}"#) {
        match text.parse::<Generator>() {
            Ok(generator) => prop_assert!(generator.stream(1).unwrap().next_uniform() < 1.0),
            Err(error) => prop_assert!(error.to_string().contains("-->")),
        }
    }
}
