//! Linear programming: `Optimization:-LPSolve` and the package `simplex`.

use crate::algebra::evalf::{evalf, has_float, without_floats};
use crate::algebra::facts::Linear;
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Error, Operator, Result, Value, digits, with_digits};
use crate::limits::TryVec;
use crate::number::Rational;
use crate::poly::matrix::simplex::{Constraint, Optimum, dot, maximize_integral};

const SIMPLEX: Home = Home::Packages(&["simplex"]);

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Packages(&["Optimization"]),
        "LPSolve(objective, ...)",
        "[value, point] for the least value of a linear objective, under a set or list of linear constraints and bounds \
         x = a..b. It is found exactly, and given in floats unless all variables are integers or the option is exact. \
         The other options are maximize, assume = nonnegative, integer, nonnegint or binary, integervariables and \
         binaryvariables.",
        &[
            ("Optimization:-LPSolve(3*p + 2*q, {p + q >= 4, p >= 1, q >= 0})", "[9., [p = 1., q = 3.]]"),
            (
                "Optimization:-LPSolve(x + y, {2*x + y <= 2, x + 3*y <= 3}, maximize, exact)",
                "[7/5, [x = 3/5, y = 4/5]]",
            ),
            (
                "Optimization:-LPSolve(5*x + 4*y, {3*x + 2*y <= 7}, assume = nonnegint, maximize)",
                "[13, [x = 1, y = 2]]",
            ),
        ],
        lp_solve,
    ),
    Builtin::new(
        SIMPLEX,
        "maximize(objective, constraints, kind?)",
        "The point at which a linear objective is greatest: {} if the constraints cannot be met, and NULL if it has no \
         bound. The kind of the variables is NONNEGATIVE or UNRESTRICTED.",
        &[("simplex:-maximize(x + y, {2*x + y <= 2, x + 3*y <= 3})", "{x = 3/5, y = 4/5}")],
        |_, args| best_point(args, 1),
    ),
    Builtin::new(
        SIMPLEX,
        "minimize(objective, constraints, kind?)",
        "As simplex[maximize], for the least value.",
        &[("simplex:-minimize(2*x + y, {x + y >= 2}, NONNEGATIVE)", "{x = 0, y = 2}")],
        |_, args| best_point(args, -1),
    ),
    Builtin::new(
        SIMPLEX,
        "feasible(constraints, kind?)",
        "Whether the linear constraints can all be met.",
        &[("simplex:-feasible({x + y <= -1}), simplex:-feasible({x + y <= -1}, NONNEGATIVE)", "true, false")],
        |_, args| Ok((with_kind(args, &Value::ZERO, 0)?.solve(1)? != Optimum::Infeasible).into()),
    ),
];

#[derive(Clone, Default)]
struct Program {
    variables: Vec<Value>,
    objective: Vec<Rational>,
    constant: Value,
    constraints: Vec<Constraint>,
    /// The positions of the variables that are integers.
    whole: Vec<usize>,
    /// Whether irrational constants become floats, or are refused.
    may_round: bool,
    /// For each constraint that was rounded: its position, what must not be positive, and the relation as typed.
    rounded: Vec<(usize, Value, Value)>,
}

/// Irrational constants get twice as many digits as this and `Digits`. Half of them are a margin for their errors.
const GUARD_DIGITS: usize = 20;

/// A smaller coordinate may be nothing but that margin.
const NOISE: f64 = 1e-16;

fn with_rounded_constants(value: &Value) -> Result<Value> {
    let is_irrational = |part: &Value| part.is_scalar() && !part.is_numeric() && part.free_variables().is_empty();
    with_digits(2 * (digits() + GUARD_DIGITS), || {
        value.rewrite_outermost(&mut |part| match part {
            Value::Product(_) if part.multiplicands().iter().any(is_irrational) => evalf(part).map(Some),
            _ => is_irrational(part).then(|| evalf(part)).transpose(),
        })
    })
}

