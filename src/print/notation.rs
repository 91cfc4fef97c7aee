//! A value in mathematical notation, which the two-dimensional and the LaTeX output both draw.

use super::terms::{Layout, Term};
use super::value::{is_negative, precedence};
use super::{SHOWN, listing};
use crate::expr::{Array, BinderKind, Binding, Form, Operator, Result, Series, Table, Value, Visit};
use crate::limits::{self, Fault, TryVec};
use crate::number::Decimal;
use crate::syntax::Precedence;

/// Drawing recurses, and no page could hold more levels than this.
const DEEPEST: usize = 200;
/// A float that would begin with more zeros gets a power of ten.
const MOST_LEADING_ZEROS: i64 = 4;

#[derive(Clone)]
pub enum Notation {
    /// Digits, perhaps with a point, and without a sign.
    Number(String),
    Name(String),
    /// A name in front of its arguments.
    Function(String),
    /// A string, or the source of a procedure or module.
    Verbatim(String),
    /// A line may break in front of it.
    Infix(&'static str),
    Prefix(&'static str),
    /// A line may break behind it.
    Comma,
    /// Between factors.
    Times,
    Row(Vec<Notation>),
    Fenced(&'static str, Box<Notation>, &'static str),
    Fraction(Box<[Notation; 2]>),
    Power(Box<[Notation; 2]>),
    Indexed(Box<[Notation; 2]>),
    /// A name with digits below it: the letter `s[[1]]` of a noncommutative word.
    Letter(String, String),
    Root(Box<Notation>, String),
    Binomial(Box<[Notation; 2]>),
    Matrix(Vec<Vec<Notation>>),
    /// Rows of a value and its condition.
    Cases(Vec<Vec<Notation>>),
    /// `sum`, `prod`, `int` or `lim`, with what stands below and above it.
    Iterated(&'static str, Box<[Notation; 2]>),
    /// A formula that has been broken.
    Lines(Vec<Notation>),
}

use Notation::{Comma, Fenced, Infix, Number, Prefix, Row, Times};

const NOTHING: Notation = Row(Vec::new());

pub fn notation(value: &Value) -> Result<Notation> {
    // Beside `s[1]` or `C[[1, 2]]`, a letter keeps its brackets.
    let sets_letters = !value.any_within(|part| matches!(part, Value::Indexed(_)) && as_letter(part).is_none());
    Depth { level: 0, sets_letters }.value(value)
}

fn as_letter(value: &Value) -> Option<Notation> {
    let Value::Indexed(node) = value else { return None };
    let [Value::List(word)] = &node.arguments[..] else { return None };
    let [Value::Int(number @ 0..)] = word[..] else { return None };
    Some(Notation::Letter(node.head.as_symbol()?.text().into(), number.to_string()))
}

fn fenced(open: &'static str, inner: Notation, close: &'static str) -> Notation {
    Fenced(open, Box::new(inner), close)
}

pub fn separated(parts: Vec<Notation>, separator: &Notation) -> Notation {
    Row(parts.into_iter().flat_map(|part| [separator.clone(), part]).skip(1).collect())
}

fn raised(base: Notation, exponent: Notation) -> Notation {
    Notation::Power(Box::new([base, exponent]))
}

fn begins_with_digit(notation: &Notation) -> bool {
    match notation {
        Row(parts) => parts.first().is_some_and(begins_with_digit),
        Notation::Power(sides) => begins_with_digit(&sides[0]),
        Notation::Root(base, degree) => degree != "2" && begins_with_digit(base),
        _ => matches!(notation, Number(_)),
    }
}

/// Side by side, with a dot in front of a digit.
fn product(factors: Vec<Notation>) -> Notation {
    let signed = |factor| [if begins_with_digit(&factor) { Infix("·") } else { Times }, factor];
    Row(factors.into_iter().flat_map(signed).skip(1).collect())
}

/// The digits of a float, and its power of ten if it needs one.
fn float_parts(float: &Decimal) -> (String, Option<i64>) {
    let digits = float.mantissa().abs().to_string();
    let point = digits.len() as i64 + float.exponent();
    match point {
        _ if float.exponent() > 0 || point < -MOST_LEADING_ZEROS => {
            (format!("{}.{:0<1}", &digits[..1], &digits[1..]), Some(point - 1))
        }
        ..=0 => (format!("0.{}{digits}", "0".repeat(-point as usize)), None),
        _ => (format!("{}.{}", &digits[..point as usize], &digits[point as usize..]), None),
    }
}

fn magnitude(number: &Value) -> Result<Notation> {
    let Value::Float(float) = number else {
        return Ok(Number(super::try_one_line(number)?.trim_start_matches('-').into()));
    };
    Ok(match float_parts(float) {
        (digits, None) => Number(digits),
        (digits, Some(power)) => {
            Row(vec![Number(digits), Infix("×"), raised(Number("10".into()), Number(power.to_string()))])
        }
    })
}

/// The `n` of `x$n`.
fn repetitions(written: Option<&Value>) -> &Value {
    written.and_then(|written| written.as_call_of("$")?.last()).unwrap_or(&Value::ONE)
}

/// A call that has a sign of its own, such as a sum.
fn as_operator(value: &Value) -> Option<Binding<'_>> {
    let binding = value.as_binding()?;
    let has_ends = binding.clauses.iter().all(|clause| clause.is_indefinite() || clause.ends().is_some());
    let is_point = matches!(&binding.clauses[..], [only] if only.ends().is_none());
    match (binding.kind, binding.options) {
        (BinderKind::Sum | BinderKind::Product | BinderKind::Integral, []) => has_ends,
        (BinderKind::Derivative, []) => binding.clauses.iter().all(|clause| repetitions(clause.written).is_algebraic()),
        (BinderKind::Limit, []) => is_point,
        (BinderKind::Limit, [side]) => is_point && (side.is_symbol("left") || side.is_symbol("right")),
        _ => false,
    }
    .then_some(binding)
}

/// Whether it would seem to take in what follows it.
fn is_open_ended(value: &Value) -> bool {
    as_operator(value).is_some_and(|binding| binding.kind != BinderKind::Integral)
        || value.as_call_of("piecewise").is_some_and(|arguments| arguments.len() > 1)
}

/// The precedence of the notation, where it is not that of the one-line form.
fn tightness(value: &Value) -> Precedence {
    match value {
        Value::Series(_) => Precedence::Sum,
        _ if is_open_ended(value) => Precedence::Sum,
        _ if as_operator(value).is_some() => Precedence::Product,
        Value::Float(float) if float_parts(float).1.is_some() => precedence(value).min(Precedence::Product),
        _ => precedence(value),
    }
}

/// Where products do not commute, a fraction would not say on which side it divides.
fn has_word(value: &Value) -> bool {
    value.any(|part| part.as_call_of(".").is_some())
}

/// A radical sign over such a constant would read as the real root, where gj means the principal one.
fn may_be_below_zero(base: &Value) -> bool {
    base.free_variables().is_empty()
        && base.any(|part| matches!(part, Value::Call(_)) || part.summands().iter().any(is_negative))
}

#[derive(Clone, Copy)]
struct Depth {
    level: usize,
    sets_letters: bool,
}

impl Depth {
    fn operand(self, value: &Value, loosest: Precedence) -> Result<Notation> {
        let inner = self.value(value)?;
        Ok(if tightness(value) < loosest { fenced("(", inner, ")") } else { inner })
    }

    fn joined(self, values: &[Value], separator: &Notation, loosest: Precedence) -> Result<Notation> {
        Ok(separated(values.iter().map(|value| self.operand(value, loosest)).try_vec()?, separator))
    }

    fn items(self, values: &[Value]) -> Result<Notation> {
        self.joined(values, &Comma, Precedence::Arrow)
    }

    fn value(self, value: &Value) -> Result<Notation> {
        self.deeper(|depth| depth.node(value))
    }

    fn deeper(self, set: impl FnOnce(Self) -> Result<Notation>) -> Result<Notation> {
        limits::poll()?;
        if self.level > DEEPEST {
            return Err(Fault::unsupported(format!("the value is nested more than {DEEPEST} deep")).into());
        }
        limits::deep(|| set(Self { level: self.level + 1, ..self }))
    }

    fn node(self, value: &Value) -> Result<Notation> {
        Ok(match value {
            Value::Null => NOTHING,
            Value::Symbol(_) | Value::Local(_) => Notation::Name(value.as_text().unwrap_or_default().into()),
            _ if self.sets_letters
                && let Some(letter) = as_letter(value) =>
            {
                letter
            }
            Value::Indexed(node) => Notation::Indexed(Box::new([
                self.operand(&node.head, Precedence::Postfix)?,
                self.items(&node.arguments)?,
            ])),
            Value::Call(call) => self.call(value, &call.head, &call.arguments)?,
            Value::Sum(_) => self.sum(Layout::of_sum(value).terms(value)?, true)?,
            Value::Int(_) | Value::Big(_) | Value::Fraction(_) | Value::Float(_) | Value::Product(_) => {
                self.sum(vec![Term::of(value)], true)?
            }
            Value::Form(form) => self.form(form, precedence(value))?,
            Value::Series(series) => self.series(series)?,
            Value::List(items) => fenced("[", self.items(items)?, "]"),
            Value::Set(items) => fenced("{", self.items(items)?, "}"),
            Value::Sequence(items) => self.items(items)?,
            Value::Array(array)
                if array.len() > 0
                    && let Some((_, columns)) = array.shape() =>
            {
                self.array(array, columns)?
            }
            Value::Table(table) => self.table(table)?,
            _ => Notation::Verbatim(listing(value)?),
        })
    }

    /// Without `has_bars`, what divides is set as a negative power.
    fn sum(self, terms: Vec<Term>, has_bars: bool) -> Result<Notation> {
        let (mut row, count) = (Vec::new(), terms.len());
        for (position, mut term) in terms.into_iter().enumerate() {
            let mut turned = term.clone();
            let mut layout = turned.as_generating_function()?;
            // Inside a word there is no place for a minus.
            if has_bars || turned.coefficient == term.coefficient {
                term = turned
            } else {
                layout = Layout::Usual
            }
            match (position, is_negative(&term.coefficient)) {
                (0, is_minus) => row.extend(is_minus.then_some(Prefix("-"))),
                (_, is_minus) => row.push(Infix(if is_minus { "-" } else { "+" })),
            }
            row.push(self.term(&term, &layout, has_bars, position + 1 == count)?);
        }
        Ok(Row(row))
    }

    /// Without its sign.
    fn term(self, term: &Term, layout: &Layout, has_bars: bool, is_last: bool) -> Result<Notation> {
        let (numerator, denominator) = match &term.coefficient {
            Value::Fraction(fraction) => (fraction.numer().clone().into(), fraction.denom().clone().into()),
            number => (number.clone(), Value::ONE),
        };
        let (below, above): (Vec<_>, Vec<_>) =
            term.factors.iter().partition(|(base, exponent)| has_bars && is_negative(exponent) && !has_word(base));
        let has_bar = !denominator.is_one() || !below.is_empty();
        let side = |number: &Value, factors: &[&(Value, Value)], is_below: bool| -> Result<Notation> {
            let mut parts = Vec::new();
            if !matches!(number, Value::Int(1 | -1)) || factors.is_empty() {
                parts.push(magnitude(number)?);
            }
            let stands_alone = has_bar && parts.is_empty() && factors.len() == 1;
            for (position, (base, exponent)) in factors.iter().enumerate() {
                let may_be_open = (has_bar || is_last) && position + 1 == factors.len() && is_open_ended(base);
                let exponent = if is_below { exponent.neg()? } else { exponent.clone() };
                let factor = self.power(base, &exponent, layout, stands_alone || may_be_open)?;
                // A word must not run into its neighbours.
                let is_word = exponent.is_one() && base.as_call_of(".").is_some();
                parts.push(if is_word && factors.len() > 1 { fenced("(", factor, ")") } else { factor });
            }
            Ok(product(parts))
        };
        let top = side(&numerator, &above, false)?;
        Ok(if has_bar { Notation::Fraction(Box::new([top, side(&denominator, &below, true)?])) } else { top })
    }

    /// A first power that `is_bare` needs no brackets.
    fn power(self, base: &Value, exponent: &Value, layout: &Layout, is_bare: bool) -> Result<Notation> {
        let inner = match (base, layout, exponent) {
            (Value::Sum(_), Layout::Usual, Value::Fraction(_)) => self.laid_out(base, &Layout::of_radicand(base))?,
            (Value::Sum(_), ..) => self.laid_out(base, layout)?,
            (Value::Symbol(name), ..) if name.text().contains(['+', '-', '*', '/', '^']) => {
                Notation::Name(super::try_one_line(base)?)
            }
            _ => self.value(base)?,
        };
        let enclosed = |inner, loosest| if tightness(base) < loosest { fenced("(", inner, ")") } else { inner };
        Ok(match exponent {
            Value::Int(1) => enclosed(inner, if is_bare { Precedence::Sum } else { Precedence::Product }),
            Value::Fraction(fraction)
                if fraction.numer().is_one() && !(*fraction.denom() != 2.into() && may_be_below_zero(base)) =>
            {
                Notation::Root(Box::new(inner), fraction.denom().to_string())
            }
            Value::Fraction(fraction) => raised(enclosed(inner, Precedence::Postfix), Number(fraction.to_string())),
            _ => raised(enclosed(inner, Precedence::Postfix), self.value(exponent)?),
        })
    }

    fn laid_out(self, sum: &Value, layout: &Layout) -> Result<Notation> {
        self.deeper(|depth| depth.sum(layout.terms(sum)?, true))
    }

    fn series(self, series: &Series) -> Result<Notation> {
        let remainder = series.order.map(|order| series.variable.powi(order)).transpose()?;
        // With an order, `x - 1` is never turned into `1 - x`.
        let variable = Value::ordered_sum(&series.variable.summands())?;
        let terms = series.terms.iter().map(|(coefficient, power)| {
            let mut term = Term::of(coefficient);
            term.factors.extend((*power != 0).then(|| (variable.clone(), Value::Int(*power))));
            term
        });
        self.sum(terms.chain(remainder.map(|power| Term::of(&Value::function("O", [power])))).collect(), true)
    }

    /// An end of a range.
    fn bound(self, value: &Value) -> Result<Notation> {
        Ok(match value.infinite_sign() {
            Some(sign) => Prefix(if sign > 0 { "∞" } else { "-∞" }),
            None => self.value(value)?,
        })
    }

    fn operator(self, binding: &Binding) -> Result<Notation> {
        if binding.kind == BinderKind::Derivative {
            return self.derivative(binding);
        }
        let is_integral = binding.kind == BinderKind::Integral;
        let loosest = if !is_integral && is_open_ended(binding.body) { Precedence::Sum } else { Precedence::Product };
        let mut body = self.operand(binding.body, loosest)?;
        for clause in &binding.clauses {
            let name = self.value(&clause.name)?;
            let (low, high) = match (clause.ends(), clause.range) {
                (Some((low, high)), _) => (self.bound(low)?, self.bound(high)?),
                (None, Some(point)) => (self.bound(point)?, NOTHING),
                (None, None) => (NOTHING, NOTHING),
            };
            let (sign, below) = match binding.kind {
                BinderKind::Integral => ("int", low),
                BinderKind::Limit => {
                    let point = match (binding.options.first(), clause.range) {
                        (Some(side), Some(point)) => {
                            let sign = Prefix(if side.is_symbol("left") { "⁻" } else { "⁺" });
                            Row(vec![self.operand(point, Precedence::Postfix)?, sign])
                        }
                        _ => low,
                    };
                    ("lim", Row(vec![name.clone(), Infix("→"), point]))
                }
                kind => {
                    let below =
                        if clause.is_indefinite() { name.clone() } else { Row(vec![name.clone(), Infix("="), low]) };
                    (if kind == BinderKind::Sum { "sum" } else { "prod" }, below)
                }
            };
            let differential = is_integral.then(|| Row(vec![Prefix(" d"), name]));
            let parts = [Notation::Iterated(sign, Box::new([below, high])), Times, body];
            body = Row(parts.into_iter().chain(differential).collect());
        }
        Ok(body)
    }

    /// Derivatives of derivatives are set as one.
    fn derivative(self, binding: &Binding) -> Result<Notation> {
        fn steps<'a>(binding: &Binding<'a>, found: &mut Vec<(Value, Value)>) -> Result<&'a Value> {
            for clause in binding.clauses.iter().rev() {
                let count = repetitions(clause.written);
                match found.last_mut() {
                    Some((name, total)) if *name == clause.name => *total = total.add(count)?,
                    _ => found.push((clause.name.clone(), count.clone())),
                }
            }
            match as_operator(binding.body).filter(|inner| inner.kind == BinderKind::Derivative) {
                Some(inner) => limits::deep(|| steps(&inner, found)),
                None => Ok(binding.body),
            }
        }
        let mut found = Vec::new();
        let body = steps(binding, &mut found)?;
        let sign = Prefix(if found.len() > 1 || body.free_variables().len() > 1 { "∂" } else { "d" });
        let counted = |base, count: &Value| -> Result<Notation> {
            Ok(if count.is_one() { base } else { raised(base, self.value(count)?) })
        };
        let below =
            found.iter().map(|(name, count)| Result::Ok(Row(vec![sign.clone(), counted(self.value(name)?, count)?])));
        let below = separated(below.try_vec()?, &Times);
        let body = if is_open_ended(body) { self.value(body)? } else { self.operand(body, Precedence::Power)? };
        let above = counted(sign, &Value::sum(found.into_iter().map(|(_, count)| count))?)?;
        Ok(Row(vec![Notation::Fraction(Box::new([above, below])), Times, body]))
    }

