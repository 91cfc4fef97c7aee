//! Linear programming over the rationals.
//!
//! The simplex method on a dictionary (Chvátal, "Linear Programming", 1983). The variables are free, so they enter the
//! basis first and never leave it. Dual steps then reach a feasible point, and primal steps the best one. A row of the
//! dictionary is an identity among the slacks, which makes each verdict a certificate; that is checked on the input.

use crate::limits::{self, Fault, Outcome, TryVec};
use crate::number::Rational;

/// `coefficients . x <= bound`.
#[derive(Clone)]
pub struct Constraint {
    pub coefficients: Vec<Rational>,
    pub bound: Rational,
}

impl Constraint {
    /// A sum of integer variables takes only the multiples of a step, so its bound may drop to one of those.
    fn tightened(&self, whole: &[usize]) -> Outcome<Self> {
        let mut step = Rational::ZERO;
        for (at, own) in self.coefficients.iter().enumerate().filter(|own| !own.1.is_zero()) {
            if !whole.contains(&at) {
                return Ok(self.clone());
            }
            step = Rational::new(step.numer().gcd(own.numer()), step.denom().lcm(own.denom()))?;
        }
        if step.is_zero() {
            return Ok(self.clone());
        }
        Ok(Self { bound: &step * &Rational::from(self.bound.divide(&step)?.floor()), ..self.clone() })
    }

    /// `coefficients . x >= bound`.
    pub fn reversed(&self) -> Self {
        Self { coefficients: self.coefficients.iter().map(|own| -own).collect(), bound: -&self.bound }
    }

    /// `x[variable] <= bound`, among `count` variables.
    pub fn upper_bound(variable: usize, count: usize, bound: Rational) -> Self {
        Self { coefficients: (0..count).map(|at| i64::from(at == variable).into()).collect(), bound }
    }
}

#[derive(Debug, PartialEq, Eq)]
pub enum Optimum {
    Infeasible,
    Unbounded,
    At(Vec<Rational>),
}

pub fn dot(a: &[Rational], b: &[Rational]) -> Rational {
    a.iter().zip(b).filter(|(a, _)| !a.is_zero()).fold(Rational::ZERO, |total, (a, b)| total + a * b)
}

/// Where `objective . x` is greatest.
pub fn maximize(objective: &[Rational], constraints: &[Constraint]) -> Outcome<Optimum> {
    let count = objective.len();
    limits::check_items("the linear program", (count as u128 + 1) * constraints.len() as u128, size_of::<Rational>())?;
    let mut dictionary = Dictionary::new(objective, constraints);
    dictionary.enter_variables()?;
    // The bound that multiples of the constraints add up to, if they add up to these coefficients.
    let implied_bound = |multiples: Vec<Rational>, coefficients: &[Rational]| {
        let total = |entry: &dyn Fn(&Constraint) -> &Rational| {
            let used = multiples.iter().zip(constraints).filter(|pair| !pair.0.is_zero());
            used.fold(Rational::ZERO, |total, (multiple, own)| total + multiple * entry(own))
        };
        let matches = (0..count).all(|at| total(&|own| &own.coefficients[at]) == coefficients[at]);
        (matches && !multiples.iter().any(Rational::is_negative)).then(|| total(&|own| &own.bound))
    };
    let (optimum, is_certified) = if let Some(row) = dictionary.reach_feasible()? {
        let bound = implied_bound(dictionary.multiples(row), &vec![Rational::ZERO; count]);
        (Optimum::Infeasible, bound.is_some_and(|bound| bound.is_negative()))
    } else {
        let (ray, point) = (dictionary.improve()?, dictionary.variables_in(count));
        let is_feasible = constraints.iter().all(|own| dot(&own.coefficients, &point) <= own.bound);
        if let Some(column) = ray {
            let (ray, sign) = (dictionary.variables_in(column), dictionary.rows[constraints.len()][column].signum());
            let stays = constraints.iter().all(|own| dot(&own.coefficients, &ray).signum() * sign <= 0);
            (Optimum::Unbounded, is_feasible && stays && dot(objective, &ray).signum() * sign > 0)
        } else {
            let is_best =
                implied_bound(dictionary.multiples(constraints.len()), objective) == Some(dot(objective, &point));
            (Optimum::At(point), is_feasible && is_best)
        }
    };
    if is_certified { Ok(optimum) } else { Err(Fault::unsupported("the simplex method failed its check")) }
}

