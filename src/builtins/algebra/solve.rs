//! Equations: `solve`, `fsolve`, `RootOf`.

use crate::algebra::calculus::series::{Vicinity, revert, series};
use crate::algebra::evalf::evalf;
use crate::algebra::evalf::without_floats;
use crate::algebra::facts::{self, Claim};
use crate::algebra::rational::univariate::{is_rational_in, recovered};
use crate::algebra::solve::float_roots::polynomial_roots;
use crate::algebra::solve::numeric::{Region, search};
use crate::algebra::solve::{
    Problem, Solution, Solutions, all_values, candidates_near, is_counter, root_of, solve_with,
};
use crate::algebra::{numer_denom, terms_in};
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Error, Operator, Result, Substitution, Symbol, Value, digits, with_digits};
use crate::limits::TryVec;
use crate::print::one_line;
use std::rc::Rc;
use std::slice::from_ref;

/// Maple also spells some in capitals.
const OPTIONS: &[&str] = &[
    "explicit",
    "Explicit",
    "allsolutions",
    "AllSolutions",
    "dropmultiplicity",
    "DropMultiplicity",
    "useassumptions",
    "UseAssumptions",
    "real",
    "tryhard",
    "maxsols=",
    "parametric",
    "parametric=lazy|full|proviso",
    "parameters=",
];

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Core,
        "solve(equations, unknowns?, ...)",
        "The solutions: values for one equation and one name, sets of equations for sets, and a list of lists for a list \
         of unknowns. An expression stands for the equation that makes it 0. A series is solved by reversion. \
         Inequalities in one real unknown give ranges; beside equations they pick solutions. The options are explicit, real, \
         allsolutions (or _EnvAllSolutions := true), dropmultiplicity, maxsols = n, useassumptions, and parametric \
         with parameters = {...}, for the cases that SolveTools:-Parametric gives.",
        &[
            ("solve(x^2 = 4*x - 3, x)", "3, 1"),
            ("solve({x + y = a, x - y = 1}, {x, y})", "{x = 1/2*a+1/2, y = 1/2*a-1/2}"),
            ("solve(series(y - y^2 + y^9, y, 4) = x, y)", "series(x+x^2+2*x^3+O(x^4), x, 4)"),
            ("solve(x^2 < x + 6, x)", "RealRange(Open(-2), Open(3))"),
            ("solve(tan(x) = 1, x, allsolutions)", "Pi*_Z1+1/4*Pi"),
        ],
        solve_exactly,
    ).options_from(2, OPTIONS).reads(&["identity"]),
    Builtin::new(
        Home::Packages(&["SolveTools"]),
        "Linear(equations, unknowns, ...)",
        "The solution of a linear system, as a set of equations; NULL if there is none.",
        &[("SolveTools:-Linear([x + y = 3, x - y = 1], [x, y])", "{x = 2, y = 1}")],
        |interpreter, args| {
            solve_exactly(interpreter, args.with_values(&[args[0].clone(), Value::set(args.items(1)?.to_vec())]))
        },
    ).options(&["method="]),
    Builtin::new(
        Home::Core,
        "fsolve(equations, ...)",
        "The real roots of a polynomial as floats, or all of them with the option complex; for other equations, one \
         solution. The unknowns may come with ranges or starting points.",
        &[("fsolve(x^2 = 2, x)", "-1.414213562, 1.414213562"), ("fsolve(cos(x) = x, x = 0..1)", ".7390851332")],
        fsolve,
    ),
    Builtin::new(
        Home::Core,
        "RootOf(equation, x?, selector?)",
        "Any root of the equation, written in _Z; or the one picked by index = k, by a range or by a nearby number.",
        &[("RootOf(x^2 = 2, x)", "RootOf(_Z^2-2)"), ("evalf(RootOf(x^5 - x - 1, index = 1))", "1.167303978")],
        implicit,
    ).options_from(3, &["index=", "label="]),
    Builtin::new(
        Home::LIBRARY,
        "allvalues(e, ...)",
        "The values of e for each choice of the roots in it, with radicals where there is a formula.",
        &[("allvalues(RootOf(x^2 - 2) + 1)", "2^(1/2)+1, -2^(1/2)+1")],
        |interpreter, args| Ok(Value::sequence(all_values(interpreter, &args[0])?)),
    ).options(&["explicit", "dependent"]),
];

fn members(value: &Value) -> &[Value] {
    value.as_items().unwrap_or(from_ref(value))
}