    fn cases(self, arguments: &[Value]) -> Result<Notation> {
        let case = |case: &[Value]| match case {
            [condition, value] => {
                Result::Ok(vec![self.value(value)?, Row(vec![Prefix("if "), self.value(condition)?])])
            }
            _ => Ok(vec![self.value(&case[0])?, Notation::Function("otherwise".into())]),
        };
        Ok(Notation::Cases(arguments.chunks(2).map(case).try_vec()?))
    }

    fn word(self, letters: &[Value]) -> Result<Notation> {
        let letter = |letter: &Value| match letter.as_power() {
            Some((_, exponent)) if exponent.is_numeric() => {
                self.deeper(|depth| depth.sum(vec![Term::of(letter)], false))
            }
            _ if let Value::Product(_) = letter => {
                Ok(fenced("(", self.deeper(|depth| depth.sum(vec![Term::of(letter)], false))?, ")"))
            }
            _ if let Value::Sum(_) = letter => Ok(fenced("(", self.laid_out(letter, &Layout::Rising)?, ")")),
            _ => self.operand(letter, Precedence::Power),
        };
        Ok(separated(letters.iter().map(letter).try_vec()?, &Infix(".")))
    }

    fn call(self, call: &Value, head: &Value, arguments: &[Value]) -> Result<Notation> {
        Ok(match (call.as_function(), precedence(call)) {
            (Some((SHOWN, [_, shown])), _) => self.value(shown)?,
            (Some(("binomial", [n, k])), _) => Notation::Binomial(Box::new([self.value(n)?, self.value(k)?])),
            (Some(("abs", [x])), _) => fenced("|", self.value(x)?, "|"),
            (Some(("floor", [x])), _) => fenced("⌊", self.value(x)?, "⌋"),
            (Some(("ceil", [x])), _) => fenced("⌈", self.value(x)?, "⌉"),
            (Some(("piecewise", [_, _, ..])), _) => self.cases(arguments)?,
            (Some((".", [_, _, ..])), _) => self.word(arguments)?,
            _ if let Some(binding) = as_operator(call) => self.operator(&binding)?,
            (Some(("$", [only])), _) => Row(vec![Prefix("$"), self.operand(only, Precedence::Relation)?]),
            (Some((_, [only])), Precedence::Factorial) => {
                Row(vec![self.operand(only, Precedence::Postfix)?, Prefix("!")])
            }
            (Some((name, [_, _, ..])), own) if own != Precedence::Postfix => {
                self.joined(arguments, &Infix(name), own.right_operand())?
            }
            _ => {
                let operands = super::value::without_fence(head, arguments);
                let arguments = operands.as_ref().map_or(arguments, |operands| &operands[..]);
                let head = match head.as_symbol() {
                    Some(name) => Notation::Function(name.text().into()),
                    None => self.operand(head, Precedence::Postfix)?,
                };
                Row(vec![head, fenced("(", self.items(arguments)?, ")")])
            }
        })
    }

