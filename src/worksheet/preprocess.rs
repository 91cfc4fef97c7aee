//! The preprocessor: `$include`, `$define`, `$undef` and the conditionals, each at the very start of a line.

use super::saved;
use super::script::{ReadFile, read_text, unreadable};
use crate::limits::{Fault, Outcome, TryVec, poll};
use crate::syntax::{Dialect, Origin, Source, Token, TokenKind, Tokens};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

const DIRECTIVES: [&str; 10] =
    ["include", "define", "undef", "ifdef", "ifndef", "elifdef", "elifndef", "else", "endif", "file"];
/// Of files that include each other, and of macros that use each other.
const MAX_DEPTH: usize = 64;
/// The most bytes that inclusions and macros may add up to.
const MAX_EXPANSION: usize = 256 << 20;

struct Macro {
    parameters: Option<Vec<String>>,
    body: String,
}

/// What holds at the start of a text.
#[derive(Clone, Default)]
pub struct Preset {
    macros: FxHashMap<String, Rc<Macro>>,
    /// Where else `$include` looks.
    pub folders: Vec<PathBuf>,
    /// How many lines of the same input came before.
    pub(super) lines_before: usize,
}

impl Preset {
    /// `definition` is what follows `$define`.
    pub fn define(&mut self, definition: &str, dialect: Dialect) -> Outcome<()> {
        let name = Tokens::new(definition, 0, dialect).next().map_or("", |token| token.text);
        let rest = &definition[definition.find(name).unwrap_or(0) + name.len()..];
        let (parameters, body) = match rest.strip_prefix('(').map(|rest| rest.split_once(')')) {
            _ if name.is_empty() => return Err(Fault::invalid("`$define` needs a name")),
            Some(None) => return Err(Fault::invalid(format!("the parameters of the macro {name} lack their `)`"))),
            Some(Some((parameters, body))) => {
                (Some(parameters.split(',').map(|name| name.trim().into()).collect()), body)
            }
            None => (None, rest),
        };
        let comment = Tokens::new(body, 0, dialect).find(|token| token.text.starts_with('#'));
        let body = body[..comment.map_or(body.len(), |comment| comment.span.range().start)].trim().into();
        self.macros.insert(name.into(), Rc::new(Macro { parameters, body }));
        Ok(())
    }

    pub fn undefine(&mut self, name: &str) {
        self.macros.remove(name);
    }
}

/// An open `$ifdef`.
#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Taken,
    NotYetTaken,
    Over,
}

struct Preprocessor<'a> {
    read: ReadFile<'a>,
    dialect: Dialect,
    preset: &'a mut Preset,
    expanded: usize,
    /// By a macro's name and instance: the expansion and its cost. With it, a macro that doubles meets the limit at once.
    known: FxHashMap<(String, String), (String, usize)>,
    /// How often a macro was left alone because one further out was using it. Such an expansion holds only in its place.
    withheld: usize,
    doubts: &'a mut Vec<String>,
    output: Source,
}

/// Leaves the macros in `preset` as they are at the end of the text.
pub fn preprocess(
    path: &Path,
    text: String,
    dialect: Dialect,
    preset: &mut Preset,
    read: ReadFile,
    doubts: &mut Vec<String>,
) -> Outcome<Rc<Source>> {
    let name = path.display().to_string();
    let first_line = preset.lines_before + 1;
    if first_line == 1 && preset.macros.is_empty() && !text.lines().any(|line| directive(line).is_some()) {
        return Ok(Source::new(name, text));
    }
    let output = Source { name, text: String::new(), origins: Vec::new() };
    let known = FxHashMap::default();
    let mut preprocessor = Preprocessor { read, dialect, preset, expanded: 0, known, withheld: 0, doubts, output };
    preprocessor.file(path, &text, first_line, 0)?;
    Ok(Rc::new(preprocessor.output))
}

/// The word and what follows it.
pub(super) fn directive(line: &str) -> Option<(&str, &str)> {
    let line = line.strip_prefix('$')?;
    let (word, rest) =
        line.split_at(line.find(|next: char| !next.is_alphanumeric() && next != '_').unwrap_or(line.len()));
    DIRECTIVES.contains(&word).then(|| (word, rest.trim()))
}