/// The expressions that must vanish, and those that must not.
fn conditions(args: Args) -> Result<(Vec<Value>, Vec<Value>)> {
    let (mut zeros, mut nonzeros) = (Vec::new(), Vec::new());
    let difference =
        |equation: &Value| equation.as_equation().map_or_else(|| Ok(equation.clone()), |(left, right)| left.sub(right));
    for condition in members(&args[0]) {
        match condition {
            _ if let Some((left, right)) = condition.as_binary(Operator::NotEqual) => nonzeros.push(left.sub(right)?),
            _ if let Some([equation, variable]) = condition.as_call_of("identity") => {
                let terms = terms_in(&numer_denom(&difference(equation)?)?.0, from_ref(variable))?;
                if !terms.is_polynomial {
                    return Err(args.invalid(0, "an identity between rational functions"));
                }
                zeros.extend(terms.coefficients.into_values());
            }
            Value::Form(form) if !matches!(form.operator, Operator::Equal | Operator::Power) => {
                return Err(args.invalid(0, "equations"));
            }
            Value::List(_) | Value::Set(_) | Value::String(_) | Value::Array(_) => {
                return Err(args.invalid(0, "equations"));
            }
            _ => zeros.push(difference(condition)?),
        }
    }
    Ok((zeros, nonzeros))
}

fn as_equations(unknowns: &[Value], solution: Vec<Value>) -> impl Iterator<Item = Value> {
    unknowns.iter().cloned().zip(solution).map(|(unknown, value)| Value::equation(unknown, value))
}

/// The setting of an option, in this spelling or in small letters.
fn setting(args: Args, spelling: &str) -> Option<bool> {
    args.setting(1, &spelling.to_lowercase()).or(args.setting(1, spelling))
}

/// The free names, but for those of a property, as in `x::posint`.
fn unknowns_in(conditions: &Value) -> Vec<Value> {
    let subject = |own: &Value| own.as_binary(Operator::TypeTest).map_or(own, |test| test.0).clone();
    Value::list(members(conditions).iter().map(subject)).free_variables()
}

fn solve_exactly(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let is_option =
        |own: &Value| own.as_equation().is_some() || own.as_text().is_some_and(|text| OPTIONS.contains(&text));
    let given = args.get(1).filter(|unknowns| !is_option(unknowns));
    let unknowns = given.map_or_else(|| unknowns_in(&args[0]), |unknowns| members(unknowns).to_vec());
    let are_distinct = Value::set(unknowns.clone()).operand_count() == unknowns.len();
    if !are_distinct || !unknowns.iter().all(|unknown| unknown.is_variable() || matches!(unknown, Value::Call(_))) {
        return Err(args.invalid(1, "a name or call, or a set or list of distinct ones"));
    }
    let mut assumed = interpreter.facts().claims().to_vec();
    assumed.retain(|claim| claim.names.iter().any(|name| unknowns.contains(name)));
    interpreter.consults_facts(&args);
    if !assumed.is_empty() && setting(args, "UseAssumptions") != Some(true) {
        let message = "solve ignores the assumptions on its unknowns without the option useassumptions";
        if !interpreter.runs_library_code() {
            interpreter.report_gap(message.into(), || message.into())?;
        }
        assumed.clear();
    }
    if args.has_flag(1, "parametric") || args.option(1, "parametric").is_some_and(|mode| *mode != Value::FALSE) {
        let unknowns = if let Some(list @ Value::List(_)) = given { list.clone() } else { Value::set(unknowns) };
        return solve_by_cases(interpreter, &args[0], unknowns, &args[1 + usize::from(given.is_some())..]);
    }
    if let Some((position, _)) = args.placed_option("parameters") {
        interpreter.report_unread("solve", &args[position])?;
    }
    let most = match args.placed_option("maxsols") {
        Some((_, &Value::Int(most @ 1..))) => most as usize,
        Some((position, most)) if *most != Value::INFINITY => {
            return Err(args.invalid(position, "maxsols = a positive integer"));
        }
        _ => usize::MAX,
    };
    let is_bare =
        args[0].as_items().is_none() && unknowns.len() == 1 && given.is_none_or(|own| own.as_items().is_none());
    let (mut solutions, keeps_repeats) = (Vec::new(), setting(args, "DropMultiplicity") != Some(true));
    // Each solution is a list of relations.
    for solution in relations_that_solve(interpreter, args, &unknowns, &assumed)? {
        if keeps_repeats || !solutions.contains(&solution) {
            solutions.push(solution);
        }
    }
    solutions.truncate(most);
    Ok(match given {
        Some(Value::List(_)) => Value::list(solutions),
        _ if is_bare => Value::sequence(solutions.iter().map(|own| as_value(own, &unknowns[0]))),
        _ => Value::sequence(solutions.iter().map(|own| Value::set(own.operands()))),
    })
}

