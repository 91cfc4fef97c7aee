//! The formats of `printf`.

use crate::algebra::evalf;
use crate::eval::{Args, Interpreter};
use crate::expr::{self, Error, Result, Value};
use crate::limits::{self, TryVec};
use crate::number::{self, Integer, Rational};
use crate::print;
use std::iter::Peekable;
use std::slice::Iter;
use std::str::Chars;

struct Specification {
    flags: String,
    width: usize,
    precision: Option<usize>,
    conversion: char,
    /// `%Zf`: the value may be complex.
    is_complex: bool,
    layout: Layout,
}

/// How the entries of an array are set: `%{c,}d`, or `%{n}d`, `%{s}d`, `%{t}d`.
struct Layout {
    between_columns: String,
    has_lines: bool,
    is_transposed: bool,
}

impl Layout {
    fn read(characters: &mut Peekable<Chars>) -> Result<Self> {
        let mut layout = Self { between_columns: " ".into(), has_lines: true, is_transposed: false };
        if characters.next_if_eq(&'{').is_none() {
            return Ok(layout);
        }
        loop {
            match characters.next().ok_or_else(|| Error::text("the format ends inside a % field"))? {
                '}' => return Ok(layout),
                'c' if characters.next_if_eq(&'(').is_some() => {
                    layout.between_columns = characters.take_while(|&own| own != ')').collect();
                }
                'c' => layout.between_columns = characters.next().into_iter().collect(),
                'n' => layout.has_lines = false,
                's' => layout.between_columns.clear(),
                't' => layout.is_transposed = true,
                other => return Err(Error::text(format!("unknown format `{{{other}}}`"))),
            }
        }
    }
}

/// The text from the format at `position` and the arguments behind it. One that no field takes is reported.
pub fn formatted(interpreter: &mut Interpreter, args: Args, position: usize) -> Result<String> {
    let mut arguments = args[position + 1..].iter();
    let text = fill(args.text(position)?, &mut arguments)?;
    arguments.try_for_each(|unread| interpreter.report_unread(args.procedure_name(), unread))?;
    Ok(text)
}

pub fn fill(format: &str, arguments: &mut Iter<Value>) -> Result<String> {
    let (mut text, mut characters) = (String::new(), format.chars().peekable());
    while let Some(character) = characters.next() {
        if character != '%' || characters.next_if_eq(&'%').is_some() {
            text.push(character);
            continue;
        }
        let specification = Specification::read(&mut characters, arguments)?;
        let value = match specification.conversion {
            'q' | 'Q' => Value::sequence(arguments.by_ref().cloned()),
            _ => next_argument(arguments)?.clone(),
        };
        text += &specification.field(&value)?;
        limits::poll()?;
    }
    Ok(text)
}

fn next_argument<'a>(arguments: &mut Iter<'a, Value>) -> Result<&'a Value> {
    arguments.next().ok_or_else(|| Error::text("insufficient parameters for the format"))
}

/// A width or precision: digits, or `*` for the next argument.
fn read_size(characters: &mut Peekable<Chars>, arguments: &mut Iter<Value>) -> Result<usize> {
    let size = if characters.next_if_eq(&'*').is_some() {
        next_argument(arguments)?
            .as_i64()
            .ok_or_else(|| Error::text("integer expected for * in a format"))?
            .unsigned_abs() as usize
    } else {
        let digits = std::iter::from_fn(|| characters.next_if(char::is_ascii_digit));
        digits.fold(0usize, |size, digit| size.saturating_mul(10).saturating_add(digit as usize - '0' as usize))
    };
    limits::check_items("the width of a format", size as u128, 4)?;
    Ok(size)
}

