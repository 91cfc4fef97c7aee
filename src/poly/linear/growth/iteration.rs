//! The Perron root of one strong component: in machine floats as far as they go, then in long integers.

use super::{Goal, Graph, SPARE_DIGITS};
use crate::limits::{self, Fault, Outcome, Progress, TryVec, Watch};
use crate::number::{Integer, Rational};

/// So many rows make one task for a thread.
const CHUNK: usize = 1 << 15;
/// Each step adds this share of the root to the diagonal, or a periodic graph would never settle.
const DAMPING: f64 = 0.0625;
/// Floats cannot bring the ratios closer together than this.
const FLOAT_SPREAD: f64 = 1e-14;
/// Keeps every entry positive, and every ratio finite.
const LEAST_ENTRY: f64 = 1e-200;
/// The most word operations that long integers may be expected to take.
const MAX_WORK: f64 = 1e12;

/// A proved lower and upper bound that meet the goal.
pub fn bounds(graph: &Graph, goal: &Goal) -> Outcome<(Rational, Rational)> {
    limits::reserve(2 * graph.vertices * size_of::<f64>())?;
    let progress = Progress::start("growth rate", None);
    // The last entry is read where there is no edge.
    let mut vector = vec![1.0; graph.vertices + 1];
    vector[graph.vertices] = 0.0;
    let (mut next, mut pace, mut root) = (vector.clone(), Pace::new(graph), 1.0);
    let (known, unit) = (goal.known.to_f64(), 10f64.powf(1.0 - goal.digits as f64));
    loop {
        let Ratios { least, greatest, mean } = float_step(graph, &vector, root, &mut next)?;
        progress.advance(1);
        let exhausted = greatest - least <= FLOAT_SPREAD * least || pace.is_stuck((greatest - least).log2());
        let is_close = greatest - least <= unit * greatest;
        if (exhausted || greatest < known || is_close && goal.is_met(&exactly(least), &exactly(greatest))?)
            && let Some((lower, upper)) = proved_ratios(graph, &vector)?
            && goal.is_met(&lower, &upper)?
        {
            return Ok((lower, upper));
        }
        if exhausted {
            drop(next);
            return in_integers(graph, goal, &vector, pace.halved_at, &progress);
        }
        root = mean;
        std::mem::swap(&mut vector, &mut next);
    }
}

/// Watches the gap between the bounds.
struct Pace {
    steps: usize,
    /// The most steps in a row that may fail to halve the gap.
    patience: usize,
    halved_at: usize,
    log_gap: f64,
}

impl Pace {
    /// A small graph may be nearly one cycle, and slow to settle, but its steps are cheap.
    fn new(graph: &Graph) -> Self {
        let patience = (100_000_000 / graph.targets.len()).clamp(400, 20_000);
        Self { steps: 0, patience, halved_at: 0, log_gap: f64::INFINITY }
    }

    fn is_stuck(&mut self, log_gap: f64) -> bool {
        self.steps += 1;
        if log_gap <= self.log_gap - 1.0 {
            (self.halved_at, self.log_gap) = (self.steps, log_gap);
        }
        self.steps - self.halved_at > self.patience
    }
}

struct Ratios {
    least: f64,
    greatest: f64,
    mean: f64,
}

/// Writes the damped product, scaled by the estimate `root`, and returns the ratios of `vector`.
fn float_step(graph: &Graph, vector: &[f64], root: f64, next: &mut [f64]) -> Outcome<Ratios> {
    let multiplicities: Vec<f64> = graph.multiplicities.iter().map(|&count| count as f64).collect();
    let (watch, width, scale) = (Watch::current(), multiplicities.len(), 1.0 / (root * (1.0 + DAMPING)));
    let chunk_step = |(chunk, next): (usize, &mut [f64])| {
        watch.poll()?;
        let rows = graph.targets[chunk * CHUNK * width..].chunks_exact(width).zip(&vector[chunk * CHUNK..]);
        let (mut least, mut greatest, mut before, mut after) = (f64::INFINITY, 0.0, 0.0, 0.0);
        for (new, (row, &old)) in next.iter_mut().zip(rows) {
            let sum: f64 =
                row.iter().zip(&multiplicities).map(|(&target, count)| vector[target as usize] * count).sum();
            let ratio = sum / old;
            least = if ratio < least { ratio } else { least };
            greatest = if ratio > greatest { ratio } else { greatest };
            (before, after) = (before + old, after + sum);
            *new = (sum + DAMPING * root * old) * scale + LEAST_ENTRY;
        }
        Ok([least, greatest, before, after])
    };
    let chunks: Vec<[f64; 4]> = match &mut next[..graph.vertices] {
        few if few.len() <= CHUNK => vec![chunk_step((0, few))?],
        many => limits::map_in_parallel(many.chunks_mut(CHUNK).enumerate().collect(), &chunk_step)?,
    };
    let join = |a: [f64; 4], b: &[f64; 4]| [a[0].min(b[0]), a[1].max(b[1]), a[2] + b[2], a[3] + b[3]];
    let [least, greatest, before, after] = chunks.iter().fold([f64::INFINITY, 0.0, 0.0, 0.0], join);
    Ok(Ratios { least, greatest, mean: after / before })
}

/// A positive float as a whole number times a power of two.
fn split(number: f64) -> (u64, i64) {
    let (mantissa, exponent, _) = num_traits::Float::integer_decode(number);
    (mantissa, exponent.into())
}

fn times_power_of_two(number: Integer, exponent: i64) -> Integer {
    if exponent < 0 { &number >> exponent.unsigned_abs() } else { &number << exponent.unsigned_abs() }
}

