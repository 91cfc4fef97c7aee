//! Coefficients, degrees and collected forms of polynomials.

use crate::algebra::{self, Degrees, Ring};
use crate::builtins::readers::{algebraic, give_back, is_variable, variable, variables};
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Error, Result, Value};
use crate::limits::{Arrange, TryVec};
use crate::number::Integer;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Core,
        "coeff(p, x, n?)",
        "The coefficient of x^n in a polynomial or series; n is 1 if left out, and x may be given as x^n.",
        &[("coeff((1 + x)^10, x, 3)", "120"), ("coeff(a*x^2 + b*x^2 + x, x^2)", "a+b")],
        coeff,
    ),
    Builtin::new(
        Home::Core,
        "coeffs(p, x?, t?)",
        "The coefficients of p in a variable, or a list or set of them. The name t receives the matching monomials.",
        &[("coeffs(3*x^2 - y*x + 7, x)", "3, -y, 7")],
        coeffs,
    ),
    Builtin::new(
        Home::Core,
        "lcoeff(p, x?, t?)",
        "The leading coefficient, in the lexicographic order of the variables x. The name t receives its monomial.",
        &[("lcoeff(2*x^3*y + x, x)", "2*y")],
        |interpreter, args| end_coefficient(interpreter, args, true),
    ),
    Builtin::new(
        Home::Core,
        "tcoeff(p, x?, t?)",
        "The trailing coefficient, in the lexicographic order of the variables x. The name t receives its monomial.",
        &[("tcoeff(x^3 - 5*x, x)", "-5")],
        |interpreter, args| end_coefficient(interpreter, args, false),
    ),
    Builtin::new(
        Home::Core,
        "degree(p, x?)",
        "The degree in a variable, or the total degree in a set of them or in all; FAIL if p is no polynomial.",
        &[("degree((x^2 + y)^3, x)", "6"), ("degree(x*y^2 + x)", "3")],
        |_, args| degree(args, true),
    ),
    Builtin::new(
        Home::Core,
        "ldegree(p, x?)",
        "The lowest degree in a variable, or the lowest total degree in a set of them or in all.",
        &[("ldegree(x^5 + 1/x^2, x)", "-2")],
        |_, args| degree(args, false),
    ),
    Builtin::new(
        Home::LIBRARY,
        "collect(p, x, ...)",
        "p with like powers of x gathered, one variable of a list after another or, with distributed, all at once. \
         A further procedure is applied to the coefficients.",
        &[("collect(a*x + x + 2, x)", "x*(a+1)+2")],
        collect,
    )
    .options(&["_"]),
    Builtin::new(
        Home::LIBRARY,
        "maxnorm(p)",
        "The largest absolute value of a coefficient of p.",
        &[("maxnorm((1 - x)^4)", "6")],
        maxnorm,
    ),
];

/// A value in which names stand for the variables that are radicals, since a product hides those among its exponents.
struct Subject {
    value: Value,
    names: Vec<Value>,
    variables: Vec<Value>,
}

impl Subject {
    fn new(value: &Value, variables: Vec<Value>) -> Result<Self> {
        // Powers of a constant such as `sqrt(5)` or `I` fold back, which a name in its place would not.
        let is_number = |variable: &Value| {
            *variable == Value::I || matches!(variable, Value::Product(_)) && variable.free_variables().is_empty()
        };
        let mut value = if variables.iter().any(is_number) { algebra::distribute(value)? } else { value.clone() };
        let mut names = variables.clone();
        for name in names.iter_mut().filter(|name| matches!(name, Value::Product(_))) {
            let radical = std::mem::replace(name, Value::fresh_name("root"));
            value = value.substitute(&radical, name)?;
        }
        Ok(Self { value, names, variables })
    }

    /// The first argument, in the variables of the second or else in all.
    fn of(args: Args) -> Result<Self> {
        let value = algebraic(args, 0)?;
        let variables = match args.len() {
            1 if let Value::Series(series) = value => series.variable.free_variables(),
            1 if let Value::Sum(sum) = value
                && let Some(name) =
                    sum.sole_variable().filter(|name| name.as_symbol().is_some() && name.is_variable()) =>
            {
                vec![name.clone()]
            }
            1 => Ring::atoms_of(value)?.into_iter().filter(|atom| !atom.free_variables().is_empty()).collect(),
            _ => variables(args, 1)?,
        };
        Self::new(value, variables)
    }

    /// The monomials and coefficients in falling lexicographic order.
    fn terms(&self, args: Args) -> Result<Vec<(Vec<i64>, Value)>> {
        let terms = algebra::terms_in(&self.value, &self.names)?;
        if terms.is_polynomial {
            Ok(terms.coefficients.into_iter().rev().collect())
        } else {
            Err(args.invalid(0, "a polynomial"))
        }
    }
}

