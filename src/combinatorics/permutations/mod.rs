//! Permutations by their consecutive patterns: the cluster method in its exponential form (Elizalde and Noy).
//!
//! A cluster is a permutation that is covered by a row of occurrences, each of which overlaps the next and holds
//! neither neighbour. An occurrence of the row weighs `t - 1`, and any other that lies inside one of them weighs `t`.
//! Clusters grow by one occurrence at a time, and all that the next one needs of the past is the ranks of the entries
//! that it shares with the last. `docs/patterns.md` has the proof.

mod ranks;
#[cfg(test)]
mod tests;

use super::mark::{Mark, bytes_of, marked_series};
use crate::limits::{self, Arrange, Forecast, Outcome, Progress, TryVec};
use crate::number::Integer;
use crate::poly::Poly;
use ranks::{Change, Ranks};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// A permutation of 0, 1, ...
pub type Pattern = Vec<usize>;

/// One way for a cluster to gain an occurrence of a pattern.
struct Extension {
    /// The number of the overlap that it starts from. The empty overlap, which starts a cluster, is 0.
    overlap: usize,
    new_entries: usize,
    /// The other occurrences that lie inside this one and end at a new entry.
    inner: u32,
    changes: Vec<Change>,
}

/// What the clusters do at one pattern.
struct Link {
    extensions: Vec<Extension>,
    /// From the longest end that is an overlap down to the last entry: the number of the overlap that the end is, if
    /// any, and the change that forgets its first entry.
    ends: Vec<(Option<usize>, Change)>,
}

/// The weights of the permutations of `0..=last` entries. Each occurrence of one of the patterns, which are not empty,
/// weighs `mark`, a number or a variable.
pub fn consecutive_series(patterns: &[Pattern], mark: &Poly, last: usize) -> Outcome<Vec<Poly>> {
    let mut patterns = Vec::from_iter(patterns.iter().filter(|pattern| pattern.len() <= last));
    patterns.arrange();
    patterns.dedup();
    // n! <= ((n + 1)/2)^n, by the inequality of the means.
    let bits = last as f64 * ((last as f64 + 1.0) / 2.0).log2().max(0.0);
    marked_series(mark, last, bits, &|mark| from_clusters(&clusters(&links(&patterns)?, mark, last)?))
}

/// The pattern that distinct values form.
fn pattern_of(values: &[usize]) -> Pattern {
    let mut sorted = values.to_vec();
    sorted.sort_unstable();
    values.iter().map(|value| sorted.partition_point(|other| other < value)).collect()
}

fn links(patterns: &[&Pattern]) -> Outcome<Vec<Link>> {
    let (mut starts, mut overlaps) = (FxHashSet::default(), FxHashMap::from_iter([(Vec::new(), 0)]));
    let proper_parts = || patterns.iter().flat_map(|pattern| (1..pattern.len()).map(move |size| (pattern, size)));
    for (pattern, size) in proper_parts() {
        limits::poll()?;
        starts.insert(pattern_of(&pattern[..size]));
    }
    for (pattern, size) in proper_parts() {
        limits::poll()?;
        let (end, number) = (pattern_of(&pattern[pattern.len() - size..]), overlaps.len());
        if starts.contains(&end) {
            overlaps.entry(end).or_insert(number);
        }
    }
    limits::note(|| {
        format!("the cluster method on ranks (patterns: {}, overlaps: {})", patterns.len(), overlaps.len() - 1)
    });
    patterns.iter().map(|pattern| link(pattern, patterns, &overlaps)).try_vec()
}

/// `patterns` is sorted.
fn link(pattern: &[usize], patterns: &[&Pattern], overlaps: &FxHashMap<Pattern, usize>) -> Outcome<Link> {
    let length = pattern.len();
    let mut ends = Vec::new();
    for start in 1..length {
        limits::poll()?;
        let end = pattern_of(&pattern[start..]);
        if overlaps.contains_key(&end) || !ends.is_empty() {
            ends.push((overlaps.get(&end).copied(), Change::Forget(end[0])));
        }
    }
    let sizes = FxHashSet::from_iter(patterns.iter().map(|other| other.len()).filter(|&size| size < length));
    let (mut extensions, mut inner) = (Vec::new(), 0);
    for shared in (0..length).rev() {
        for &size in sizes.iter().filter(|&&size| size <= shared + 1) {
            limits::poll()?;
            inner += u32::from(patterns.binary_search(&&pattern_of(&pattern[shared + 1 - size..=shared])).is_ok());
        }
        limits::poll()?;
        if let Some(&overlap) = overlaps.get(&pattern_of(&pattern[..shared])) {
            let changes = plan(pattern, shared, ends.len())?;
            extensions.push(Extension { overlap, new_entries: length - shared, inner, changes });
        }
    }
    Ok(Link { extensions, ends })
}

