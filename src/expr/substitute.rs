//! Syntactic substitution and search, as `subs` and `has` do them.

use super::binders::Clause;
use super::{BinderKind, Binding, ErrorKind, Memo, Operator, ProductBuilder, Result, SumBuilder, Value};
use crate::limits::TryVec;
use rustc_hash::FxHashMap;

/// Replacements that are made all at once.
pub struct Substitution {
    replacements: FxHashMap<Value, Value>,
    /// Whether some target can only be seen among the operands, as `x^2` in `x^2*y` or `2` in `2*x`.
    needs_operands: bool,
    names_only: bool,
}

/// What evaluation at a point needs from an interpreter.
pub trait Evaluator {
    /// Full evaluation, as after a substitution.
    fn evaluate(&mut self, value: &Value) -> Result<Value>;
    /// Whether the procedure decides for itself which of its arguments are evaluated.
    fn delays_arguments(&self, head: &Value) -> bool;
}

/// Which occurrences of a name are replaced.
enum Mode<'a> {
    All,
    /// All, and the factors of a product that vanishes are evaluated to see whether one has a pole.
    Guarded(&'a mut dyn Evaluator),
    Free,
    /// The free ones, and each call that changes is evaluated before the arithmetic round it is done.
    Evaluating(&'a mut dyn Evaluator),
}

impl Mode<'_> {
    fn spares_bound_names(&self) -> bool {
        !matches!(self, Self::All | Self::Guarded(_))
    }

    /// Whether this mode would evaluate parts that the value may not want evaluated.
    fn is_too_eager_for(&self, value: &Value) -> bool {
        use Operator::{And, Implies, Or, Uneval};
        let (Self::Evaluating(evaluator) | Self::Guarded(evaluator)) = self else { return false };
        match value {
            Value::Call(call) => evaluator.delays_arguments(&call.head),
            Value::Form(form) => matches!(form.operator, Uneval | And | Or | Implies),
            _ => false,
        }
    }
}

fn hides_in_operands(target: &Value) -> bool {
    target.is_numeric() || matches!(target, Value::Product(_))
}

impl Substitution {
    /// Of two pairs with one target, the first counts.
    pub fn new(pairs: impl IntoIterator<Item = (Value, Value)>) -> Self {
        let mut replacements = FxHashMap::default();
        for (target, replacement) in pairs {
            replacements.entry(target).or_insert(replacement);
        }
        Self {
            needs_operands: replacements.keys().any(hides_in_operands),
            names_only: replacements.keys().all(Value::is_name),
            replacements,
        }
    }

    pub fn get(&self, target: &Value) -> Option<&Value> {
        self.replacements.get(target)
    }

    /// The result is simplified but not evaluated.
    pub fn apply(&self, value: &Value) -> Result<Value> {
        self.rewrite(value, &mut Mode::All, &mut Memo::default())
    }

    /// As [`Substitution::apply`], but a factor that becomes 0 hides no pole of another, as in `x/sin(x)` at 0.
    pub fn apply_guarded(&self, value: &Value, evaluator: &mut dyn Evaluator) -> Result<Value> {
        self.rewrite(value, &mut Mode::Guarded(evaluator), &mut Memo::default())
    }

    fn raise_poles(&self, product: &Value, evaluator: &mut dyn Evaluator) -> Result<()> {
        for (base, exponent) in product.powers().filter(|power| power.0.any(|part| matches!(part, Value::Call(_)))) {
            let changed = self.apply(base)?;
            if !changed.is_same(base)
                && let Err(error) = evaluator.evaluate(&changed).and_then(|value| value.pow(exponent))
            {
                // A value that is too large to compute is no pole.
                match error.kind {
                    ErrorKind::Exhausted => crate::limits::poll()?,
                    ErrorKind::Ordinary | ErrorKind::Unsupported => {}
                    _ => return Err(error),
                }
            }
        }
        Ok(())
    }

    /// As [`Substitution::apply`], but only where a name is free, as `eval(value, point)` needs it.
    pub fn apply_to_free(&self, value: &Value) -> Result<Value> {
        self.rewrite(value, &mut Mode::Free, &mut Memo::default())
    }

