//! The scenarios that are built in.

macro_rules! gallery {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../scenarios/", $name, ".toml")))),*] };
}

/// The name and the text of each scenario that `nasch new` offers. Later releases may change them.
pub const GALLERY: &[(&str, &str)] = &gallery![
    "resonance",
    "everyday",
    "java-ring",
    "fundamental-diagram",
    "arrivals",
    "phantom-jam",
    "hysteresis",
    "open-road",
    "trucks",
    "lane-closure",
    "green-wave",
    "on-ramp",
    "brake-lights",
    "automated",
    "tasep"
];
