//! The procedures of StringTools that search a string or compare two.

use super::regular::{Expression, Groups};
use super::string_tools::{characters, joined, text_equation, tool};
use crate::eval::{Args, Builtin, Interpreter};
use crate::expr::{Result, Value};
use crate::limits::{self, TryVec};
use std::rc::Rc;

pub const BUILTINS: &[Builtin] = &[
    tool(
        "Search(pattern, s)",
        "The first place of the pattern, or 0. For a list of patterns, the first place of any and the number of that \
         one; for a list of strings, the list of the places.",
        &[
            ("StringTools:-Search(\"an\", \"banana\")", "2"),
            ("StringTools:-Search([\"na\", \"an\"], \"banana\")", "2, 2"),
        ],
        |_, args| {
            search(args, |found, is_listed| {
                let (place, number) = found.next().unwrap_or_default();
                Ok(if is_listed { Value::sequence([place.into(), number.into()]) } else { place.into() })
            })
        },
    ),
    tool(
        "SearchAll(pattern, s)",
        "All places of the pattern, overlapping ones too. For a list of patterns, the pairs [place, number of the \
         pattern]; for a list of strings, a list of places for each.",
        &[("StringTools:-SearchAll(\"ana\", \"banana\")", "2, 4")],
        |_, args| {
            search(args, |found, is_listed| {
                let mut all = Vec::new();
                for (place, number) in found {
                    limits::poll()?;
                    limits::check_items("the sequence", all.len() as u128, 2 * size_of::<Value>())?;
                    all.push(if is_listed { Value::list([place.into(), number.into()]) } else { place.into() });
                }
                Ok(if args[1].as_list().is_some() { Value::list(all) } else { Value::sequence(all) })
            })
        },
    ),
    tool(
        "FirstFromLeft(c, s)",
        "The first place of a character, or 0.",
        &[("StringTools:-FirstFromLeft(\"a\", \"banana\")", "2")],
        |_, args| Ok(places(&[args.text(0)?], args.text(1)?).next().unwrap_or_default().0.into()),
    ),
    tool(
        "FirstFromRight(c, s)",
        "The last place of a character, or 0.",
        &[("StringTools:-FirstFromRight(\"a\", \"banana\")", "6")],
        |_, args| Ok(places(&[args.text(0)?], args.text(1)?).last().unwrap_or_default().0.into()),
    ),
    tool(
        "RegMatch(pattern, s, ...)",
        "Whether a POSIX extended regular expression matches; the names that follow get the longest of the leftmost \
         matches, and its groups.",
        &[("StringTools:-RegMatch(\"a(b+)\", \"cabb\", 'all', 'bs'), bs", "true, \"bb\"")],
        |interpreter, args| {
            let text = args.text(1)?;
            let Some(groups) = regular(interpreter, args.text(0)?)?.find(text, 0)? else { return Ok(Value::FALSE) };
            for position in 2..args.len() {
                interpreter.assign(args.name(position)?, Value::string(groups.text(position - 2, text)))?;
            }
            Ok(Value::TRUE)
        },
    ),
    tool(
        "RegSub(pattern, s, template)",
        "The template, with \\0 as the first match in s and \\1, \\2, ... as its groups; s if there is no match.",
        &[("StringTools:-RegSub(\"(a+)(b+)\", \"caabc\", \"\\\\2\\\\1\")", "\"baa\"")],
        |interpreter, args| {
            let (text, template, mut result) = (args.text(1)?, args.text(2)?, String::new());
            match regular(interpreter, args.text(0)?)?.find(text, 0)? {
                Some(groups) => fill_in(template, &groups, text, &mut result).map(|()| Value::string(result)),
                None => Ok(Value::string(text)),
            }
        },
    ),
    tool(
        "RegSubs(equation, s)",
        "s with every match of pattern = text replaced; \\1 is a group.",
        &[("StringTools:-RegSubs(\"(a)b\" = \"\\\\1\", \"abab\")", "\"aa\"")],
        |interpreter, args| {
            let (pattern, template) = args.read(0, "an equation between strings", text_equation)?;
            let (text, mut result) = (args.text(1)?, String::new());
            let rest = regular(interpreter, pattern)?.for_each_match(text, &mut |before, groups| {
                result += before;
                fill_in(template, groups, text, &mut result)
            })?;
            Ok(Value::string(result + rest))
        },
    ),
    tool(
        "RegSplit(pattern, s)",
        "The pieces between the matches.",
        &[("StringTools:-RegSplit(\"[0-9]+\", \"a12b\")", "\"a\", \"b\"")],
        |interpreter, args| {
            let mut pieces = Vec::new();
            let rest = regular(interpreter, args.text(0)?)?.for_each_match(args.text(1)?, &mut |before, _| {
                pieces.push(before);
                Ok(limits::check_items("the sequence", pieces.len() as u128, 4 * size_of::<Value>())?)
            })?;
            Value::strings(|| pieces.iter().copied().chain([rest]))
        },
    ),
    tool(
        "HammingDistance(s, t)",
        "The number of places at which two strings differ, or only one has a character.",
        &[("StringTools:-HammingDistance(\"abc\", \"axc\")", "1")],
        |_, args| {
            let (first, second) = (args.text(0)?.chars(), args.text(1)?.chars());
            let longer = first.clone().count().max(second.clone().count());
            Ok((longer - first.zip(second).filter(|(a, b)| a == b).count()).into())
        },
    ),
    tool(
        "Levenshtein(s, t)",
        "The least number of insertions, deletions and replacements of a character that turn s into t.",
        &[("StringTools:-Levenshtein(\"kitten\", \"sitting\")", "3")],
        |_, args| {
            let (first, second) = (characters(args, 0)?, characters(args, 1)?);
            Ok(distances(&first, &second, 1)?[second.len()].into())
        },
    ),
    tool(
        "EditDistance(s, t)",
        "The least number of insertions and deletions of a character that turn s into t.",
        &[("StringTools:-EditDistance(\"kitten\", \"sitting\")", "5")],
        |_, args| {
            let (first, second) = (characters(args, 0)?, characters(args, 1)?);
            Ok(distances(&first, &second, 2)?[second.len()].into())
        },
    ),
    tool(
        "LongestCommonSubSequence(s, t)",
        "One of the longest strings that deleting characters leaves of both.",
        &[("StringTools:-LongestCommonSubSequence(\"kitten\", \"sitting\")", "\"ittn\"")],
        |_, args| common_subsequence(&characters(args, 0)?, &characters(args, 1)?).map(joined),
    ),
    tool(
        "LongestCommonSubString(s, t)",
        "The longest string that occurs in both; of several, the first in s.",
        &[("StringTools:-LongestCommonSubString(\"kitten\", \"sitting\")", "\"itt\"")],
        |_, args| {
            let (first, second) = (characters(args, 0)?, characters(args, 1)?);
            let (mut runs, mut best) = (vec![0; second.len() + 1], 0..0);
            for (end, own) in (1..).zip(&first) {
                limits::poll()?;
                for at in (0..second.len()).rev() {
                    runs[at + 1] = if second[at] == *own { runs[at] + 1 } else { 0 };
                    if runs[at + 1] > best.len() {
                        best = end - runs[at + 1]..end;
                    }
                }
            }
            Ok(joined(first[best].iter().copied()))
        },
    ),
];