impl Specification {
    fn read(characters: &mut Peekable<Chars>, arguments: &mut Iter<Value>) -> Result<Self> {
        let flags = std::iter::from_fn(|| characters.next_if(|flag| "-+ 0#".contains(*flag))).collect();
        let width = read_size(characters, arguments)?;
        let precision = characters.next_if_eq(&'.').map(|_| read_size(characters, arguments)).transpose()?;
        let layout = Layout::read(characters)?;
        let modifiers: String = std::iter::from_fn(|| characters.next_if(|own| "lLzZ".contains(*own))).collect();
        let conversion = characters.next().ok_or_else(|| Error::text("the format ends inside a % field"))?;
        Ok(Self { flags, width, precision, conversion, is_complex: modifiers.contains('Z'), layout })
    }

    fn field(&self, value: &Value) -> Result<String> {
        let expected = |kind: &str| {
            Error::new(
                format!("{kind} expected for the format `{}`, but received %1", self.conversion),
                [value.clone()],
            )
        };
        let text = match (self.conversion, value) {
            ('a' | 'q' | 'm' | 'v', _) => print::try_one_line(value)?,
            ('A' | 'Q', _) => print::unquoted(value)?,
            (_, Value::Array(array)) => {
                let _open = expr::Visit::enter(array.serial)?;
                let (entries, length) = match array.extents()[..] {
                    [rows, _] if self.layout.is_transposed => (array.entries_by_column(), rows),
                    _ => (array.entries(), array.extents().last().copied().unwrap_or(1)),
                };
                let fields = entries.iter().map(|entry| self.field(entry)).try_vec()?;
                let between = &self.layout.between_columns;
                let rows: Vec<_> = fields.chunks(length.max(1)).map(|row| row.join(between)).collect();
                return Ok(rows.join(if self.layout.has_lines { "\n" } else { between }));
            }
            ('s' | 'c', _) => value.as_text().ok_or_else(|| expected("string or symbol"))?.to_owned(),
            ('d' | 'i' | 'u' | 'o' | 'x' | 'X', _) => {
                let n = value.as_integer().ok_or_else(|| expected("integer"))?;
                return Ok(self.number(n.is_negative(), self.integer_digits(&n.abs())));
            }
            ('e' | 'E' | 'f' | 'g' | 'G', _) if let Some(word) = unbounded(value)? => {
                return Ok(self.padded(word.into()));
            }
            ('e' | 'E' | 'f' | 'g' | 'G', _) if self.is_complex => {
                let (real, imaginary) = complex_parts(&self.as_float(value)?)?.ok_or_else(|| expected("number"))?;
                let sign = if imaginary.is_negative() { "-" } else { "+" };
                let real = self.number(real.is_negative(), self.float_digits(&real.abs())?);
                return Ok(format!("{real}{sign}{}I", self.float_digits(&imaginary.abs())?));
            }
            ('y' | 'Y', _) => {
                let bits = self.real_number(value)?.ok_or_else(|| expected("number"))?.to_f64().to_bits();
                if self.conversion == 'y' { format!("{bits:016x}") } else { format!("{bits:016X}") }
            }
            ('e' | 'E' | 'f' | 'g' | 'G', _) => {
                let exact = self.real_number(value)?.ok_or_else(|| expected("number"))?;
                return Ok(self.number(exact.is_negative(), self.float_digits(&exact.abs())?));
            }
            (other, _) => return Err(Error::text(format!("unknown format `{other}`"))),
        };
        Ok(self.padded(text.chars().take(self.precision.unwrap_or(usize::MAX)).collect()))
    }

    /// A number as it is, and any other value with the digits that the field needs.
    fn as_float(&self, value: &Value) -> Result<Value> {
        let digits = expr::digits().max(self.precision.unwrap_or(6) + 20).min(limits::MAX_DIGITS);
        if value.is_numeric() { Ok(value.clone()) } else { expr::with_digits(digits, || evalf::evalf(value)) }
    }

    fn real_number(&self, value: &Value) -> Result<Option<Rational>> {
        exactly(&self.as_float(value)?)
    }

    fn integer_digits(&self, size: &Integer) -> String {
        let digits = match self.conversion {
            'o' => size.to_big().to_str_radix(8),
            'x' => size.to_big().to_str_radix(16),
            'X' => size.to_big().to_str_radix(16).to_uppercase(),
            _ => size.to_string(),
        };
        "0".repeat(self.precision.unwrap_or(0).saturating_sub(digits.len())) + &digits
    }

