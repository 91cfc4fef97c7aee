//! Numbers in other forms: digits, fractions, continued fractions.

use crate::algebra::evalf::{constant_floor, partial_quotients};
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Memo, Result, Value, digits};
use crate::limits::{self, Outcome, TryVec};
use crate::number::theory::{convergents, quotients_of};
use crate::number::{Decimal, Integer, Rational, decimal_length};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::LIBRARY,
        "convert/base(n, b, c?)",
        "The digits of n in base b, the lowest first. If n is such a list, they are converted to base c.",
        &[("convert(11, base, 2)", "[1, 1, 0, 1]"), ("convert([1, 1, 0, 1], base, 2, 3)", "[2, 0, 1]")],
        base,
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/binary(x, digits?)",
        "The number whose decimal digits are the binary digits of x.",
        &[("convert(11, binary), convert(2.75, binary, 5)", "1011, 10.110")],
        |_, args| written_in(args, 2),
    )
    .options(&["::posint"]),
    Builtin::new(
        Home::LIBRARY,
        "convert/octal(x, digits?)",
        "The number whose decimal digits are the octal digits of x.",
        &[("convert(100, octal)", "144")],
        |_, args| written_in(args, 8),
    )
    .options(&["::posint"]),
    Builtin::new(
        Home::LIBRARY,
        "convert/hex(n)",
        "The hexadecimal digits of n, as a name.",
        &[("convert(3054, hex)", "BEE")],
        |_, args| {
            let n = args.read(0, "of type nonnegint", |n| n.as_integer().filter(|n| !n.is_negative()))?;
            Ok(Value::symbol(&n.to_big().to_str_radix(16).to_uppercase()))
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/decimal(x, b)",
        "The number that the digits of x spell in base b, which may be binary, octal or hex.",
        &[("convert(1011, decimal, binary), convert(\"ff\", decimal, 16)", "11, 255")],
        decimal,
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/rational(e, digits?)",
        "e with each float made the first convergent that agrees with it to so many digits; exact keeps its value.",
        &[("convert(.1428571429, rational), convert(.35*x, rational, exact)", "1/7, 7/20*x")],
        rational,
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/fraction(e, digits?)",
        "As convert(e, rational).",
        &[("convert(2.5, fraction)", "5/2")],
        rational,
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/confrac(x, n?, convergents?)",
        "At most n partial quotients of the real number x; 10 for an irrational. The name convergents gets the list of those. \
         A series, or a formula with its variable and an order, becomes a nested fraction.",
        &[("convert(exp(1), confrac, 7, 'c'), c[-1]", "[2, 1, 2, 1, 1, 4, 1], 106/39")],
        confrac,
    ),
];

fn read_base(args: Args, position: usize) -> Result<Integer> {
    args.read(position, "an integer above 1", |base| base.as_integer().filter(|base| *base > Integer::ONE))
}

/// The lowest first, and none for 0. Long numbers are split in halves.
pub(super) fn digits_in(n: &Integer, base: &Integer) -> Outcome<Vec<Integer>> {
    limits::check_items("the list", (n.bits() / (base.bits() - 1)).into(), 32)?;
    // Entry i is `base^(2^i)`, and the number is below the square of the last.
    let mut powers = vec![base.clone()];
    while let Some(last) = powers.last().filter(|last| n.bits() > 63 && 2 * last.bits() <= n.bits() + 1) {
        powers.push(last.try_mul(last)?);
    }
    let mut digits = Vec::new();
    push_digits(n.clone(), base, &powers, &mut digits)?;
    Ok(digits)
}

fn push_digits(mut n: Integer, base: &Integer, powers: &[Integer], digits: &mut Vec<Integer>) -> Outcome<()> {
    if let (Integer::Big(_), [lower @ .., power]) = (&n, powers) {
        let ((high, low), middle) = (n.try_div_rem(power)?, digits.len() + (1 << lower.len()));
        push_digits(low, base, lower, digits)?;
        if !high.is_zero() {
            digits.resize(middle, Integer::ZERO);
        }
        return push_digits(high, base, lower, digits);
    }
    while !n.is_zero() {
        let digit;
        (n, digit) = n.div_rem(base);
        digits.push(digit);
    }
    Ok(())
}

pub(super) fn from_digits(digits: &[Integer], base: &Integer) -> Outcome<Integer> {
    if digits.len() <= 16 {
        return Ok(digits.iter().rfold(Integer::ZERO, |number, digit| number * base + digit));
    }
    let (low, high) = digits.split_at(digits.len() / 2);
    Ok(from_digits(high, base)?.try_mul(&base.pow(low.len() as u64)?)? + from_digits(low, base)?)
}

pub(super) fn read_digits(args: Args) -> Result<Vec<Integer>> {
    args.read(0, "a list of integers", |list| list.as_list()?.iter().map(Value::as_integer).collect())
}

