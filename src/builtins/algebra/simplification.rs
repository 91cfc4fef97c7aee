//! Other forms of an expression: `expand`, `normal`, `simplify`, `combine` and their relatives.

use crate::algebra;
use crate::algebra::rational::polynomials::substitute_algebraically;
use crate::algebra::simplify::{self, Combinations, Formulas};
use crate::builtins::readers::variables;
use crate::eval::{Args, Builtin, Home, Interpreter, is_claim, names_in};
use crate::expr::{Error, Operator, Result, Substitution, Value};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Core,
        "expand(e, ...)",
        "e with products and powers of sums multiplied out, and functions of sums split. Further arguments are parts to keep whole.",
        &[("expand((x + 1)^3)", "x^3+3*x^2+3*x+1"), ("expand(cos(2*x))", "2*cos(x)^2-1")],
        |interpreter, args| interpreter.aware(&args, |interpreter| expand(interpreter, args)),
    ).options(&["_"]),
    Builtin::new(
        Home::Core,
        "normal(e, expanded?)",
        "e as one fraction in lowest terms. Factors are kept unless the option expanded is given.",
        &[("normal(1/(x - 1) - 2/(x^2 - 1))", "1/(x+1)")],
        |_, args| match args.get(1) {
            None => args[0].with_remainders_apart(&mut algebra::normal),
            Some(option) if option.is_symbol("expanded") => args[0].with_remainders_apart(&mut algebra::normal_expanded),
            Some(_) => Err(args.invalid(1, "the name expanded")),
        },
    ),
    Builtin::new(
        Home::Core,
        "numer(e)",
        "The numerator of e, once sums have a common denominator.",
        &[("numer(1/x + 2)", "2*x+1")],
        |_, args| side(args, &args[0], |parts| parts.0),
    ),
    Builtin::new(
        Home::Core,
        "denom(e)",
        "The denominator of e, once sums have a common one.",
        &[("denom(x/2 + 1/y)", "2*y")],
        |_, args| side(args, &args[0], |parts| parts.1),
    ),
    Builtin::new(
        Home::LIBRARY,
        "simplify(e, ...)",
        "A simpler form of fractions, radicals, powers, logarithms, factorials and trigonometric functions. \
         With symbolic, every base counts as positive; assume = property gives that to every name. \
         A set of polynomial equations is used to reduce e.",
        &[
            ("simplify((n + 1)!/n!)", "n+1"),
            ("simplify(1/(sqrt(2) - 1))", "2^(1/2)+1"),
            ("simplify(sin(x)^2 + cos(x)^2)", "1"),
        ],
        |interpreter, args| with_assumptions(interpreter, args, simplify),
    ).options(&["::set", "::list", "symbolic", "assume=", "size", "trig", "power", "radical", "sqrt", "exp", "ln", "GAMMA", "RootOf", "constant"]),
    Builtin::new(
        Home::LIBRARY,
        "radnormal(e, ...)",
        "e multiplied out, with nested radicals undone where possible and none in a denominator.",
        &[("radnormal(sqrt(3 + 2*sqrt(2)))", "2^(1/2)+1")],
        |interpreter, args| interpreter.aware(&args, |_| simplify::radical_normal(&args[0])),
    ).options(&["rationalized"]),
    Builtin::new(
        Home::LIBRARY,
        "rationalize(e)",
        "e without radicals in its denominator.",
        &[("rationalize(1/(2 + sqrt(3)))", "-3^(1/2)+2")],
        |_, args| simplify::rationalize(&args[0]),
    ),
    Builtin::new(
        Home::LIBRARY,
        "radsimp(e, ratdenom?)",
        "e simplified with every radicand's factors taken as positive. A second argument clears the denominator of radicals.",
        &[("radsimp(sqrt(x^2 + 2*x + 1))", "x+1")],
        |_, args| {
            let simplified = simplify::simplify(&args[0], true)?;
            if args.len() > 1 { simplify::rationalize(&simplified) } else { Ok(simplified) }
        },
    ).options(&["ratdenom"]),
    Builtin::new(
        Home::LIBRARY,
        "evala(e, ...)",
        "e reduced by the equations of its RootOfs and radicals, with none in a denominator. \
         Inert calls such as Factor(p) and Gcd(a, b) are carried out.",
        &[("evala(RootOf(_Z^2 - 2)^4)", "4")],
        evala,
    ).options(&[]),
    Builtin::new(
        Home::LIBRARY,
        "combine(e, ...)",
        "e with powers, exponentials, logarithms and radicals joined, and products of sines and cosines as sums. \
         The names power, exp, ln, radical and trig choose among these; symbolic takes every base as positive.",
        &[("combine(x^a*x^b)", "x^(a+b)"), ("combine(2*sin(x)*cos(x))", "sin(2*x)")],
        |interpreter, args| with_assumptions(interpreter, args, combine),
    ).options(&["::list", "::set", "power", "exp", "ln", "log", "radical", "sqrt", "trig", "symbolic", "assume="]),
    Builtin::new(
        Home::LIBRARY,
        "algsubs(equation, e, ...)",
        "e with the polynomial on the equation's left replaced by its right side, also inside products and higher powers. \
         A list of variables says which term of the left side leads.",
        &[("algsubs(x^2 = y, x^5 + x)", "x*y^2+x")],
        |interpreter, args| {
            let (pattern, replacement) = args.read(0, "an equation", Value::as_equation)?;
            interpreter.refuse_outcome(pattern)?;
            let order = if args.get(2).and_then(Value::as_items).is_some() { variables(args, 2)? } else { Vec::new() };
            interpreter.evaluate(&substitute_algebraically(pattern, replacement, &args[1], &order)?)
        },
    ).options(&["::list", "::set", "remainder"]),
    Builtin::new(
        Home::LIBRARY,
        "convert/factorial(e)",
        "e with binomial, GAMMA, Beta and pochhammer written as factorials.",
        &[("convert(GAMMA(n + 1), factorial)", "n!")],
        |_, args| convert(args, simplify::TO_FACTORIAL),
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/GAMMA(e)",
        "e with factorials, binomial, Beta and pochhammer written with GAMMA.",
        &[("convert(n!, GAMMA)", "GAMMA(n+1)")],
        |_, args| convert(args, simplify::TO_GAMMA),
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/exp(e)",
        "e with circular and hyperbolic functions written with exp.",
        &[("expand(2*convert(cosh(x), exp)*exp(x))", "exp(x)^2+1")],
        |_, args| convert(args, simplify::TO_EXP),
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/trig(e)",
        "e with exp written as circular and hyperbolic functions.",
        &[("convert(exp(x), trig) - sinh(x)", "cosh(x)")],
        |_, args| convert(args, simplify::TO_TRIG),
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/sincos(e)",
        "e with circular and hyperbolic functions written with sines and cosines.",
        &[("convert(tan(x), sincos)", "sin(x)/cos(x)")],
        |_, args| convert(args, simplify::TO_SIN_COS),
    ),
    Builtin::new(
        Home::LIBRARY,
        "convert/ln(e)",
        "e with inverse circular and hyperbolic functions written with ln.",
        &[("convert(arcsinh(1), ln)", "ln(2^(1/2)+1)")],
        |_, args| convert(args, simplify::TO_LN),
    ),
];

