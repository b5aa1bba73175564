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
    const Pack *first, *second = nullptr;

    /// If there is a second array: the lane that each lane comes from. Those of the second count from
    /// n_lanes.
    const std::uint8_t *lanes = nullptr;

    /// Reads `n` packs from `start` on.
    FVSDG_INLINE void get(const std::size_t start, const unsigned int n, Pack *packs) const
    {
#ifdef FVSDG_MIXES_LANES
      if (second != nullptr)
      {
        const __m512i chosen =
          _mm512_maskz_cvtepu8_epi64(0xff, _mm_loadl_epi64(reinterpret_cast<const __m128i *>(lanes)));
        FVSDG_UNROLL
        for (unsigned int i = 0; i < n; ++i)
          packs[i] = Pack(_mm512_permutex2var_pd(static_cast<__m512d>(first[start + i]), chosen,
                                                 static_cast<__m512d>(second[start + i])));
        return;
      }
#endif
      // GCC would take a plain copy through memory.
      FVSDG_UNROLL
      for (unsigned int i = 0; i < n; ++i)
        packs[i] = 1. * first[start + i];
    }
  };
} // namespace fvsdg::internal
