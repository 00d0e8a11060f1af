//! A forgiving scanner, for code that is unfinished or wrong: Rhai's own stops at the first fault.

use crate::limits;

/// What a token is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    /// A variable, function or keyword.
    Name,
    /// A number.
    Number,
    /// Text in quotes of any kind.
    Text,
    /// A comment.
    Comment,
    /// `#{`, `**`, `==`, `<-` or `::`, or any other one character.
    Symbol,
}

/// One piece of code.
#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    /// What it is.
    pub kind: TokenKind,
    /// As written, quotes included.
    pub text: &'a str,
    /// Its first byte in the code.
    pub start: usize,
    /// Whether it is text or a comment that has not ended.
    pub open: bool,
}

impl Token<'_> {
    /// The byte after its last.
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// Whether a value can end with it.
    pub fn ends_operand(&self) -> bool {
        match self.kind {
            TokenKind::Symbol => matches!(self.text, ")" | "]"),
            _ => !KEYWORDS.contains(&self.text),
        }
    }

    fn opens(&self) -> bool {
        matches!(self.text, "(" | "[" | "{" | "#{")
    }

    fn closes(&self) -> bool {
        matches!(self.text, ")" | "]" | "}")
    }

    /// By how much it changes the depth of brackets.
    fn nesting(&self) -> i32 {
        i32::from(self.opens()) - i32::from(self.closes())
    }
}

/// The words that Rhai gives a meaning.
pub const KEYWORDS: &[&str] = &[
    "let", "const", "fn", "return", "if", "else", "switch", "for", "in", "while", "loop", "do",
    "until", "break", "continue", "try", "catch", "throw", "import", "export", "as", "private",
    "true", "false",
];

/// The words that start a statement which needs no semicolon after its last brace.
pub const BLOCK_OPENERS: &[&str] =
    &["if", "for", "while", "loop", "fn", "private", "try", "switch", "{"];

/// Every token, comments included.
pub fn tokens(code: &str) -> Vec<Token<'_>> {
    scanned(code, 0).collect()
}

/// The tokens of code that lies within `depth` texts in backticks.
fn scanned(code: &str, depth: usize) -> impl Iterator<Item = Token<'_>> {
    let mut done = 0;
    std::iter::from_fn(move || {
        let rest = code[done..].trim_start();
        let first = rest.chars().next()?;
        let run = |part: fn(char) -> bool| Some(rest.find(|c| !part(c)).unwrap_or(rest.len()));
        let (kind, length) = match first {
            '/' if rest.starts_with("//") => (TokenKind::Comment, run(|c| c != '\n')),
            '/' if rest.starts_with("/*") => (TokenKind::Comment, comment_length(rest)),
            '#' if rest.trim_start_matches('#').starts_with('"') => {
                (TokenKind::Text, raw_length(rest))
            }
            '"' | '\'' => (TokenKind::Text, quoted_length(rest)),
            '`' => (TokenKind::Text, template(rest, depth).0),
            '0'..='9' => (TokenKind::Number, Some(number_length(rest))),
            _ if is_name_part(first) => (TokenKind::Name, run(is_name_part)),
            _ if ["#{", "**", "==", "<-", "::"].iter().any(|pair| rest.starts_with(pair)) => {
                (TokenKind::Symbol, Some(2))
            }
            _ => (TokenKind::Symbol, Some(first.len_utf8())),
        };
        let unended = || if matches!(first, '"' | '\'') { run(|c| c != '\n') } else { None };
        let text = &rest[..length.or_else(unended).unwrap_or(rest.len())];
        let token = Token { kind, text, start: code.len() - rest.len(), open: length.is_none() };
        done = token.end();
        Some(token)
    })
}

/// Every token but the comments.
pub fn code_tokens(code: &str) -> Vec<Token<'_>> {
    tokens(code).into_iter().filter(|token| token.kind != TokenKind::Comment).collect()
}

/// Whether a name may hold this character.
pub fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn number_length(rest: &str) -> usize {
    let bytes = rest.as_bytes();
    let continues = |at: usize| match bytes[at] {
        b'.' => bytes.get(at + 1).is_some_and(u8::is_ascii_digit),
        b'-' | b'+' => bytes[at - 1] == b'e',
        byte => byte.is_ascii_alphanumeric() || byte == b'_',
    };
    (1..bytes.len()).find(|&at| !continues(at)).unwrap_or(bytes.len())
}

