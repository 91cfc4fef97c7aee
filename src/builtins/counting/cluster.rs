//! Words in a given alphabet that avoid or count factors: the packages of Noonan and Zeilberger.

use super::words::{Letters, Reader, Source, Variables, algebraic};
use crate::combinatorics::cluster::{self, Alphabet, Letter};
use crate::combinatorics::words::naive;
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Result, Value};
use crate::limits::{self, TryVec};
use crate::poly::Poly;
use rustc_hash::FxHashSet;

const COUNTING_OPTIONS: &[&str] = &["avoid=", "overlaps="];

const DAVID_IAN: Home = Home::Library(&["DAVID_IAN"]);
const NAIVE: Home = Home::Library(&["NAIVE"]);
const BLANKS: Home = Home::Library(&["BLANKS"]);

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        DAVID_IAN,
        "GJs(A, B, s)",
        "The generating function of the words in the alphabet A that contain no word of B as a factor. s marks each \
         letter, or is a list with a weight for each.",
        &[
            ("GJs({H, T}, {[H, H]}, s)", "(s+1)/(-s^2-s+1)"),
            (r#"GJs("ACGT", {"TATA"}, s)"#, "(s^2+1)/(s^4-4*s^3+s^2-4*s+1)"),
            (r#"GJs("ab", {Regex("ab*a")}, [x, y])"#, "(x-y+1)/(y^2-2*y+1)"),
        ],
        |_, args| Weighted::by_weights(args)?.avoiding(1),
    ),
    Builtin::new(
        DAVID_IAN,
        "GJst(A, B, s, t, ...)",
        "The generating function of all words in the alphabet A, in which s marks each letter and t each occurrence \
         of a word of B. With avoid = B2, only of the words that avoid B2. With overlaps = false, the search starts \
         afresh after each match.",
        &[("GJst({H, T}, {[H, H]}, s, t)", "(-s*t+s+1)/(s^2*t-s^2-s*t-s+1)")],
        |_, args| Weighted::by_weights(args)?.marking_all(args),
    )
    .options(COUNTING_OPTIONS),
    Builtin::new(
        DAVID_IAN,
        "GJstDetail(A, B, s, t)",
        "The generating function of all words in the alphabet A, in which s marks each letter and t[op(w)] each \
         occurrence of the word w of B.",
        &[("GJstDetail({1, 2, 3}, {[1, 2], [1, 3]}, s, t)", "1/(-s^2*t[1, 2]-s^2*t[1, 3]+2*s^2-3*s+1)")],
        |_, args| Weighted::by_weights(args)?.marking_each(args),
    ),
    Builtin::new(
        DAVID_IAN,
        "GJgf(A, B, x, t, ...)",
        "The generating function of all words in the alphabet A, in which x[a] marks each letter a and t each \
         occurrence of a word of B. It has the options of GJst.",
        &[("GJgf({H, T}, {[H, T]}, x, t)", "1/(-t*x[H]*x[T]+x[H]*x[T]-x[H]-x[T]+1)")],
        |_, args| Weighted::by_letters(args)?.marking_all(args),
    )
    .options(COUNTING_OPTIONS),
    Builtin::new(
        DAVID_IAN,
        "GJgfDetail(A, B, x, t)",
        "The generating function of all words in the alphabet A, in which x[a] marks each letter a and t[op(w)] each \
         occurrence of the word w of B.",
        &[("GJgfDetail({H, T}, {[H, T]}, x, t)", "1/(-t[H, T]*x[H]*x[T]+x[H]*x[T]-x[H]-x[T]+1)")],
        |_, args| Weighted::by_letters(args)?.marking_each(args),
    ),
    Builtin::new(
        Home::Library(&["DAVID_IAN", "GJseries"]),
        "GJseries(A, B, N)",
        "The numbers of the words of 0..N letters from the alphabet A that contain no word of B.",
        &[("GJseries({0, 1}, {[1, 1]}, 6)", "[1, 2, 3, 5, 8, 13, 21]")],
        |_, args| {
            let reader = Reader::new(args)?;
            let system = reader.avoiding(1, reader.uniform())?.system(&[], &Poly::zero())?;
            Variables::for_series().series(&system, args.count(2)?)
        },
    ),
    Builtin::new(
        Home::Library(&["JODO", "GJNZ"]),
        "GJNZst(A, B, s, t)",
        "The generating function of all words in the alphabet A, in which s marks each letter and t each occurrence \
         of a word of B. The words of B may contain each other.",
        &[("GJNZst({0, 1}, {[1], [1, 1]}, s, t)", "(-s*t^2+s*t+1)/(s^2*t^2-s^2*t-s*t^2-s+1)")],
        |_, args| Weighted::by_weights(args)?.marking_all(args),
    ),
    Builtin::new(
        Home::Library(&["JODO"]),
        "Runs(A, B, s, t)",
        "The generating function of the words in the alphabet A that avoid B, in which s marks each letter and t \
         each maximal run of one letter.",
        &[("Runs({0, 1}, {[1, 1]}, s, t)", "(s^2*t^2-s^2*t+2*s*t-s+1)/(-s^2*t^2-s+1)")],
        runs,
    ),
    Builtin::new(
        BLANKS,
        "BLANKSst(A, BL, B)",
        "As GJst, in the global names s and t, for bad words in which BL stands for any one letter.",
        &[("BLANKSst({0, 1}, X, {[1, X, 0]})", "1/(-s^4*t^2+2*s^4*t-s^4-2*s^3*t+2*s^3-2*s+1)")],
        |interpreter, args| {
            let Weighted { reader, alphabet, mut variables } = Weighted::with_blank(interpreter, args)?;
            let mark = variables.weight(&interpreter.free_global("t")?);
            variables.generating_function(&reader.counting(alphabet)?.system(&[&reader.counted(2, &args[2])?], &mark)?)
        },
    ),
    Builtin::new(
        BLANKS,
        "BLANKSs0(A, BL, B)",
        "As GJs, in the global name s, for bad words in which BL stands for any one letter.",
        &[("BLANKSs0({0, 1}, X, {[1, X, 1]})", "(s^3+2*s^2+s+1)/(-s^4-s^3-s+1)")],
        |interpreter, args| Weighted::with_blank(interpreter, args)?.avoiding(2),
    ),
    Builtin::new(
        NAIVE,
        "PhiR(A, R, x)",
        "The generating function of all words in the alphabet A, in which x[op(w)] marks each factor w of at most \
         R + 1 letters.",
        &[("PhiR({1}, 1, x)", "(-x[1]*x[1, 1]+x[1]+1)/(-x[1]*x[1, 1]+1)")],
        all_factors,
    ),
    Builtin::new(
        NAIVE,
        "NaiveS(A, B, s)",
        "As GJs, by the naive method, which has an unknown for each word that is shorter than the longest bad word.",
        &[("NaiveS({H, T}, {[H, H]}, s)", "(s+1)/(-s^2-s+1)")],
        |_, args| Weighted::by_length(args)?.naively(args),
    ),
    Builtin::new(
        NAIVE,
        "NaiveSt(A, B, s, t)",
        "As GJst, by the naive method.",
        &[("NaiveSt({H, T}, {[H, H]}, s, t)", "(-s*t+s+1)/(s^2*t-s^2-s*t-s+1)")],
        |_, args| Weighted::by_length(args)?.naively(args),
    ),
    Builtin::new(
        NAIVE,
        "NaiveGf(A, B, x, t)",
        "As GJgf, by the naive method.",
        &[("NaiveGf({H, T}, {[H, T]}, x, t)", "1/(-t*x[H]*x[T]+x[H]*x[T]-x[H]-x[T]+1)")],
        |_, args| Weighted::by_letters(args)?.naively(args),
    ),
];

