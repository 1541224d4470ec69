//! Text in lines that fit a terminal.

use console::{Term, measure_text_width};

/// The width of a terminal that does not know its own, as a serial line or a bare container may not.
const USUAL_COLUMNS: usize = 80;
/// Below this nothing can be read, however it is broken.
const LEAST_COLUMNS: usize = 20;
/// Longer lines of prose are hard to follow.
const MOST_PROSE_COLUMNS: usize = 110;
const HANGING: &str = "  ";

/// The width of a terminal. A pipe or a file has none.
pub(crate) fn columns(stream: &Term) -> Option<usize> {
    let stated = || std::env::var("COLUMNS").ok()?.parse().ok();
    let measured = stream.size_checked().map(|(_, columns)| usize::from(columns));
    stream.is_term().then(|| measured.or_else(stated).unwrap_or(USUAL_COLUMNS).max(LEAST_COLUMNS))
}

/// One line of prose in as many as it takes, the later ones further in. A word that is longer than a
/// line stays whole, so that a path can be copied.
pub(crate) fn prose(line: &str, columns: usize) -> String {
    let width = columns.min(MOST_PROSE_COLUMNS);
    let text = line.trim_start_matches(' ');
    let indent = &line[..line.len() - text.len()];
    let room = width.saturating_sub(indent.len());
    let later_room = room.saturating_sub(HANGING.len());
    // A command that ends a sentence is there to be copied.
    let (text, command) = text.find(": nasch ").map_or((text, ""), |colon| text.split_at(colon + 2));
    let pieces = phrases(text, later_room).into_iter().chain((!command.is_empty()).then_some(command));
    indent.to_owned() + &fill(pieces, room, later_room).join(&format!("\n{indent}{HANGING}"))
}

/// The words with their spaces. A flag stays with its value, and `=` with both its sides, if they fit.
fn phrases(text: &str, width: usize) -> Vec<&str> {
    let mut phrases: Vec<&str> = Vec::new();
    let mut end = 0;
    let mut binds = false;
    for word in text.split_inclusive(' ') {
        end += word.len();
        let joined = phrases.last().map(|last| &text[end - word.len() - last.len()..end]);
        match joined
            .filter(|joined| (binds || word == "= ") && measure_text_width(joined.trim_end()) <= width)
        {
            Some(joined) => {
                phrases.pop();
                phrases.push(joined);
            }
            None => phrases.push(word),
        }
        binds = word == "= " || word.starts_with("--");
    }
    phrases
}

/// Lines of whole pieces, each of which brings its own space.
fn fill<'a>(pieces: impl IntoIterator<Item = &'a str>, first_width: usize, width: usize) -> Vec<String> {
    let mut lines = Vec::new();
    let mut line = String::new();
    for piece in pieces {
        let room = if lines.is_empty() { first_width } else { width };
        let is_full = measure_text_width(&line) + measure_text_width(piece.trim_end()) > room;
        if is_full && !line.is_empty() && !piece.trim_end().is_empty() {
            lines.push(std::mem::take(&mut line).trim_end().to_owned());
        }
        line += piece;
    }
    lines.push(line.trim_end().to_owned());
    lines
}

/// The parts between which a table's cell may be broken: its words, and the parts of a dotted key or a call.
pub(crate) fn parts(text: &str) -> Vec<&str> {
    let mut parts = Vec::new();
    let mut start = 0;
    for (index, mark) in text.match_indices([' ', '.', '(']) {
        let rest = &text[index + 1..];
        let is_in_number =
            text[..index].ends_with(|c: char| c.is_ascii_digit()) && !rest.starts_with(char::is_alphabetic);
        let breaks = match mark {
            "." => !is_in_number && rest.starts_with(char::is_alphanumeric),
            "(" => index > start && rest.starts_with(char::is_alphabetic),
            _ => true,
        };
        if breaks {
            parts.push(&text[start..=index]);
            start = index + 1;
        }
    }
    parts.push(&text[start..]);
    parts
}

/// A table's cell in lines of at most `width`. A part that is longer is broken anywhere.
pub(crate) fn cell(text: &str, width: usize) -> Vec<String> {
    let fits = |piece: &str| measure_text_width(piece.trim_end()) <= width;
    let mut pieces = Vec::new();
    for word in text.split_inclusive(' ') {
        for part in if fits(word) { vec![word] } else { parts(word) } {
            pieces.extend(part.split_inclusive(|_| !fits(part)));
        }
    }
    fill(pieces, width, width)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn prose_breaks_at_words_and_keeps_what_is_to_be_typed_together() {
        assert_eq!(prose("one two three four", 9), "one two\n  three\n  four");
        assert_eq!(prose("  one two three", 9), "  one two\n    three");
        assert_eq!(prose("it drifts; try --set run.warmup=9", 24), "it drifts; try\n  --set run.warmup=9");
        assert_eq!(prose("low at road.cells = 100", 20), "low at\n  road.cells = 100");
        assert_eq!(prose("try: nasch run a b c d", 10), "try:\n  nasch run a b c d");
        assert_eq!(prose("see a/very/long/path now", 8), "see\n  a/very/long/path\n  now");
        assert_eq!(prose("", 8), "");
    }

    #[test]
    fn a_cell_breaks_in_keys_but_not_in_numbers_and_never_sticks_out() {
        assert_eq!(cell("road.signals.1.offset", 10), ["road.", "signals.1.", "offset"]);
        assert_eq!(cell("exponential(mean=2.5)", 12), ["exponential(", "mean=2.5)"]);
        assert_eq!(cell("abcdefgh", 3), ["abc", "def", "gh"]);
        assert_eq!(cell("道路道路", 5), ["道路", "道路"]);
    }
}
