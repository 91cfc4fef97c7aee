//! `combstruct`: the number of objects of each size in a specified class.

use crate::combinatorics::species::{Arrangement, Cardinality, Class, ClassId, Grammar, count_by_size};
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Error, Operator, Result, Value};
use crate::limits::{TryVec, deep};
use crate::number::Integer;
use rustc_hash::FxHashMap;

const HOME: Home = Home::Packages(&["combstruct"]);

pub const BUILTINS: &[Builtin] = &[Builtin::new(
    HOME,
    "count(specification, size?)",
    "The number of objects of size = n in the class [S, {S = ..., ...}, labelled or unlabelled]. A grammar has Z, Atom, \
         Epsilon, Union, Prod, Subst, and Sequence, Set, PowerSet and Cycle with a limit such as card >= 2. \
         Combination(s), Subset(s), Permutation(s), Partition(n) and Composition(n) are counted too.",
    &[
        ("combstruct:-count([T, {T = Prod(Z, Set(T))}, unlabelled], size = 10)", "719"),
        ("combstruct:-count([P, {P = Set(Cycle(Z, card > 1))}, labelled], size = 5)", "44"),
        ("combstruct:-count(Permutation([a, a, b]))", "3"),
    ],
    count,
).reads(&["PowerSet"])];

/// Turns the equations of a specification into a grammar.
#[derive(Default)]
struct Reader {
    grammar: Grammar,
    names: FxHashMap<Value, ClassId>,
}

fn invalid(part: &Value) -> Error {
    Error::new("invalid specification: %1", [part.clone()])
}

impl Reader {
    fn new(equations: &[Value]) -> Result<Self> {
        let mut reader = Self::default();
        let mut definitions = Vec::new();
        for equation in equations {
            let (name, definition) =
                equation.as_equation().filter(|(name, _)| name.is_name()).ok_or_else(|| invalid(equation))?;
            let id = reader.add(Class::Epsilon);
            if reader.names.insert(name.clone(), id).is_some() {
                return Err(Error::new("invalid specification: %1 is defined twice", [name.clone()]));
            }
            definitions.push(definition);
        }
        for (id, definition) in definitions.into_iter().enumerate() {
            reader.grammar[id] = Class::Union(vec![reader.class(definition)?]);
        }
        Ok(reader)
    }

    fn add(&mut self, class: Class) -> ClassId {
        self.grammar.push(class);
        self.grammar.len() - 1
    }

    fn class(&mut self, value: &Value) -> Result<ClassId> {
        if let Some(&id) = self.names.get(value) {
            return Ok(id);
        }
        let (constructor, parts) = match value {
            Value::Call(call) => (call.head.as_text(), &call.arguments[..]),
            _ => (value.as_text(), &[][..]),
        };
        let mut all = |parts: &[Value]| deep(|| parts.iter().map(|part| self.class(part)).try_vec());
        let class = match (constructor.unwrap_or_default(), parts) {
            ("Z" | "Atom", []) => Class::Atom,
            ("Epsilon", []) => Class::Epsilon,
            ("Union", _) => Class::Union(all(parts)?),
            ("Prod", _) => {
                let product = all(parts)?.into_iter().reduce(|left, right| self.add(Class::Product(left, right)));
                product.map_or(Class::Epsilon, |product| Class::Union(vec![product]))
            }
            ("Subst", [_, _]) if let [inner, outer] = all(parts)?[..] => Class::Substitution { inner, outer },
            (name @ ("Sequence" | "Set" | "PowerSet" | "Cycle"), [_, limits @ ..]) => {
                let arrangement = match name {
                    "Sequence" => Arrangement::Sequence,
                    "Set" => Arrangement::Set,
                    "PowerSet" => Arrangement::PowerSet,
                    _ => Arrangement::Cycle,
                };
                let limits = limits.iter().try_fold(Cardinality::ANY, narrowed).ok_or_else(|| invalid(value))?;
                Class::Collection(arrangement, all(&parts[..1])?[0], limits)
            }
            _ if value.is_name() => {
                return Err(Error::new("invalid specification: %1 is not defined", [value.clone()]));
            }
            _ => return Err(invalid(value)),
        };
        Ok(self.add(class))
    }
}

