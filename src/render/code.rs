//! Lines of code, folded to a width so that they still run when they are pasted.

use unicode_width::UnicodeWidthStr;

const INDENT: &str = "    ";

/// The line in as many pieces as `width` asks for. One that cannot be broken stays too long.
pub fn folded(line: &str, width: usize) -> Vec<String> {
    let (places, mut pieces, mut start) = (breaks(line), Vec::new(), 0);
    let piece = |start: usize, end: usize| {
        format!("{}{}", if start == 0 { "" } else { INDENT }, line[start..end].trim_end())
    };
    while piece(start, line.len()).width() > width {
        let fitting =
            places.iter().filter(|own| own.0 > start && piece(start, own.0).width() <= width);
        // The fewest open brackets, and then the fullest line.
        let Some(&(end, _)) = fitting.rev().min_by_key(|&&(_, depth)| depth) else { break };
        pieces.push(piece(start, end));
        start = end;
    }
    pieces.push(piece(start, line.len()));
    pieces
}

/// Where a new line may start, with the brackets that are open there: after a comma, or at the
/// dot that follows a call.
fn breaks(line: &str) -> Vec<(usize, usize)> {
    let (mut places, mut depth, mut quote, mut is_escaped) = (Vec::new(), 0_usize, None, false);
    for (at, letter) in line.char_indices() {
        match (quote, letter) {
            (Some(mark), _) if letter == mark && !is_escaped => quote = None,
            (Some(_), _) => {}
            (None, '"' | '`' | '\'') => quote = Some(letter),
            (None, '/') if line[at..].starts_with("//") => break,
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            (None, '.') if line[..at].ends_with([')', ']']) => places.push((at, depth)),
            (None, ' ') if line[..at].ends_with(',') => places.push((at + 1, depth)),
            _ => {}
        }
        is_escaped = letter == '\\' && !is_escaped;
    }
    places
}

#[cfg(test)]
mod tests {
    use super::folded;

    #[test]
    fn a_line_breaks_between_calls_and_then_after_commas_but_never_in_text() {
        let line = r#"read("a, \"b).c").fit(ar(1)).generate(#{ years: 10, seed: 1 }) // x, y"#;
        assert_eq!(folded(line, 80), [line]);
        assert_eq!(
            folded(line, 30),
            [
                r#"read("a, \"b).c").fit(ar(1))"#,
                "    .generate(#{ years: 10,",
                "    seed: 1 }) // x, y"
            ]
        );
        assert_eq!(folded(line, 12), [line]);
    }
}