/// `solve` with the option `parametric`. `Parametric` reports the other options, which it does not read.
fn solve_by_cases(
    interpreter: &mut Interpreter,
    equations: &Value,
    unknowns: Value,
    options: &[Value],
) -> Result<Value> {
    let mut arguments = vec![Value::list(members(equations).iter().cloned()), unknowns];
    for option in options {
        let (key, value) = option.as_equation().unwrap_or((option, &Value::TRUE));
        match key.as_text() {
            Some("parametric") if *value == Value::TRUE => {}
            Some("parametric") => arguments.push(Value::equation(Value::symbol("mode"), value.clone())),
            Some("parameters") => arguments.insert(2, Value::set(members(value).to_vec())),
            _ => arguments.push(option.clone()),
        }
    }
    interpreter.unaware(|own| own.call_library_member("SolveTools", "Parametric", &arguments))
}

fn is_inequality(value: &Value) -> bool {
    value.any(|part| matches!(part, Value::Form(form) if matches!(form.operator, Operator::Less | Operator::LessEqual)))
        && (matches!(value.as_function(), Some(("And" | "Or" | "Not", _)))
            || matches!(value, Value::Form(form) if !matches!(form.operator, Operator::Equal | Operator::NotEqual | Operator::Power)))
        || value.as_binary(Operator::TypeTest).is_some()
}

/// The value, or the `RealRange` with any other properties, that relations give to one unknown.
fn as_value(relations: &Value, unknown: &Value) -> Value {
    let mut ends = [Value::INFINITY.with_coefficient(Value::MINUS_ONE), Value::INFINITY];
    let mut properties = Vec::new();
    for relation in relations.operands() {
        let sides = relation.operands();
        if relation.as_binary(Operator::TypeTest).is_some() {
            properties.push(sides[1].clone());
            continue;
        }
        if relation.as_equation().is_some() {
            return sides[1].clone();
        }
        let at = usize::from(sides[0] == *unknown);
        let is_open = relation.as_binary(Operator::Less).is_some();
        if ends[at].infinite_sign().is_none() {
            // Parameters leave open which of two bounds is the tighter.
            properties.push(Value::function("RealRange", ends.clone()));
        }
        ends[at] = if is_open { Value::function("Open", [sides[at].clone()]) } else { sides[at].clone() };
    }
    properties.push(Value::function("RealRange", ends));
    if properties.len() == 1 { properties.remove(0) } else { Value::function("AndProp", properties) }
}