impl Program {
    fn new(args: Args, objective: &Value, relations: &[Value], may_round: bool) -> Result<Self> {
        let variables = Value::list(relations.iter().chain([objective]).cloned()).free_variables();
        let mut program = Self { variables, may_round, ..Self::default() };
        let (coefficients, constant) = program.read(args, objective, objective)?;
        (program.objective, program.constant) = (coefficients, constant.into());
        for relation in relations {
            let Some((left, right)) = relation.as_binary(Operator::LessEqual).or(relation.as_equation()) else {
                return Err(refusal(args, "constraints with <=, >= or =", relation));
            };
            let mut at_most = |low: &Value, high: &Value| -> Result<()> {
                if low.infinite_sign() != Some(-1) && high.infinite_sign() != Some(1) {
                    let excess = without_floats(low)?.sub(&without_floats(high)?)?;
                    let (coefficients, constant) = program.read(args, &excess, relation)?;
                    if may_round && with_rounded_constants(&excess)? != excess {
                        program.rounded.push((program.constraints.len(), excess, relation.clone()));
                    }
                    program.constraints.push(Constraint { coefficients, bound: -constant });
                }
                Ok(())
            };
            let (low, high) = right.as_range().unwrap_or((right, right));
            if ![left, low, high].into_iter().all(Value::is_scalar) {
                return Err(refusal(args, "linear constraints", relation));
            }
            at_most(left, high)?;
            if relation.as_equation().is_some() {
                at_most(low, left)?;
            }
        }
        Ok(program)
    }

    fn read(&self, args: Args, value: &Value, typed: &Value) -> Result<(Vec<Rational>, Rational)> {
        let value = if self.may_round { with_rounded_constants(value)? } else { value.clone() };
        let form = value.is_scalar().then(|| Linear::of(&value)).transpose()?;
        match form.filter(|form| form.terms.keys().all(|atom| self.variables.contains(atom))) {
            Some(form) => Ok((form.coefficients(&self.variables), form.constant)),
            None => Err(refusal(args, "linear expressions with rational or float coefficients", typed)),
        }
    }

    fn make_nonnegative(&mut self, at: usize) {
        self.constraints.push(Constraint::upper_bound(at, self.variables.len(), Rational::ZERO).reversed());
    }

    /// Whether the property is known.
    fn restrict(&mut self, at: usize, property: &str) -> bool {
        if matches!(property, "nonnegative" | "nonnegint" | "binary") {
            self.make_nonnegative(at);
        }
        if property == "binary" {
            self.constraints.push(Constraint::upper_bound(at, self.variables.len(), Rational::ONE));
        }
        let is_whole = matches!(property, "integer" | "nonnegint" | "binary");
        self.whole.extend(is_whole.then_some(at));
        is_whole || property == "nonnegative"
    }

    /// For the greatest value of the objective times a sign.
    fn solve(&self, sign: i64) -> Result<Optimum> {
        let objective = Vec::from_iter(self.objective.iter().map(|own| own * &Rational::from(sign)));
        Ok(maximize_integral(&objective, &self.constraints, &self.whole)?)
    }

    /// With room for an error in the given decimal place of each rounded constraint.
    fn widened(&self, place: usize) -> Result<Self> {
        Ok(self.shifted(decimal_unit(place)?))
    }

    fn shifted(&self, margin: Rational) -> Self {
        let mut wider = self.clone();
        for (at, ..) in &self.rounded {
            let Constraint { coefficients, bound } = &mut wider.constraints[*at];
            let size = coefficients.iter().fold(bound.abs(), |size, own| size + own.abs());
            *bound = &*bound + &(&size * &margin);
        }
        wider
    }

    /// Whether two outcomes have the same value, well beyond the digits that are shown.
    fn agree(&self, one: &Optimum, other: &Optimum) -> Result<bool> {
        let (Optimum::At(one), Optimum::At(other)) = (one, other) else { return Ok(one == other) };
        let value = dot(&self.objective, one);
        let size = self.objective.iter().fold(value.abs(), |size, own| size + own.abs());
        Ok((&value - &dot(&self.objective, other)).abs() <= &size * &decimal_unit(digits() + GUARD_DIGITS / 2)?)
    }

    /// Rounding may cut off a point, so the rounded constraints are widened by more than their errors. The best point
    /// is taken if a far smaller margin gives the same value.
    fn solve_despite_rounding(&self, sign: i64) -> Result<Optimum> {
        let Some((.., first)) = self.rounded.first() else { return self.solve(sign) };
        let place = digits() + GUARD_DIGITS;
        let optimum = self.widened(place)?.solve(sign)?;
        if self.whole.is_empty() {
            let plain = self.solve(sign)?;
            if self.agree(&plain, &optimum)? {
                return Ok(plain);
            }
        }
        let Optimum::At(point) = &optimum else { return Ok(optimum) };
        if point.iter().any(|own| !own.is_zero() && own.abs().to_f64() < NOISE) {
            return doubt(first);
        }
        if (0..point.len()).any(|at| !self.whole.contains(&at)) {
            let mut closer = self.widened(2 * place - GUARD_DIGITS / 4)?;
            for at in std::mem::take(&mut closer.whole) {
                let bound = Constraint::upper_bound(at, point.len(), point[at].clone());
                closer.constraints.extend([bound.reversed(), bound]);
            }
            if !self.agree(&closer.solve(sign)?, &optimum)? {
                return doubt(first);
            }
        }
        Ok(optimum)
    }

