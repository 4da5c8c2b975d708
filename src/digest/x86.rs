//! SHA-512's compression (FIPS 180-4, 6.4.2) for four messages, one in each 64-bit lane of a
//! 256-bit register. AVX2 and AVX-512VL share the rounds and differ in four small functions.

use std::arch::x86_64::*;

use super::lanes::{Block, LANES, State};

/// Proof that this processor runs a kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Simd {
    has_avx512: bool,
}

impl Simd {
    /// The slowest first.
    pub fn available() -> impl Iterator<Item = Simd> {
        let avx2 = is_x86_feature_detected!("avx2");
        let avx512 = is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512vl");
        let kernels = [(avx2, false), (avx2 && avx512, true)].into_iter();
        kernels.filter_map(|(runs, has_avx512)| runs.then_some(Simd { has_avx512 }))
    }

    pub fn name(self) -> &'static str {
        if self.has_avx512 { "avx512vl" } else { "avx2" }
    }

    /// Every lane has the same number of blocks.
    pub fn compress(self, states: &mut [State; LANES], blocks: [&[Block]; LANES]) {
        if self.has_avx512 {
            // SAFETY: only `available` makes this value, once it has detected these instructions.
            unsafe { avx512::compress(states, blocks) }
        } else {
            // SAFETY: likewise, for AVX2.
            unsafe { avx2::compress(states, blocks) }
        }
    }
}

/// Sixteen rounds, written out so that the working variables change names instead of registers.
macro_rules! sixteen_rounds {
    ($round:ident, $a:ident $b:ident $c:ident $d:ident $e:ident $f:ident $g:ident $h:ident) => {
        sixteen_rounds!($round, $a $b $c $d $e $f $g $h, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    };
    ($round:ident, $($variable:ident)*,) => {};
    (
        $round:ident, $a:ident $b:ident $c:ident $d:ident $e:ident $f:ident $g:ident $h:ident,
        $first:literal $($rest:literal)*
    ) => {{
        $round!($first, $a $b $c $d $e $f $g $h);
        sixteen_rounds!($round, $h $a $b $c $d $e $f $g, $($rest)*);
    }};
}

/// Defines `compress` from the `rotate`, `xor3`, `choose` and `majority` in scope.
macro_rules! kernel {
    ($features:literal) => {
        #[target_feature(enable = $features)]
        pub fn compress(states: &mut [State; LANES], blocks: [&[Block]; LANES]) {
            let add = |x, y| _mm256_add_epi64(x, y);
            let mut state: [__m256i; 8] = std::array::from_fn(|word| {
                let [s0, s1, s2, s3] = states.each_ref().map(|state| state[word] as i64);
                _mm256_setr_epi64x(s0, s1, s2, s3)
            });
            for at in 0..blocks[0].len() {
                let mut w = words(blocks.map(|lane| &lane[at]));
                let [mut a, mut b, mut c, mut d, mut e, mut f, mut g, mut h] = state;
                for (stretch, k) in ROUND_CONSTANTS.as_chunks::<16>().0.iter().enumerate() {
                    macro_rules! round {
                        (
                            $i:literal,
                            $a:ident $b:ident $c:ident $d:ident $e:ident $f:ident $g:ident $h:ident
                        ) => {
                            if stretch > 0 {
                                let (x, y) = (w[($i + 1) % 16], w[($i + 14) % 16]);
                                let x7 = _mm256_srli_epi64::<7>(x);
                                let y6 = _mm256_srli_epi64::<6>(y);
                                let s0 = xor3(rotate::<1, 63>(x), rotate::<8, 56>(x), x7);
                                let s1 = xor3(rotate::<19, 45>(y), rotate::<61, 3>(y), y6);
                                w[$i] = add(add(w[$i], s0), add(w[($i + 9) % 16], s1));
                            }
                            let (e14, e18) = (rotate::<14, 50>($e), rotate::<18, 46>($e));
                            let (a28, a34) = (rotate::<28, 36>($a), rotate::<34, 30>($a));
                            let s1 = xor3(e14, e18, rotate::<41, 23>($e));
                            let s0 = xor3(a28, a34, rotate::<39, 25>($a));
                            let input = add(w[$i], _mm256_set1_epi64x(k[$i] as i64));
                            let t1 = add(add(add($h, input), choose($e, $f, $g)), s1);
                            $d = add($d, t1);
                            $h = add(t1, add(s0, majority($a, $b, $c)));
                        };
                    }
                    sixteen_rounds!(round, a b c d e f g h);
                }
                for (word, worked) in state.iter_mut().zip([a, b, c, d, e, f, g, h]) {
                    *word = add(*word, worked);
                }
            }
            for (word, lanes) in state.into_iter().enumerate() {
                states[0][word] = _mm256_extract_epi64::<0>(lanes) as u64;
                states[1][word] = _mm256_extract_epi64::<1>(lanes) as u64;
                states[2][word] = _mm256_extract_epi64::<2>(lanes) as u64;
                states[3][word] = _mm256_extract_epi64::<3>(lanes) as u64;
            }
        }
    };
}

/// The sixteen big-endian words of four blocks, each word with its three peers.
#[inline]
#[target_feature(enable = "avx2")]
fn words(blocks: [&Block; LANES]) -> [__m256i; 16] {
    let (low, high) = (0x0001_0203_0405_0607, 0x0809_0a0b_0c0d_0e0f);
    let big_endian = _mm256_setr_epi64x(low, high, low, high);
    let mut words = [_mm256_setzero_si256(); 16];
    for (quarter, four) in words.as_chunks_mut::<4>().0.iter_mut().enumerate() {
        let row = |lane: usize| {
            let bytes: &[u8; 32] = &blocks[lane].as_chunks().0[quarter];
            // SAFETY: the load reads these 32 bytes, and needs no alignment.
            _mm256_shuffle_epi8(unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }, big_endian)
        };
        let (r0, r1, r2, r3) = (row(0), row(1), row(2), row(3));
        let (even01, odd01) = (_mm256_unpacklo_epi64(r0, r1), _mm256_unpackhi_epi64(r0, r1));
        let (even23, odd23) = (_mm256_unpacklo_epi64(r2, r3), _mm256_unpackhi_epi64(r2, r3));
        *four = [
            _mm256_permute2x128_si256::<0x20>(even01, even23),
            _mm256_permute2x128_si256::<0x20>(odd01, odd23),
            _mm256_permute2x128_si256::<0x31>(even01, even23),
            _mm256_permute2x128_si256::<0x31>(odd01, odd23),
        ];
    }
    words
}