fn base(_: &mut Interpreter, args: Args) -> Result<Value> {
    let n = if args.len() == 3 { from_digits(&read_digits(args)?, &read_base(args, 1)?)? } else { args.integer(0)? };
    let base = read_base(args, args.len() - 1)?;
    Ok(if n.is_zero() { Value::list([Value::ZERO]) } else { Value::list_of(digits_in(&n, &base)?) })
}

fn written_in(args: Args, base: i64) -> Result<Value> {
    let spelt = |n: &Integer| from_digits(&digits_in(n, &base.into())?, &10.into());
    let Value::Float(x) = &args[0] else { return Ok(spelt(&args.integer(0)?)?.into()) };
    let length = if args.len() > 1 { args.positive(1)? } else { digits() };
    let x = x.to_rational()?;
    let places =
        length as i64 - 1 - if x.is_zero() { 0 } else { super::integers::rational_logarithm(&x.abs(), &base.into())? };
    let scaled = x * Rational::from(base).pow(places)?;
    Ok(Decimal::checked(spelt(&(scaled.numer() / scaled.denom()))?, -places)?.into())
}

fn decimal(_: &mut Interpreter, args: Args) -> Result<Value> {
    let base = match args[1].as_text() {
        Some("binary") => 2,
        Some("octal") => 8,
        Some("hex" | "hexadecimal") => 16,
        _ => args.read(1, "binary, octal, hex or a base from 2 to 36", |base| {
            base.as_i64().filter(|base| (2..=36).contains(base))
        })?,
    };
    let (text, exponent) = match &args[0] {
        Value::Float(x) => (x.mantissa().to_string(), Some(x.exponent())),
        other if let Some(n) = other.as_integer() => (n.to_string(), None),
        _ => (args.text(0)?.to_owned(), None),
    };
    let number = num_bigint::BigInt::parse_bytes(text.as_bytes(), base as u32);
    let number = Integer::from(number.ok_or_else(|| args.invalid(0, &format!("written in base {base}")))?);
    Ok(match exponent {
        Some(exponent) => {
            Decimal::from_rational(&(Rational::from(base).pow(exponent)? * Rational::from(number)), digits())?.into()
        }
        None => number.into(),
    })
}

/// The first convergent that rounds to the same float.
fn simplest_fraction(x: &Decimal, digits: usize) -> Result<Rational> {
    let (exact, rounded) = (x.to_rational()?, x.rounded(digits)?);
    for convergent in convergents(quotients_of(&exact)) {
        limits::poll()?;
        if Decimal::from_rational(&convergent, digits)? == rounded {
            return Ok(convergent);
        }
    }
    Ok(exact)
}

fn rational(_: &mut Interpreter, args: Args) -> Result<Value> {
    fn convert(value: &Value, digits: Option<usize>, memo: &mut Memo) -> Result<Value> {
        memo.visit(value, |memo| match value {
            Value::Float(x) => {
                Ok(digits.map_or_else(|| Ok(x.to_rational()?), |digits| simplest_fraction(x, digits))?.into())
            }
            Value::Sum(_) | Value::Product(_) => {
                value.with_operands(value.operands().iter().map(|operand| convert(operand, digits, memo)).try_vec()?)
            }
            _ => value.map_within(|part| convert(part, digits, memo)),
        })
    }
    let digits = match args.get(1) {
        Some(option) if option.is_symbol("exact") => None,
        Some(_) => Some(args.positive(1)?.min(limits::MAX_DIGITS)),
        None => Some(digits()),
    };
    convert(&args[0], digits, &mut Memo::default())
}

fn confrac(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let is_in_variable = args.get(1).is_some_and(|name| name.is_variable() && args[0].has_free(name));
    if is_in_variable || matches!(args[0], Value::Series(_)) {
        return interpreter.call_library("convert/confrac/function", &args);
    }
    let count = args.get(1).filter(|count| !count.is_name()).map(|_| args.positive(1)).transpose()?;
    let exact = match &args[0] {
        Value::Float(x) => Some(simplest_fraction(x, digits().max(decimal_length(x.mantissa()) as usize))?),
        other => other.as_rational(),
    };
    let quotients = match exact {
        Some(exact) => quotients_of(&exact)
            .take(count.unwrap_or(usize::MAX))
            .map(|quotient| limits::poll().map(|()| quotient))
            .try_vec()?,
        None if constant_floor(&args[0])?.is_none() => return Err(args.invalid(0, "a real constant")),
        None => partial_quotients(&args[0], count.unwrap_or(10))?,
    };
    if args.len() > 1 + usize::from(count.is_some()) {
        let convergents = convergents(quotients.iter().cloned()).map(|convergent| limits::poll().map(|()| convergent));
        crate::builtins::readers::give_back(interpreter, args, args.len() - 1, || {
            Ok(Value::list_of(convergents.try_vec()?))
        })?;
    }
    Ok(Value::list_of(quotients))
}