impl Preprocessor<'_> {
    fn file(&mut self, path: &Path, text: &str, mut first_line: usize, depth: usize) -> Outcome<()> {
        let (mut branches, mut passage) = (Vec::new(), String::new());
        let mut lines = text.lines().zip(first_line..);
        while let Some((line, mut number)) = lines.next() {
            let Some((word, argument)) = directive(line) else {
                if branches.iter().all(|&branch| branch == Branch::Taken) {
                    passage.extend([line, "\n"]);
                }
                continue;
            };
            let mut argument = argument.to_string();
            while argument.ends_with('\\')
                && let Some((more, later)) = lines.next()
            {
                argument.pop();
                argument += more;
                number = later;
            }
            self.emit(path, first_line, &std::mem::take(&mut passage))?;
            first_line = number + 1;
            self.obey(path, word, &argument, &mut branches, depth).map_err(|fault| match fault {
                Fault::Invalid(cause) => Fault::invalid(format!("{}:{number}: {cause}", path.display())),
                other => other,
            })?;
        }
        if !branches.is_empty() {
            return Err(Fault::invalid(format!("{}: `$endif` is missing", path.display())));
        }
        self.emit(path, first_line, &passage)
    }

    fn obey(
        &mut self,
        path: &Path,
        word: &str,
        argument: &str,
        branches: &mut Vec<Branch>,
        depth: usize,
    ) -> Outcome<()> {
        let name = Tokens::new(argument, 0, self.dialect).next().map_or("", |token| token.text);
        let holds = word == "else" || self.preset.macros.contains_key(name) != word.ends_with("ndef");
        let chosen = if holds { Branch::Taken } else { Branch::NotYetTaken };
        match word {
            "ifdef" | "ifndef" => branches.push(chosen),
            "elifdef" | "elifndef" | "else" | "endif" => {
                let open = branches.pop().ok_or_else(|| Fault::invalid(format!("`${word}` has no `$ifdef`")))?;
                branches.extend((word != "endif").then_some(if open == Branch::NotYetTaken {
                    chosen
                } else {
                    Branch::Over
                }));
            }
            _ if branches.iter().any(|&branch| branch != Branch::Taken) => {}
            "define" => self.preset.define(argument, self.dialect)?,
            "undef" => self.preset.undefine(name),
            "include" => self.include(path, argument, depth)?,
            _ => {}
        }
        Ok(())
    }

    /// Looks beside the including file, then beside the first file, then in the preset folders and the current one.
    fn include(&mut self, from: &Path, argument: &str, depth: usize) -> Outcome<()> {
        let Some((name, _)) = argument.strip_prefix(['"', '<']).and_then(|rest| rest.split_once(['"', '>'])) else {
            return Err(Fault::invalid("`$include` needs a file name in double quotes or angle brackets"));
        };
        if depth == MAX_DEPTH {
            return Err(Fault::too_large(format!("`$include` of {name} is nested more than {MAX_DEPTH} deep")));
        }
        let beside = |file: &Path| file.parent().unwrap_or(file).join(name);
        let mut failure = None;
        let mut paths = vec![beside(from), beside(Path::new(&self.output.name))];
        paths.extend(self.preset.folders.iter().map(|folder| folder.join(name)).chain([name.into()]));
        for path in paths {
            match read_text(&path, self.read, self.doubts) {
                Ok(text) => {
                    saved::recognise(&text).map_err(|fault| unreadable(&path, fault))?;
                    return self.count(text.len()).and_then(|()| self.file(&path, &text, 1, depth + 1));
                }
                Err(fault) => failure = failure.or(Some(fault)),
            }
        }
        failure.map_or(Ok(()), Err)
    }

    fn count(&mut self, bytes: usize) -> Outcome<()> {
        // Each step has a cost, even if it gives no text.
        self.expanded += bytes + 64;
        if self.expanded > MAX_EXPANSION {
            return Err(Fault::too_large(format!(
                "the preprocessor's output is larger than {} MiB",
                MAX_EXPANSION >> 20
            )));
        }
        poll()
    }

    fn emit(&mut self, path: &Path, line: usize, passage: &str) -> Outcome<()> {
        self.output.origins.push(Origin { offset: self.output.text.len(), file: path.display().to_string(), line });
        let expanded =
            if self.preset.macros.is_empty() { passage.into() } else { self.expand(passage, &mut Vec::new())? };
        self.output.text += &expanded;
        self.known.clear();
        Ok(())
    }

    /// A macro is not expanded inside its own body; `active` holds those being expanded.
    fn expand(&mut self, text: &str, active: &mut Vec<String>) -> Outcome<String> {
        if active.len() > MAX_DEPTH {
            return Err(Fault::too_large(format!("macros are nested more than {MAX_DEPTH} deep")));
        }
        let (mut expanded, mut copied) = (String::new(), 0);
        let mut tokens = Tokens::new(text, 0, self.dialect);
        while let Some(token) = tokens.next() {
            let Some(found) = self.preset.macros.get(token.text).cloned() else { continue };
            if let Some(level) = active.iter().position(|name| name == token.text) {
                self.withheld += usize::from(level + 1 < active.len());
                continue;
            }
            let (body, end) = match &found.parameters {
                None => (found.body.clone(), token.span.range().end),
                Some(parameters) => {
                    let Some((arguments, end)) = call_arguments(text, tokens.clone()) else { continue };
                    tokens = Tokens::new(text, end, self.dialect);
                    (self.instantiate(token, &found.body, parameters, &arguments, active)?, end)
                }
            };
            self.count(body.len())?;
            expanded += &text[copied..token.span.range().start];
            expanded += &self.expand_instance(token.text, body, active)?;
            copied = end;
        }
        Ok(expanded + &text[copied..])
    }

    fn expand_instance(&mut self, name: &str, body: String, active: &mut Vec<String>) -> Outcome<String> {
        let key = (name.to_owned(), body);
        if let Some((text, cost)) = self.known.get(&key).cloned() {
            return self.count(cost).map(|()| text);
        }
        let (expanded, withheld) = (self.expanded, self.withheld);
        active.push(name.into());
        let text = self.expand(&key.1, active)?;
        active.pop();
        if self.withheld == withheld {
            self.known.insert(key, (text.clone(), self.expanded - expanded));
        }
        Ok(text)
    }

    fn instantiate(
        &mut self,
        name: Token,
        body: &str,
        parameters: &[String],
        arguments: &[&str],
        active: &mut Vec<String>,
    ) -> Outcome<String> {
        if arguments.len() != parameters.len() {
            let (wanted, given) = (parameters.len(), arguments.len());
            return Err(Fault::invalid(format!("the macro {} takes {wanted} arguments, not {given}", name.text)));
        }
        // An argument may use the same macro, so it adds to the depth without naming it.
        active.push(String::new());
        let arguments: Vec<String> = arguments.iter().map(|argument| self.expand(argument, active)).try_vec()?;
        active.pop();
        let (mut instance, mut copied) = (String::new(), 0);
        for token in Tokens::new(body, 0, self.dialect) {
            if let Some(position) = parameters.iter().position(|parameter| parameter == token.text) {
                self.count(arguments[position].len())?;
                instance.extend([&body[copied..token.span.range().start], &arguments[position]]);
                copied = token.span.range().end;
            }
        }
        Ok(instance + &body[copied..])
    }
}

/// The arguments in the round brackets that `tokens` begin with, and the offset behind those.
fn call_arguments<'a>(text: &'a str, mut tokens: Tokens) -> Option<(Vec<&'a str>, usize)> {
    let mut start = tokens.next().filter(|token| token.text == "(")?.span.range().end;
    let (mut arguments, mut depth) = (Vec::new(), 0usize);
    for token in tokens.filter(|token| token.kind == TokenKind::Punctuation) {
        match token.text {
            "," | ")" if depth == 0 => {
                arguments.push(&text[start..token.span.range().start]);
                start = token.span.range().end;
                if token.text == ")" {
                    return Some((arguments, start));
                }
            }
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    None
}