    fn form(self, form: &Form, own: Precedence) -> Result<Notation> {
        Ok(match (form.operator, &form.operands[..]) {
            (Operator::Power, [base, exponent]) => self.power(base, exponent, &Layout::Usual, false)?,
            (Operator::Not, [only]) => Row(vec![Prefix("not "), self.operand(only, own)?]),
            (Operator::Uneval, [only]) => Row(vec![Prefix("'"), self.value(only)?, Prefix("'")]),
            (operator, operands) => {
                self.joined(operands, &Infix(operator.text()), own.right_operand().min(Precedence::Postfix))?
            }
        })
    }

    fn matrix(self, entries: &[Value], columns: usize) -> Result<Notation> {
        let row = |row: &[Value]| row.iter().map(|entry| self.value(entry)).try_vec();
        Ok(Notation::Matrix(entries.chunks(columns).map(row).try_vec()?))
    }

    fn array(self, array: &Array, columns: usize) -> Result<Notation> {
        let _open = Visit::enter(array.serial)?;
        let is_row = array.kind == crate::expr::ArrayKind::Array && array.bounds().len() == 1;
        self.matrix(&array.entries(), if is_row { array.len() } else { columns })
    }

    /// An old matrix whose entries are all there is drawn as one.
    fn table(self, table: &Table) -> Result<Notation> {
        let _open = Visit::enter(table.serial)?;
        let (keys, entries): (Vec<_>, Vec<_>) = table.pairs().into_iter().unzip();
        match table.bounds.as_deref() {
            Some(&[(1, rows @ 1..), (1, columns @ 1..)]) if rows.checked_mul(columns) == Some(entries.len() as i64) => {
                self.matrix(&entries, columns as usize)
            }
            bounds => {
                let name = Notation::Function(if bounds.is_some() { "array" } else { "table" }.into());
                let indexing = table.chain();
                let ranges = bounds.into_iter().flatten().map(|&(low, high)| Value::range(low.into(), high.into()));
                let equations =
                    Value::list(keys.into_iter().zip(entries).map(|(key, entry)| Value::equation(key, entry)));
                let arguments: Vec<_> = indexing.into_iter().chain(ranges).chain([equations]).collect();
                Ok(Row(vec![name, fenced("(", self.items(&arguments)?, ")")]))
            }
        }
    }
}
