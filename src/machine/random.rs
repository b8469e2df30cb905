//! Random numbers: our own, and those of the small computers' Logos, which repeat after `rerandom`.

use crate::dialect::RandomNumbers;

pub struct Random {
    pub modern: fastrand::Rng,
    /// The original's source of random numbers, once `rerandom` has started it.
    pub original: Option<Generator>,
    /// The seed that the user has fixed, which a program's own attempt to be unpredictable does not undo.
    pub seed: Option<u64>,
}

impl Random {
    pub(super) fn new(seed: Option<u64>) -> Random {
        Random { modern: seed.map_or_else(fastrand::Rng::new, fastrand::Rng::with_seed), original: None, seed }
    }

    /// Starts our own numbers afresh, unpredictably unless the user has fixed them.
    pub fn reseed(&mut self) {
        self.modern = Random::new(self.seed).modern;
    }
}

#[derive(Clone, Copy)]
pub enum Generator {
    /// The last seven bytes, oldest first. The next is the sum of the oldest and the third newest.
    LaggedBytes([u8; 7]),
    /// The next is -15 times this with its bytes swapped.
    SwappedProduct(u16),
    /// The next is 5353 times this, plus 43277.
    Congruential(u16),
}

impl Generator {
    pub fn new(kind: RandomNumbers) -> Generator {
        match kind {
            RandomNumbers::LaggedBytes => Generator::LaggedBytes([0xBD, 0x53, 0x03, 0x20, 0xAE, 0x51, 0x03]),
            RandomNumbers::SwappedProduct => Generator::SwappedProduct(0x8B03),
            RandomNumbers::Congruential => Generator::Congruential(0),
        }
    }

    /// The next number below a limit; `None` if sixteen bits cannot reach all such numbers.
    pub fn below(&mut self, limit: i64) -> Option<i64> {
        (1..=1 << 16).contains(&limit).then(|| match self {
            Generator::LaggedBytes(bytes) => {
                let mut next = || {
                    let (sum, carry) = bytes[0].overflowing_add(bytes[4]);
                    bytes.rotate_left(1);
                    bytes[6] = sum + u8::from(carry);
                    bytes[6]
                };
                (i64::from(u16::from_le_bytes([next(), next()])) * limit) >> 16
            }
            Generator::Congruential(number) => {
                *number = number.wrapping_mul(5353).wrapping_add(43277);
                (i64::from(*number) * limit) >> 16
            }
            Generator::SwappedProduct(number) => {
                *number = number.swap_bytes().wrapping_mul(15).wrapping_neg();
                i64::from(*number) % limit
            }
        })
    }
}
