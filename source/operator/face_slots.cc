#include "operator/face_slots.h"

namespace fvsdg::internal
{
  namespace
  {
    /// Slots are padded to whole blocks of so many packs, which are collected in registers.
    constexpr unsigned int block = 4;

#ifdef FVSDG_MIXES_LANES
    constexpr bool can_mix = true;

    /// The lanes of a side come from few slots, and one permutation takes all that a slot gives.
    void pick(const Pack *table, const std::size_t stride, const Lanes<unsigned int> &places, Pack *result)
    {
      const __m256i own = _mm256_loadu_si256(reinterpret_cast<const __m256i *>(places.data())),
                    slots = _mm256_srli_epi32(own, 3);
      const __m512i lanes = _mm512_maskz_cvtepu32_epi64(0xff, own);

      Lanes<const Pack *> sources;
      Lanes<__mmask8> masks;
      unsigned int count = 0;
      for (unsigned int left = 0xff; left != 0; left &= ~masks[count++])
      {
        const unsigned int slot = places[__builtin_ctz(left)] / n_lanes;
        sources[count] = table + slot * stride;
        masks[count] = _mm256_cmpeq_epi32_mask(slots, _mm256_set1_epi32(static_cast<int>(slot)));
      }
      for (std::size_t first = 0; first < stride; first += block)
      {
        __m512d picked[block] = {};
        for (unsigned int s = 0; s < count; ++s)
        {
          FVSDG_UNROLL
          for (unsigned int i = 0; i < block; ++i)
            picked[i] = _mm512_mask_permutexvar_pd(picked[i], masks[s], lanes,
                                                   static_cast<__m512d>(sources[s][first + i]));
        }
        FVSDG_UNROLL
        for (unsigned int i = 0; i < block; ++i)
          result[first + i] = Pack(picked[i]);
      }
    }
#else
    constexpr bool can_mix = false;

    void pick(const Pack *table, const std::size_t stride, const Lanes<unsigned int> &places, Pack *result)
    {
      Lanes<const double *> first;
      FVSDG_UNROLL
      for (unsigned int l = 0; l < n_lanes; ++l)
        first[l] =
          reinterpret_cast<const double *>(table + places[l] / n_lanes * stride) + places[l] % n_lanes;
      for (std::size_t start = 0; start < stride; start += block)
      {
        FVSDG_UNROLL
        for (std::size_t i = 0; i < block; ++i)
        {
          Lanes<double> values;
          FVSDG_UNROLL
          for (unsigned int l = 0; l < n_lanes; ++l)
            values[l] = first[l][(start + i) * n_lanes];
          result[start + i] = load_pack(values.data());
        }
      }
    }
#endif
  } // namespace

  FaceSlots::Side::Side(const Lanes<unsigned int> &places) : places(places)
  {
    bool is_whole = true, is_mixed = can_mix;
    for (unsigned int l = 0; l < n_lanes; ++l)
    {
      const bool is_in_first = places[l] / n_lanes == places.front() / n_lanes;
      lanes[l] = places[l] % n_lanes + (is_in_first ? 0 : n_lanes);
      is_whole = is_whole && lanes[l] == l;
      is_mixed = is_mixed && (is_in_first || places[l] / n_lanes == places.back() / n_lanes);
    }
    is_scattered = !is_whole && !is_mixed;
  }

  FaceSlots::FaceSlots(const unsigned int n_slots, const unsigned int length, const unsigned int n_faces)
    : length(length), stride((length + block - 1) / block * block), table(n_slots * stride, 0.),
      collected(n_faces * stride)
  {
  }

  void FaceSlots::set(const unsigned int place, const double *modes)
  {
    for (unsigned int i = 0; i < length; ++i)
      at(place / n_lanes)[i][place % n_lanes] = modes[i];
  }

  void FaceSlots::add(const unsigned int place, const unsigned int other_place)
  {
    for (unsigned int i = 0; i < length; ++i)
      at(place / n_lanes)[i][place % n_lanes] += double(at(other_place / n_lanes)[i][other_place % n_lanes]);
  }

  const Pack *FaceSlots::collect(const Lanes<unsigned int> &places, const unsigned int face)
  {
    pick(table.data(), stride, places, &collected[face * stride]);
    return &collected[face * stride];
  }
} // namespace fvsdg::internal
