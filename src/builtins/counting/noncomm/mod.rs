//! The package NONCOMM_GJ: languages as rational expressions in letters that do not commute.

mod translate;

use super::words::{Letters, algebraic, read_words};
use crate::combinatorics::noncomm;
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Error, Memo, Result, Value};
use crate::limits::{self, Arrange, TryVec};
use translate::Translator;

const HOME: Home = Home::Library(&["NONCOMM_GJ"]);

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        HOME,
        "NonCommGJ(n, B, s)",
        "The sum of the words on 1..n that avoid the words of B, as a rational expression in the noncommuting \
         letters s[[1]], ..., s[[n]].",
        &[("NonCommGJ(2, {[1, 2], [2, 2]}, s)", "(s[[1]]+s[[2]]) . (1/(-s[[1]]+1))+1")],
        good_words,
    ),
    Builtin::new(
        HOME,
        "AvoidPairs(letters, pairs, C, x)",
        "The list of the equations C[[i]] = the sum of the words that begin with the letter i and hold none of the \
         pairs, in the noncommuting letters x[[i]].",
        &[(
            "AvoidPairs([1, 2], [[1, 1], [2, 2]], C, x)",
            "[C[[1]] = 1/(-x[[1]] . x[[2]]+1) . (x[[1]]+1)-1, C[[2]] = 1/(-x[[2]] . x[[1]]+1) . (x[[2]]+1)-1]",
        )],
        avoid_pairs,
    ),
    Builtin::new(
        HOME,
        "NonCommWords(g, s, N)",
        "The words of length N that occur in the power series of g, a rational expression in the noncommuting \
         letters s[[i]], in lexicographic order.",
        &[("NonCommWords(1/(1 - s[[1]] - s[[2]] . s[[2]]), s, 3)", "[[1, 1, 1], [1, 2, 2], [2, 2, 1]]")],
        words,
    ),
    Builtin::new(
        HOME,
        "NonCommRegex(n, B)",
        "A regular expression for grep -E that matches the words on 1..n that avoid the words of B. The letters \
         after 9 are a to z, then A to Z.",
        &[("NonCommRegex(2, {[1, 1, 1]})", "\"^((1|11)?2)*(1|11)?$\"")],
        |_, args| {
            let (letters, bad) = numbered_words(args)?;
            Ok(Value::string(noncomm::regular_expression(letters, &bad)?))
        },
    ),
    Builtin::new(
        HOME,
        "MySolve(exprs, vars)",
        "The list of the equations var = value that make each of the expressions 0. They are linear with \
         coefficients that do not commute, and each unknown is the last factor of its term.",
        &[("MySolve([a . X + Y - 1, Y - b . X], [X, Y])", "[X = 1/(a+b), Y = b . (1/(a+b))]")],
        solve,
    ),
    Builtin::new(
        HOME,
        "MyExpand(e)",
        "e with its products by . and its powers multiplied out, each in its order.",
        &[("MyExpand((a + b) . (a - b))", "a . a-a . b+b . a-b . b"), ("MyExpand(1/(a . b))", "1/b . (1/a)")],
        |_, args| crate::algebra::rational::noncommutative::distribute(&args[0], &mut Memo::default()),
    ),
];

/// The first two arguments: a number `n`, and words on `1..n`, whose letters are given from 0.
fn numbered_words(args: Args) -> Result<(usize, Vec<Vec<u32>>)> {
    let letters = args.count(0)?;
    limits::check_items("the alphabet", letters as u128, 16 * size_of::<Value>())?;
    let words = read_words(args, 1, |letter, word| {
        let number = letter.as_i64().or_else(|| letter.as_text()?.parse().ok());
        let code = number.filter(|number| (1..=letters as i64).contains(number)).map(|number| number as u32 - 1);
        code.ok_or_else(|| args.rejected(1, &format!("made of words in the alphabet 1..{letters}"), word))
    })?;
    Ok((letters, words))
}

/// `name[[letter]]`.
fn marked(name: &Value, letter: &Value) -> Value {
    Value::indexed(name.clone(), [Value::list([letter.clone()])])
}