fn relations_that_solve(
    interpreter: &mut Interpreter,
    args: Args,
    unknowns: &[Value],
    assumed: &[Rc<Claim>],
) -> Result<Vec<Value>> {
    let wants_all = setting(args, "AllSolutions").unwrap_or(is_set(interpreter, "_EnvAllSolutions"));
    let on_the_real_line = |interpreter: &mut Interpreter, relations: Vec<Value>| {
        let arguments = [Value::list(relations), Value::list(unknowns.to_vec()), wants_all.into()];
        let (facts, families) = (interpreter.facts().clone(), *interpreter.state::<Families>());
        let found = interpreter.aware_beside(unknowns, &[], |own| own.call_library("solve/real", &arguments));
        // The counters of the families that were searched are free again, unless the result has one.
        let is_new = |part: &Value| is_counter(part) && !args[0].contains(part);
        if interpreter.state::<Families>().0 != families.0 && !found.as_ref().is_ok_and(|own| own.any(is_new)) {
            interpreter.replace_facts(facts);
            *interpreter.state::<Families>() = families;
        }
        found.map(|own| own.operands())
    };
    let mut claims = Vec::from_iter(assumed.iter().map(|own| own.typed.clone()));
    let typed = [members(&args[0]), &claims].concat();
    let wants_real = args.setting(1, "real") == Some(true);
    let is_real = |name: &Value| Value::form(Operator::TypeTest, [name.clone(), Value::symbol("real")]);
    if members(&args[0]).iter().any(is_inequality) {
        let real = unknowns.iter().filter(|_| wants_real).map(is_real);
        let solutions = on_the_real_line(interpreter, typed.into_iter().chain(real).collect())?;
        if wants_all {
            assume_counters(interpreter, &args[0], &solutions)?;
        }
        return Ok(solutions);
    }
    let (zeros, nonzeros) = conditions(args)?;
    let problem = Problem { zeros, nonzeros, unknowns: unknowns.to_vec(), typed: args[0].clone() };
    let are_rational = || unknowns.iter().all(|name| problem.zeros.iter().all(|zero| is_rational_in(zero, name)));
    let mut real = Vec::new();
    for name in unknowns.iter().filter(|_| wants_real || !assumed.is_empty()) {
        if wants_real || interpreter.facts().scope(|| facts::is_real(name))? {
            real.push(is_real(name));
        }
    }
    let mut inverted = None;
    if unknowns.len() == 1 {
        let mut needs_cases = !real.is_empty() && !are_rational();
        if !needs_cases && has_branches(&problem) {
            match invert(interpreter, &problem, wants_all) {
                Err(error) if !error.is_recoverable() => return Err(error),
                outcome => needs_cases = !inverted.insert(outcome).as_ref().is_ok_and(is_in_closed_form),
            }
        }
        if needs_cases && let Some(solutions) = recovered(on_the_real_line(interpreter, typed))? {
            return Ok(solutions);
        }
    }
    let inverted = inverted.unwrap_or_else(|| invert(interpreter, &problem, wants_all))?;
    let mut found = with_warnings(interpreter, &problem, inverted)?;
    let is_explicit = setting(args, "Explicit").unwrap_or(is_set(interpreter, "_EnvExplicit"));
    if is_explicit || wants_real {
        let values = found.into_iter().map(|solution| all_values(interpreter, &Value::list(solution)));
        found = values.try_vec()?.concat().iter().map(Value::operands).collect();
    }
    if wants_all {
        assume_counters(interpreter, &problem.typed, &found.concat())?;
    }
    claims.extend(real);
    let mut solutions = Vec::new();
    for solution in found {
        let point = Substitution::new(unknowns.iter().cloned().zip(solution.iter().cloned()));
        let mut is_allowed = true;
        for claim in &claims {
            is_allowed = is_allowed && interpreter.call_library("coulditbe", &[point.apply(claim)?])? != Value::FALSE;
        }
        if is_allowed {
            solutions.push(Value::list(as_equations(unknowns, solution)));
        } else if !are_rational() {
            // Another member of its family might have been allowed.
            let message = format!("solutions of {} may have been lost", one_line(&problem.typed));
            interpreter.report_gap(message.clone(), || message)?;
        }
    }
    if wants_real {
        solutions = interpreter.call_library("solve/keep_real", &[Value::list(solutions)])?.operands();
    }
    // The library asks only for each root by itself, and decides more of a `RootOf` than of nested radicals.
    if is_explicit && !interpreter.runs_library_code() {
        return Ok(interpreter.call_library("solve/explicit", &[Value::list(solutions)])?.operands());
    }
    Ok(solutions)
}

fn is_set(interpreter: &Interpreter, name: &str) -> bool {
    interpreter.global(Symbol::new(name)) == Some(&Value::TRUE)
}

/// Whether a real equation has branches, as `abs` and `piecewise` do.
fn has_branches(problem: &Problem) -> bool {
    let is_branching = |part: &Value| {
        matches!(part.as_function(), Some(("abs" | "signum" | "Heaviside" | "piecewise" | "max" | "min", _)))
            && part.depends_on(&problem.unknowns)
    };
    problem.typed.any(is_branching) && !problem.typed.contains(&Value::I)
}

fn is_in_closed_form(solutions: &Solutions) -> bool {
    !solutions.found.iter().flatten().any(|root| root.any(|part| matches!(part.as_call_of("RootOf"), Some([_]))))
}

/// Puts on record that the new names `_Z1` and `_B1` of the solutions are an integer and a bit.
fn assume_counters(interpreter: &mut Interpreter, typed: &Value, solutions: &[Value]) -> Result<()> {
    let counters = Value::list(solutions.to_vec()).free_variables().into_iter().filter(is_counter);
    let claim = |name: Value| {
        let bit = Value::function("RealRange", [Value::ZERO, Value::ONE]);
        let property = match name.as_text().is_some_and(|text| text.starts_with("_B")) {
            true => Value::function("AndProp", [Value::symbol("integer"), bit]),
            false => Value::symbol("integer"),
        };
        Claim::assumed(Value::form(Operator::TypeTest, [name, property]))
    };
    let claims =
        counters.filter(|name| !typed.contains(name) && !interpreter.facts().bear_on(name)).map(claim).try_vec()?;
    interpreter.replace_facts(interpreter.facts().with(claims));
    Ok(())
}