/// The place of an occurrence and the number of its pattern, both from 1.
type Occurrence = (usize, usize);

fn places<'a>(patterns: &'a [&str], text: &'a str) -> impl Iterator<Item = Occurrence> + 'a {
    text.char_indices().zip(1..).flat_map(move |((at, _), place)| {
        let numbered = patterns.iter().zip(1..);
        numbered.filter(move |(pattern, _)| text[at..].starts_with(**pattern)).map(move |(_, number)| (place, number))
    })
}

/// `answer` also learns whether the patterns came as a list.
fn search(args: Args, answer: impl Fn(&mut dyn Iterator<Item = Occurrence>, bool) -> Result<Value>) -> Result<Value> {
    let texts = |position| -> Result<Vec<&str>> {
        args.read(position, "a string or a list of strings", |list| {
            list.as_list()?.iter().map(Value::as_text).collect()
        })
    };
    if args[0].as_list().is_some() {
        return answer(&mut places(&texts(0)?, args.text(1)?), true);
    }
    let pattern = [args.text(0)?];
    if args[1].as_list().is_none() {
        return answer(&mut places(&pattern, args.text(1)?), false);
    }
    let answers = texts(1)?.into_iter().map(|text| answer(&mut places(&pattern, text), false));
    answers.try_vec().map(Value::list)
}

/// The last expression, since one is mostly tried on many strings.
#[derive(Default)]
struct LastExpression(Option<(String, Rc<Expression>)>);

fn regular(interpreter: &mut Interpreter, pattern: &str) -> Result<Rc<Expression>> {
    let LastExpression(last) = interpreter.state();
    if let Some((_, expression)) = last.as_ref().filter(|(own, _)| own == pattern) {
        return Ok(expression.clone());
    }
    Ok(last.insert((pattern.into(), Rc::new(Expression::new(pattern)?))).1.clone())
}

/// Appends the template, in which a backslash and a digit stand for a group.
fn fill_in(template: &str, groups: &Groups, text: &str, result: &mut String) -> Result<()> {
    for (number, piece) in template.split('\\').enumerate() {
        let (inserted, rest) = match piece.as_bytes().first() {
            _ if number == 0 => ("", piece),
            Some(digit @ b'0'..=b'9') => (groups.text(usize::from(digit - b'0'), text), &piece[1..]),
            _ => ("\\", piece),
        };
        limits::check_text([result.len(), inserted.len(), rest.len()])?;
        result.extend([inserted, rest]);
    }
    Ok(())
}

/// The cost of turning `first` into each prefix of `second`, where an insertion or a deletion costs 1.
fn distances(first: &[char], second: &[char], replacement: usize) -> Result<Vec<usize>> {
    limits::check_items("the table of distances", second.len() as u128, size_of::<usize>())?;
    let mut row = Vec::from_iter(0..=second.len());
    for own in first {
        limits::poll()?;
        let mut diagonal = row[0];
        row[0] += 1;
        for (at, other) in second.iter().enumerate() {
            let kept = diagonal + if own == other { 0 } else { replacement };
            diagonal = row[at + 1];
            row[at + 1] = kept.min(row[at].min(diagonal) + 1);
        }
    }
    Ok(row)
}

/// In linear space: `second` is cut where it suits the two halves of `first` best (Hirschberg 1975).
fn common_subsequence(first: &[char], second: &[char]) -> Result<Vec<char>> {
    if first.len() < 2 || second.is_empty() {
        return Ok(first.iter().copied().filter(|own| second.contains(own)).collect());
    }
    let (front, back) = first.split_at(first.len() / 2);
    let reversed = |text: &[char]| Vec::from_iter(text.iter().rev().copied());
    let (forward, backward) = (distances(front, second, 2)?, distances(&reversed(back), &reversed(second), 2)?);
    let cut = (0..=second.len()).min_by_key(|&cut| forward[cut] + backward[second.len() - cut]).unwrap_or(0);
    Ok([common_subsequence(front, &second[..cut])?, common_subsequence(back, &second[cut..])?].concat())
}