/// The alphabet with the weights of its letters.
struct Weighted<'a> {
    reader: Reader<'a>,
    alphabet: Alphabet,
    variables: Variables,
}

fn letter_variables(letters: &Letters, name: &Value) -> (Variables, Vec<Poly>) {
    Variables::for_letters((0..letters.len()).map(|letter| letters.indexed(name, &[letter as Letter])))
}

impl<'a> Weighted<'a> {
    fn uniform(reader: Reader<'a>, length: &Value) -> Self {
        Self { alphabet: reader.uniform(), variables: Variables::new(length), reader }
    }

    fn by_length(args: Args<'a>) -> Result<Self> {
        Ok(Self::uniform(Reader::new(args)?, algebraic(args, 2)?))
    }

    fn with_blank(interpreter: &mut Interpreter, args: Args<'a>) -> Result<Self> {
        Ok(Self::uniform(Reader::with_blank(args)?, &interpreter.free_global("s")?))
    }

    fn by_weights(args: Args<'a>) -> Result<Self> {
        let reader = Reader::new(args)?;
        let (alphabet, variables) = Source::weights(args, 2, &reader, false)?;
        Ok(Self { reader, alphabet, variables })
    }

    fn by_letters(args: Args<'a>) -> Result<Self> {
        let reader = Reader::new(args)?;
        let (variables, weights) = letter_variables(&reader.letters, args.name(2)?);
        Ok(Self { reader, alphabet: Alphabet::Weighted(weights), variables })
    }