fn convert(args: Args, formulas: Formulas) -> Result<Value> {
    simplify::convert_functions(&args[0], formulas)
}

fn expand(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    if args.len() == 1 {
        return args[0].with_remainders_apart(&mut |value| algebra::expand_with_hooks(interpreter, value));
    }
    // The name of a function keeps all its calls whole.
    let mut kept: Vec<Value> = args[1..].iter().filter(|part| part.header().is_some()).cloned().collect();
    args[0].walk(|part| {
        kept.extend(matches!(part, Value::Call(call) if args[1..].contains(&call.head)).then(|| part.clone()))
    });
    let pairs: Vec<_> = kept.into_iter().map(|part| (part, Value::fresh_name("kept"))).collect();
    let expanded = algebra::expand_with_hooks(interpreter, &Substitution::new(pairs.iter().cloned()).apply(&args[0])?)?;
    Substitution::new(pairs.into_iter().map(|(part, name)| (name, part))).apply(&expanded)
}

fn side(args: Args, value: &Value, choose: fn((Value, Value)) -> Value) -> Result<Value> {
    match value {
        Value::List(_) | Value::Set(_) | Value::Array(_) => {
            crate::limits::deep(|| value.map_within(|item| side(args, item, choose)))
        }
        _ => crate::builtins::readers::algebraic(args.with_values(std::slice::from_ref(value)), 0)
            .and_then(algebra::numer_denom)
            .map(choose),
    }
}

fn is_symbolic(args: Args) -> bool {
    args.has_flag(1, "symbolic")
}

type Body = fn(&mut Interpreter, Args) -> Result<Value>;

