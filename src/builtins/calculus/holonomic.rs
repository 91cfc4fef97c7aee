//! Linear recurrences and differential equations as lists of coefficients: what `gfun` and `rsolve` stand on.

use crate::algebra::Ring;
use crate::algebra::holonomic::{Equation, Terms, Unknown, algebraic_equation, annihilator, over_one_denominator};
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Local, Module, Result, Symbol, Value};
use crate::limits::TryVec;
use crate::poly::Poly;
use crate::poly::ore::guess::Family;
use crate::poly::ore::{Generator, Operator, PolynomialSolution, polynomial_solutions};

const HOME: Home = Home::Packages(&["Holonomic"]);

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        HOME,
        "Read(equations, unknown, generator, ...)",
        "A linear equation for unknown, with its initial values, as a record; or FAIL. The generator is shift or diff. \
         The polynomials in coefficients multiply a(n), a(n+1), ... or y(x), y'(x), ..., and their sum equals right. \
         values lists k = a(k), or k = the k-th derivative at point; first is the index at which a sequence begins; \
         conditions lists what else must vanish; and singular lists the indices of the terms, or of the coefficients at \
         0, that the earlier ones do not determine. recurrence lists the coefficients for those terms; at n it gives \
         the coefficient of x^(n + offset). With general, the coefficients need not be polynomials. With cleared, a \
         rational right side is made a polynomial.",
        &[
            (
                "r := Holonomic:-Read({a(n) = a(n - 1)/(n - 3) + 2^n, a(1) = 5}, a(n), shift): \
                 r:-coefficients, r:-right, r:-values, r:-first, r:-singular",
                "[-1, n-2], (n-2)*2^(n+1), [1 = 5], 1, [3]",
            ),
            ("Holonomic:-Read({D(y)(x) = x*y(x), y(0) = 1}, y(x), diff):-coefficients", "[-x, 1]"),
        ],
        read,
    )
    .options(&["general", "cleared"]),
    Builtin::new(
        HOME,
        "Write(coefficients, unknown, generator, right, values)",
        "The equation with these parts, which are as Read gives them, in the form that gfun uses.",
        &[("Holonomic:-Write([-1, n + 1], a(n), shift, 0, [0 = 1])", "{(n+1)*a(n+1)-a(n), a(0) = 1}")],
        write,
    ),
    Builtin::new(
        HOME,
        "PolynomialSolutions(coefficients, unknown, generator, sides)",
        "A basis of the lists [p, c1, c2, ...] for which the operator with these coefficients takes the polynomial p to \
         c1*sides[1] + c2*sides[2] + .... The solutions of the homogeneous equation come first.",
        &[("Holonomic:-PolynomialSolutions([-1, 1], a(n), shift, [n])", "[[1, 0], [n^2-n, 2]]")],
        solutions,
    ),
    Builtin::new(
        HOME,
        "Annihilator(f, unknown, generator, rules)",
        "The least linear equation for the polynomial f, as the function unknown; or FAIL. Each of the rules gives a name \
         and its image under the generator. With diff, f and the rules may also hold radicals and RootOf.",
        &[
            ("Holonomic:-Annihilator(s^2, y(x), diff, [s = c, c = -s])", "diff(diff(diff(y(x), x), x), x)+4*diff(y(x), x)"),
            ("Holonomic:-Annihilator(f + n, a(n), shift, [f = 2*f])", "n-2*a(n)+a(n+1)-1"),
        ],
        closure,
    ),
    Builtin::new(
        HOME,
        "AlgebraicEquation(f, y, x?)",
        "A polynomial in y that vanishes at f, an expression in radicals and RootOf; or FAIL. Those that are free of x may \
         stay in its coefficients.",
        &[("Holonomic:-AlgebraicEquation(sqrt(2) + sqrt(3), y)", "y^4-10*y^2+1")],
        |_, args| {
            let (root, variable) = (args.name(1)?, (args.len() > 2).then(|| args.name(2)).transpose()?);
            let Some(parts) = algebraic_equation(&args[0], variable)? else { return Ok(Value::FAIL) };
            Value::try_sum(parts.iter().zip(0..).map(|(part, power)| part.mul(&root.powi(power)?)))
        },
    ),
    Builtin::new(
        HOME,
        "Relation(terms, x, generator, orders, degrees, accept)",
        "The coefficients, polynomials in x, of an equation that fits the terms with two to spare; or FAIL. The generator \
         is shift, diff or power, and orders and degrees are ranges. Of the lists for which the procedure accept gives \
         true, it is the one with the fewest coefficients.",
        &[("Holonomic:-Relation([1, 1, 2, 6, 24, 120], n, shift, 1..infinity, 0..3, c -> true)", "[-n-1, 1]")],
        relation,
    ),
    Builtin::new(
        HOME,
        "RationalDegrees(terms)",
        "The degrees [above, below] of the rational generating functions that fit the terms modulo a prime, with two to spare.",
        &[("Holonomic:-RationalDegrees([1, 1, 2, 3, 5, 8, 13])", "[[0, 2]]")],
        |_, args| Ok(Value::list(Terms::new(args.list(0)?)?.rational_degrees()?.into_iter().map(Value::list_of))),
    ),
    Builtin::new(
        HOME,
        "Advance(rule, unknown, terms, first, count)",
        "The terms of a linear recurrence that come count places after the given ones, which begin at the index first; by \
         binary splitting. It is FAIL unless the rule and the terms have only rational numbers in them.",
        &[("Holonomic:-Advance(a(n + 2) = a(n + 1) + a(n), a(n), [0, 1], 0, 50)", "[12586269025, 20365011074]")],
        advance,
    ),
];

