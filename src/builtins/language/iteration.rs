//! `seq`, `add`, `mul` and `$`.

use super::reduction::Reduction;
use crate::eval::{Args, Builtin, Cursor, Home, Interpreter, Steps};
use crate::expr::code::Code;
use crate::expr::{Error, INERT, ItemsBuilder, ProductBuilder, Result, SumBuilder, Value, push_flat};
use crate::limits::{self, TryVec};
use crate::syntax::BinaryOp;

/// A sequence whose length is known to be at most this gets its room at once, and so never doubles it.
const LARGEST_RESERVATION: u128 = 1 << 26;

pub const BUILTINS: &[Builtin] = &[
    Builtin::special(
        Home::Core,
        "seq(e, i = r?, step?)",
        "The sequence of the values of e, as i runs over a range or over the operands of r. The step may be numelems = n. seq[reduce = f] and seq[fold = (f, start)] combine the values by f, and seq[scan = f] keeps each partial result.",
        &[
            ("seq(i^2, i = 1..4)", "1, 4, 9, 16"),
            ("seq(i, i = 10..1, -4)", "10, 6, 2"),
            ("seq(2*x, x in [a, b])", "2*a, 2*b"),
            ("seq[scan = `*`](i, i = 1..4)", "1, 2, 6, 24"),
        ],
        seq,
    )
    .indices(&["fold=", "reduce=", "scan="]),
    Builtin::special(
        Home::Core,
        "add(e, i = r?, step?)",
        "The sum of the values of e, as i runs over r; add(L) adds up a list.",
        &[("add(i^2, i = 1..10)", "385"), ("add([1, 2, x])", "x+3")],
        add,
    ),
    Builtin::special(
        Home::Core,
        "mul(e, i = r?, step?)",
        "The product of the values of e, as i runs over r; mul(L) multiplies a list.",
        &[("mul(2*i - 1, i = 1..5)", "945")],
        mul,
    ),
    Builtin::special(
        Home::LIBRARY,
        "andseq(e, i = r?, step?)",
        "Whether e is true for each i. It stops at the first that is false.",
        &[("andseq(isprime(2^p - 1), p in [2, 3, 5, 7])", "true")],
        |interpreter, args| connect(interpreter, args, BinaryOp::And),
    ),
    Builtin::special(
        Home::LIBRARY,
        "orseq(e, i = r?, step?)",
        "Whether e is true for some i. It stops at the first that is.",
        &[("orseq(irem(91, d) = 0, d = 2..9)", "true")],
        |interpreter, args| connect(interpreter, args, BinaryOp::Or),
    ),
    Builtin::new(
        Home::Core,
        "$(e, ...)",
        "e$n repeats e, $a..b counts, and e$i=a..b substitutes into the value of e.",
        &[("[x$3, $1..3, i^2$i = 1..2]", "[x, x, x, 1, 2, 3, 1, 4]")],
        repeat,
    ),
];

enum Domain {
    Range(Steps),
    /// A sequence, and how many of its items have been visited.
    Items(Value, usize),
    /// The latest item of a [`Cursor`], until it is visited.
    Fetched(Option<Value>),
}

impl Iterator for Domain {
    type Item = Result<Value>;

    #[inline(always)]
    fn next(&mut self) -> Option<Result<Value>> {
        match self {
            Self::Range(steps) => steps.next(),
            Self::Items(items, visited) => {
                let item = items.as_sequence().get(*visited)?;
                *visited += 1;
                Some(Ok(item.quick_clone()))
            }
            Self::Fetched(item) => item.take().map(Ok),
        }
    }
}

/// What an index runs over. A range that is written out is not built.
enum Over {
    Range(Value, Value),
    Container(Value),
}

impl Over {
    fn evaluate(interpreter: &mut Interpreter, code: &Code) -> Result<Self> {
        Ok(match code {
            Code::Binary(BinaryOp::Range, ends) => {
                Self::Range(interpreter.evaluate_code(&ends[0])?, interpreter.evaluate_code(&ends[1])?)
            }
            _ => Self::of(interpreter.evaluate_code(code)?),
        })
    }

    fn of(value: Value) -> Self {
        match value.as_range() {
            Some((low, high)) => Self::Range(low.clone(), high.clone()),
            None => Self::Container(value),
        }
    }
}

/// The arguments of `seq`, `add` or `mul`. Without an index or a body, the domain's own items are the values.
struct Iteration<'a> {
    body: Option<&'a Code>,
    index: Option<std::borrow::Cow<'a, Code>>,
    domain: Domain,
    cursor: Option<Cursor>,
}

/// The `n` of `numelems = n`.
fn item_count(step: &Value) -> Option<&Value> {
    step.as_equation().filter(|(key, _)| key.is_symbol("numelems")).map(|(_, count)| count)
}

/// So many numbers from `low` to `high`, evenly spaced.
fn spread(low: &Value, high: &Value, count: i64) -> Result<Value> {
    limits::check_items("the sequence", count as u128, size_of::<Value>())?;
    let width = high.sub(low)?;
    let point = |at: i64| match at {
        0 => Ok(low.clone()),
        _ if at + 1 == count => Ok(high.clone()),
        _ => low.add(&width.mul(&at.into())?.div(&(count - 1).into())?),
    };
    (0..count).map(point).try_vec().map(Value::sequence)
}