    fn float_digits(&self, size: &Rational) -> Result<String> {
        let precision = self.precision.unwrap_or(6);
        let text = match self.conversion {
            'f' => fixed(size, precision)?,
            'e' | 'E' => {
                scientific(size, precision).map(|(mantissa, exponent)| format!("{mantissa}e{exponent:+03}"))?
            }
            _ => {
                let places = precision.max(1) - 1;
                let trimmed = |text: String| {
                    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').into() } else { text }
                };
                match scientific(size, places)? {
                    (_, exponent) if (-4..=places as i64).contains(&exponent) => {
                        trimmed(fixed(size, (places as i64 - exponent) as usize)?)
                    }
                    (mantissa, exponent) => format!("{}e{exponent:+03}", trimmed(mantissa)),
                }
            }
        };
        Ok(if self.conversion.is_uppercase() { text.to_uppercase() } else { text })
    }

    fn number(&self, is_negative: bool, digits: String) -> String {
        let sign =
            if is_negative { "-" } else { ["+", " "].into_iter().find(|flag| self.flags.contains(flag)).unwrap_or("") };
        let has_zeros = self.flags.contains('0') && !self.flags.contains('-');
        let zeros = if has_zeros { self.width.saturating_sub(sign.len() + digits.len()) } else { 0 };
        self.padded(format!("{sign}{}{digits}", "0".repeat(zeros)))
    }

    fn padded(&self, text: String) -> String {
        let padding = " ".repeat(self.width.saturating_sub(text.chars().count()));
        if self.flags.contains('-') { text + &padding } else { padding + &text }
    }
}

fn exactly(number: &Value) -> Result<Option<Rational>> {
    Ok(if let Value::Float(float) = number { Some(float.to_rational()?) } else { number.as_rational() })
}

fn complex_parts(number: &Value) -> Result<Option<(Rational, Rational)>> {
    let (real, imaginary): (Vec<_>, Vec<_>) = number.summands().into_iter().partition(Value::is_numeric);
    let imaginary = Value::sum(imaginary)?.div(&expr::Symbol::I.into())?;
    Ok(exactly(&Value::sum(real)?)?.zip(exactly(&imaginary)?))
}

/// What C writes for a value that is no finite number.
fn unbounded(value: &Value) -> Result<Option<&'static str>> {
    let infinity = Value::from(expr::Symbol::INFINITY);
    let words = [(infinity.neg()?, "-Inf"), (infinity, "Inf"), (Value::UNDEFINED, "NaN")];
    Ok(words.into_iter().find(|(own, _)| own == value).map(|(_, word)| word))
}

/// `size * 10^places`, rounded half up.
fn scaled(size: &Rational, places: i64) -> Result<Integer> {
    let half = Rational::from_reduced(Integer::ONE, 2.into());
    Ok((size * &Rational::from(10).pow(places)? + half).floor())
}

fn with_point(digits: &Integer, places: usize) -> String {
    let digits = digits.to_string();
    let mut text = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    if places > 0 {
        text.insert(text.len() - places, '.');
    }
    text
}

fn fixed(size: &Rational, places: usize) -> Result<String> {
    Ok(with_point(&scaled(size, places as i64)?, places))
}

/// The mantissa, with one digit before the point, and the exponent.
fn scientific(size: &Rational, places: usize) -> Result<(String, i64)> {
    if size.is_zero() {
        return Ok((with_point(&Integer::ZERO, places), 0));
    }
    let mut exponent = number::decimal_length(size.numer()) as i64 - number::decimal_length(size.denom()) as i64 - 1;
    loop {
        let digits = scaled(size, places as i64 - exponent)?;
        if number::decimal_length(&digits) <= places as u64 + 1 {
            return Ok((with_point(&digits, places), exponent));
        }
        exponent += 1;
    }
}