    /// What must not be positive, without rounding.
    fn excesses(&self) -> Result<Vec<Value>> {
        let mut excesses = Vec::new();
        for Constraint { coefficients, bound } in &self.constraints {
            let terms = coefficients.iter().zip(&self.variables).map(|(own, name)| name.mul(&own.clone().into()));
            excesses.push(Value::sum(terms.try_vec()?)?.sub(&bound.clone().into())?);
        }
        self.rounded.iter().for_each(|(at, excess, _)| excesses[*at] = excess.clone());
        Ok(excesses)
    }

    /// Whether the constraints as they were typed have a point that is as good. They do if their rounded forms leave room
    /// for all errors. Otherwise the vertex is found exactly.
    fn is_attained(
        &self,
        interpreter: &mut Interpreter,
        excesses: &Value,
        point: &[Rational],
        sign: i64,
    ) -> Result<bool> {
        let inner = || self.shifted(-decimal_unit(digits() + GUARD_DIGITS)?).solve(sign);
        if self.rounded.is_empty() || self.whole.is_empty() && self.agree(&inner()?, &Optimum::At(point.to_vec()))? {
            return Ok(true);
        }
        let (mut integers, mut others) = (Vec::new(), Vec::new());
        for (at, name) in self.variables.iter().enumerate() {
            let kind = if self.whole.contains(&at) { &mut integers } else { &mut others };
            kind.push(Value::equation(name.clone(), point[at].clone().into()));
        }
        let arguments = [excesses.clone(), Value::list(integers), Value::list(others)];
        Ok(interpreter.call_library("LPSolve/has_point", &arguments)? == Value::TRUE)
    }

    /// Rounding tilts parallel planes, so that they meet far out, or the objective creeps up along one. Neither is the
    /// case if there is a point of moderate size, and a ray along which the objective gains more than the margin.
    fn is_clearly_unbounded(&self, sign: i64) -> Result<bool> {
        let (place, count) = (digits() + GUARD_DIGITS, self.variables.len());
        let boxed = |mut program: Self, size: Rational| {
            program.whole.clear();
            for at in 0..count {
                program.constraints.push(Constraint::upper_bound(at, count, size.clone()));
                program.constraints.push(Constraint::upper_bound(at, count, -size.clone()).reversed());
            }
            program.solve(sign)
        };
        let mut rays = self.clone();
        rays.constraints.iter_mut().for_each(|own| own.bound = Rational::ZERO);
        Ok(boxed(self.widened(place)?, decimal_unit(digits() + GUARD_DIGITS / 2)?.recip()?)? != Optimum::Infeasible
            && !self.agree(&boxed(rays, Rational::ONE)?, &Optimum::At(vec![Rational::ZERO; count]))?)
    }
}

fn doubt<T>(typed: &Value) -> Result<T> {
    let message = "the rounding of %1 would decide the answer; give rational or float coefficients";
    Err(Error::unsupported(message, [typed.clone()]))
}

fn decimal_unit(place: usize) -> Result<Rational> {
    Ok(Value::Int(10).powi(-(place as i64))?.as_rational().expect("a power of ten is rational"))
}

fn refusal(args: Args, expected: &str, received: &Value) -> Error {
    Error::new(
        format!("invalid input: {} expects {expected}, but received %1", args.procedure_name()),
        [received.clone()],
    )
}

/// The program with the constraints at `position`, and the kind of its variables behind them.
fn with_kind(args: Args, objective: &Value, position: usize) -> Result<Program> {
    let mut program = Program::new(args, objective, args.items(position)?, false)?;
    match args.get(position + 1).map(Value::as_text) {
        Some(Some("NONNEGATIVE")) => (0..program.variables.len()).for_each(|at| program.make_nonnegative(at)),
        Some(Some("UNRESTRICTED")) | None => {}
        _ => return Err(args.invalid(position + 1, "NONNEGATIVE or UNRESTRICTED")),
    }
    Ok(program)
}