/// How many families of solutions have been numbered.
#[derive(Clone, Copy, Default)]
pub struct Families(usize);

/// The solutions by algebra and by inverting functions, whatever is assumed.
fn invert(interpreter: &mut Interpreter, problem: &Problem, wants_all: bool) -> Result<Solutions> {
    interpreter.unaware(|interpreter| {
        if let ([equation], [unknown]) = (&problem.zeros[..], &problem.unknowns[..])
            && let Some(root) = solve_series(interpreter, equation, unknown)?
        {
            return Ok(Solutions { found: vec![vec![root]], ..Solutions::default() });
        }
        let mut count = interpreter.state::<Families>().0;
        let mut counters = || {
            count += 1;
            ["_Z", "_B"].map(|stem| Value::symbol(&format!("{stem}{count}")))
        };
        let solutions = solve_with(interpreter, problem, if wants_all { Some(&mut counters) } else { None })?;
        interpreter.state::<Families>().0 = count;
        Ok(solutions)
    })
}

fn with_warnings(interpreter: &mut Interpreter, problem: &Problem, solutions: Solutions) -> Result<Vec<Solution>> {
    // `solve/picked` tests each member that it takes from a family.
    let checks_members = interpreter.runs_library_code() && is_set(interpreter, "_EnvChecksMembers");
    let mut warn = |message: String| interpreter.report_gap(message.clone(), || message);
    if solutions.may_be_incomplete || solutions.omits_lambert_branch {
        let hint = if solutions.omits_lambert_branch { ", such as those on the branch -1 of LambertW" } else { "" };
        warn(format!("solutions of {} may have been lost{hint}", one_line(&problem.typed)))?;
    }
    // With inequations alone, the answer `x = x` would hide their exceptions.
    let has_only_exceptions =
        problem.zeros.is_empty() && problem.nonzeros.iter().any(|own| own.depends_on(&problem.unknowns));
    for solution in if has_only_exceptions { solutions.found.clone() } else { solutions.doubtful } {
        let values = Value::sequence(as_equations(&problem.unknowns, solution));
        if checks_members && values.any(|part| is_counter(part) && !problem.typed.contains(part)) {
            continue;
        }
        warn(format!("the solution {} may not always satisfy {}", one_line(&values), one_line(&problem.typed)))?;
    }
    Ok(solutions.found)
}

/// The root of `s(y) + c`, as a series in the one other name. `None` if there is no series in the unknown.
fn solve_series(interpreter: &mut Interpreter, equation: &Value, unknown: &Value) -> Result<Option<Value>> {
    let is_own = |part: &Value| matches!(part, Value::Series(series) if series.variable == *unknown);
    if !equation.any(is_own) {
        return Ok(None);
    }
    let mut orders = Vec::new();
    equation.walk(|part| orders.extend(if let Value::Series(series) = part { series.order } else { None }));
    let order = orders.into_iter().min().unwrap_or(interpreter.setting(Symbol::ORDER));
    let unable = || Error::unsupported("unable to solve %1 as a series", [equation.clone()]);
    let Value::Series(whole) = series(interpreter, equation, &Vicinity::new(unknown.clone(), Value::ZERO), order)?
    else {
        return Err(unable());
    };
    let terms = &whole.terms;
    let [(constant, 0), (_, 1), ..] = &terms[..] else {
        return if matches!(terms[..], [(_, 1), ..]) { Ok(Some(Value::ZERO)) } else { Err(unable()) };
    };
    let (small, order) = (constant.neg()?, whole.order.unwrap_or(order));
    let [name] = &small.free_variables()[..] else { return Err(unable()) };
    let mut points = candidates_near(interpreter, &small, name, &[])?.into_iter();
    let (point, inverse) = (points.next().ok_or_else(unable)?, revert(interpreter, &whole, order)?);
    let terms = inverse.iter().map(|(coefficient, exponent)| coefficient.mul(&small.powi(*exponent)?));
    let root = Value::try_sum(terms.chain([Ok(Value::function("O", [small.powi(order)?]))]))?;
    series(interpreter, &root, &Vicinity::new(name.clone(), point), order).map(Some)
}