    /// As [`Substitution::apply_to_free`], with the inner calls evaluated. Otherwise `x/sin(x)` at 0 would be
    /// simplified to 0, and `sin(2*x)/sin(x)` to 1, before `sin(0)` shows the pole. The whole is still to be evaluated.
    pub fn apply_evaluating(&self, value: &Value, evaluator: &mut dyn Evaluator) -> Result<Value> {
        match self.get(value) {
            Some(replacement) => Ok(replacement.clone()),
            None => self.rebuild(value, &mut Mode::Evaluating(evaluator), &mut Memo::default()),
        }
    }

    /// Whether the call binds a name that this would change or be captured by.
    pub fn moves_variable_of(&self, call: &Value) -> bool {
        call.as_binding().is_some_and(|binding| binding.clauses.iter().any(|clause| self.disturbs(&binding, clause)))
    }

    /// Whether plain substitution would change the clause's name, or let it capture a part of a replacement.
    fn disturbs(&self, binding: &Binding, clause: &Clause) -> bool {
        self.get(&clause.name).is_some()
            || binding.kind != BinderKind::Root
                && (self.captures(binding, clause)
                    || !clause.is_indefinite() && self.replacements.keys().any(|target| target.contains(&clause.name)))
    }

    /// `Diff(y, x)` is a pattern into which a function of `x` may be put, while `diff` has taken `y` for a constant.
    fn captures(&self, binding: &Binding, clause: &Clause) -> bool {
        let is_inside = |target: &Value| {
            binding.body.has_free(target)
                || binding.clauses.iter().any(|inner| inner.range.is_some_and(|range| range.has_free(target)))
        };
        let is_pattern = clause.is_indefinite() && binding.is_inert && self.get(&clause.name).is_none();
        clause.written.is_some()
            && !is_pattern
            && self.replacements.iter().any(|(target, replacement)| {
                replacement.has_free(&clause.name)
                    && !target.contains(&clause.name)
                    && (target.is_name() || !clause.is_indefinite())
                    && is_inside(target)
            })
    }

    /// A name for the clause that is spelt as nothing in the call or the replacements, so that the result reads back.
    fn unused_name(&self, call: &Value, clause: &Clause) -> Value {
        let stem = clause.name.as_text().unwrap_or("k");
        let is_unused = |text: &String| {
            !self.replacements.values().chain([call]).any(|value| value.any(|part| part.as_text() == Some(text)))
        };
        let mut texts = (1u64..).map(|count| format!("{stem}{count}"));
        Value::fresh_name(&texts.find(is_unused).expect("a value holds finitely many names"))
    }

    /// The substitution that holds where these clauses bind their names, each of which becomes the one beside it.
    fn under(&self, clauses: &[Clause], names: &[Value]) -> Result<Self> {
        let renaming = || clauses.iter().map(|clause| clause.name.clone()).zip(names.iter().cloned());
        let mut pairs: Vec<_> = renaming().collect();
        for (target, replacement) in &self.replacements {
            match clauses.iter().zip(names).find(|(clause, _)| target.contains(&clause.name)) {
                None => pairs.push((target.clone(), replacement.clone())),
                // As for `y(x) = x^2` in `diff(y(x), x)`.
                Some((clause, name)) if clause.is_indefinite() => {
                    pairs.push((target.clone(), replacement.substitute_free(&clause.name, name)?));
                }
                Some(_) => {}
            }
        }
        let mut inner = Self::new(pairs);
        inner.replacements.retain(|target, replacement| !target.is_same(replacement));
        Ok(inner)
    }