/// From the second and third arguments.
fn unknown(args: Args) -> Result<Unknown> {
    let generator = args.read(2, "shift or diff", |name| match name.as_text()? {
        "shift" => Some(Generator::Shift),
        "diff" => Some(Generator::Derivative),
        _ => None,
    })?;
    unknown_of(generator, args)
}

fn unknown_of(generator: Generator, args: Args) -> Result<Unknown> {
    args.read(1, "a call such as a(n)", |call| Unknown::new(generator, call))
}

fn read(_: &mut Interpreter, args: Args) -> Result<Value> {
    let reader = if args.has_flag(3, "general") { Equation::read_linear } else { Equation::read };
    let Some(mut equation) = reader(&args[0], unknown(args)?)? else { return Ok(Value::FAIL) };
    if args.has_flag(3, "cleared") {
        equation.clear_right_side()?;
    }
    let (recurrence, offset) = match equation.unknown.generator {
        Generator::Shift => (equation.operator.clone(), 0),
        Generator::Derivative => equation.operator.on_coefficients()?,
    };
    let steps = recurrence.coefficients().iter().map(|coefficient| equation.ring.value(coefficient));
    let values = equation.values.iter().map(|(&index, value)| Value::equation(index.into(), value.clone()));
    let fields = [
        ("coefficients", Value::list(equation.coefficients()?)),
        ("right", equation.right.clone()),
        ("values", Value::list(values)),
        ("first", equation.first().into()),
        ("point", equation.point.clone()),
        ("conditions", Value::list(equation.conditions.clone())),
        ("singular", Value::list_of(equation.operator.singular_indices()?)),
        ("recurrence", Value::list(steps.try_vec()?)),
        ("offset", offset.into()),
    ];
    let cells = fields.map(|(name, value)| Local::new(Symbol::new(name), Some(value)));
    Ok(Module::new_value(cells.into(), Vec::new(), crate::expr::ModuleKind::Record))
}

fn write(_: &mut Interpreter, args: Args) -> Result<Value> {
    let mut equation = Equation::new(unknown(args)?, args.list(0)?, &args[3])?;
    let pair = |pair: &Value| {
        let (index, value) = pair.as_equation()?;
        Some((i32::try_from(index.as_i64()?).ok()?.into(), value.clone()))
    };
    equation.values =
        args.read(4, "a list of equations index = value", |list| list.as_list()?.iter().map(pair).collect())?;
    equation.to_value()
}