/// In `seq(a..b, name = value)`, is that an option? It is an index if the range uses it, or if it runs over something.
#[cold]
fn is_option(interpreter: &mut Interpreter, range: &Code, [name, value]: &[Code; 2]) -> Result<bool> {
    let Code::Variable(variable) = name else { return Ok(false) };
    let mut is_used = false;
    range.clone().rewrite(&mut |part| is_used |= matches!(part, Code::Variable(own) if own == variable));
    let is_number = matches!(value, Code::Constant(number) if number.is_numeric());
    Ok(!is_used && (is_number || interpreter.evaluate_to_name(name)?.is_symbol("numelems")))
}

impl<'a> Iteration<'a> {
    fn read(interpreter: &mut Interpreter, args: Args<'a, Code>) -> Result<Self> {
        let codes = args.values;
        let (mut body, mut index, mut step) = (Some(&codes[0]), None, codes.get(2));
        let is_range = matches!(codes[0].bare(), Code::Binary(BinaryOp::Range, _));
        let over = match codes.get(1).map(Code::bare) {
            Some(Code::Binary(BinaryOp::Equal | BinaryOp::In, sides))
                if !(is_range && is_option(interpreter, &codes[0], sides)?) =>
            {
                index = Some(std::borrow::Cow::Borrowed(&sides[0]));
                Over::evaluate(interpreter, &sides[1])?
            }
            Some(second) if !is_range => match &interpreter.evaluate_code(second)? {
                equation if let Some((name, over)) = equation.as_equation() => {
                    index = Some(std::borrow::Cow::Owned(Code::Constant(name.clone())));
                    Over::of(over.clone())
                }
                membership if let Some([name, over]) = membership.as_call_of("in") => {
                    index = Some(std::borrow::Cow::Owned(Code::Constant(name.clone())));
                    Over::of(over.clone())
                }
                count if count.is_integer() => Over::Range(Value::ONE, count.clone()),
                range if range.as_range().is_some() => Over::of(range.clone()),
                other => return Err(args.rejected(1, "of the form i = range or i in container", other)),
            },
            _ => {
                (body, step) = (None, codes.get(1));
                Over::evaluate(interpreter, &codes[0])?
            }
        };
        let step = step.map_or(Ok(Value::ONE), |step| interpreter.evaluate_code(step))?;
        let unable = |low: &Value, high: &Value| {
            Error::new(
                format!("unable to execute {}: the range %1 is not numeric and finite", args.procedure_name()),
                [Value::range(low.clone(), high.clone())],
            )
        };
        let mut cursor = None;
        let domain = match &over {
            Over::Range(low, high) if let Some(&Value::Int(count @ 1..)) = item_count(&step) => {
                if !low.is_numeric() || !high.is_numeric() {
                    return Err(unable(low, high));
                }
                Domain::Items(spread(low, high, count)?, 0)
            }
            Over::Range(..) if step.is_zero() || !step.is_numeric() => {
                return Err(args.rejected(codes.len() - 1, "a number other than 0", &step));
            }
            Over::Range(low, high) if !high.is_numeric() && high.infinite_sign() == step.numeric_sign() => {
                return Err(unable(low, high));
            }
            Over::Range(low, high) if high.is_numeric() && low.infinite_sign() == step.numeric_sign() => {
                Domain::Fetched(None)
            }
            Over::Range(low, high) => Domain::Range(Steps::new(low, high, &step).map_err(|_| unable(low, high))?),
            Over::Container(container) => {
                if !step.is_one() {
                    interpreter.report_unread(args.procedure_name(), &step)?;
                }
                cursor = Cursor::open(interpreter, container)?;
                match cursor {
                    Some(_) => Domain::Fetched(None),
                    None => Domain::Items(interpreter.items_to_visit(container)?, 0),
                }
            }
        };
        Ok(Self { body, index, domain, cursor })
    }

    /// If `take` `combines` the values, an array among them must not change under it.
    #[inline(always)]
    fn run(
        &mut self,
        interpreter: &mut Interpreter,
        combines: bool,
        mut take: impl FnMut(Value) -> Result<()>,
    ) -> Result<()> {
        let copies = self.cursor.is_some() && (combines || self.body.is_none());
        loop {
            self.run_through_domain(
                interpreter,
                #[inline(always)]
                |value| take(if copies { Cursor::kept(value) } else { value }),
            )?;
            let Some(cursor) = &self.cursor else { return Ok(()) };
            let Some(item) = cursor.advance(interpreter, None)? else { return Ok(()) };
            self.domain = Domain::Fetched(Some(item));
        }
    }