    /// A bound name is left alone, or renamed if it would capture. The name of an indefinite form is replaced by
    /// another name where that is unused; any other value waits outside, as in `Eval(Int(f(x), x), x = 1)`.
    fn apply_to_binding(&self, call: &Value, binding: &Binding, mode: &mut Mode) -> Result<Value> {
        let (mut names, mut waiting) = (Vec::<Value>::new(), Vec::new());
        for (position, clause) in binding.clauses.iter().enumerate() {
            if let Some(earlier) = binding.clauses[..position].iter().position(|other| other.name == clause.name) {
                names.push(names[earlier].clone());
                continue;
            }
            let point = self.get(&clause.name).unwrap_or(&clause.name);
            let is_taken = || {
                let brings = |(target, other): (&Value, &Value)| *target != clause.name && other.has_free(point);
                call.contains(point) || self.replacements.iter().any(brings)
            };
            let name = if clause.is_indefinite() && point.is_variable() && !is_taken() {
                point.clone()
            } else if self.captures(binding, clause) {
                self.unused_name(call, clause)
            } else {
                clause.name.clone()
            };
            if clause.is_indefinite() && name != *point {
                waiting.push(Value::equation(name.clone(), point.clone()));
            }
            names.push(name);
        }
        let mut clauses = Vec::new();
        for (position, clause) in binding.clauses.iter().enumerate() {
            let Some(written) = clause.written else { continue };
            let around = binding.around(position);
            let outer = self.under(around, &names[names.len() - around.len()..])?;
            clauses.push(match written.stored_operands() {
                Some([_, range]) if !written.is_name() => {
                    written.with_operands(vec![names[position].clone(), outer.apply_to_free(range)?])?
                }
                _ => names[position].clone(),
            });
        }
        let body = self.under(&binding.clauses, &names)?.rewrite(binding.body, mode, &mut Memo::default())?;
        let options = binding.options.iter().map(|option| self.apply_to_free(option)).try_vec()?;
        let result = Value::call(self.apply(&call.head())?, binding.arguments_with(body, clauses, &options));
        let point = match waiting.len() {
            0 => return Ok(result),
            1 => waiting.remove(0),
            _ => Value::list(waiting),
        };
        Ok(Value::call(BinderKind::Evaluation.head(binding.is_inert), [result, point]))
    }

    /// A branch of `piecewise` may be undefined at the point, which is an error only if that branch is taken.
    fn apply_to_branch(&self, branch: &Value, mode: &Mode) -> Result<Value> {
        let may_hide_pole = matches!(mode, Mode::Evaluating(_)) && branch.any(|part| matches!(part, Value::Call(_)));
        match self.apply_to_free(branch) {
            Ok(changed) if !may_hide_pole || changed.is_same(branch) => return Ok(changed),
            Err(error) if !error.is_recoverable() => return Err(error),
            _ => {}
        }
        let point = self.replacements.iter().map(|(target, value)| Value::equation(target.clone(), value.clone()));
        let quoted = |value| if may_hide_pole { Value::form(Operator::Uneval, [value]) } else { value };
        Ok(Value::function("eval", [branch.clone(), Value::list(point)].map(quoted)))
    }

    fn rewrite(&self, value: &Value, mode: &mut Mode, memo: &mut Memo) -> Result<Value> {
        if (!self.names_only || value.is_name())
            && let Some(replacement) = self.get(value)
        {
            return Ok(replacement.clone());
        }
        memo.visit(value, |memo| {
            let changed = self.rebuild(value, mode, memo)?;
            match mode {
                // Only full evaluation can take every power of a matrix.
                Mode::Evaluating(evaluator) if matches!(changed, Value::Call(_)) && !changed.is_same(value) => {
                    evaluator
                        .evaluate(&changed)
                        .map(|result| if let Value::Array(_) = result { changed } else { result })
                }
                Mode::Guarded(evaluator) if matches!(value, Value::Product(_)) && changed.is_zero() => {
                    self.raise_poles(value, *evaluator).map(|()| changed)
                }
                _ => Ok(changed),
            }
        })
    }

