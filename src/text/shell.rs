//! Words of the commands that the program prints for its user to paste.

/// One word that stands for exactly `text` in this system's shells.
pub(crate) fn shell_word(text: &str) -> String {
    if cfg!(windows) { windows_word(text) } else { posix_word(text) }
}

/// As [`shell_word`], for a call such as `file("a.txt")`, whose own quotes may be of either kind.
pub(crate) fn shell_call(call: &str) -> String {
    if cfg!(windows) { windows_call(call) } else { posix_word(call) }
}

fn is_plain(text: &str, signs: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || signs.contains(c))
}

fn posix_word(text: &str) -> String {
    if is_plain(text, "_-./=:,+@%") { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// Windows PowerShell drops the double quotes within a word.
fn windows_call(call: &str) -> String {
    let has_quoted_quotes = call.contains('\'') || call.contains("\"\"");
    windows_word(&if has_quoted_quotes { call.to_owned() } else { call.replace('"', "'") })
}

/// For both cmd.exe and PowerShell where one form serves both, and otherwise for PowerShell.
fn windows_word(text: &str) -> String {
    // PowerShell cuts a word such as -Dx.y in two.
    let is_cut = text.starts_with('-') && text.contains(['.', ':']);
    if is_plain(text, r"_-./\=:+") && !is_cut {
        return text.to_owned();
    }
    // Within double quotes PowerShell expands the first two, and takes the others for quotes.
    if text.contains(['$', '`', '"', '“', '”', '„']) {
        let doubled = |c: char| std::iter::repeat_n(c, if "'‘’‚‛".contains(c) { 2 } else { 1 });
        return format!("'{}'", text.chars().flat_map(doubled).collect::<String>());
    }
    // A single backslash would escape the closing quote.
    let last_backslashes = &text[text.trim_end_matches('\\').len()..];
    format!("\"{text}{last_backslashes}\"")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_for_windows_have_double_quotes_unless_powershell_would_change_them() {
        for (text, word) in [
            (r"C:\output\ring-2", r"C:\output\ring-2"),
            ("--seed=1", "--seed=1"),
            ("", r#""""#),
            ("2^31", r#""2^31""#),
            ("{p}", r#""{p}""#),
            ("-Dx.y", r#""-Dx.y""#),
            ("Ann's R&D", r#""Ann's R&D""#),
            (r"my runs\", r#""my runs\\""#),
            ("Ann's $5", "'Ann''s $5'"),
            (r#"a"b"#, r#"'a"b'"#),
        ] {
            assert_eq!(windows_word(text), word);
        }
    }

    #[test]
    fn a_call_for_windows_has_single_quotes_within_where_they_mean_the_same() {
        assert_eq!(windows_call(r#"file("a b.csv", column="u")"#), r#""file('a b.csv', column='u')""#);
        assert_eq!(windows_call(r#"file("Ann's.csv")"#), r#"'file("Ann''s.csv")'"#);
        assert_eq!(windows_call(r#"file("a", column="5""")"#), r#"'file("a", column="5""")'"#);
    }
}
