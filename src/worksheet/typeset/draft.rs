//! Spells out the tree of 2-D input from left to right.

use super::{Markup, check_size, refusal};
use crate::limits::{Outcome, TryVec, deep};
use crate::syntax::is_plain_name;
use crate::worksheet::{check_nesting, entities, labels};

/// Whatever operand comes before a fraction or a root, or after one or a power, is a factor.
pub const FACTOR_START: char = '\u{e000}';
pub const FACTOR_END: char = '\u{e001}';
/// A sign such as ∑, which acts on what follows it. Behind the mark stand a procedure and its further arguments.
pub const OPERATOR: char = '\u{e002}';
/// The d of dx.
pub const DIFFERENTIAL: char = '\u{e003}';
pub const MARKS: [char; 4] = [FACTOR_START, FACTOR_END, OPERATOR, DIFFERENTIAL];

pub fn of(markup: &Markup) -> Outcome<String> {
    let mut draft = Draft::default();
    draft.write(markup)?;
    Ok(draft.text)
}

#[derive(Default)]
struct Draft {
    text: String,
    work: usize,
    depth: usize,
}

/// A part of a row, and its exponent.
type Raised<'a> = (&'a Markup, Option<&'a Markup>);

fn meaning(markup: &Markup) -> String {
    entities::expand(markup.token()).trim().into()
}

fn is_differential(markup: &Markup) -> bool {
    matches!(markup.tag(), "mi" | "mo") && entities::is_differential(markup.token())
}

/// The procedure that a large sign stands for.
fn procedure_of(sign: &Markup) -> Option<&'static str> {
    let (active, inert) = entities::large_sign(sign.token())?;
    Some(if sign.is_inert() { inert } else { active })
}

impl Draft {
    /// Counts a step into the tree.
    fn enter<T>(&mut self, markup: &Markup, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        self.work += 1 + markup.arguments().len();
        self.depth += 1;
        check_nesting(self.depth)?;
        check_size(self.work + self.text.len())?;
        let outcome = deep(|| work(self));
        self.depth -= 1;
        outcome
    }

