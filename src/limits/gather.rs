//! Collecting that stops at the first error. `collect` into a `Result` compiles to several times the code of this loop,
//! and hides the length from the vector.

/// No more room than this is taken before the items have come, since the first of very many may fail.
const MOST_RESERVED: usize = 1 << 10;

pub trait TryVec: Iterator + Sized {
    fn try_vec<T, E>(self) -> Result<Vec<T>, E>
    where
        Self: Iterator<Item = Result<T, E>>,
    {
        let mut items = Vec::with_capacity(self.size_hint().0.min(MOST_RESERVED));
        for item in self {
            items.push(item?);
        }
        Ok(items)
    }
}

impl<I: Iterator> TryVec for I {}

#[cfg(test)]
mod tests {
    use super::TryVec;

    #[test]
    fn it_agrees_with_collect_and_reads_nothing_after_an_error() {
        for bad in [0, 1, 7, 5000] {
            let item = |number: usize| if number == bad { Err(number) } else { Ok(number) };
            assert_eq!((0..2000).map(item).try_vec(), (0..2000).map(item).collect());
            let mut endless = (0..usize::MAX).map(item);
            assert_eq!(endless.by_ref().try_vec(), Err(bad));
            assert_eq!(endless.next(), Some(Ok(bad + 1)));
        }
    }
}
