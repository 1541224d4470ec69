//! Arguments that a shell of Windows has garbled, because they were quoted for another shell.

use crate::error::{Problem, Result};
use std::ffi::OsString;

/// # Errors
/// If the arguments are not what their user can have meant.
pub(super) fn check(arguments: &[OsString], is_windows: bool) -> Result<()> {
    let words: Vec<_> = arguments.iter().map(|argument| argument.to_string_lossy()).collect();
    let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
    let (own, command) = words.split_at(words.iter().position(|word| *word == "--").unwrap_or(words.len()));
    if let Some(text) = in_single_quotes(own).filter(|_| is_windows) {
        return Err(Problem::SingleQuotes { text }.into());
    }
    if has_script_block(command) { Err(Problem::BareBraces.into()) } else { Ok(()) }
}

/// cmd.exe passes single quotes on, and splits what is between them at its spaces.
fn in_single_quotes(words: &[&str]) -> Option<String> {
    let rest = &words[words.iter().position(|word| word.starts_with('\''))?..];
    let text = rest[..=rest.iter().position(|word| word.ends_with('\''))?].join(" ");
    let inner = text.strip_prefix('\'')?.strip_suffix('\'')?;
    // `'traffic.start'='jam'` is TOML.
    (!inner.contains('\'')).then(|| inner.to_owned())
}

/// PowerShell takes `{cells}` for a script, and passes it on as to another PowerShell.
fn has_script_block(command: &[&str]) -> bool {
    command.contains(&"-encodedCommand") && command.windows(2).any(|pair| pair == ["-inputFormat", "xml"])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(line: &str, is_windows: bool) -> Option<String> {
        let arguments: Vec<OsString> = line.split(' ').map(Into::into).collect();
        check(&arguments, is_windows).err().map(|error| error.to_string())
    }

    #[test]
    fn single_quotes_that_cmd_passed_on_are_refused_on_windows_alone() {
        let line = "rng draw 'lcg(m=100, a=13)' -n 5";
        assert!(refusal(line, true).unwrap().contains("'lcg(m=100, a=13)'"));
        assert!(refusal("rng test 'file(a.txt)'", true).is_some());
        assert_eq!(refusal(line, false), None);
        for sound in [
            "rng test file('a.txt')",
            "run s.toml --set 'traffic.start'='jam'",
            "run 's.toml",
            "run '",
            "audit s.toml -- awk 'x'",
        ] {
            assert_eq!(refusal(sound, true), None, "{sound}");
        }
    }

    #[test]
    fn braces_that_powershell_took_for_a_script_are_refused() {
        // What PowerShell 7.6 makes of `-- sim {p}`.
        let line = "audit s.toml -- sim -encodedCommand cAA= -inputFormat xml -outputFormat text";
        assert!(refusal(line, false).unwrap().contains("\"{cells}\""));
        assert_eq!(refusal("audit s.toml -- pwsh -encodedCommand cAA=", true), None);
    }
}