/// The length of the comment that starts `rest`, if it ends. Comments nest.
fn comment_length(rest: &str) -> Option<usize> {
    let (bytes, mut depth, mut at) = (rest.as_bytes(), 0, 0);
    loop {
        match bytes.get(at..at + 2)? {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return Some(at + 2),
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

/// The length of raw text such as `##"..."##`, which ends with as many marks as it starts with.
fn raw_length(rest: &str) -> Option<usize> {
    let (marks, text) = rest.split_once('"')?;
    Some(text.find(&format!("\"{marks}"))? + 2 * (marks.len() + 1))
}

/// The length of the quoted text that starts `rest`, if it ends. A backslash carries it over a
/// line's end, and a doubled quote stands for one.
fn quoted_length(rest: &str) -> Option<usize> {
    let (bytes, mut at) = (rest.as_bytes(), 1);
    loop {
        match *bytes.get(at)? {
            b'\n' => return None,
            b'\\' => at += 2,
            byte if byte != bytes[0] => at += 1,
            quote if bytes.get(at + 1) == Some(&quote) => at += 2,
            _ => return Some(at + 1),
        }
    }
}

/// The length of the text in backticks that starts `rest`, if it ends, and the code of each
/// `${...}` in it.
fn template(rest: &str, depth: usize) -> (Option<usize>, Vec<&str>) {
    let (mut inserts, mut at) = (Vec::new(), 1);
    // Deeper code is refused anyway, and scanning it could overflow the stack.
    if depth > limits::BRACKET_DEPTH {
        return (None, inserts);
    }
    loop {
        match rest.as_bytes()[at..] {
            [] => break,
            [b'`', b'`', ..] => at += 2,
            [b'`', ..] => return (Some(at + 1), inserts),
            [b'\\', b'$', b'{', ..] => at += 3,
            [b'$', b'{', ..] => {
                let mut open = 0;
                let end = scanned(&rest[at + 1..], depth + 1).find(|token| {
                    open += token.nesting();
                    open == 0
                });
                let Some(end) = end else { break };
                inserts.push(&rest[at + 2..at + 1 + end.start]);
                at += 1 + end.end();
            }
            _ => at += 1,
        }
    }
    (None, inserts)
}

/// The code of each `${...}` in a token, if that is text in backticks.
pub fn inserts(token: &str) -> Vec<&str> {
    if token.starts_with('`') { template(token, 0).1 } else { Vec::new() }
}

/// The byte of the first bracket that lies within `most` others.
pub fn bracket_beyond(code: &str, most: usize) -> Option<usize> {
    let mut depth = 0;
    let beyond = scanned(code, 0).find(|token| {
        depth += token.nesting();
        usize::try_from(depth).is_ok_and(|depth| depth > most)
    });
    beyond.map(|token| token.start)
}

/// The places of the brackets that are still open after these tokens, outermost first.
pub fn open_brackets(tokens: &[Token]) -> Vec<usize> {
    let mut open = Vec::new();
    for (place, token) in tokens.iter().enumerate() {
        if token.opens() {
            open.push(place);
        } else if token.closes() {
            open.pop();
        }
    }
    open
}

/// The place of the name of the innermost function whose call is still open.
pub fn open_call(tokens: &[Token]) -> Option<usize> {
    let round = open_brackets(tokens).into_iter().rfind(|&place| tokens[place].text == "(")?;
    round.checked_sub(1).filter(|&name| tokens[name].kind == TokenKind::Name)
}

/// The place where the chain of fields, indexes and calls that ends these tokens starts.
pub fn chain_start(tokens: &[Token]) -> Option<usize> {
    let mut depth = 0;
    for (place, token) in tokens.iter().enumerate().rev() {
        depth -= token.nesting();
        let before = place.checked_sub(1).map(|before| tokens[before]);
        let goes_on = match token.opens() {
            true => before.is_some_and(|before| before.ends_operand()),
            false => token.text == "." || before.is_some_and(|before| before.text == "."),
        };
        if depth < 0 || (depth == 0 && !goes_on) {
            return (depth == 0 && (token.opens() || token.ends_operand())).then_some(place);
        }
    }
    None
}

/// The bytes at which the code's outermost statements end, the last apart.
pub fn statement_ends(code: &str) -> Vec<usize> {
    const CONTINUING: [&str; 4] = ["else", "catch", "until", "in"];
    let (tokens, mut depth, mut ends) = (code_tokens(code), 0, Vec::new());
    let mut first = tokens.first().map_or("", |token| token.text);
    for pair in tokens.windows(2) {
        let (token, next) = (pair[0], pair[1]);
        depth += token.nesting();
        let is_block = BLOCK_OPENERS.contains(&first);
        let ends_block =
            token.text == "}" && is_block && next.text != ";" && !CONTINUING.contains(&next.text);
        if depth == 0 && (token.text == ";" || ends_block) {
            ends.push(token.end());
            first = next.text;
        }
    }
    ends
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn statements_end_outside_brackets_text_and_comments() {
        let code = "let a = `;${`}`}`; if a { 1; } else { 2 } /* ; */ [#{ b: 1 }]; a";
        let ends = statement_ends(code);
        assert_eq!(ends.len(), 3);
        assert!(code[..ends[1]].ends_with("{ 2 }"));
    }

    /// Rhai's own parser is the judge: it must find the same statements, whatever the text holds.
    #[test]
    fn text_and_comments_end_where_rhai_ends_them() {
        const PIECES: [&str; 16] = [
            "\"", "`", "'", "#", "#\"", "\"#", "\\", "\n", "${", "}", "/*", "*/", "//", ";1", "x",
            "{",
        ];
        let mut engine = rhai::Engine::new_raw();
        engine.set_optimization_level(rhai::OptimizationLevel::None);
        let mut parsed = 0;
        for (open, close) in
            [("\"", "\""), ("`", "`"), ("`${1", "}`"), ("##\"", "\"##"), ("1/*", "*/")]
        {
            for choice in 0..PIECES.len().pow(3) {
                let inside = [0, 4, 8].map(|shift| PIECES[choice >> shift & 15]).concat();
                let code = format!("let a = {open}{inside}{close}; let b = 2");
                let Ok(tree) = engine.compile(&code) else { continue };
                let statements = tree.statements().iter().filter(|statement| !statement.is_noop());
                let found = statement_ends(&code).len() + 1;
                assert_eq!(found, statements.count(), "{code}");
                parsed += 1;
            }
        }
        assert!(parsed > 5_000, "{parsed}");
    }

    #[test]
    fn a_chain_starts_at_its_variable() {
        let tokens = code_tokens("1 + fit(d[\"a\"].log().values");
        assert_eq!(tokens[chain_start(&tokens).unwrap()].text, "d");
        assert_eq!(tokens[open_call(&tokens).unwrap()].text, "fit");
    }
}
