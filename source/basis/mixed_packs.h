#pragma once

#include <fvsdg/internal/pack.h>

#include <cstdint>

#if defined(__cpp_lib_experimental_parallel_simd) && defined(__AVX512VL__)
#define FVSDG_MIXES_LANES
#endif

namespace fvsdg::internal
{
  /// An array of packs. Where one instruction can do it, their lanes may be drawn from two arrays.
  struct MixedPacks
  {
    static constexpr std::array<std::uint8_t, 8> in_order{{0, 1, 2, 3, 4, 5, 6, 7}};

    const Pack *first, *second = first;

    /// The lane that each lane comes from. Those of the second array count from n_lanes.
    const std::uint8_t *lanes = in_order.data();

    FVSDG_INLINE Pack operator[](const std::size_t i) const
    {
#ifdef FVSDG_MIXES_LANES
      const __m512i chosen =
        _mm512_maskz_cvtepu8_epi64(0xff, _mm_loadl_epi64(reinterpret_cast<const __m128i *>(lanes)));
      return Pack(
        _mm512_permutex2var_pd(static_cast<__m512d>(first[i]), chosen, static_cast<__m512d>(second[i])));
#else
      return 1. * first[i]; // GCC would take a plain copy through memory.
#endif
    }
  };
} // namespace fvsdg::internal