fn best_point(args: Args, sign: i64) -> Result<Value> {
    let program = with_kind(args, &args[0], 1)?;
    let point = match program.solve(sign)? {
        Optimum::At(point) => point,
        Optimum::Infeasible => Vec::new(),
        Optimum::Unbounded => return Ok(Value::Null),
    };
    let point =
        Value::set(program.variables.into_iter().zip(point).map(|(name, own)| Value::equation(name, own.into())));
    if args.iter().any(has_float) { evalf(&point) } else { Ok(point) }
}

fn lp_solve(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let (mut relations, mut restrictions, mut sign, mut is_exact) = (Vec::new(), Vec::new(), -1, false);
    for (position, argument) in args.iter().enumerate().skip(1) {
        let (key, setting) = argument.as_equation().unwrap_or((argument, &Value::TRUE));
        let is_switch = [Value::TRUE, Value::FALSE].contains(setting);
        match key.as_text() {
            _ if let Some(items) = argument.as_items() => relations.extend_from_slice(items),
            _ if setting.as_range().is_some() => relations.push(argument.clone()),
            Some("maximize") if is_switch => sign = if *setting == Value::TRUE { 1 } else { -1 },
            Some("exact") if is_switch => is_exact = *setting == Value::TRUE,
            Some(key @ ("assume" | "integervariables" | "binaryvariables")) => {
                restrictions.push((position, key, setting))
            }
            // They steer a search in floats.
            Some("depthlimit" | "iterationlimit" | "nodelimit" | "feasibilitytolerance" | "integertolerance") => {}
            _ if key.is_name() && argument.as_equation().is_some() => interpreter.report_unread("LPSolve", argument)?,
            _ => return Err(args.invalid(position, "a set or list of constraints, a bound or an option")),
        }
    }
    let attempt = || -> Result<(Program, Optimum)> {
        let mut program = Program::new(args, &args[0], &relations, !is_exact)?;
        for &(position, key, setting) in &restrictions {
            let items = setting.as_items().unwrap_or(std::slice::from_ref(setting));
            for item in items {
                let is_known = match key.strip_suffix("variables") {
                    Some(property) => program
                        .variables
                        .iter()
                        .position(|own| own == item)
                        .is_some_and(|at| program.restrict(at, property)),
                    None => {
                        (0..program.variables.len()).all(|at| program.restrict(at, item.as_text().unwrap_or_default()))
                    }
                };
                if !is_known {
                    return Err(args
                        .invalid(position, "variables of the problem, or nonnegative, integer, nonnegint or binary"));
                }
            }
        }
        let optimum = program.solve_despite_rounding(sign)?;
        Ok((program, optimum))
    };
    let (program, optimum) = attempt()?;
    let rough_objective = (with_rounded_constants(&args[0])? != args[0]).then_some(&args[0]);
    if let Some(typed) = program.rounded.first().map(|own| &own.2).or(rough_objective) {
        let is_sure = program.agree(&optimum, &with_digits(digits() + GUARD_DIGITS / 4, attempt)?.1)?
            && match &optimum {
                Optimum::Infeasible => true,
                Optimum::Unbounded => program.is_clearly_unbounded(sign)?,
                Optimum::At(point) => {
                    let gain = without_floats(&args[0])?.mul(&sign.into())?;
                    let excesses = Value::list(program.excesses()?);
                    let arguments = [gain, excesses.clone(), Value::list(program.variables.clone())];
                    program.is_attained(interpreter, &excesses, point, sign)?
                        && interpreter.call_library("LPSolve/is_bounded", &arguments)? == Value::TRUE
                }
            };
        if !is_sure {
            return doubt(typed);
        }
    }
    let point = match optimum {
        Optimum::At(point) => point,
        Optimum::Infeasible => return Err(Error::text("no feasible solution found")),
        Optimum::Unbounded => return Err(Error::text("the problem is unbounded")),
    };
    let shown = |value: Value, is_whole: bool| {
        if is_exact || is_whole && value.is_integer() { Ok(value) } else { evalf(&value) }
    };
    let value = Value::from(dot(&program.objective, &point)).add(&program.constant)?;
    let is_rough = has_float(&with_rounded_constants(&args[0])?);
    let value = shown(value, (0..point.len()).all(|at| program.whole.contains(&at)) && !is_rough)?;
    let mut equations = Vec::new();
    for (at, (name, own)) in program.variables.iter().zip(point).enumerate() {
        equations.push(Value::equation(name.clone(), shown(own.into(), program.whole.contains(&at))?));
    }
    Ok(Value::list([value, Value::list(equations)]))
}