/// The limits that are left after a condition on `card`.
fn narrowed(limits: Cardinality, condition: &Value) -> Option<Cardinality> {
    let Value::Form(form) = condition else { return None };
    let strict = i64::from(form.operator == Operator::Less);
    let is_card = |side: &Value| side.as_text() == Some("card");
    let (least, most) = match (form.operator, &form.operands[..]) {
        (Operator::And, [first, second]) => return narrowed(narrowed(limits, first)?, second),
        (Operator::Equal, [card, Value::Int(count)] | [Value::Int(count), card]) if is_card(card) => {
            (*count, Some(*count))
        }
        (Operator::Less | Operator::LessEqual, [Value::Int(least), card]) if is_card(card) => {
            (least.checked_add(strict)?, None)
        }
        (Operator::Less | Operator::LessEqual, [card, Value::Int(most)]) if is_card(card) => {
            (0, Some(most.checked_sub(strict)?))
        }
        (Operator::Less | Operator::LessEqual, [card, most]) if is_card(card) && *most == Value::INFINITY => (0, None),
        _ => return None,
    };
    let least = if most.is_some_and(|most| most < 0) { 1 } else { least.max(0) as usize };
    Some(Cardinality {
        least: limits.least.max(least),
        most: most.map(|most| most.max(0) as usize).into_iter().chain(limits.most).min(),
    })
}

fn is_labelled(labelling: &Value) -> Result<bool> {
    match labelling.as_text() {
        Some("labeled" | "labelled") => Ok(true),
        Some("unlabeled" | "unlabelled") => Ok(false),
        _ => Err(invalid(labelling)),
    }
}

/// The last specification and its counts, since sizes are mostly asked for one after another.
#[derive(Default)]
struct LastCounts(Value, Vec<Integer>);

fn count(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let size = args.get(1).map(|size| size.as_equation().map_or(size, |(_, size)| size));
    if let Some((kind, [subject])) = args[0].as_function() {
        return count_predefined(interpreter, args, kind, subject, size);
    }
    let (start, equations, labelled) = match args.list(0)? {
        [start, equations] => (start, equations, false),
        [start, equations, labelling] => (start, equations, is_labelled(labelling)?),
        _ => return Err(invalid(&args[0])),
    };
    let size =
        args.read(1, "of the form size = n, with a natural number n", |_| usize::try_from(size?.as_i64()?).ok())?;
    let LastCounts(specification, counts) = interpreter.state();
    if *specification != args[0] || counts.len() <= size {
        let largest = if *specification == args[0] { size + size / 4 + 4 } else { size };
        let mut reader = Reader::new(equations.as_items().ok_or_else(|| invalid(equations))?)?;
        let class = reader.class(start)?;
        *counts = count_by_size(&reader.grammar, class, labelled, largest)?;
        *specification = args[0].clone();
    }
    Ok(counts[size].clone().into())
}

/// The size of these is their number of members or parts.
fn count_predefined(
    interpreter: &mut Interpreter,
    args: Args,
    kind: &str,
    subject: &Value,
    size: Option<&Value>,
) -> Result<Value> {
    let is_any = size.map_or(kind != "Permutation", |size| size.as_text() == Some("allsizes"));
    let total = subject.as_items().map_or(subject.as_i64(), |items| Some(items.len() as i64));
    let total =
        args.read(0, "a structure on a list, a set or a natural number", |_| total.filter(|total| *total >= 0))?;
    let sizes = match size {
        _ if is_any => 0..=total,
        None => total..=total,
        Some(&Value::Int(size @ 0..)) => size..=size,
        _ => return Err(args.invalid(1, "of the form size = n, with a natural number n")),
    };
    let mut call = |name: &str, arguments: &[Value]| {
        let procedure = Value::indexed(Value::symbol("combinat"), [Value::symbol(name)]);
        interpreter.call(&procedure, arguments)
    };
    Value::try_sum(sizes.map(|size| match kind {
        "Combination" | "Subset" => call("numbcomb", &[subject.clone(), size.into()]),
        "Permutation" => call("numbperm", &[subject.clone(), size.into()]),
        "Partition" | "Composition" if size == 0 || size >= total => Ok(i64::from(size == total).into()),
        "Partition" => call("numbpart", &[(total - size).into(), size.into()]),
        "Composition" => crate::algebra::functions::apply("binomial", &[(total - 1).into(), (size - 1).into()]),
        _ => Err(invalid(&args[0])),
    }))
}
