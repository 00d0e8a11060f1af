//! A forgiving scanner, for code that is unfinished or wrong: Rhai's own stops at the first fault.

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
    let (mut tokens, mut rest) = (Vec::new(), code.trim_start());
    while let Some(first) = rest.chars().next() {
        let run = |part: fn(char) -> bool| Some(rest.find(|c| !part(c)).unwrap_or(rest.len()));
        let after = |skip: usize, end: &str| rest[skip..].find(end).map(|at| skip + at + end.len());
        let (kind, length) = match first {
            '/' if rest.starts_with("//") => (TokenKind::Comment, run(|c| c != '\n')),
            '/' if rest.starts_with("/*") => (TokenKind::Comment, after(2, "*/")),
            '#' if rest.starts_with("#\"") => (TokenKind::Text, after(2, "\"#")),
            '"' | '\'' | '`' => (TokenKind::Text, quoted_length(rest)),
            '0'..='9' => (TokenKind::Number, Some(number_length(rest))),
            _ if is_name_part(first) => (TokenKind::Name, run(is_name_part)),
            _ if ["#{", "**", "==", "<-", "::"].iter().any(|pair| rest.starts_with(pair)) => {
                (TokenKind::Symbol, Some(2))
            }
            _ => (TokenKind::Symbol, Some(first.len_utf8())),
        };
        let unended = || if matches!(first, '"' | '\'') { run(|c| c != '\n') } else { None };
        let text = &rest[..length.or_else(unended).unwrap_or(rest.len())];
        tokens.push(Token { kind, text, start: code.len() - rest.len(), open: length.is_none() });
        rest = rest[text.len()..].trim_start();
    }
    tokens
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

/// The length of the quoted text that starts `rest`, if it ends. Only backticks span lines.
fn quoted_length(rest: &str) -> Option<usize> {
    // What must close each open text or `${`, innermost last.
    let mut closers = vec![rest.chars().next()?];
    let mut chars = rest.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        match (*closers.last()?, c) {
            (closer, _) if c == closer => drop(closers.pop()),
            ('"' | '\'', '\\') => drop(chars.next()),
            ('"' | '\'', '\n') => return None,
            ('`', '{') if rest[..at].ends_with('$') => closers.push('}'),
            ('}', '{') => closers.push('}'),
            ('}', '"' | '\'' | '`') => closers.push(c),
            _ => {}
        }
        if closers.is_empty() {
            return Some(at + 1);
        }
    }
    None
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

/// The tokens from the bracket that opens these up to the one that closes it.
pub fn enclosed<'a, 'b>(tokens: &'a [Token<'b>]) -> &'a [Token<'b>] {
    let mut depth = 0;
    let end = tokens.iter().position(|token| {
        depth += i32::from(token.opens()) - i32::from(token.closes());
        depth == 0
    });
    &tokens[..end.unwrap_or(tokens.len())]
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
        depth += i32::from(token.closes()) - i32::from(token.opens());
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
        depth += i32::from(token.opens()) - i32::from(token.closes());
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

    #[test]
    fn a_chain_starts_at_its_variable() {
        let tokens = code_tokens("1 + fit(d[\"a\"].log().values");
        assert_eq!(tokens[chain_start(&tokens).unwrap()].text, "d");
        assert_eq!(tokens[open_call(&tokens).unwrap()].text, "fit");
    }
}
