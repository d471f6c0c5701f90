//! Products of 16-bit fractions, which most processors do in one instruction that `fearless_simd` has no name for.
//!
//! A Q15 number has 15 fraction bits. Its largest value, [`ONE`], is so near 1 that it leaves any byte as it is.

use fearless_simd::{i16x32, prelude::*, u16x32};

/// The largest Q15 number.
pub const ONE: i16 = i16::MAX;

/// a·b/2¹⁵, rounded to nearest and halves up. Every processor gives the same bits unless both are −2¹⁵.
#[inline(always)]
pub fn product<S: Simd>(a: i16x32<S>, b: i16x32<S>) -> i16x32<S> {
    match native::product(a.token().level(), a.to_array(), b.to_array()) {
        Some(lanes) => lanes.simd_into(a.token()),
        None => {
            let (low, high) = a.widening_mul(b);
            ((low + (1 << 14)) >> 15).saturating_narrow((high + (1 << 14)) >> 15)
        }
    }
}

/// a·b/2¹⁶, rounded down.
#[inline(always)]
pub fn high_product<S: Simd>(a: u16x32<S>, b: u16x32<S>) -> u16x32<S> {
    let (low, high) = a.widening_mul(b);
    low.bitcast::<u16x32<S>>().unzip_high(high.bitcast::<u16x32<S>>())
}

/// Takes `$kernel` over the lanes of two arrays, as many at a time as a `$vector` holds.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! by_vectors {
    ($kernel:ident, $token:expr, $vector:ident, $a:expr, $b:expr) => {{
        let mut lanes = $a;
        for (a, b) in lanes.as_chunks_mut().0.iter_mut().zip($b.as_chunks().0) {
            let (first, second) = ($vector::load_array_ref($token, a), $vector::load_array_ref($token, b));
            let product: $vector<_> = $kernel($token, first.into(), second.into()).simd_into($token);
            product.store_array(a);
        }
        Some(lanes)
    }};
}

#[cfg(target_arch = "x86_64")]
mod native {
    use core::arch::x86_64::{__m128i, __m256i, __m512i, _mm_mulhrs_epi16, _mm256_mulhrs_epi16, _mm512_mulhrs_epi16};
    use fearless_simd::{Level, i16x8, i16x16, i16x32, kernel, prelude::*};

    kernel!(
        #[inline(always)]
        fn on_avx512(token: Avx512, a: __m512i, b: __m512i) -> __m512i {
            _mm512_mulhrs_epi16(a, b)
        }
    );
    kernel!(
        #[inline(always)]
        fn on_avx2(token: Avx2, a: __m256i, b: __m256i) -> __m256i {
            _mm256_mulhrs_epi16(a, b)
        }
    );
    kernel!(
        #[inline(always)]
        fn on_sse4(token: Sse4_2, a: __m128i, b: __m128i) -> __m128i {
            _mm_mulhrs_epi16(a, b)
        }
    );

    /// The level is known when this is compiled, so only one way is left.
    #[inline(always)]
    pub(super) fn product(level: Level, a: [i16; 32], b: [i16; 32]) -> Option<[i16; 32]> {
        if let Some(token) = level.as_avx512() {
            by_vectors!(on_avx512, token, i16x32, a, b)
        } else if let Some(token) = level.as_avx2() {
            by_vectors!(on_avx2, token, i16x16, a, b)
        } else {
            let token = level.as_sse4_2()?;
            by_vectors!(on_sse4, token, i16x8, a, b)
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod native {
    use core::arch::aarch64::{int16x8_t, vqrdmulhq_s16};
    use fearless_simd::{Level, i16x8, kernel, prelude::*};

    kernel!(
        #[inline(always)]
        fn on_neon(token: Neon, a: int16x8_t, b: int16x8_t) -> int16x8_t {
            vqrdmulhq_s16(a, b)
        }
    );

    #[inline(always)]
    pub(super) fn product(level: Level, a: [i16; 32], b: [i16; 32]) -> Option<[i16; 32]> {
        let token = level.as_neon()?;
        by_vectors!(on_neon, token, i16x8, a, b)
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod native {
    pub(super) fn product(_: fearless_simd::Level, _: [i16; 32], _: [i16; 32]) -> Option<[i16; 32]> {
        None
    }
}
