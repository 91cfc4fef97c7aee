//! The series of a scheme, one power of the length at a time.
//!
//! The ratios of a term that hold a previous parameter are bounded by the monomial that the term acts on. The others
//! are geometric series. They are summed once for all terms that share them, each in a stage that feeds the next.

use super::{Powers, SIZE, Scheme, Term};
use crate::limits::{self, Arrange, Fault, Outcome, Progress, TryVec};
use crate::number::Integer;
use crate::poly::Poly;
use crate::poly::linear::{Entry, LENGTH, System, Weight};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::BTreeMap;

/// The exponents of the length, of [`SIZE`], and then of a word's parameters.
type Exponents = SmallVec<[u32; 8]>;
const FIRST_PARAMETER: usize = 2;

type Slice = FxHashMap<Exponents, Integer>;

/// Divides what it is given by `1 - ratio` and hands it on. The first stages only gather, one for each word.
#[derive(Default)]
struct Stage {
    onward: Option<(Exponents, usize)>,
    /// By the length.
    waiting: BTreeMap<u32, Slice>,
}

/// A monomial of a kernel.
struct Step {
    takes: Exponents,
    gives: Exponents,
    /// Some parameter that it takes is in no later step, so it must be used as often as it can be.
    is_forced: bool,
}

struct Action {
    coefficient: Integer,
    first: Step,
    repeated: Vec<Step>,
    stage: usize,
}

struct Iteration {
    last: u32,
    /// The most parameters of any word.
    width: usize,
    stages: Vec<Stage>,
    stage_numbers: FxHashMap<(Exponents, usize), usize>,
}

impl Scheme {
    /// The coefficients, up to the length `last`, of `1/(1 - letters*t - the clusters)`.
    pub fn series(&self, letters: &Poly, last: usize) -> Outcome<Vec<Poly>> {
        limits::check_items("the series", last as u128 + 1, size_of::<Poly>())?;
        let terms = self.weights.iter().chain(self.kernels.iter().flatten()).flatten();
        let monomials = terms.flat_map(|term| term.ratios.iter().chain([&term.monomial]));
        let mut iteration = Iteration {
            last: last as u32,
            width: monomials.map(|powers| powers.own.len().max(powers.previous.len())).max().unwrap_or(0),
            stages: self.weights.iter().map(|_| Stage::default()).collect(),
            stage_numbers: FxHashMap::default(),
        };
        let openings = iteration.actions(&self.weights)?;
        let actions = self.kernels.iter().map(|row| iteration.actions(row)).try_vec()?;
        iteration.act(&openings, &Exponents::from_elem(0, FIRST_PARAMETER + iteration.width), &Integer::ONE)?;

        limits::note(|| format!("the scheme is iterated in exact arithmetic (equations: {})", self.weights.len()));
        let progress = Progress::start("umbral series", Some(last as u64));
        let mut pieces = vec![letters.mul(&Poly::variable(LENGTH))?];
        for length in 1..=iteration.last {
            iteration.sum_geometric_series(length)?;
            for (word, (actions, size)) in actions.iter().zip(&self.sizes).enumerate() {
                let Some(clusters) = iteration.stages[word].waiting.remove(&length) else { continue };
                for (exponents, count) in clusters.iter().filter(|(_, count)| !count.is_zero()) {
                    iteration.act(actions, exponents, count)?;
                }
                let at_one =
                    clusters.into_iter().map(|(e, count)| ([(LENGTH, e[0].into()), (SIZE, e[1].into())], count));
                pieces.push(Poly::from_terms(at_one).mul(size)?);
            }
            progress.advance(1);
        }
        let mut system = System::default();
        let piece = system.weight(Poly::sum(pieces)?);
        let words = system.push_row([Entry::constant(Weight::ONE), Entry::new(0, piece)]);
        system.set_output([Entry::new(words, Weight::ONE)]);
        system.series(last)
    }
}

fn too_large() -> Fault {
    Fault::too_large("an exponent of the scheme is too large: more than 32 bits")
}

impl Iteration {
    fn step(&self, powers: &Powers, size: u64) -> Outcome<Step> {
        let padded = |head: [i64; FIRST_PARAMETER], parameters: &[i64]| {
            let all = head.iter().chain(parameters).chain(std::iter::repeat(&0)).take(FIRST_PARAMETER + self.width);
            all.map(|&exponent| u32::try_from(exponent).map_err(|_| too_large())).collect::<Outcome<Exponents>>()
        };
        let gives = padded([powers.length, size as i64], &powers.own)?;
        Ok(Step { takes: padded([0, 0], &powers.previous)?, gives, is_forced: false })
    }

    /// The actions of a row of sums of terms, one sum for each word, by the least length that they add.
    fn actions(&mut self, row: &[Vec<Term>]) -> Outcome<Vec<Action>> {
        let mut actions = Vec::new();
        let last = i64::from(self.last);
        let terms = row.iter().enumerate().flat_map(|(word, terms)| terms.iter().map(move |term| (word, term)));
        for (word, term) in terms.filter(|(_, term)| term.monomial.length <= last) {
            limits::poll()?;
            let ratios = term.ratios.iter().filter(|ratio| ratio.length <= last);
            let (bounded, free): (Vec<_>, Vec<_>) = ratios.partition(|ratio| ratio.previous.iter().any(|&e| e > 0));
            if free.iter().chain([&&term.monomial]).any(|powers| powers.length == 0) {
                return Err(Fault::invalid("the scheme has a term that does not lengthen a cluster"));
            }
            let stage = self.chain(&free, word)?;
            for (monomial, coefficient) in term.coefficient.terms() {
                let first = self.step(&term.monomial, monomial.exponent(SIZE))?;
                let repeated = bounded.iter().map(|ratio| self.step(ratio, 0)).try_vec()?;
                actions.push(Action {
                    coefficient: coefficient.clone(),
                    first,
                    repeated: forced_first(repeated),
                    stage,
                });
            }
        }
        actions.arrange_by_key(|action| action.first.gives[0]);
        Ok(actions)
    }

