//! Help, made from the records and the pages of the manual.

mod entry;
mod manual;
mod markdown;
mod pointers;
#[cfg(test)]
mod reference;
mod search;
#[cfg(test)]
mod tests;

use crate::builtins::subjects;
use crate::eval::{Builtin, Home, Interpreter, Record};
use crate::expr::{Error, Result, Symbol, Value};
use crate::limits::{Arrange, TryVec};
use crate::print;

const TOUR: &str = "\
gj speaks Maple's language. End a statement with ; to see its result, or with : to hide it.

  GJs({0,1}, {[1,1]}, s);        count the words that avoid 11
  series(%, s, 10);              % is the last result
  SSGJ(d, [[1,2,3]], s);         the same for all images of a word, on d letters
  SAWbound(2, 10);               bound the growth of self-avoiding walks
  Lmn(3);  WythoffPeriod(5);     two kinds of proof
  latex(%);                      a result for your paper

  ?SSGJ      one procedure       ??waiting  search the procedures and the manual
  ?combinat  a package           ?tutorial  a page of the manual; ?manual lists them
  ?counting  the procedures that count words, walks, grids and chains
  Tab completes, Ctrl-C stops a computation, and quit ends the session.
";

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::LIBRARY,
        "help(topic?)",
        "Explains a procedure, lists a package or shows a page of the manual, as ?topic does. ??words searches all of \
         these, ?manual lists the pages, and ? alone gives a tour.",
        &[(
            "help(nops)",
            "nops(e)\n    The number of operands of e.\n\n    > nops(a + b + c);\n    3\n\n  Manual: ?language\n  \
             See also: op, subsop, applyop, lhs, rhs, has",
        )],
        |interpreter, args| {
            let text = args.first().map_or(Ok(TOUR.into()), |topic| page(interpreter, topic))?;
            interpreter.write(&text).map(|()| Value::Null)
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "ezra(topic?)",
        "As help; without a topic it lists the package that was loaded last.",
        &[(
            "ezra(lhs)",
            "lhs(e)\n    The left side of a relation or range.\n\n    > lhs(a = b);\n    a\n\n  Manual: ?language\n  \
             See also: nops, subsop, applyop, rhs, has, indets",
        )],
        |interpreter, args| {
            let topic = args.first().or(interpreter.loaded_packages().last()).cloned();
            interpreter.call_library("help", topic.as_slice())
        },
    ),
];

/// The help on a name, or on the text behind a `?`.
pub fn page(interpreter: &mut Interpreter, topic: &Value) -> Result<String> {
    let text = topic.as_text().map_or_else(|| print::one_line(topic), str::to_owned);
    let is_a_name = |text: &str| interpreter.library_procedures().iter().any(|(name, ..)| name.text() == text);
    let text = if is_a_name(&text) { &text } else { text.trim().trim_end_matches([';', ':']).trim_matches('`') };
    if let Some(words) = text.strip_prefix('?').filter(|_| !is_a_name(text)) {
        return search::search(interpreter, words.trim());
    }
    let path: Vec<&str> = text
        .split([',', '[', ']'])
        .flat_map(|part| part.split(":-"))
        .map(str::trim)
        .filter(|part| !part.is_empty())
        .collect();
    let (package, name) = match path[..] {
        [] if text.is_empty() => return Ok(TOUR.into()),
        [form @ ("convert" | "type"), name] => (None, Symbol::new(&format!("{form}/{name}"))),
        [package, name] if !is_a_name(text) => (Some(package), Symbol::new(name)),
        _ => (None, Symbol::new(text)),
    };
    let mut sections = Vec::from_iter(package.is_none().then(|| entry::own_procedure(interpreter, name)).flatten());
    let is_meant =
        |own: Symbol, home: Home| own == name && package.is_none_or(|package| home.packages().contains(&package));
    sections.extend(records(interpreter, is_meant)?.iter().map(|record| entry::full(interpreter, record)));
    if interpreter.package_names().any(|own| own == text) {
        let members = records(interpreter, |_, home| home.packages().contains(&text))?;
        sections.push(entry::package(interpreter, text, &members));
    }
    if sections.is_empty() || manual::PAGES.iter().any(|page| page.topic() == text) {
        sections.extend(manual::passages(text));
    }
    if let Some(subject) = subjects::ALL.iter().find(|own| sections.is_empty() && own.title.eq_ignore_ascii_case(text))
    {
        let mut members = records(interpreter, |_, _| true)?;
        members.retain(|record| interpreter.shelf_of(record).0.title == subject.title);
        sections.push(members.iter().map(entry::short).collect());
    }
    if sections.is_empty() {
        let advice = interpreter
            .similar_name(text)
            .map_or(format!("??{text} searches"), |similar| format!("did you mean {similar}?"));
        return Err(Error::text(format!("there is no help on `{text}`; {advice}")));
    }
    Ok(sections.join("\n"))
}

/// The records of the library procedures that `wanted` picks, sorted by name.
fn records(interpreter: &mut Interpreter, wanted: impl Fn(Symbol, Home) -> bool) -> Result<Vec<Record>> {
    let mut chosen: Vec<_> =
        interpreter.library_procedures().iter().filter(|(name, home, _)| wanted(*name, *home)).cloned().collect();
    chosen.arrange_by_key(|(name, home, _)| (name.text().to_lowercase(), *name, home.packages()));
    chosen.iter().filter_map(|(.., procedure)| interpreter.record(procedure).transpose()).try_vec()
}