mod avx2 {
    use super::*;

    kernel!("avx2");

    /// `LEFT` is 64 - `RIGHT`, which a const parameter cannot yet compute.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn rotate<const RIGHT: i32, const LEFT: i32>(x: __m256i) -> __m256i {
        _mm256_or_si256(_mm256_srli_epi64::<RIGHT>(x), _mm256_slli_epi64::<LEFT>(x))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn xor3(x: __m256i, y: __m256i, z: __m256i) -> __m256i {
        _mm256_xor_si256(_mm256_xor_si256(x, y), z)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn choose(x: __m256i, y: __m256i, z: __m256i) -> __m256i {
        _mm256_xor_si256(_mm256_and_si256(x, _mm256_xor_si256(y, z)), z)
    }

    /// In this form, one round's `x ^ y` is the next one's `y ^ z`.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn majority(x: __m256i, y: __m256i, z: __m256i) -> __m256i {
        _mm256_xor_si256(_mm256_and_si256(_mm256_xor_si256(x, y), _mm256_xor_si256(y, z)), y)
    }
}

mod avx512 {
    use super::*;

    kernel!("avx2,avx512f,avx512vl");

    // A ternary operation is named by its truth table, which is its result on these three bytes.
    const X: i32 = 0b1111_0000;
    const Y: i32 = 0b1100_1100;
    const Z: i32 = 0b1010_1010;