fn good_words(_: &mut Interpreter, args: Args) -> Result<Value> {
    let ((letters, bad), name) = (numbered_words(args)?, args.name(2)?);
    let mut translator = Translator::with_letters((1..=letters).map(|letter| marked(name, &letter.into())));
    let sum = noncomm::good_words(&mut translator.store, letters, &bad)?;
    translator.write(sum)
}

fn avoid_pairs(_: &mut Interpreter, args: Args) -> Result<Value> {
    let (letters, unknown, name) = (Letters::read(args, 0)?, args.name(2)?, args.name(3)?);
    let pairs = letters.words(args, 1)?;
    if pairs.iter().any(|pair| pair.len() != 2) {
        return Err(args.invalid(1, "made of words of two letters"));
    }
    let pairs: Vec<_> = pairs.iter().map(|pair| pair.iter().map(|&letter| letter as u32).collect()).collect();
    let mut translator = Translator::with_letters(letters.iter().map(|letter| marked(name, letter)));
    let sums = noncomm::avoiding_pairs(&mut translator.store, letters.len(), &pairs)?;
    equations(&mut translator, letters.iter().map(|letter| marked(unknown, letter)), sums)
}

fn equations(translator: &mut Translator, names: impl Iterator<Item = Value>, ids: Vec<noncomm::Id>) -> Result<Value> {
    let equations = names.zip(ids).map(|(name, id)| Result::Ok(Value::equation(name, translator.write(id)?)));
    Ok(Value::list(equations.try_vec()?))
}

fn words(_: &mut Interpreter, args: Args) -> Result<Value> {
    let (name, length) = (args.name(1)?, args.count(2)?);
    let mut translator = Translator::default();
    let root = translator.read(algebraic(args, 0)?)?;
    let letter_of = |value: &Value| match value {
        Value::Indexed(node)
            if node.head == *name
                && let [index] = &node.arguments[..]
                && let Some([letter]) = index.as_list() =>
        {
            Ok(letter.clone())
        }
        _ => Err(args.rejected(0, "a rational expression in letters of the form s[[i]]", value)),
    };
    let letters = translator.letters.iter().map(letter_of).try_vec()?;
    if let Some(product) = &translator.unordered {
        return Err(args.rejected(0, "free of products of letters by *, which have no order", product));
    }
    let mut words = noncomm::words_of_length(&translator.store, root, length)?;
    let letter = |number: &u32| &letters[*number as usize];
    words.arrange_by(|a, b| a.iter().map(letter).cmp(b.iter().map(letter)));
    Ok(Value::list(words.into_iter().map(|word| Value::list(word.iter().map(letter).cloned()))))
}

fn solve(_: &mut Interpreter, args: Args) -> Result<Value> {
    let (sums, unknowns) = (args.items(0)?, args.items(1)?);
    let mut translator = Translator::with_letters(unknowns.iter().cloned());
    let is_unknown = |value: &Value| value.is_variable() || matches!(value, Value::Call(_));
    if translator.letters.len() != unknowns.len() || unknowns.len() != sums.len() || !unknowns.iter().all(is_unknown) {
        return Err(args.invalid(1, "distinct names, one for each expression"));
    }
    let mut rows = Vec::new();
    for sum in sums {
        let difference = sum.as_equation().map_or(Ok(sum.clone()), |(left, right)| left.sub(right))?;
        let (known, id) = (translator.letters.len(), translator.read(&difference)?);
        let is_hidden = |letter: &Value| unknowns.iter().any(|unknown| letter.contains(unknown));
        let row = noncomm::linear_row(&mut translator.store, id, unknowns.len())?;
        let row = row.filter(|_| !translator.letters.iter().skip(known).any(is_hidden));
        rows.push(row.ok_or_else(|| args.rejected(0, "linear, with each unknown last in its term", sum))?);
    }
    let is_irrational = |letter: &Value| letter.free_variables().is_empty() && !matches!(letter, Value::Call(_));
    // As a letter, `I` would lose the relation that can make a pivot 0.
    if let Some(constant) = translator.letters.iter().skip(unknowns.len()).find(|letter| is_irrational(letter)) {
        return Err(args.rejected(0, "free of numbers that are not rational", constant));
    }
    let values = noncomm::solve(&mut translator.store, rows)?;
    let values = values.ok_or_else(|| Error::text("the equations are singular: they have no solution, or many"))?;
    equations(&mut translator, unknowns.iter().cloned(), values)
}