    /// The stage from which a monomial passes through all of `ratios` on its way to `word`.
    fn chain(&mut self, ratios: &[&Powers], word: usize) -> Outcome<usize> {
        let mut ratios = ratios.iter().map(|ratio| Ok(self.step(ratio, 0)?.gives)).try_vec()?;
        ratios.arrange();
        Ok(ratios.into_iter().fold(word, |next, ratio| {
            *self.stage_numbers.entry((ratio.clone(), next)).or_insert_with(|| {
                self.stages.push(Stage { onward: Some((ratio, next)), ..Stage::default() });
                self.stages.len() - 1
            })
        }))
    }

    /// `exponents + times*ratio`, unless that is too long to matter.
    #[inline(always)]
    fn advanced(&self, exponents: &[u32], times: u32, ratio: &[u32]) -> Outcome<Option<Exponents>> {
        let sum = |place: usize| u64::from(exponents[place]) + u64::from(times) * u64::from(ratio[place]);
        if sum(0) > self.last.into() {
            return Ok(None);
        }
        let mut sums = Exponents::from_slice(exponents);
        for (place, slot) in sums.iter_mut().enumerate() {
            *slot = u32::try_from(sum(place)).map_err(|_| too_large())?;
        }
        Ok(Some(sums))
    }

    fn deposit(&mut self, stage: usize, exponents: Exponents, count: &Integer) {
        *self.stages[stage].waiting.entry(exponents[0]).or_default().entry(exponents).or_default() += count;
    }

    fn act(&mut self, actions: &[Action], exponents: &[u32], count: &Integer) -> Outcome<()> {
        limits::poll()?;
        let (mut kept, mut parameters) = (Exponents::from_slice(exponents), Exponents::from_slice(exponents));
        kept[FIRST_PARAMETER..].fill(0);
        parameters[..FIRST_PARAMETER].fill(0);
        let room = self.last - kept[0];
        for action in actions.iter().take_while(|action| action.first.gives[0] <= room) {
            if parameters.iter().zip(&action.first.takes).all(|(has, takes)| has >= takes)
                && let Some(given) = self.advanced(&kept, 1, &action.first.gives)?
            {
                self.repeat(action, &action.repeated, reduced(&parameters, 1, &action.first.takes), given, count)?;
            }
        }
        Ok(())
    }

    /// Uses up the parameters that are `left` by `steps`, in all possible ways.
    fn repeat(
        &mut self,
        action: &Action,
        steps: &[Step],
        left: Exponents,
        given: Exponents,
        count: &Integer,
    ) -> Outcome<()> {
        let Some((step, later)) = steps.split_first() else {
            if left.iter().all(|&exponent| exponent == 0) {
                self.deposit(action.stage, given, &(count * &action.coefficient));
            }
            return Ok(());
        };
        let most = left.iter().zip(&step.takes).filter_map(|(has, &takes)| has.checked_div(takes)).min().unwrap_or(0);
        for times in if step.is_forced { most } else { 0 }..=most {
            limits::poll()?;
            let Some(given) = self.advanced(&given, times, &step.gives)? else { break };
            limits::deep(|| self.repeat(action, later, reduced(&left, times, &step.takes), given, count))?;
        }
        Ok(())
    }

    /// A stage is made after the one that it feeds, so going backwards completes each before its turn.
    fn sum_geometric_series(&mut self, length: u32) -> Outcome<()> {
        for stage in (0..self.stages.len()).rev() {
            let Some((ratio, next)) = self.stages[stage].onward.clone() else { break };
            for (exponents, count) in self.stages[stage].waiting.remove(&length).unwrap_or_default() {
                limits::poll()?;
                if let Some(longer) = self.advanced(&exponents, 1, &ratio)? {
                    self.deposit(stage, longer, &count);
                }
                self.deposit(next, exponents, &count);
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn reduced(exponents: &[u32], times: u32, by: &[u32]) -> Exponents {
    let mut rest = Exponents::from_slice(exponents);
    rest.iter_mut().zip(by).for_each(|(has, takes)| *has -= times * takes);
    rest
}

/// Orders the steps so that few of them leave a choice.
fn forced_first(mut steps: Vec<Step>) -> Vec<Step> {
    let mut ordered = Vec::new();
    while !steps.is_empty() {
        let takers = |place: usize| steps.iter().filter(|step| step.takes[place] > 0).count();
        let is_alone = |step: &Step| (0..step.takes.len()).any(|place| step.takes[place] > 0 && takers(place) == 1);
        let forced = steps.iter().position(is_alone);
        ordered.push(Step { is_forced: forced.is_some(), ..steps.swap_remove(forced.unwrap_or(0)) });
    }
    ordered
}
