//! Alphabets and words as arguments. A word is a list of letters or a string, and any value is a letter.

use crate::combinatorics::cluster::{Letter, Symmetry};
use crate::eval::Args;
use crate::expr::{Error, Result, Value};
use crate::limits::{self, TryVec};
use crate::number::Integer;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::borrow::Cow;

pub(super) const WORDS: &str = "a set or list of words";

/// As [`Args::rejected`], but an option is named by its key.
pub fn rejection(args: Args, position: usize, expected: &str, received: &Value) -> Error {
    match args.get(position).and_then(Value::as_equation).and_then(|(key, _)| key.as_text()) {
        Some(key) if position > 1 => Error::new(
            format!(
                "invalid input: {} expects its option {key} to be {expected}, but received %1",
                args.procedure_name()
            ),
            [received.clone()],
        ),
        _ => args.rejected(position, expected, received),
    }
}

/// The letters of a list or a string.
fn letters_of(word: &Value) -> Option<Cow<'_, [Value]>> {
    match word {
        Value::String(text) => Some(text.chars().map(Value::string).collect()),
        _ => word.as_list().map(Cow::Borrowed),
    }
}

/// Reads a word that stands in the argument at `position`, and is not empty. `code` gets each letter with the word.
pub fn read_word<T>(
    args: Args,
    position: usize,
    word: &Value,
    mut code: impl FnMut(&Value, &Value) -> Result<T>,
) -> Result<Vec<T>> {
    limits::poll()?;
    match letters_of(word) {
        None if word.as_call_of("Regex").is_some() => {
            Err(rejection(args, position, "made of plain words, as this procedure takes no regular expression", word))
        }
        None => Err(rejection(args, position, "made of words, each a list or a string", word)),
        Some(letters) if letters.is_empty() => Err(rejection(args, position, "free of the empty word", word)),
        Some(letters) => letters.iter().map(|letter| code(letter, word)).try_vec(),
    }
}

/// Reads a set or list of words, as [`read_word`] reads each.
pub fn read_words<T>(
    args: Args,
    position: usize,
    mut code: impl FnMut(&Value, &Value) -> Result<T>,
) -> Result<Vec<Vec<T>>> {
    args.read(position, WORDS, Value::as_items)?.iter().map(|word| read_word(args, position, word, &mut code)).try_vec()
}

/// How a letter is written in a string: `"A"` and `A` agree, and so do `"1"` and `1`.
pub(super) fn spelling(letter: &Value) -> Option<Cow<'_, str>> {
    letter.as_text().map(Cow::Borrowed).or_else(|| Some(letter.as_i64()?.to_string().into()))
}

/// Distinct letters, numbered from 0.
#[derive(Clone, Default)]
pub struct Letters {
    letters: IndexSet<Value, FxBuildHasher>,
    spellings: FxHashMap<String, usize>,
    is_string: bool,
}

impl Letters {
    /// Reads an alphabet: a set, a list, a string, or the number of the letters 1, 2, ...
    pub fn read(args: Args, position: usize) -> Result<Self> {
        if let Some(size) = args[position].as_integer().filter(Integer::is_positive) {
            limits::check_items("the alphabet", size.to_usize().unwrap_or(usize::MAX) as u128, 8 * size_of::<Value>())?;
        }
        let items = |value| match value {
            &Value::Int(size @ 0..) => Some((1..=size).map(Value::Int).collect()),
            _ => letters_of(value).or_else(|| Value::as_items(value).map(Cow::Borrowed)),
        };
        let mut letters = Self { is_string: matches!(args.get(position), Some(Value::String(_))), ..Self::default() };
        for letter in args.read(position, "an alphabet: a set, a list, a string or a number of letters", items)?.iter()
        {
            if !letters.push(letter) {
                return Err(args.invalid(position, "an alphabet of distinct letters"));
            }
        }
        Ok(letters)
    }

    /// Adds a letter, unless it is there.
    pub fn push(&mut self, letter: &Value) -> bool {
        let is_new = self.number(letter).is_none();
        if is_new {
            if let Some(text) = spelling(letter) {
                self.spellings.entry(text.into_owned()).or_insert(self.letters.len());
            }
            self.letters.insert(letter.clone());
        }
        is_new
    }

    pub fn len(&self) -> usize {
        self.letters.len()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &Value> {
        self.letters.iter()
    }

    pub fn number(&self, letter: &Value) -> Option<usize> {
        self.letters.get_index_of(letter).or_else(|| {
            let number = *self.spellings.get(&*spelling(letter)?)?;
            [letter, &self.letters[number]].iter().any(|one| matches!(one, Value::String(_))).then_some(number)
        })
    }

    /// Reads words in these letters.
    pub fn words(&self, args: Args, position: usize) -> Result<Vec<Vec<Letter>>> {
        read_words(args, position, |letter, word| self.code(args, position, letter, word))
    }

    /// The number of a letter of a word that stands in the argument at `position`.
    pub(super) fn code(&self, args: Args, position: usize, letter: &Value, word: &Value) -> Result<Letter> {
        let number = self.number(letter).map(|number| number as Letter);
        number.ok_or_else(|| rejection(args, position, "made of words in the letters of the alphabet", word))
    }

    /// `head[op(word)]`.
    pub fn indexed(&self, head: &Value, word: &[Letter]) -> Value {
        Value::indexed(head.clone(), word.iter().map(|&letter| self.letters[letter as usize].clone()))
    }

    /// A string if the alphabet was one, and otherwise a list.
    pub fn word(&self, numbers: impl IntoIterator<Item = usize>) -> Value {
        let letters = numbers.into_iter().map(|number| &self.letters[number]);
        if self.is_string {
            Value::string(String::from_iter(letters.filter_map(Value::as_text)))
        } else {
            Value::list(letters.cloned())
        }
    }
}

/// Reads words that come without an alphabet, and counts the letters or axes that they use. These are numbered
/// from 1 as they come; under signed permutations, the opposite of a letter gets the opposite number.
pub fn free_words(args: Args, position: usize, symmetry: Symmetry) -> Result<(Vec<Vec<Letter>>, usize)> {
    let mut axes = Letters::default();
    let words = read_words(args, position, |letter, word| {
        if symmetry == Symmetry::SignedPermutations && letter.is_zero() {
            return Err(rejection(args, position, "made of words in a signed alphabet, which has no letter 0", word));
        }
        if let Some(axis) = axes.number(letter) {
            return Ok(axis as Letter + 1);
        }
        if symmetry == Symmetry::SignedPermutations
            && let Some(axis) = letter.neg().ok().and_then(|opposite| axes.number(&opposite))
        {
            return Ok(-(axis as Letter) - 1);
        }
        axes.push(letter);
        Ok(axes.len() as Letter)
    })?;
    Ok((words, axes.len()))
}