fn dyadic(numerator: Integer, bits: u64) -> Rational {
    let denominator = &Integer::ONE << bits;
    let common = numerator.gcd(&denominator);
    Rational::from_reduced(&numerator / &common, &denominator / &common)
}

fn exactly(number: f64) -> Rational {
    let (mantissa, exponent) = split(number);
    dyadic(times_power_of_two(mantissa.into(), exponent.max(0)), exponent.min(0).unsigned_abs())
}

/// The binary places of a proved ratio.
const RATIO_BITS: i64 = 64;

/// Bounds on all ratios, from the floats as the exact numbers that they are. `None` if a ratio is out of range.
pub fn proved_ratios(graph: &Graph, vector: &[f64]) -> Outcome<Option<(Rational, Rational)>> {
    // A sum is about a 53-bit mantissa times the root, and must fit 128 bits.
    let degree: u64 = graph.multiplicities.iter().sum();
    let bits = RATIO_BITS - i64::from(degree.ilog2());
    let row_bounds = |vertex: usize| {
        let (divisor, unit) = split(vector[vertex]);
        let (mut low, mut high) = (0u128, 0u128);
        for (&target, &count) in graph.row(vertex).iter().zip(&graph.multiplicities) {
            let (mantissa, exponent) = split(vector[target as usize]);
            let (term, shift) = (u128::from(mantissa) * u128::from(count), exponent - unit + bits);
            let floor = if shift < 0 {
                term >> (-shift).min(127)
            } else {
                (shift < term.leading_zeros().into()).then(|| term << shift)?
            };
            low = low.checked_add(floor)?;
            high = high.checked_add(floor)?.checked_add((shift < 0 && term != 0).into())?;
        }
        Some((low / u128::from(divisor), high.div_ceil(divisor.into())))
    };
    let (mut least, mut greatest) = (u128::MAX, 0);
    for vertex in 0..graph.vertices {
        limits::poll()?;
        let Some((low, high)) = row_bounds(vertex) else { return Ok(None) };
        (least, greatest) = (least.min(low), greatest.max(high));
    }
    Ok(Some((dyadic(least.into(), bits as u64), dyadic(greatest.into(), bits as u64))))
}

/// Goes on from the floats, which took `float_steps` steps.
fn in_integers(
    graph: &Graph,
    goal: &Goal,
    floats: &[f64],
    float_steps: usize,
    progress: &Progress,
) -> Outcome<(Rational, Rational)> {
    // The ratios cost a division each, so they are taken only now and then.
    const STEPS_PER_CHECK: usize = 8;
    let bits = (goal.digits as u64 + SPARE_DIGITS) * 10 / 3 + 32;
    let steps = float_steps as f64 * goal.digits as f64 / -FLOAT_SPREAD.log10();
    if steps * graph.targets.len() as f64 * (bits / 64 + 100) as f64 > MAX_WORK {
        let digits = goal.digits;
        return Err(Fault::too_large(format!(
            "the growth rate would take too long to find to {digits} digits; lower Digits"
        )));
    }
    limits::reserve(2 * graph.vertices * (bits as usize / 8 + 128))?;
    let unit = floats[..graph.vertices].iter().map(|&entry| split(entry).1).min().unwrap_or(0) - bits as i64;
    let scaled = |&entry: &f64| times_power_of_two(split(entry).0.into(), split(entry).1 - unit);
    let mut vector: Vec<Integer> = floats.iter().map(scaled).collect();
    let (mut pace, mut damping) = (Pace::new(graph), Integer::ONE);
    loop {
        let sums = integer_product(graph, &vector)?;
        if pace.steps % STEPS_PER_CHECK == 0 {
            let ratios: Vec<_> = sums.iter().zip(&vector).map(|(sum, entry)| &(sum << bits) / entry).collect();
            let least = ratios.iter().min().expect("a component has a vertex").clone();
            let greatest = ratios.iter().max().expect("a component has a vertex") + &Integer::ONE;
            let gap_bits = (&greatest - &least).bits();
            damping = (&least >> bits).max(Integer::ONE);
            if greatest.bits() + 4 >= gap_bits + 3 * goal.digits as u64 {
                let (lower, upper) = (dyadic(least, bits), dyadic(greatest, bits));
                if goal.is_met(&lower, &upper)? {
                    return Ok((lower, upper));
                }
            }
            if pace.is_stuck(gap_bits as f64) {
                return Err(Fault::unsupported("the bounds on the growth rate do not close in"));
            }
        } else {
            pace.steps += 1;
        }
        progress.advance(1);
        for (entry, sum) in vector.iter_mut().zip(sums) {
            *entry = &(&sum << -DAMPING.log2() as u64) + &(&*entry * &damping);
        }
        let excess = vector[..graph.vertices].iter().map(Integer::bits).min().unwrap_or(0).saturating_sub(bits + 32);
        vector.iter_mut().for_each(|entry| *entry = &*entry >> excess);
    }
}

fn integer_product(graph: &Graph, vector: &[Integer]) -> Outcome<Vec<Integer>> {
    let row_sum = |vertex| {
        limits::poll()?;
        let terms = graph.row(vertex).iter().zip(&graph.multiplicities);
        Ok(terms.fold(Integer::ZERO, |sum, (&target, &count)| match count {
            1 => &sum + &vector[target as usize],
            _ => &sum + &(&vector[target as usize] * &Integer::from(count)),
        }))
    };
    (0..graph.vertices).map(row_sum).try_vec()
}
