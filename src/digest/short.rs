//! The BLAKE3 of many short messages, such as the lines of a records file.
//!
//! `blake3` spreads the chunks of one message over SIMD lanes, which does nothing for a message of
//! one or two chunks. Here each lane takes a chunk of another message.

use crate::model::Blake3;

pub fn blake3_of_each(messages: &[&[u8]]) -> Vec<Blake3> {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { avx2::hash_each(messages) };
    }
    messages.iter().map(|message| Blake3::of(message)).collect()
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;
    use std::array::from_fn;

    use blake3::{BLOCK_LEN, CHUNK_LEN};

    use super::Blake3;

    const LANES: usize = 8;
    const CHUNK_START: i32 = 1;
    const CHUNK_END: i32 = 2;
    const PARENT: i32 = 4;
    const ROOT: i32 = 8;
    const IV: [u32; 8] = [
        0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab,
        0x5be0cd19,
    ];
    /// The order in which each round takes the words of a block.
    const SCHEDULE: [[usize; 16]; 7] = {
        let permutation = [2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8];
        let (mut rounds, mut at) = ([[0; 16]; 7], 0);
        while at < 7 * 16 {
            let (round, word) = (at / 16, at % 16);
            rounds[round][word] =
                if round == 0 { word } else { rounds[round - 1][permutation[word]] };
            at += 1;
        }
        rounds
    };

    /// A chunk or a parent, in the tree of a message.
    #[derive(Clone, Copy, Default)]
    struct Node<'a> {
        bytes: &'a [u8],
        counter: i32,
        /// The flags of its first block, and of its last.
        first: i32,
        last: i32,
        /// Where its chaining value goes.
        slot: usize,
    }

    #[target_feature(enable = "avx2")]
    pub fn hash_each(messages: &[&[u8]]) -> Vec<Blake3> {
        // Two slots a message: its hash is in the first, unless it has two chunks.
        let mut values = vec![[0; 32]; 2 * messages.len()];
        let (mut chunks, mut parents) = (Vec::with_capacity(values.len()), Vec::new());
        for (index, message) in messages.iter().enumerate() {
            let chunk = |bytes, counter: usize, root| Node {
                bytes,
                counter: counter as i32,
                first: CHUNK_START,
                last: CHUNK_END | root,
                slot: 2 * index + counter,
            };
            if message.len() <= CHUNK_LEN {
                chunks.push(chunk(message, 0, ROOT));
            } else if message.len() <= 2 * CHUNK_LEN {
                let (left, right) = message.split_at(CHUNK_LEN);
                chunks.extend([chunk(left, 0, 0), chunk(right, 1, 0)]);
                parents.push(index);
            } else {
                values[2 * index] = Blake3::of(message).0;
            }
        }
        // Lanes that end together waste nothing.
        chunks.sort_unstable_by_key(|chunk| chunk.bytes.len().div_ceil(BLOCK_LEN));
        hash_nodes(&chunks, &mut values);

        let mut hashes: Vec<_> = values.iter().step_by(2).copied().collect();
        let parent = |slot: usize| {
            let bytes = values[2 * slot..][..2].as_flattened();
            Node { bytes, counter: 0, first: PARENT, last: ROOT, slot }
        };
        hash_nodes(&Vec::from_iter(parents.into_iter().map(parent)), &mut hashes);
        hashes.into_iter().map(Blake3).collect()
    }

    #[target_feature(enable = "avx2")]
    fn hash_nodes(nodes: &[Node], values: &mut [[u8; 32]]) {
        for some in nodes.chunks(LANES) {
            let hashed = hash_lanes(&from_fn(|lane| some.get(lane).copied().unwrap_or_default()));
            for (node, value) in some.iter().zip(hashed) {
                // SAFETY: the store writes these 32 bytes, and needs no alignment.
                unsafe { _mm256_storeu_si256(values[node.slot].as_mut_ptr().cast(), value) };
            }
        }
    }

    #[target_feature(enable = "avx2")]
    fn hash_lanes(nodes: &[Node; LANES]) -> [__m256i; LANES] {
        let all = |number: i32| _mm256_set1_epi32(number);
        let each = |field: fn(&Node) -> i32| {
            let [a, b, c, d, e, f, g, h] = nodes.each_ref().map(field);
            _mm256_setr_epi32(a, b, c, d, e, f, g, h)
        };
        let (mut blocks, mut tails) = ([&[][..]; LANES], [[0; BLOCK_LEN]; LANES]);
        for lane in 0..LANES {
            let tail;
            (blocks[lane], tail) = nodes[lane].bytes.as_chunks::<BLOCK_LEN>();
            tails[lane][..tail.len()].copy_from_slice(tail);
        }
        let longest = nodes.iter().map(|node| node.bytes.len()).fold(1, usize::max);
        let (counter, last) = (each(|node| node.counter), each(|node| node.last));
        let (mut left, mut first) = (each(|node| node.bytes.len() as i32), each(|node| node.first));
        let (mut state, mut is_running) = (IV.map(|word| all(word as i32)), all(-1));
        for at in 0..longest.div_ceil(BLOCK_LEN) {
            let mut halves = [[all(0); LANES]; 2];
            for lane in 0..LANES {
                let block = blocks[lane].get(at).unwrap_or(&tails[lane]);
                for (half, bytes) in halves.iter_mut().zip(block.as_chunks::<32>().0) {
                    // SAFETY: the load reads these 32 bytes, and needs no alignment.
                    half[lane] = unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) };
                }
            }
            let goes_on = _mm256_cmpgt_epi32(left, all(BLOCK_LEN as i32));
            let flags = _mm256_or_si256(first, _mm256_andnot_si256(goes_on, last));
            let length = _mm256_min_epi32(left, all(BLOCK_LEN as i32));
            let words = [transposed(halves[0]), transposed(halves[1])];
            let next = compress(&state, &words, [counter, all(0), length, flags]);
            for (word, next) in state.iter_mut().zip(next) {
                *word = _mm256_blendv_epi8(*word, next, is_running);
            }
            (left, first, is_running) = (_mm256_sub_epi32(left, length), all(0), goes_on);
        }
        transposed(state)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn compress(
        state: &[__m256i; 8],
        words: &[[__m256i; 8]; 2],
        parameters: [__m256i; 4],
    ) -> [__m256i; 8] {
        let mut v = [_mm256_setzero_si256(); 16];
        v[..8].copy_from_slice(state);
        for word in 0..4 {
            (v[8 + word], v[12 + word]) = (_mm256_set1_epi32(IV[word] as i32), parameters[word]);
        }
        let words = words.as_flattened();
        // Written out, so that the working variables stay in registers.
        macro_rules! half {
            ($word:expr, $one:literal $other:literal, $a:literal $b:literal $c:literal $d:literal) => {
                v[$a] = _mm256_add_epi32(_mm256_add_epi32(v[$a], $word), v[$b]);
                v[$d] = rotate::<$one, { 32 - $one }>(_mm256_xor_si256(v[$d], v[$a]));
                v[$c] = _mm256_add_epi32(v[$c], v[$d]);
                v[$b] = rotate::<$other, { 32 - $other }>(_mm256_xor_si256(v[$b], v[$c]));
            };
        }
        macro_rules! mix {
            ($order:ident, $($step:literal: $($place:literal)*),*) => {
                $(half!(words[$order[2 * $step] % 16], 16 12, $($place)*);)*
                $(half!(words[$order[2 * $step + 1] % 16], 8 7, $($place)*);)*
            };
        }
        for order in &SCHEDULE {
            mix!(order, 0: 0 4 8 12, 1: 1 5 9 13, 2: 2 6 10 14, 3: 3 7 11 15);
            mix!(order, 4: 0 5 10 15, 5: 1 6 11 12, 6: 2 7 8 13, 7: 3 4 9 14);
        }
        let mut next = *state;
        for word in 0..8 {
            next[word] = _mm256_xor_si256(v[word], v[word + 8]);
        }
        next
    }

    /// `LEFT` is 32 - `RIGHT`, which a const parameter cannot yet compute.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn rotate<const RIGHT: i32, const LEFT: i32>(x: __m256i) -> __m256i {
        _mm256_or_si256(_mm256_srli_epi32::<RIGHT>(x), _mm256_slli_epi32::<LEFT>(x))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn transposed([a, b, c, d, e, f, g, h]: [__m256i; 8]) -> [__m256i; 8] {
        let ones = |x, y| (_mm256_unpacklo_epi32(x, y), _mm256_unpackhi_epi32(x, y));
        let twos = |x, y| (_mm256_unpacklo_epi64(x, y), _mm256_unpackhi_epi64(x, y));
        let fours = |x, y| {
            (_mm256_permute2x128_si256::<0x20>(x, y), _mm256_permute2x128_si256::<0x31>(x, y))
        };
        let (ab, cd, ef, gh) = (ones(a, b), ones(c, d), ones(e, f), ones(g, h));
        let (low, high) =
            ([twos(ab.0, cd.0), twos(ab.1, cd.1)], [twos(ef.0, gh.0), twos(ef.1, gh.1)]);
        let ((w0, w4), (w1, w5)) = (fours(low[0].0, high[0].0), fours(low[0].1, high[0].1));
        let ((w2, w6), (w3, w7)) = (fours(low[1].0, high[1].0), fours(low[1].1, high[1].1));
        [w0, w1, w2, w3, w4, w5, w6, w7]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_length_in_any_company_hashes_as_it_does_alone() {
        let mut noise = vec![0; 5000];
        blake3::Hasher::new().finalize_xof().fill(&mut noise);
        // 773 is prime to 2200, so each length comes once.
        let all: Vec<&[u8]> = (0..2200).map(|at| &noise[at..][..at * 773 % 2200]).collect();
        let alone: Vec<_> = all.iter().map(|message| Blake3::of(message)).collect();
        for company in [1, 7, 19, all.len()] {
            assert!(all.chunks(company).flat_map(blake3_of_each).eq(alone.iter().copied()));
        }
        assert_eq!(blake3_of_each(&[]), []);
    }
}