fn coeff(_: &mut Interpreter, args: Args) -> Result<Value> {
    let (x, power) = match (&args[0], args[1].as_power(), args.len()) {
        (_, Some((base @ Value::Sum(_), &Value::Int(power @ ..0))), 2) => {
            // The denominator of a partial fraction stands for itself.
            let name = Value::fresh_name("t");
            return algebra::coefficient(&algebraic(args, 0)?.substitute(base, &name)?, &name, power)?
                .substitute(&name, base);
        }
        (_, Some((base, Value::Int(power))), 2) if is_variable(base) => (base, *power),
        (Value::Series(series), ..) if series.variable == args[1] => {
            (&args[1], if args.len() > 2 { args.small(2)? } else { 1 })
        }
        (_, _, 2) => (variable(args, 1)?, 1),
        _ if !args[2].is_numeric() && !args[2].free_variables().is_empty() && is_variable(&args[1]) => {
            return Ok(args.unevaluated());
        }
        _ => (variable(args, 1)?, args.small(2)?),
    };
    let value = algebraic(args, 0)?;
    match value {
        Value::Series(series) if series.variable != *x && series.variable.free_variables() == [x.clone()] => {
            algebra::coefficient(value, &series.variable, power)
        }
        _ if matches!(x, Value::Product(_)) || *x == Value::I => {
            let subject = Subject::new(value, vec![x.clone()])?;
            algebra::coefficient(&subject.value, &subject.names[0], power)
        }
        _ => algebra::coefficient(value, x, power),
    }
}

fn coeffs(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let subject = Subject::of(args)?;
    let mut terms = subject.terms(args)?;
    terms.arrange_by_key(|(exponents, _)| std::cmp::Reverse(exponents.iter().map(|&e| i128::from(e)).sum::<i128>()));
    terms.extend(terms.is_empty().then_some((Vec::new(), Value::ZERO)));
    give_back(interpreter, args, 2, || {
        let monomials = terms.iter().map(|(exponents, _)| algebra::monomial(&subject.variables, exponents));
        monomials.try_vec().map(Value::sequence)
    })?;
    Ok(Value::sequence(terms.into_iter().map(|term| term.1)))
}

fn end_coefficient(interpreter: &mut Interpreter, args: Args, leading: bool) -> Result<Value> {
    let subject = Subject::of(args)?;
    let (exponents, coefficient) = match (&subject.value, &subject.names[..]) {
        (Value::Sum(sum), [name]) if let Some((low, high)) = sum.span_of_powers(name) => {
            let power = if leading { high } else { low };
            (vec![power], algebra::coefficient(&subject.value, name, power)?)
        }
        _ => {
            let mut terms = subject.terms(args)?.into_iter();
            (if leading { terms.next() } else { terms.next_back() }).unwrap_or((Vec::new(), Value::ZERO))
        }
    };
    give_back(interpreter, args, 2, || algebra::monomial(&subject.variables, &exponents))?;
    Ok(coefficient)
}

fn degree(args: Args, highest: bool) -> Result<Value> {
    if algebraic(args, 0).is_err() {
        return Ok(Value::FAIL);
    }
    let subject = Subject::of(args)?;
    // For a list, it is the total degree of the first or last term in lexicographic order.
    if args.get(1).and_then(Value::as_list).is_some() && !subject.value.is_zero() {
        let terms = algebra::terms_in(&subject.value, &subject.names)?;
        let end = if highest { terms.coefficients.last_key_value() } else { terms.coefficients.first_key_value() };
        if let Some((exponents, _)) = end.filter(|_| terms.is_polynomial) {
            return Value::sum(exponents.iter().map(|&exponent| exponent.into()));
        }
    }
    match algebra::degrees(&subject.value, &subject.names)? {
        Degrees::Between(low, high) => Ok(Integer::from(if highest { high } else { low }).into()),
        Degrees::OfZero if highest => Value::INFINITY.neg(),
        Degrees::OfZero => Ok(Value::INFINITY),
        Degrees::NotPolynomial => Ok(Value::FAIL),
    }
}

fn collect(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let mut chosen = Vec::new();
    for variable in variables(args, 1)? {
        // The name of a function stands for all its calls.
        let mut calls = Vec::new();
        if variable.is_name() {
            args[0].walk(|part| {
                calls.extend(matches!(part, Value::Call(call) if call.head == variable).then(|| part.clone()))
            });
        }
        chosen.extend(if calls.is_empty() { vec![variable] } else { Value::set(calls).operands() });
    }
    let subject = Subject::new(&args[0], chosen)?;
    let is_form = |option: &Value| option.is_symbol("distributed") || option.is_symbol("recursive");
    let mut functions = args[2..].iter().filter(|option| !is_form(option) && option.as_equation().is_none());
    let function = functions.next();
    functions.try_for_each(|surplus| interpreter.report_unread("collect", surplus))?;
    let collected =
        algebra::collect(&subject.value, &subject.names, args.has_flag(2, "distributed"), &mut |coefficient| {
            function.map_or(Ok(coefficient.clone()), |function| interpreter.call(function, &[coefficient]))
        })?;
    let mut stand_ins = subject.names.iter().zip(&subject.variables).filter(|(name, variable)| name != variable);
    stand_ins.try_fold(collected, |value, (name, radical)| value.substitute(name, radical))
}

fn maxnorm(_: &mut Interpreter, args: Args) -> Result<Value> {
    let mut largest = Value::ZERO;
    for (_, coefficient) in Subject::of(args)?.terms(args)? {
        let sign = coefficient.numeric_sign().ok_or_else(|| Error::text("the coefficients must be real numbers"))?;
        let size = coefficient.mul(&sign.into())?;
        if crate::expr::compare_numbers(&size, &largest).is_some_and(|order| order.is_gt()) {
            largest = size;
        }
    }
    Ok(largest)
}
