//! Classic `.mws` worksheets: nested `{TAG arguments children}`.

use super::decode::{guess_encoding, octal_byte};
use super::{Piece, Worksheet, check_nesting, damaged, typeset};
use crate::limits::{Fault, Outcome, TryVec, deep, poll};
use crate::syntax::Dialect;
use encoding_rs::Encoding;

#[derive(Default)]
struct Element<'a> {
    /// The tag, then the numbers.
    words: Vec<&'a [u8]>,
    strings: Vec<Vec<u8>>,
    children: Vec<Element<'a>>,
}

impl Element<'_> {
    /// Whether every run of input is as long as it says.
    fn is_intact(&self) -> bool {
        match (&self.words[..], &self.strings[..]) {
            ([b"MPLTEXT", _, _, length], [text]) => *length == text.len().to_string().as_bytes(),
            ([tag, ..], _) if tag.starts_with(b"MPLTEXT") => false,
            _ => deep(|| self.children.iter().all(Self::is_intact)),
        }
    }

    fn gather_strings(&self, bytes: &mut Vec<u8>) {
        bytes.extend(self.strings.iter().flatten());
        deep(|| self.children.iter().for_each(|child| child.gather_strings(bytes)));
    }
}

/// Undoes an editor's adding or removing spaces at line ends. Maple leaves one there between words, and none in a string.
fn with_spaces_repaired(text: &str) -> String {
    let (mut repaired, mut in_string, mut escaped) = (String::new(), false, false);
    for line in text.lines().map(str::trim_end) {
        for byte in line.bytes() {
            in_string ^= byte == b'"' && !escaped;
            escaped = byte == b'\\' && !escaped;
        }
        repaired.extend([line, if in_string { "" } else { " " }]);
    }
    repaired
}

pub fn read(name: &str, text: &str, doubts: &mut Vec<String>) -> Outcome<Worksheet> {
    let text = &text.replace('\u{a0}', " ");
    // The writer wraps lines anywhere, even inside a token.
    let unwrapped = text.replace('\n', "");
    let mut root = element(&mut unwrapped.as_bytes(), 0)?;
    let repaired;
    if !root.is_intact() {
        repaired = with_spaces_repaired(text);
        root = element(&mut repaired.as_bytes(), 0).ok().filter(Element::is_intact).unwrap_or(root);
    }
    let dialect = match root.children.first().and_then(|version| version.words.get(1).copied()) {
        Some(b"1" | b"2") => Dialect::MapleV4,
        Some(b"3") => Dialect::MapleV5,
        _ => Dialect::Modern,
    };
    // The file is ASCII, with escapes for the bytes of a code page that it does not name.
    let (mut strings, mut pieces) = (Vec::new(), Vec::new());
    root.gather_strings(&mut strings);
    collect(&root, guess_encoding(name, &strings, doubts)?, &mut pieces);
    Ok(Worksheet { dialect, pieces })
}

/// Reads up to the closing brace, or at depth 0 to the end.
fn element<'a>(rest: &mut &'a [u8], depth: usize) -> Outcome<Element<'a>> {
    check_nesting(depth)?;
    poll()?;
    let mut read = Element::default();
    loop {
        let start = *rest;
        match rest.split_off_first() {
            None if depth == 0 => return Ok(read),
            None => return Err(damaged("it ends too early")),
            Some(b'}') if depth > 0 => return Ok(read),
            // The data of matrices in the output come last, and hold quotes that pair with nothing.
            Some(b'{') if depth == 0 && rest.starts_with(b"RTABLE") => return Ok(read),
            Some(b'{') => read.children.push(deep(|| element(rest, depth + 1))?),
            Some(b'"') => read.strings.push(string(rest)?),
            Some(b' ' | b'}') => {}
            Some(_) => {
                let (word, after) = start.split_at(start.iter().take_while(|byte| !b" {}\"".contains(byte)).count());
                read.words.push(word);
                *rest = after;
            }
        }
    }
}

fn string(rest: &mut &[u8]) -> Outcome<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        match rest.split_off_first().ok_or_else(|| damaged("it ends too early"))? {
            b'"' => return Ok(bytes),
            b'\\' if let Some(byte) = octal_byte(rest) => {
                bytes.push(byte);
                *rest = &rest[3..];
            }
            b'\\' => match rest.split_off_first() {
                Some(b'+') | None => {}
                Some(b'n') => bytes.push(b'\n'),
                Some(b't') => bytes.push(b'\t'),
                Some(&other) => bytes.push(other),
            },
            &byte => bytes.push(byte),
        }
    }
}

fn collect(parent: &Element, encoding: &'static Encoding, pieces: &mut Vec<Piece>) {
    let mut lines = Vec::new();
    for child in &parent.children {
        if child.words.first() != Some(&&b"PARA"[..]) {
            deep(|| collect(child, encoding, pieces));
            continue;
        }
        let (prose, input) = paragraph(child, encoding);
        pieces.push(Piece::Prose(prose));
        lines.extend(input);
    }
    if !lines.is_empty() {
        pieces.push(Piece::Cell(lines.into_iter().try_vec().map(|lines| lines.join("\n"))));
    }
}

/// Its prose, and its input if it has any. A token or a character may be split between two runs.
fn paragraph(paragraph: &Element, encoding: &'static Encoding) -> (String, Option<Outcome<String>>) {
    let decoded = |bytes: &[u8]| encoding.decode_without_bom_handling(bytes).0.into_owned();
    let (mut prose, mut input, mut fault) = (Vec::new(), None::<Vec<u8>>, None);
    for run in &paragraph.children {
        let text = run.strings.first().map_or(&[][..], Vec::as_slice);
        match run.words[..] {
            [b"MPLTEXT", b"1", ..] => input.get_or_insert_default().extend(text),
            [b"XPPEDIT", b"19", b"1", ..] => match typeset_input(&decoded(text), run.strings.get(1)) {
                Ok(text) => input.get_or_insert_default().extend(&*encoding.encode(&text).0),
                Err(cause) => fault = Some(cause),
            },
            [tag, ref rest @ ..] if tag.starts_with(b"MPLTEXT") && rest.len() != 3 => {
                fault = Some(damaged("its heading is garbled"))
            }
            [b"TEXT" | b"MPLTEXT" | b"XPPEDIT" | b"HYPERLNK", ..] => prose.extend(text),
            _ => {}
        }
    }
    (decoded(&prose), fault.map(Err).or(input.map(|input| Ok(decoded(&input)))))
}

/// `encoded` is the same input in Maple's internal form; that of an empty field is a few characters long.
fn typeset_input(text: &str, encoded: Option<&Vec<u8>>) -> Outcome<String> {
    if text.starts_with("Typesetting:-") {
        return typeset::from_calls(text);
    }
    if text.is_empty() && encoded.is_some_and(|encoded| encoded.len() > 8) {
        return Err(Fault::unsupported("its 2-D input was saved without text"));
    }
    Ok(text.into())
}