fn solutions(_: &mut Interpreter, args: Args) -> Result<Value> {
    let (unknown, coefficients, sides) = (unknown(args)?, args.list(0)?, args.list(3)?);
    let mut ring = Ring::new(std::slice::from_ref(&unknown.variable), coefficients.iter().chain(sides))?;
    let (mut polys, _) = over_one_denominator(&mut ring, &[coefficients, sides].concat())?;
    if ring.hides(&unknown.variable) {
        return Err(args.invalid(0, "a list of rational functions, as the sides must be"));
    }
    let sides = polys.split_off(coefficients.len());
    let basis = polynomial_solutions(&Operator::new(unknown.generator, polys), &sides)?;
    let write = |poly: &Poly| ring.fraction_value(&ring.reduce(poly.clone().into())?);
    let list = |PolynomialSolution { polynomial, multipliers }| {
        Result::Ok(Value::list([polynomial].iter().chain(&multipliers).map(write).try_vec()?))
    };
    Ok(Value::list(basis.into_iter().map(list).try_vec()?))
}

fn closure(_: &mut Interpreter, args: Args) -> Result<Value> {
    let unknown = unknown(args)?;
    let rules = args.read(3, "a list of equations for distinct names", |list| {
        let rule = |rule: &Value| rule.as_equation().map(|(name, image)| (name.clone(), image.clone()));
        let rules: Vec<_> = list.as_list()?.iter().map(rule).collect::<Option<_>>()?;
        let names = rules.iter().map(|rule| &rule.0).chain([&unknown.variable]).filter(|name| name.is_variable());
        (Value::set(names.cloned()).operand_count() > rules.len()).then_some(rules)
    })?;
    annihilator(&args[0], unknown, &rules)?.map_or(Ok(Value::FAIL), |equation| equation.to_value())
}

fn relation(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let family = args.read(2, "shift, diff or power", |name| match name.as_text()? {
        "shift" => Some(Family::Recurrence),
        "diff" => Some(Family::Differential),
        "power" => Some(Family::Algebraic),
        _ => None,
    })?;
    let terms = args.list(0)?;
    let bounds = |position: usize, more: usize| {
        let end = |end: &Value| if *end == Value::INFINITY { Some(terms.len()) } else { end.as_integer()?.to_usize() };
        args.read(position, "a range of natural numbers", |range| {
            let (low, high) = range.as_range()?;
            Some(end(low)?.saturating_add(more)..=end(high)?.saturating_add(more))
        })
    };
    let bounds = [bounds(3, 1)?, bounds(4, 0)?];
    let mut accept = |found: &Value| Ok(interpreter.call(&args[5], std::slice::from_ref(found))? == Value::TRUE);
    Ok(Terms::new(terms)?.relation(family, args.name(1)?, bounds, &mut accept)?.unwrap_or(Value::FAIL))
}

fn advance(_: &mut Interpreter, args: Args) -> Result<Value> {
    let (terms, first, count) = (args.list(2)?, args.small(3)?, args.small(4)?);
    if count < 0 || first.checked_add(count).is_none() {
        return Err(args.invalid(4, "a natural number that leads to an index below 2^63"));
    }
    let Some(mut equation) = Equation::read(&args[0], unknown_of(Generator::Shift, args)?)? else {
        return Ok(Value::FAIL);
    };
    equation.clear_right_side()?;
    let right = equation.ring.fraction(&equation.right)?.into_parts().0;
    let is_numeric = equation.ring.len() == 1 && !equation.ring.has_floats();
    let terms: Option<Vec<_>> = terms.iter().map(Value::as_rational).collect();
    match terms.filter(|terms| is_numeric && !terms.is_empty() && terms.len() == equation.operator.order()) {
        Some(terms) => Ok(Value::list_of(equation.operator.advance(&right, &terms, first, count)?)),
        None => Ok(Value::FAIL),
    }
}