/// The changes that lead from following the first `shared` entries of the pattern to following its last `kept`.
///
/// The work grows as the length to the power of the number of followed entries. So an entry is forgotten once both its
/// neighbours in value are placed, and the next to be placed is one that lets the most be forgotten.
fn plan(pattern: &[usize], shared: usize, kept: usize) -> Outcome<Vec<Change>> {
    let length = pattern.len();
    let flags = |values: &[usize]| {
        let mut flags = vec![false; length];
        values.iter().for_each(|&value| flags[value] = true);
        flags
    };
    let (mut placed, is_kept) = (flags(&pattern[..shared]), flags(&pattern[length - kept..]));
    let around = |value: usize| value.saturating_sub(1)..length.min(value + 2);
    // Whether a value need not be followed, once `new` is placed too.
    let is_spent = |placed: &[bool], value: usize, new: Option<usize>| {
        !is_kept[value] && around(value).all(|near| placed[near] || new == Some(near))
    };
    let (mut followed, mut changes) = (Vec::from_iter((0..length).filter(|&value| placed[value])), Vec::new());
    loop {
        limits::poll()?;
        while let Some(entry) = followed.iter().position(|&value| is_spent(&placed, value, None)) {
            followed.remove(entry);
            changes.push(Change::Forget(entry));
        }
        let freed = |new: usize| around(new).filter(|&value| is_spent(&placed, value, Some(new))).count();
        let Some(new) = (0..length).filter(|&value| !placed[value]).max_by_key(|&new| freed(new)) else {
            return Ok(changes);
        };
        placed[new] = true;
        let gap = followed.partition_point(|&value| value < new);
        if is_spent(&placed, new, None) {
            changes.push(Change::Absorb(gap));
        } else if let Some(entry) = followed.iter().position(|&value| is_spent(&placed, value, None)) {
            followed[entry] = new;
            changes.push(Change::Replace { entry, above: entry < gap });
        } else {
            followed.insert(gap, new);
            changes.push(Change::Insert(gap));
        }
    }
}

/// The weight of the clusters of each length.
fn clusters(links: &[Link], mark: &Mark, last: usize) -> Outcome<Vec<Integer>> {
    let progress = Progress::start("lengths of clusters", Some(last as u64 + 1));
    // By the length and the last pattern, the clusters that are found and not yet extended.
    let mut waiting = BTreeMap::<(usize, usize), Ranks>::new();
    let (mut weights, mut most_ranks) = (vec![Integer::ZERO; last + 1], 0);
    let (mut forecast, mut weight_bytes, mut table_bytes) = (Forecast::until(last), 0, 0);
    for (length, weight) in weights.iter_mut().enumerate() {
        limits::poll()?;
        let mut by_overlap = FxHashMap::from_iter((length == 0).then(|| (0, Ranks::of_empty_permutation())));
        while let Some(entry) = waiting.first_entry().filter(|entry| entry.key().0 == length) {
            let ((_, link), mut ranks) = entry.remove_entry();
            most_ranks = most_ranks.max(ranks.len());
            for &(overlap, shortening) in &links[link].ends {
                if let Some(overlap) = overlap {
                    by_overlap.entry(overlap).or_default().add(ranks.clone())?;
                }
                ranks.apply(shortening)?;
            }
            *weight += &ranks.total();
        }
        for (number, link) in links.iter().enumerate() {
            for extension in link.extensions.iter().filter(|extension| length + extension.new_entries <= last) {
                let Some(ranks) = by_overlap.get(&extension.overlap) else { continue };
                let weigh = |weight: &Integer| mark.weigh(&(mark.weigh(weight, 1)? - weight), extension.inner);
                let mut ranks = ranks.clone().reweighed(&weigh)?;
                for &change in &extension.changes {
                    ranks.apply(change)?;
                    table_bytes = table_bytes.max(ranks.bytes());
                }
                waiting.entry((length + extension.new_entries, number)).or_default().add(ranks)?;
            }
        }
        weight_bytes += bytes_of(weight);
        forecast.check(length, &|| weight_bytes + table_bytes)?;
        progress.advance(1);
    }
    limits::note(|| format!("the clusters are counted exactly (lists of ranks for one length: {most_ranks})"));
    Ok(weights)
}

/// A permutation begins with a lone entry or with a cluster, on any set of its values.
fn from_clusters(clusters: &[Integer]) -> Outcome<Vec<Integer>> {
    let progress = Progress::start("terms", Some(clusters.len() as u64 - 1));
    let (mut series, mut binomials) = (vec![Integer::ONE], vec![Integer::ONE]);
    let mut forecast = Forecast::until(clusters.len() - 1);
    for n in 1..clusters.len() {
        binomials.push(Integer::ZERO);
        let mut sum = &series[n - 1] * Integer::from(n);
        for size in (1..=n).rev() {
            limits::poll()?;
            binomials[size] = &binomials[size] + &binomials[size - 1];
            sum += &clusters[size].try_mul(&binomials[size])?.try_mul(&series[n - size])?;
        }
        series.push(sum);
        forecast.check(n, &|| series.iter().map(bytes_of).sum())?;
        progress.advance(1);
    }
    Ok(series)
}