    #[inline(always)]
    fn run_through_domain(
        &mut self,
        interpreter: &mut Interpreter,
        mut take: impl FnMut(Value) -> Result<()>,
    ) -> Result<()> {
        match (self.body, &self.index) {
            (Some(body), Some(index)) => interpreter.for_each_index(
                index,
                &mut self.domain,
                #[inline(always)]
                |interpreter| take(interpreter.evaluate_code(body)?),
            ),
            (body, _) => self.domain.try_for_each(|value| {
                interpreter.watch.poll()?;
                take(match body {
                    Some(body) => interpreter.evaluate_code(body)?,
                    None => value?,
                })
            }),
        }
    }
}

fn seq(interpreter: &mut Interpreter, args: Args<Code>) -> Result<Value> {
    let reduction = if args.index.is_empty() { None } else { Reduction::of_index(args)? };
    let mut iteration = Iteration::read(interpreter, args)?;
    let size = match &iteration.domain {
        Domain::Range(steps) => steps.size().unwrap_or(u128::MAX),
        Domain::Items(items, _) => items.as_sequence().len() as u128,
        Domain::Fetched(_) => 0,
    };
    // Only a call can give NULL, and so leave the sequence shorter than its range.
    if matches!(iteration.domain, Domain::Range(_)) && !matches!(iteration.body, Some(Code::Call(_))) {
        limits::check_items("the sequence", size, size_of::<Value>())?;
    }
    let fits = size <= LARGEST_RESERVATION && limits::reserve(size as usize * size_of::<Value>()).is_ok();
    let mut items = ItemsBuilder::with_capacity(if fits { size as usize } else { 0 })?;
    iteration.run(interpreter, reduction.is_some(), |value| items.push(value))?;
    match reduction {
        Some(reduction) => reduction.of(interpreter, items.into_sequence().as_sequence()),
        None => Ok(items.into_sequence()),
    }
}

/// `and` or `or` of the values, of which no more are made than are needed.
fn connect(interpreter: &mut Interpreter, args: Args<Code>, operator: BinaryOp) -> Result<Value> {
    let decisive = Value::from(operator == BinaryOp::Or);
    let mut total = Value::from(operator == BinaryOp::And);
    let Iteration { body, index, mut domain, cursor } = Iteration::read(interpreter, args)?;
    while total != decisive {
        interpreter.watch.poll()?;
        let next = match &cursor {
            Some(cursor) => cursor.advance(interpreter, None)?,
            None => domain.next().transpose()?,
        };
        let Some(mut value) = next else { break };
        match (body, &index) {
            (Some(body), Some(index)) => {
                let once = std::iter::once(Ok(std::mem::take(&mut value)));
                interpreter.for_each_index(index, once, |this| this.evaluate_code(body).map(|own| value = own))?
            }
            (Some(body), None) => value = interpreter.evaluate_code(body)?,
            (None, _) => {}
        }
        total = interpreter.operate(operator, total, value)?;
    }
    Ok(total)
}

/// A sequence among the values counts item by item.
#[inline(always)]
fn each_item(value: Value, mut take: impl FnMut(Value) -> Result<()>) -> Result<()> {
    if let Value::Null | Value::Sequence(_) = value {
        value.as_sequence().iter().cloned().try_for_each(take)
    } else {
        take(value)
    }
}

fn add(interpreter: &mut Interpreter, args: Args<Code>) -> Result<Value> {
    let mut total = SumBuilder::new();
    Iteration::read(interpreter, args)?
        .run(interpreter, true, |value| each_item(value, |summand| total.add(summand)))?;
    total.finish()
}

fn mul(interpreter: &mut Interpreter, args: Args<Code>) -> Result<Value> {
    let mut total = ProductBuilder::new();
    Iteration::read(interpreter, args)?
        .run(interpreter, true, |value| each_item(value, |factor| total.multiply(factor)))?;
    total.finish()
}

fn repeat(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let (repeated, last) = (Value::sequence(args[..args.len() - 1].iter().cloned()), &args[args.len() - 1]);
    let (index, over) = last.as_equation().map_or((None, last), |(index, range)| (Some(index), range));
    if index.is_some_and(|index| !index.is_name()) {
        return Err(args.invalid(args.len() - 1, "of the form i = a..b with i unassigned"));
    }
    let (low, high) = over.as_range().unwrap_or((&Value::ONE, over));
    let Ok(steps) = Steps::new(low, high, &Value::ONE) else { return Ok(args.unevaluated()) };
    let size = steps.size().unwrap_or(u128::MAX).saturating_mul(repeated.as_sequence().len().max(1) as u128);
    limits::check_items("the sequence", size, size_of::<Value>())?;
    let mut items = Vec::with_capacity(size as usize);
    // A quoted call, as in `'roll() + 1'$3`, is made each time.
    let makes_calls = repeated.stamp() != INERT && repeated.any(|part| matches!(part, Value::Call(_)));
    for step in steps {
        interpreter.watch.poll()?;
        let item = match index {
            Some(index) => interpreter.evaluate(&repeated.substitute(index, &step?)?)?,
            None if args.len() == 1 => step?,
            None if makes_calls => interpreter.evaluate(&repeated)?,
            None => repeated.clone(),
        };
        push_flat(&mut items, item)?;
    }
    Ok(Value::sequence(items))
}