/// Runs `body` under the assumptions, and under the option `assume`: a property of every name, or claims.
fn with_assumptions(interpreter: &mut Interpreter, args: Args, body: Body) -> Result<Value> {
    let pinned = |interpreter: &mut Interpreter| {
        let value =
            if algebra::facts::are_in_force() { interpreter.facts().pinned(&args[0])? } else { args[0].clone() };
        body(interpreter, args.with_values(&[&[value], &args[1..]].concat()))
    };
    let Some(option) = args.option(1, "assume") else { return interpreter.aware(&args, pinned) };
    let of_name = |name| Value::form(Operator::TypeTest, [name, option.clone()]);
    let stated =
        if is_claim(option) { vec![option.clone()] } else { names_in(&args[0]).into_iter().map(of_name).collect() };
    let claims = interpreter.read_claims(args.procedure_name(), &stated)?;
    interpreter.with_claims(claims, |interpreter| interpreter.aware_beside(&[], &args, pinned))
}

fn simplify(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let mut value = args[0].clone();
    if let Some(relations) = args.get(1).and_then(Value::as_items) {
        let order = if args.get(2).and_then(Value::as_items).is_some() { variables(args, 2)? } else { Vec::new() };
        let mut earlier: Vec<Value> = Vec::new();
        for relation in relations {
            let zero = relation.as_equation().map_or(Ok(relation.clone()), |(left, right)| left.sub(right))?;
            let reduced = earlier
                .iter()
                .try_fold(zero, |zero, known| substitute_algebraically(known, &Value::ZERO, &zero, &order))?;
            if reduced.is_numeric() && !reduced.is_zero() {
                return Err(Error::text("the side relations contradict each other"));
            }
            earlier.extend(Some(reduced).filter(|reduced| !reduced.is_zero()));
        }
        for _ in &earlier {
            value = earlier
                .iter()
                .try_fold(value, |value, known| substitute_algebraically(known, &Value::ZERO, &value, &order))?;
        }
    }
    if value.any_within(|part| matches!(part, Value::Call(_))) {
        value = interpreter.evaluate(&value)?;
    }
    let value = value.with_remainders_apart(&mut |value| simplify::simplify(value, is_symbolic(args)))?;
    let by_hooks = simplified_by_hooks(interpreter, &value)?;
    if by_hooks == value { Ok(value) } else { simplify::simplify(&by_hooks, is_symbolic(args)) }
}

/// The procedures `simplify/f` that are running. They may call `simplify`, which then leaves them out.
#[derive(Default)]
struct RunningHooks(Vec<Value>);

/// A procedure `simplify/f` gets the whole of each expression in which `f` is called.
fn simplified_by_hooks(interpreter: &mut Interpreter, value: &Value) -> Result<Value> {
    let mut hooks = Vec::new();
    value.any_within(|part| {
        let hook = part.as_function().and_then(|(name, _)| interpreter.hook("simplify", name));
        hooks.extend(hook.zip(Some(part.head())).filter(|pair| !hooks.contains(pair)));
        false
    });
    hooks.retain(|(hook, _)| !interpreter.state::<RunningHooks>().0.contains(hook));
    hooks.into_iter().try_fold(value.clone(), |value, (hook, head)| {
        interpreter.state::<RunningHooks>().0.push(hook.clone());
        let result = value.rewrite_outermost(&mut |part| match part {
            _ if !part.is_scalar() => Ok(None),
            _ if part.contains(&head) => interpreter.call(&hook, std::slice::from_ref(part)).map(Some),
            _ => Ok(Some(part.clone())),
        });
        interpreter.state::<RunningHooks>().0.pop();
        result
    })
}

fn evala(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    const ACTIVE: [&str; 11] =
        ["Divide", "Factor", "Factors", "Gcd", "Gcdex", "Prem", "Quo", "Rem", "Resultant", "Roots", "Sqrfree"];
    match args[0].as_function() {
        Some((name, arguments)) if ACTIVE.contains(&name) => interpreter.call_library(&name.to_lowercase(), arguments),
        Some(("Normal" | "Expand" | "Simplify" | "Reduce", [inner, ..])) => simplify::radical_normal(inner),
        _ => simplify::radical_normal(&args[0]),
    }
}

fn combine(_: &mut Interpreter, args: Args) -> Result<Value> {
    let options = args[1..].iter().flat_map(|option| option.as_items().unwrap_or(std::slice::from_ref(option)));
    let names: Vec<&str> = options.filter_map(Value::as_text).filter(|name| *name != "symbolic").collect();
    let wants = |kinds: &[&str]| names.is_empty() || names.iter().any(|name| kinds.contains(name));
    let kinds = Combinations {
        powers: wants(&["power", "exp"]),
        logarithms: wants(&["ln", "log"]),
        radicals: wants(&["radical", "sqrt"]),
        trigonometric: wants(&["trig"]),
        symbolic: is_symbolic(args),
    };
    simplify::combine(&args[0], kinds)
}