    fn rebuild(&self, value: &Value, mode: &mut Mode, memo: &mut Memo) -> Result<Value> {
        let spares_bound_names = mode.spares_bound_names();
        if spares_bound_names && value.as_call_of("piecewise").is_some() {
            return value.map_parts(|part| self.apply_to_branch(part, mode));
        } else if mode.is_too_eager_for(value) {
            return if spares_bound_names {
                self.apply_to_free(value)
            } else {
                self.rebuild(value, &mut Mode::All, memo)
            };
        }
        let mut inner = |part: &Value| self.rewrite(part, mode, memo);
        match value {
            Value::Call(_)
                if spares_bound_names
                    && self.moves_variable_of(value)
                    && let Some(binding) = value.as_binding() =>
            {
                self.apply_to_binding(value, &binding, mode)
            }
            Value::Procedure(procedure) => procedure.substituted(self),
            Value::Sum(sum)
                if self.names_only
                    && let Some(result) = super::specialize::specialize(sum, self)? =>
            {
                Ok(result)
            }
            Value::Sum(sum) if self.needs_operands => {
                let mut total = SumBuilder::new();
                if !sum.constant.is_zero() {
                    total.add(inner(&sum.constant)?)?;
                }
                for (term, coefficient) in sum.terms() {
                    total.add(match self.get(&term.clone().with_coefficient(coefficient.clone())) {
                        Some(replacement) => replacement.clone(),
                        None if coefficient.is_one() => inner(term)?,
                        None => inner(coefficient)?.mul(&inner(term)?)?,
                    })?;
                }
                total.finish()
            }
            Value::Product(product) if self.needs_operands => {
                let mut total = ProductBuilder::new();
                if let Some((base, exponent)) = value.as_power() {
                    return inner(base)?.pow(&inner(exponent)?);
                }
                if !product.coefficient.is_one() {
                    let (coefficient, term) = value.clone().split_coefficient();
                    return inner(&coefficient)?.mul(&inner(&term)?);
                }
                value.operands().iter().try_for_each(|factor| total.multiply(inner(factor)?))?;
                total.finish()
            }
            _ => value.map_within(inner),
        }
    }
}

impl Value {
    /// `subs(target = replacement, self)`.
    pub fn substitute(&self, target: &Self, replacement: &Self) -> Result<Self> {
        Substitution::new([(target.clone(), replacement.clone())]).apply(self)
    }

    /// `has(self, target)`: is it an operand at some depth?
    pub fn has(&self, target: &Self) -> bool {
        let hidden = hides_in_operands(target);
        self.any_within(|part| match part {
            _ if part == target => true,
            Self::Sum(_) | Self::Product(_) if hidden => part.operands().iter().any(|operand| {
                operand == target
                    || operand.multiplicands().iter().any(|factor| {
                        factor == target || factor.as_power().is_some_and(|(_, exponent)| exponent == target)
                    })
            }),
            _ => false,
        })
    }

    /// `indets(self)`: the variables, and the calls and non-integer powers that hold one. Sorted.
    pub fn indeterminates(&self) -> Vec<Self> {
        fn gather(value: &Value, found: &mut Vec<Value>, seen: &mut FxHashMap<usize, bool>) -> bool {
            if value.is_name() {
                found.extend(value.is_variable().then(|| value.clone()));
                return value.is_variable();
            }
            if let Some(&known) = value.shared_key().and_then(|key| seen.get(&key)) {
                return known;
            }
            let mut varies = false;
            crate::limits::deep(|| match value {
                Value::Call(call) => call.arguments.iter().for_each(|part| varies |= gather(part, found, seen)),
                Value::Product(product) => product.factors.iter().for_each(|pair| {
                    if gather(&pair.0, found, seen) {
                        varies = true;
                        found.extend(
                            (!pair.1.is_integer()).then(|| Value::from_sorted_factors(Value::ONE, vec![pair.clone()])),
                        );
                    }
                }),
                Value::Array(array) => {
                    seen.insert(std::rc::Rc::as_ptr(array).addr(), false);
                    array.entries().iter().for_each(|part| varies |= gather(part, found, seen));
                }
                _ => value.for_each_part(|part| varies |= gather(part, found, seen)),
            });
            if varies && (matches!(value, Value::Call(_)) || value.as_binary(Operator::Power).is_some()) {
                found.push(value.clone());
            }
            seen.extend(value.shared_key().map(|key| (key, varies)));
            varies
        }
        let mut found = Vec::new();
        gather(self, &mut found, &mut FxHashMap::default());
        found.sort();
        found.dedup();
        found
    }
}
