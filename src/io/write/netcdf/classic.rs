//! The header of NetCDF's classic format with 64-bit offsets, by Unidata's "File Format
//! Specifications". All is big-endian, and padded to four bytes.

const DIMENSIONS: usize = 10;
const VARIABLES: usize = 11;
const ATTRIBUTES: usize = 12;

/// A type of value, by its number in the format.
#[derive(Debug, Clone, Copy)]
pub enum Type {
    Char = 2,
    Int = 4,
    Double = 6,
}

impl Type {
    fn bytes(self) -> usize {
        match self {
            Self::Char => 1,
            Self::Int => 4,
            Self::Double => 8,
        }
    }
}

/// Named values that describe a variable or the file.
#[derive(Default, Clone)]
pub struct Attributes(Vec<(&'static str, Type, Vec<u8>)>);

impl Attributes {
    pub fn text(mut self, name: &'static str, text: &str) -> Self {
        self.0.push((name, Type::Char, text.into()));
        self
    }

    pub fn texts(self, texts: &[(&'static str, &str)]) -> Self {
        texts.iter().fold(self, |so_far, (name, text)| so_far.text(name, text))
    }

    pub fn number(mut self, name: &'static str, number: f64) -> Self {
        self.0.push((name, Type::Double, number.to_be_bytes().into()));
        self
    }

    fn encode(&self, out: &mut Vec<u8>) {
        push_list(ATTRIBUTES, self.0.len(), out);
        for (name, kind, bytes) in &self.0 {
            push_name(name, out);
            push_words(&[*kind as usize, bytes.len() / kind.bytes()], out);
            push_padded(bytes, out);
        }
    }
}

struct Variable {
    name: String,
    kind: Type,
    dimensions: Vec<usize>,
    attributes: Attributes,
}

/// What a file holds. Its data follow in the order of the variables: first those without the record
/// dimension, and then for each record a slice of every other.
#[derive(Default)]
pub struct Header {
    /// The length of the record dimension, whose own entry has the length 0.
    pub records: usize,
    pub attributes: Attributes,
    dimensions: Vec<(&'static str, usize)>,
    variables: Vec<Variable>,
}

impl Header {
    /// Adds a dimension, and gives its number.
    pub fn dimension(&mut self, name: &'static str, length: usize) -> usize {
        self.dimensions.push((name, length));
        self.dimensions.len() - 1
    }

    /// Adds a variable. Those with the record dimension must come last.
    pub fn variable(
        &mut self,
        name: &str,
        kind: Type,
        dimensions: &[usize],
        attributes: Attributes,
    ) {
        self.variables.push(Variable {
            name: name.into(),
            kind,
            dimensions: dimensions.into(),
            attributes,
        });
    }

    pub fn encode(&self) -> Vec<u8> {
        self.with_data_at(self.with_data_at(0).len() as u64)
    }

    fn with_data_at(&self, mut offset: u64) -> Vec<u8> {
        let mut out = b"CDF\x02".to_vec();
        push_words(&[self.records], &mut out);
        push_list(DIMENSIONS, self.dimensions.len(), &mut out);
        for (name, length) in &self.dimensions {
            push_name(name, &mut out);
            push_words(&[*length], &mut out);
        }
        self.attributes.encode(&mut out);
        push_list(VARIABLES, self.variables.len(), &mut out);
        for Variable { name, kind, dimensions, attributes } in &self.variables {
            let values: usize =
                dimensions.iter().map(|&own| self.dimensions[own].1.max(1)).product();
            let size = (values * kind.bytes()).next_multiple_of(4);
            push_name(name, &mut out);
            push_words(&[dimensions.len()], &mut out);
            push_words(dimensions, &mut out);
            attributes.encode(&mut out);
            push_words(&[*kind as usize, size], &mut out);
            out.extend(offset.to_be_bytes());
            offset += size as u64;
        }
        out
    }
}

fn push_words(words: &[usize], out: &mut Vec<u8>) {
    out.extend(words.iter().flat_map(|&word| (word as u32).to_be_bytes()));
}

fn push_list(tag: usize, length: usize, out: &mut Vec<u8>) {
    push_words(&[if length == 0 { 0 } else { tag }, length], out);
}

fn push_name(name: &str, out: &mut Vec<u8>) {
    push_words(&[name.len()], out);
    push_padded(name.as_bytes(), out);
}

fn push_padded(bytes: &[u8], out: &mut Vec<u8>) {
    out.extend(bytes);
    out.resize(out.len().next_multiple_of(4), 0);
}