/// The same where the variables at the positions `whole` are integers, by branch and bound with the best bound first.
/// It need not end where the region is unbounded and has no integer point.
pub fn maximize_integral(objective: &[Rational], constraints: &[Constraint], whole: &[usize]) -> Outcome<Optimum> {
    let count = objective.len();
    let constraints = &constraints.iter().map(|own| own.tightened(whole)).try_vec()?[..];
    let mut open = match maximize(objective, constraints)? {
        Optimum::At(point) => vec![(dot(objective, &point), point, Vec::<Constraint>::new())],
        // With rational data, one integer point of an unbounded region has others along the ray.
        Optimum::Unbounded
            if maximize_integral(&vec![Rational::ZERO; count], constraints, whole)? != Optimum::Infeasible =>
        {
            return Ok(Optimum::Unbounded);
        }
        _ => Vec::new(),
    };
    while let Some((_, point, cuts)) = open.pop() {
        let Some(&at) = whole.iter().find(|&&at| !point[at].is_integer()) else { return Ok(Optimum::At(point)) };
        let [below, above] =
            [point[at].floor(), point[at].ceil()].map(|end| Constraint::upper_bound(at, count, end.into()));
        for cut in [below, above.reversed()] {
            let mut cuts = cuts.clone();
            cuts.retain(|older| older.coefficients != cut.coefficients);
            cuts.push(cut);
            if let Optimum::At(point) = maximize(objective, &[constraints, &cuts].concat())? {
                let value = dot(objective, &point);
                // Among equals the oldest is taken first, or the search could follow an endless edge.
                open.insert(open.partition_point(|other| other.0 < value), (value, point, cuts));
            }
        }
    }
    Ok(Optimum::Infeasible)
}

/// Each row gives a basic quantity as a combination of the others, with the constant last. The quantities are numbered:
/// the variables, and then the slacks. Below the rows of the constraints stands the objective.
struct Dictionary {
    rows: Vec<Vec<Rational>>,
    basic: Vec<usize>,
    others: Vec<usize>,
}

impl Dictionary {
    fn new(objective: &[Rational], constraints: &[Constraint]) -> Self {
        let slack = |own: &Constraint| own.coefficients.iter().map(|entry| -entry).chain([own.bound.clone()]).collect();
        let rows = constraints.iter().map(slack).chain([[objective, &[Rational::ZERO]].concat()]).collect();
        let count = objective.len();
        Self { rows, basic: (count..count + constraints.len()).collect(), others: (0..count).collect() }
    }

    fn slack_rows(&self) -> impl Iterator<Item = usize> {
        (0..self.basic.len()).filter(|&row| self.basic[row] >= self.others.len())
    }

    fn constant(&self, row: usize) -> &Rational {
        &self.rows[row][self.others.len()]
    }

    fn pivot(&mut self, row: usize, column: usize) -> Outcome<()> {
        let mut solved = std::mem::take(&mut self.rows[row]);
        let scale = -std::mem::replace(&mut solved[column], -Rational::ONE).recip()?;
        solved.iter_mut().for_each(|entry| *entry = &*entry * &scale);
        for other in self.rows.iter_mut().filter(|other| other.get(column).is_some_and(|entry| !entry.is_zero())) {
            limits::poll()?;
            let multiple = std::mem::replace(&mut other[column], Rational::ZERO);
            for (entry, own) in other.iter_mut().zip(&solved).filter(|pair| !pair.1.is_zero()) {
                *entry = entry.try_add(&multiple.try_mul(own)?)?;
            }
        }
        self.rows[row] = solved;
        std::mem::swap(&mut self.basic[row], &mut self.others[column]);
        Ok(())
    }