fn implicit(_: &mut Interpreter, args: Args) -> Result<Value> {
    let equation = args[0].as_equation().map_or_else(|| Ok(args[0].clone()), |(left, right)| left.sub(right))?;
    let unknown = Value::from(Symbol::ROOT);
    let (names, has_own) = (equation.free_variables(), equation.has_free(&unknown));
    match (&args[1..], &names[..]) {
        ([name, selectors @ ..], _) if name.is_variable() => root_of(&equation.substitute(name, &unknown)?, selectors),
        (selectors, [name]) if !has_own => root_of(&equation.substitute(name, &unknown)?, selectors),
        (selectors, _) if has_own => root_of(&equation, selectors),
        _ => Err(args.invalid(0, "an equation in _Z or in one name")),
    }
}

fn region_of(hint: &Value) -> Result<Option<Region>> {
    let Some((low, high)) = hint.as_range() else {
        return Ok(evalf(hint)?.as_complex().map(|_| Region { start: Some(hint.clone()), ..Region::default() }));
    };
    let end = |end: &Value| -> Result<_> {
        let number = if end.is_rational() {
            end.clone()
        } else {
            without_floats(&with_digits(2 * digits() + 20, || evalf(end))?)?
        };
        Ok(number.as_rational().map(Some).or(end.infinite_sign().map(|_| None)))
    };
    let Some((mut low, mut high)) = end(low)?.zip(end(high)?) else { return Ok(None) };
    if high.is_some() && low > high {
        std::mem::swap(&mut low, &mut high);
    }
    Ok(Some(Region { low, high, start: None }))
}

fn fsolve(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let (mut zeros, nonzeros) = conditions(args)?;
    if let Value::Procedure(_) = interpreter.look_through(&args[0]) {
        zeros = vec![Value::call(args[0].clone(), [Value::fresh_name("x")])];
    }
    let unknowns = Value::list(zeros.clone()).free_variables();
    let (mut regions, mut named) = (vec![Region::default(); unknowns.len()], Vec::new());
    for (position, argument) in args.iter().enumerate().skip(1) {
        for item in members(argument) {
            let (name, hint) = item.as_equation().map_or((item, None), |(name, hint)| (name, Some(hint)));
            let (at, hint) = match unknowns.iter().position(|unknown| unknown == name) {
                Some(at) => {
                    named.push(at);
                    (at, hint)
                }
                None if matches!(name.as_text(), Some("complex" | "real" | "fulldigits" | "maxsols")) => continue,
                None if name.is_variable() && unknowns.is_empty() => continue,
                None if unknowns.len() == 1 && hint.is_none() => (0, Some(item)),
                None => return Err(args.invalid(position, "an unknown, a range or an option")),
            };
            if let Some(hint) = hint {
                regions[at] = region_of(hint)?.ok_or_else(|| args.invalid(position, "a real range or a number"))?;
            }
        }
    }
    let unsolved =
        (0..unknowns.len()).find(|at| if named.is_empty() { *at >= zeros.len() } else { !named.contains(at) });
    if let Some(at) = unsolved {
        return Err(Error::new("%1 is in the equation, and is not solved for", [unknowns[at].clone()]));
    }
    let complex = args.has_flag(1, "complex");
    // What may not vanish is checked as a divisor is.
    let divisors = nonzeros.iter().map(Value::recip).try_vec()?;
    let typed = Value::list([from_ref(&args[0]), &divisors].concat());
    let problem = Problem { zeros, nonzeros, unknowns: unknowns.clone(), typed };
    let mut solutions: Vec<Vec<Value>> = match &regions[..] {
        [] => Vec::new(),
        [region] if let Some(roots) = polynomial_roots(&problem, region, complex)? => {
            roots.into_iter().map(|root| vec![root]).collect()
        }
        _ if let Some(solution) = search(interpreter, &problem, &regions, complex)? => vec![solution],
        _ => return Ok(args.unevaluated()),
    };
    if let Some(&Value::Int(most @ 0..)) = args.option(1, "maxsols") {
        solutions.truncate(most as usize);
    }
    if args[0].as_items().is_none() && !matches!(args.get(1), Some(Value::Set(_))) {
        return Ok(Value::sequence(solutions.concat()));
    }
    Ok(Value::sequence(solutions.into_iter().map(|solution| Value::set(as_equations(&unknowns, solution)))))
}
