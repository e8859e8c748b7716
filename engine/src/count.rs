//! The exact number of a forest's readings.

use std::fmt;
use std::ops::Range;

use num_bigint::BigUint;

use crate::forest::{Derivation, Forest};

/// A number of readings. It is shown in decimal, or as `infinite`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Count(Option<BigUint>);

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
        let mut counts = Counts { places: vec![0..0; edges], digits: vec![1], sum: Vec::new() };
        let mut is_open = vec![false; edges];
        // Depth first. Each edge on the way down, with the derivations whose parts may be uncounted.
        let mut path: Vec<(usize, &[Derivation])> = Vec::new();
        for &root in &self.roots {
            path.push((root as usize, self.derivations(root)));
            while let Some((edge, left)) = path.last_mut() {
                let uncounted = |(at, derivation): (usize, &Derivation)| {
                    derivation.parts().find(|&part| counts.places[part].is_empty()).map(|part| (at, part))
                };
                match left.iter().enumerate().find_map(uncounted) {
                    Some((_, part)) if std::mem::replace(&mut is_open[part], true) => return Count(None),
                    Some((at, part)) => {
                        *left = &left[at..];
                        path.push((part, self.derivations(part as u32)));
                    }
                    None => {
                        counts.add_up(*edge, self.derivations(*edge as u32));
                        path.pop();
                    }
                }
            }
        }
        let number = |&root: &u32| {
            let digits = &counts.digits[counts.place(root)];
            digits.iter().rev().fold(BigUint::ZERO, |number, &digit| (number << 64u8) + digit)
        };
        Count(Some(self.roots.iter().map(number).sum()))
    }
}

/// All counts in one array, in base 2^64 with the lowest digit first. A `BigUint` for each product
/// would spend most of the time allocating.
struct Counts {
    places: Vec<Range<u32>>,
    /// The first is the 1 that stands for no edge.
    digits: Vec<u64>,
    sum: Vec<u64>,
}

impl Counts {
    #[inline]
    fn place(&self, edge: u32) -> Range<usize> {
        self.places.get(edge as usize).map_or(0..1, |place| place.start as usize..place.end as usize)
    }

    fn add_up(&mut self, edge: usize, derivations: &[Derivation]) {
        self.sum.clear();
        for derivation in derivations {
            let (a, b) =
                (&self.digits[self.place(derivation.earlier)], &self.digits[self.place(derivation.daughter)]);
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
        self.places[edge] = self.digits.len() as u32..(self.digits.len() + length) as u32;
        self.digits.extend_from_slice(&self.sum[..length]);
    }
}