    /// What stands in a row and in the rows within it, without the blanks.
    fn visible<'a>(&mut self, markup: &'a Markup) -> Outcome<Vec<&'a Markup>> {
        self.enter(markup, |this| match markup.tag() {
            "mrow" | "mstyle" | "mtd" => {
                let rows = markup.children().into_iter().map(|child| this.visible(child));
                Ok(rows.try_vec()?.concat())
            }
            "mspace" => Ok(Vec::new()),
            "mi" | "mn" | "mo" | "mtext" if meaning(markup).is_empty() => Ok(Vec::new()),
            _ => Ok(vec![markup]),
        })
    }

    fn is_blank(&mut self, markup: &Markup) -> Outcome<bool> {
        Ok(self.visible(markup)?.is_empty())
    }

    /// The text of the one token in a row; nothing for any other row.
    fn only_token(&mut self, row: &Markup) -> Outcome<String> {
        Ok(match self.visible(row)?[..] {
            [only] if matches!(only.tag(), "mi" | "mn" | "mo" | "mtext") => meaning(only),
            _ => String::new(),
        })
    }

    /// In a template a digit stands for that part, and `«` and `»` for the start and the end of a factor.
    fn fill(&mut self, template: &str, parts: &[&Markup]) -> Outcome<()> {
        for character in template.chars() {
            match character {
                '0'..='2' => self.write(parts[character as usize - '0' as usize])?,
                '«' => self.text.push(FACTOR_START),
                '»' => self.text.push(FACTOR_END),
                _ => self.text.push(character),
            }
        }
        Ok(())
    }

    fn write_all(&mut self, parts: &[&Markup], between: &str) -> Outcome<()> {
        for (position, part) in parts.iter().enumerate() {
            self.text += if position > 0 { between } else { "" };
            self.write(part)?;
        }
        Ok(())
    }

    fn write(&mut self, markup: &Markup) -> Outcome<()> {
        self.enter(markup, |this| this.write_element(markup, &markup.children()))
    }

    fn write_element(&mut self, markup: &Markup, children: &[&Markup]) -> Outcome<()> {
        let template = match (markup.tag(), children) {
            ("munderover" | "msubsup" | "munder" | "msub", [sign, bounds @ ..])
                if let Some(name) = procedure_of(sign) =>
            {
                return self.write_operator(name, bounds);
            }
            ("munder", [sign, approach]) if sign.token() == "lim" => return self.write_limit(sign, approach),
            ("mi" | "mo", _) if let Some(name) = procedure_of(markup) => return self.write_operator(name, &[]),
            ("mi" | "mn" | "mo" | "mtext", _) => {
                self.write_token(markup);
                ""
            }
            ("ms", _) => {
                self.text += &format!("\"{}\"", entities::expand_literally(markup.token()));
                ""
            }
            ("mspace", _) if markup.attribute("linebreak").is_some_and(|kind| kind.ends_with("newline")) => "\n",
            ("mspace", _) => "",
            ("mrow" | "mstyle" | "mtd", _) => return self.write_all(children, ""),
            ("maction", _) => match markup.attribute("actiontype").unwrap_or_default() {
                "rtableaddress" => return self.write_all(children, ""),
                action => {
                    let label = action.split_once("label(").and_then(|(_, rest)| rest.strip_suffix(')'));
                    let label = label.ok_or_else(|| refusal(format!("the action `{action}`")))?;
                    // As behind a name, brackets that touch it index or call it.
                    self.text += &format!("{FACTOR_START}{}", labels::reference(label));
                    ""
                }
            },
            // What is shown, and what it means.
            ("mcomplete", [_, _]) => "1",
            ("mfenced", _) => return self.write_fenced(markup, children),
            ("mtable", _) => return self.write_matrix(markup, "Matrix"),
            ("mfrac", [above, below]) if is_stack(markup) => match self.is_blank(above)? || self.is_blank(below)? {
                true => return Err(refusal("an evaluation at a point, or half a binomial coefficient")),
                false => "«binomial(0,1)»",
            },
            ("mfrac", [above, below]) => match self.raised_parts(above)?[..] {
                [(sign, order)] if is_differential(sign) => return self.write_derivative(sign, order, below),
                _ => "«((0)/(1))»",
            },
            ("msup", [base, exponent]) => self.power(base, exponent)?,
            ("msub", [base, index]) if markup.attribute("msemantics") == Some("atomic") => {
                let name = format!("{}__{}", self.only_token(base)?, self.only_token(index)?);
                if name.starts_with('_') || name.ends_with('_') || !is_plain_name(&name) {
                    return Err(refusal("a formula that is made a name"));
                }
                self.text += &name;
                ""
            }
            ("msub", [_, _]) => "0[1]",
            ("msubsup", [base, _, _]) if is_plain_name(&meaning(base)) => "0[1]^(2)»",
            ("msqrt", [_]) => "«sqrt(0)»",
            ("mroot", [_, _]) if markup.attribute("msemantics") == Some("surd") => "«surd(0,1)»",
            ("mroot", [radicand, degree]) => {
                self.fill("«((0)^(", &[radicand])?;
                self.text += "1/";
                return self.fill("(0)))»", &[degree]);
            }
            ("mover", [_, bar]) if bar.token() == "&conjugate0;" => "«conjugate(0)»",
            (tag, _) => return Err(refusal(format!("a typeset form ({tag})"))),
        };
        self.fill(template, children)
    }

    /// The template for a superscript.
    fn power(&mut self, base: &Markup, exponent: &Markup) -> Outcome<&'static str> {
        let parts = self.visible(exponent)?;
        Ok(match &*self.only_token(exponent)? {
            _ if parts.is_empty() => "0",
            _ if parts.iter().all(|part| matches!(&*meaning(part), "'" | "''")) => "01",
            "+" => "0^(%T)»",
            "*" => "0^(%H)»",
            _ if meaning(base) == "exp(1)" => "«exp(1)»",
            _ if matches!(base.tag(), "msup" | "msubsup") => "«(0)^(1)»",
            _ => "0^(1)»",
        })
    }

    fn write_token(&mut self, token: &Markup) {
        let text = entities::expand(token.token());
        let is_keyword = text.len() > 1 && text.bytes().all(|byte| byte.is_ascii_lowercase()) && !is_plain_name(&text);
        let is_logical = token.tag() == "mo" && matches!(&*text, "iff" | "nand" | "nor");
        self.text += &match () {
            () if is_differential(token) => DIFFERENTIAL.into(),
            () if self.text.ends_with('&') && (is_keyword || is_logical) => format!("{text} "),
            () if is_keyword => format!(" {text} "),
            () if is_logical && text == "iff" => entities::expand("&iff;"),
            () if is_logical => format!(" &{text} "),
            // A name that was copied from a result, with the tilde that shows an assumption.
            () if let ("mi", Some(name)) = (token.tag(), text.strip_suffix('~').filter(|name| is_plain_name(name))) => {
                name.into()
            }
            () => text,
        };
    }

    /// A sum, a product or an integral, whose variable comes later.
    fn write_operator(&mut self, name: &str, bounds: &[&Markup]) -> Outcome<()> {
        let signs: Vec<_> = match bounds.first() {
            Some(below) => self.visible(below)?.into_iter().map(meaning).collect(),
            None => Vec::new(),
        };
        let has = |sign: &str| signs.iter().any(|own| own == sign);
        let (name, arguments) = match (name, bounds.len()) {
            ("int" | "Int", 0) => (name, "()"),
            ("int" | "Int", 2) => (name, "(=(0)..(1))"),
            ("sum", 1) if has("in") => ("add", "(0)"),
            ("product", 1) if has("in") => ("mul", "(0)"),
            ("sum" | "Sum" | "product" | "Product", 1) if signs.len() == 1 || has("=") => (name, "(0)"),
            ("sum" | "Sum" | "product" | "Product", 2) if has("=") => (name, "(0 ..(1))"),
            _ => return Err(refusal(format!("a sign for {name} whose bounds are not the usual ones"))),
        };
        self.fill(&format!("{OPERATOR}{name}{arguments}"), bounds)
    }

    /// `approach` is `x → a`, with a raised `+` or `-` for one side.
    fn write_limit(&mut self, sign: &Markup, approach: &Markup) -> Outcome<()> {
        self.text += &format!("{OPERATOR}{}(", if sign.is_inert() { "Limit" } else { "limit" });
        let start = self.text.len();
        self.write(approach)?;
        let written = self.text.split_off(start);
        let (variable, point) = written.split_once("->").ok_or_else(|| refusal("a limit without an arrow"))?;
        // A raised `+` has been written as a transpose.
        let point = point.trim_end_matches([' ', FACTOR_END]);
        self.text += &match (point.strip_suffix("^(%T)"), point.strip_suffix("^(-)")) {
            (Some(point), _) => format!("{variable}={point},':-right')"),
            (_, Some(point)) => format!("{variable}={point},':-left')"),
            _ => format!("{variable}={point})"),
        };
        Ok(())
    }

    /// The parts of a row, each with its exponent.
    fn raised_parts<'a>(&mut self, row: &'a Markup) -> Outcome<Vec<Raised<'a>>> {
        let mut parts = Vec::new();
        for part in self.visible(row)? {
            let ("msup", &[base, exponent]) = (part.tag(), &part.children()[..]) else {
                parts.push((part, None));
                continue;
            };
            parts.extend(self.visible(base)?.into_iter().map(|part| (part, None)));
            if !self.is_blank(exponent)?
                && let Some(last) = parts.last_mut()
            {
                last.1 = Some(exponent);
            }
        }
        Ok(parts)
    }

    /// `below` is `dx`, or `∂x^2 ∂y` and the like.
    fn write_derivative(&mut self, sign: &Markup, order: Option<&Markup>, below: &Markup) -> Outcome<()> {
        let mut orders = Vec::new();
        self.text += &format!("{OPERATOR}{}(", if sign.is_inert() { "Diff" } else { "diff" });
        for pair in self.raised_parts(below)?.chunks(2) {
            self.text += if orders.is_empty() { "" } else { "," };
            match *pair {
                [(d, None), (variable, None)] if is_differential(d) => self.write(variable)?,
                [(d, None), (variable, Some(own))] if is_differential(d) => self.fill("0$(1)", &[variable, own])?,
                _ => return Err(refusal("a derivative whose variables are not clear")),
            }
            orders.push(pair[1].1.map_or(Ok("1".into()), |own| self.only_token(own))?);
        }
        let stated = order.map_or(Ok("1".into()), |order| self.only_token(order))?;
        let total: Option<u64> = orders.iter().map(|own| own.parse::<u32>().ok().map(u64::from)).sum();
        if orders != [&*stated] && total.is_none_or(|total| total.to_string() != stated) {
            return Err(refusal("a derivative whose orders above and below do not agree"));
        }
        self.text += ")";
        Ok(())
    }

    fn write_fenced(&mut self, fenced: &Markup, children: &[&Markup]) -> Outcome<()> {
        let open = entities::expand(fenced.attribute("open").unwrap_or("("));
        let close = entities::expand(fenced.attribute("close").unwrap_or(")"));
        if let [content] = children
            && let [only] = self.visible(content)?[..]
        {
            match (only.tag(), open.trim(), close.trim()) {
                ("mtable", "[", "]") => return self.write_matrix(only, fenced.attribute("msemantics").unwrap_or("")),
                ("mtable", "{", "") => return self.write_cases(only),
                ("mtable", ..) => return Err(refusal(format!("a table between `{open}` and `{close}`"))),
                ("mfrac", "(", ")") if is_stack(only) => return self.write(only),
                _ => {}
            }
        }
        let function = match &*open {
            "|" => Some("abs"),
            "&lfloor;" | "&LeftFloor;" | "⌊" => Some("floor"),
            "&lceil;" | "&LeftCeiling;" | "⌈" => Some("ceil"),
            _ => None,
        };
        self.text += &function.map_or(open, |name| format!("{FACTOR_START}{name}("));
        self.write_all(children, ",")?;
        self.text += &function.map_or(close, |_| format!("){FACTOR_END}"));
        Ok(())
    }

    fn write_matrix(&mut self, table: &Markup, kind: &str) -> Outcome<()> {
        let rows: Vec<_> = table.children().into_iter().map(Markup::children).collect();
        for row in &rows {
            if row.len() != rows[0].len() || row.iter().any(|entry| self.is_blank(entry).is_ok_and(|blank| blank)) {
                return Err(refusal("a matrix that lacks an entry"));
            }
        }
        let (start, between, end) = match kind {
            "ColVector" => ("«Vector([", ",", "])»"),
            "RowVector" => ("«Vector[':-row']([", ",", "])»"),
            _ => ("«Matrix([[", "],[", "]])»"),
        };
        self.fill(start, &[])?;
        for (position, row) in rows.iter().enumerate() {
            self.text += if position > 0 { between } else { "" };
            self.write_all(row, ",")?;
        }
        self.fill(end, &[])
    }

    fn write_cases(&mut self, table: &Markup) -> Outcome<()> {
        let rows = table.children();
        self.fill("«piecewise(", &[])?;
        for (position, row) in rows.iter().map(|row| row.children()).enumerate() {
            let is_last = position + 1 == rows.len();
            let [_, condition] = row[..] else { return Err(refusal("a case that is not a value and a condition")) };
            let is_default = self.is_blank(condition)? || self.only_token(condition)? == "otherwise";
            match (is_default, is_last) {
                (true, true) => self.fill("0", &row)?,
                (false, _) => self.fill(if is_last { "1,0" } else { "1,0," }, &row)?,
                (true, false) => return Err(refusal("a case without a condition before the last")),
            }
        }
        self.fill(")»", &[])
    }
}

/// Whether a fraction has no line.
fn is_stack(fraction: &Markup) -> bool {
    fraction.attribute("linethickness") == Some("0")
}