    /// The sparsest row is taken, so that a plain bound costs nothing. A variable that stays out is in no slack.
    fn enter_variables(&mut self) -> Outcome<()> {
        for column in 0..self.others.len() {
            let rows = self.slack_rows().filter(|&row| !self.rows[row][column].is_zero());
            if let Some(row) = rows.min_by_key(|&row| self.rows[row].iter().filter(|entry| !entry.is_zero()).count()) {
                self.pivot(row, column)?;
            }
        }
        Ok(())
    }

    /// Dual steps for the objective that is minus the sum of the slacks outside the basis. Gives the row of a slack
    /// that is always negative, if it finds one. After a step that gains nothing, Bland's rule keeps it from cycling.
    fn reach_feasible(&mut self) -> Outcome<Option<usize>> {
        let (costs, mut has_stalled) = (self.rows.len(), false);
        self.rows.push(vec![-Rational::ONE; self.others.len() + 1]);
        loop {
            let negative = self.slack_rows().filter(|&row| self.constant(row).is_negative());
            let worst = negative.min_by_key(|&row| ((!has_stalled).then(|| self.constant(row)), self.basic[row]));
            let Some(row) = worst else { return Ok(None) };
            let mut ratios = Vec::new();
            for column in (0..self.others.len()).filter(|&column| self.rows[row][column].signum() > 0) {
                ratios.push((-self.rows[costs][column].divide(&self.rows[row][column])?, self.others[column], column));
            }
            let Some((ratio, _, column)) = ratios.into_iter().min() else { return Ok(Some(row)) };
            has_stalled = ratio.is_zero();
            self.pivot(row, column)?;
        }
    }

    /// Primal steps. Gives a column along which the objective has no bound, if it finds one.
    fn improve(&mut self) -> Outcome<Option<usize>> {
        let (objective, count, mut has_stalled) = (self.basic.len(), self.others.len(), false);
        self.rows.truncate(objective + 1);
        if let Some(free) = (0..count).find(|&at| self.others[at] < count && !self.rows[objective][at].is_zero()) {
            return Ok(Some(free));
        }
        loop {
            let gains = &self.rows[objective];
            let rising = (0..count).filter(|&column| gains[column].signum() > 0);
            let best = rising.min_by_key(|&column| ((!has_stalled).then(|| -&gains[column]), self.others[column]));
            let Some(column) = best else { return Ok(None) };
            let mut ratios = Vec::new();
            for row in self.slack_rows().filter(|&row| self.rows[row][column].is_negative()) {
                ratios.push((-self.constant(row).divide(&self.rows[row][column])?, self.basic[row], row));
            }
            let Some((ratio, _, row)) = ratios.into_iter().min() else { return Ok(Some(column)) };
            has_stalled = ratio.is_zero();
            self.pivot(row, column)?;
        }
    }

    /// How the variables change with one column. For the column of constants, that is their values.
    fn variables_in(&self, column: usize) -> Vec<Rational> {
        let entry = |variable: usize| match self.basic.iter().position(|&own| own == variable) {
            Some(row) => self.rows[row][column].clone(),
            None => i64::from(self.others.get(column) == Some(&variable)).into(),
        };
        (0..self.others.len()).map(entry).collect()
    }

    /// The multiple of each constraint in the identity that a row states.
    fn multiples(&self, row: usize) -> Vec<Rational> {
        let mut multiples = vec![Rational::ZERO; self.basic.len()];
        let own = self.basic.get(row).map(|&quantity| (quantity, Rational::ONE));
        for (quantity, multiple) in
            self.others.iter().copied().zip(self.rows[row].iter().map(|entry| -entry)).chain(own)
        {
            if let Some(slack) = quantity.checked_sub(self.others.len()) {
                multiples[slack] = multiple;
            }
        }
        multiples
    }
}