    #[inline]
    #[target_feature(enable = "avx512f,avx512vl")]
    fn rotate<const RIGHT: i32, const LEFT: i32>(x: __m256i) -> __m256i {
        _mm256_ror_epi64::<RIGHT>(x)
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512vl")]
    fn xor3(x: __m256i, y: __m256i, z: __m256i) -> __m256i {
        _mm256_ternarylogic_epi64::<{ X ^ Y ^ Z }>(x, y, z)
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512vl")]
    fn choose(x: __m256i, y: __m256i, z: __m256i) -> __m256i {
        _mm256_ternarylogic_epi64::<{ (X & Y) ^ (!X & Z) }>(x, y, z)
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512vl")]
    fn majority(x: __m256i, y: __m256i, z: __m256i) -> __m256i {
        _mm256_ternarylogic_epi64::<{ (X & Y) ^ (X & Z) ^ (Y & Z) }>(x, y, z)
    }
}

#[rustfmt::skip]
const ROUND_CONSTANTS: [u64; 80] = [
    0x428a2f98d728ae22, 0x7137449123ef65cd, 0xb5c0fbcfec4d3b2f, 0xe9b5dba58189dbbc,
    0x3956c25bf348b538, 0x59f111f1b605d019, 0x923f82a4af194f9b, 0xab1c5ed5da6d8118,
    0xd807aa98a3030242, 0x12835b0145706fbe, 0x243185be4ee4b28c, 0x550c7dc3d5ffb4e2,
    0x72be5d74f27b896f, 0x80deb1fe3b1696b1, 0x9bdc06a725c71235, 0xc19bf174cf692694,
    0xe49b69c19ef14ad2, 0xefbe4786384f25e3, 0x0fc19dc68b8cd5b5, 0x240ca1cc77ac9c65,
    0x2de92c6f592b0275, 0x4a7484aa6ea6e483, 0x5cb0a9dcbd41fbd4, 0x76f988da831153b5,
    0x983e5152ee66dfab, 0xa831c66d2db43210, 0xb00327c898fb213f, 0xbf597fc7beef0ee4,
    0xc6e00bf33da88fc2, 0xd5a79147930aa725, 0x06ca6351e003826f, 0x142929670a0e6e70,
    0x27b70a8546d22ffc, 0x2e1b21385c26c926, 0x4d2c6dfc5ac42aed, 0x53380d139d95b3df,
    0x650a73548baf63de, 0x766a0abb3c77b2a8, 0x81c2c92e47edaee6, 0x92722c851482353b,
    0xa2bfe8a14cf10364, 0xa81a664bbc423001, 0xc24b8b70d0f89791, 0xc76c51a30654be30,
    0xd192e819d6ef5218, 0xd69906245565a910, 0xf40e35855771202a, 0x106aa07032bbd1b8,
    0x19a4c116b8d2d0c8, 0x1e376c085141ab53, 0x2748774cdf8eeb99, 0x34b0bcb5e19b48a8,
    0x391c0cb3c5c95a63, 0x4ed8aa4ae3418acb, 0x5b9cca4f7763e373, 0x682e6ff3d6b2b8a3,
    0x748f82ee5defb2fc, 0x78a5636f43172f60, 0x84c87814a1f0ab72, 0x8cc702081a6439ec,
    0x90befffa23631e28, 0xa4506cebde82bde9, 0xbef9a3f7b2c67915, 0xc67178f2e372532b,
    0xca273eceea26619c, 0xd186b8c721c0c207, 0xeada7dd6cde0eb1e, 0xf57d4f7fee6ed178,
    0x06f067aa72176fba, 0x0a637dc5a2c898a6, 0x113f9804bef90dae, 0x1b710b35131c471b,
    0x28db77f523047d84, 0x32caab7b40c72493, 0x3c9ebe0a15c9bebc, 0x431d67c49c100d4c,
    0x4cc5d4becb3e42b6, 0x597f299cfc657e2a, 0x5fcb6fab3ad6faec, 0x6c44198c4a475817,
];
