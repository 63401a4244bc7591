//! Finds which ranges of some data have changed, and joins them into few.

use std::ops::Range;

/// The runs of `chunk`-word pieces in which `new` differs from `old`.
pub(super) fn differences<'a>(old: &'a [u32], new: &'a [u32], chunk: usize) -> impl Iterator<Item = Range<usize>> + 'a {
    let differs = move |start: &usize| {
        let piece = *start..new.len().min(start + chunk);
        old.get(piece.clone()) != Some(&new[piece])
    };
    let mut starts = (0..new.len()).step_by(chunk);
    std::iter::from_fn(move || {
        let start = starts.find(differs)?;
        Some(start..starts.find(|start| !differs(start)).unwrap_or(new.len()))
    })
}

/// Sorts ranges, and joins those that overlap or have at most `gap` between them.
pub(super) fn join(ranges: &mut Vec<Range<usize>>, gap: usize) {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, joined| {
        let is_near = next.start <= joined.end + gap;
        if is_near {
            joined.end = joined.end.max(next.end);
        }
        is_near
    });
}

/// The spaces between ranges that have been [joined](join).
pub(super) fn gaps(ranges: &[Range<usize>]) -> impl Iterator<Item = usize> {
    ranges.windows(2).map(|pair| pair[1].start - pair[0].end)
}

/// The widest gap that must be closed so that at most `most_open` of them stay open.
pub(super) fn widest_to_close(gaps: impl Iterator<Item = usize>, most_open: usize) -> usize {
    let mut gaps: Vec<_> = gaps.collect();
    if gaps.len() <= most_open {
        return 0;
    }
    *gaps.select_nth_unstable_by(most_open, |a, b| b.cmp(a)).1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_narrowest_gaps_are_closed_first() {
        let mut ranges = vec![50..60, 0..10, 12..20, 5..8, 100..101, 21..22];
        join(&mut ranges, 0);
        assert_eq!(ranges, [0..10, 12..20, 21..22, 50..60, 100..101]);
        let gap = widest_to_close(gaps(&ranges), 2);
        join(&mut ranges, gap);
        assert_eq!(ranges, [0..22, 50..60, 100..101]);
    }
}
