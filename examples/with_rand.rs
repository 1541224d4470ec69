//! Uses a historic generator wherever `rand` takes one: `cargo run --example with_rand`.

use rand::{RngExt, seq::SliceRandom};

fn main() -> Result<(), nasch::Error> {
    // It has only 15 bits, so each word that `rand` asks for is packed from several outputs.
    let mut stream = "msvc".parse::<nasch::Generator>()?.stream(1)?;
    let dice: Vec<u32> = (0..10).map(|_| stream.random_range(1..=6)).collect();
    let mut cards: Vec<char> = "A23456789TJQK".chars().collect();
    cards.shuffle(&mut stream);
    println!("dice: {dice:?}\ncards: {}\noutputs used: {}", String::from_iter(cards), stream.draws());
    Ok(())
}