    fn avoiding(self, position: usize) -> Result<Value> {
        self.variables.generating_function(&self.reader.avoiding(position, self.alphabet)?.system(&[], &Poly::zero())?)
    }

    fn marking_all(mut self, args: Args) -> Result<Value> {
        let counted = self.reader.counted(1, &args[1])?;
        let mark = self.variables.weight(algebraic(args, 3)?);
        self.variables.generating_function(&self.reader.counting(self.alphabet)?.system(&[&counted], &mark)?)
    }

    fn marking_each(mut self, args: Args) -> Result<Value> {
        let (letters, name) = (&self.reader.letters, args.name(3)?);
        let words = letters.words(args, 1)?;
        let marks = Vec::from_iter(words.iter().map(|word| self.variables.weight(&letters.indexed(name, word))));
        self.variables.generating_function(&cluster::marking(&self.alphabet, &words, |word| marks[word].clone())?)
    }

    fn naively(mut self, args: Args) -> Result<Value> {
        let (words, mark) = (self.reader.letters.words(args, 1)?, self.variables.mark(args, 3)?);
        let bad: FxHashSet<&[Letter]> = words.iter().map(Vec::as_slice).collect();
        let memory = bad.iter().map(|word| word.len() - 1).max().unwrap_or(0);
        let system = naive::system(self.reader.letters.len(), memory, |factor| {
            let own = if bad.contains(factor) { mark.clone() } else { Poly::one() };
            match (&self.alphabet, factor) {
                (Alphabet::Weighted(weights), &[letter]) => own.mul(&weights[letter as usize]),
                _ => Ok(own),
            }
        })?;
        self.variables.generating_function(&system)
    }
}

fn all_factors(_: &mut Interpreter, args: Args) -> Result<Value> {
    let (letters, memory, name) = (Letters::read(args, 0)?, args.count(1)?, args.name(2)?);
    let (mut variables, letter_weights) = letter_variables(&letters, name);
    let system = naive::system(letters.len(), memory, |factor| match factor {
        &[letter] => Ok(letter_weights[letter as usize].clone()),
        _ => Ok(variables.weight(&letters.indexed(name, factor))),
    })?;
    variables.generating_function(&system)
}

fn runs(_: &mut Interpreter, args: Args) -> Result<Value> {
    let mut weighted = Weighted::by_weights(args)?;
    let (new_run, size) = (weighted.variables.weight(algebraic(args, 3)?), weighted.reader.letters.len());
    limits::check_items("the alphabet", (size as u128).pow(2), size_of::<Poly>())?;
    let going_on = if let Alphabet::Weighted(weights) = weighted.alphabet { weights } else { vec![Poly::one(); size] };
    let first = going_on.iter().map(|weight| weight.mul(&new_run)).try_vec()?;
    let after = |last| (0..size).map(|next| if next == last { &going_on } else { &first }[next].clone()).collect();
    weighted.alphabet = Alphabet::Chain { next: (0..size).map(after).collect(), first };
    weighted.avoiding(1)
}
