//! The 64-bit-mantissa arithmetic in which R on x86-64 takes sums, means and variances.
//!
//! Ties between trials are decided by the last bit of such sums, so a replay must round alike.

/// The unevaluated sum `high + low`, rounded to 64 significant bits.
#[derive(Clone, Copy, Debug, Default)]
struct Extended {
    high: f64,
    low: f64,
}

fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

impl Extended {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }

    fn rounded(high: f64, low: f64) -> Self {
        if !high.is_finite() {
            return Self::from(high);
        }
        let (high, low) = two_sum(high, low);
        // A value just short of a power of two lies in the binade below.
        let inward = if low * high.signum() < 0.0 { high.abs().next_down() } else { high };
        let binade = f64::from_bits(inward.to_bits() & (0x7ff << 52));
        // Adding this leaves exactly the bits of `low` down to 2^-63 of the binade.
        let shifter = binade * (1.5 / 2048.0);
        Self { high, low: (low + shifter) - shifter }
    }

    fn add(self, other: Self) -> Self {
        let (sum, error) = two_sum(self.high, other.high);
        Self::rounded(sum, error + (self.low + other.low))
    }

    fn negated(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }

    fn squared(self) -> Self {
        let square = self.high * self.high;
        Self::rounded(square, self.high.mul_add(self.high, -square) + 2.0 * self.high * self.low)
    }

    fn over(self, count: usize) -> Self {
        let divisor = count as f64;
        let quotient = self.high / divisor;
        Self::rounded(quotient, (quotient.mul_add(-divisor, self.high) + self.low) / divisor)
    }

    fn to_f64(self) -> f64 {
        self.high + self.low
    }
}

fn total(values: impl Iterator<Item = Extended>) -> Extended {
    values.fold(Extended::default(), Extended::add)
}

pub fn sum(values: impl IntoIterator<Item = f64>) -> f64 {
    total(values.into_iter().map(Extended::from)).to_f64()
}

fn deviations(values: &[f64], centre: Extended) -> impl Iterator<Item = Extended> {
    values.iter().map(move |&value| Extended::from(value).add(centre.negated()))
}

/// The mean in one pass, as of a matrix's column.
pub fn plain_mean(values: &[f64]) -> f64 {
    total(values.iter().copied().map(Extended::from)).over(values.len()).to_f64()
}

/// The corrected two-pass mean.
pub fn mean(values: &[f64]) -> f64 {
    let rough = total(values.iter().copied().map(Extended::from)).over(values.len());
    rough.add(total(deviations(values, rough)).over(values.len())).to_f64()
}

/// The variance about `mean` with divisor n - 1; zero for a single value.
pub fn variance(values: &[f64], mean: f64) -> f64 {
    let squares = deviations(values, Extended::from(mean)).map(Extended::squared);
    total(squares).over((values.len() - 1).max(1)).to_f64()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_eleven_more_bits_than_a_double_and_no_more() {
        let repeated = |small: f64, times| sum([1.0].into_iter().chain(vec![small; times]));
        assert_eq!(repeated(2f64.powi(-63), 2048), 1.0 + f64::EPSILON);
        assert_eq!(repeated(2f64.powi(-65), 8192), 1.0);
    }

    #[test]
    fn passes_infinity_and_nan_through() {
        assert_eq!(sum([1.0, f64::INFINITY, 2.0]), f64::INFINITY);
        assert!(sum([1.0, f64::NAN, 2.0]).is_nan());
    }
}
