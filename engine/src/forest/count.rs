//! The exact number of a forest's readings.

use std::fmt;

use num_bigint::BigUint;

use super::{Derivation, Forest};

/// A number of readings. It is shown in decimal, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count(Option<BigUint>);

impl From<usize> for Count {
    fn from(count: usize) -> Count {
        Count(Some(count.into()))
    }
}

impl Count {
    pub fn is_zero(&self) -> bool {
        self.to_u64() == Some(0)
    }

    pub fn is_infinite(&self) -> bool {
        self.0.is_none()
    }

    pub fn to_u64(&self) -> Option<u64> {
        self.0.as_ref()?.try_into().ok()
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Some(count) => count.fmt(f),
            None => f.pad("infinite"),
        }
    }
}

impl Forest {
    pub fn count(&self) -> Count {
        let edges = if self.roots.is_empty() { 0 } else { self.edges() };
        let mut counts = Counts { values: vec![0; edges], digits: Vec::new(), sum: Vec::new() };
        let mut is_open = vec![false; edges];
        // Depth first. The stack holds each edge on the way down, its derivations still to add, and the sum
        // so far.
        let mut path: Vec<(usize, &[Derivation], u64)> = Vec::new();
        for &root in &self.roots {
            path.push((root as usize, self.derivations(root), 0));
            while let Some((edge, left, sum)) = path.last_mut() {
                match counts.add_counted(left, sum) {
                    Some(part) if std::mem::replace(&mut is_open[part as usize], true) => return Count(None),
                    Some(part) => path.push((part as usize, self.derivations(part), 0)),
                    None => {
                        counts.values[*edge] =
                            if *sum < LARGE { *sum } else { counts.add_up(self.derivations(*edge as u32)) };
                        path.pop();
                    }
                }
            }
        }
        let number = |&root: &u32| {
            let digits = digits_of(&counts.values, &counts.digits, root);
            digits.iter().rev().fold(BigUint::ZERO, |number, &digit| (number << 64u8) + digit)
        };
        Count(Some(self.roots.iter().map(number).sum()))
    }
}

/// A value with this bit set is not a count itself, but gives the offset and number of a large count's
/// digits.
const LARGE: u64 = 1 << 63;
const LENGTH_BITS: u32 = 28;

/// A `BigUint` for each product would spend most of the time allocating.
struct Counts {
    /// By edge; 0 until it is counted.
    values: Vec<u64>,
    /// The digits of all large counts, in base 2^64, lowest first.
    digits: Vec<u64>,
    sum: Vec<u64>,
}

#[inline]
fn digits_of<'a>(values: &'a [u64], digits: &'a [u64], edge: u32) -> &'a [u64] {
    match values.get(edge as usize).unwrap_or(&1) {
        &place if place >= LARGE => {
            &digits[((place - LARGE) >> LENGTH_BITS) as usize..][..(place % (1 << LENGTH_BITS)) as usize]
        }
        small => std::slice::from_ref(small),
    }
}

impl Counts {
    /// Adds derivations to a sum, which is right unless it gets [`LARGE`]. Returns the first uncounted part.
    #[inline]
    fn add_counted(&self, left: &mut &[Derivation], sum: &mut u64) -> Option<u32> {
        let value = |edge: u32| self.values.get(edge as usize).copied().unwrap_or(1);
        let mut total = *sum;
        for (at, derivation) in left.iter().enumerate() {
            let (a, b) = (value(derivation.earlier), value(derivation.daughter));
            if a == 0 || b == 0 {
                (*left, *sum) = (&left[at..], total);
                return Some(if a == 0 { derivation.earlier } else { derivation.daughter });
            }
            total = total.saturating_add(a.saturating_mul(b));
        }
        *sum = total;
        None
    }

    /// Sums derivations whose count is too large for a `u64`, stores the digits, and returns the value that
    /// points to them.
    fn add_up(&mut self, derivations: &[Derivation]) -> u64 {
        self.sum.clear();
        for derivation in derivations {
            let [a, b] = [derivation.earlier, derivation.daughter]
                .map(|part| digits_of(&self.values, &self.digits, part));
            // One more digit holds the carries of fewer than 2^64 products.
            if self.sum.len() <= a.len() + b.len() {
                self.sum.resize(a.len() + b.len() + 1, 0);
            }
            for (shift, &factor) in a.iter().enumerate() {
                let (mut carry, (low, high)) = (0, self.sum[shift..].split_at_mut(b.len()));
                for (digit, &other) in low.iter_mut().zip(b) {
                    carry += u128::from(*digit) + u128::from(factor) * u128::from(other);
                    (*digit, carry) = (carry as u64, carry >> 64);
                }
                for digit in high {
                    carry += u128::from(*digit);
                    (*digit, carry) = (carry as u64, carry >> 64);
                }
            }
        }
        let length = self.sum.iter().rposition(|&digit| digit != 0).map_or(1, |last| last + 1);
        let place = LARGE | (self.digits.len() as u64) << LENGTH_BITS | length as u64;
        self.digits.extend_from_slice(&self.sum[..length]);
        place
    }
}
