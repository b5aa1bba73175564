#pragma once

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace fvsdg::internal
{
  /// While it lives, results below 2e-308 become zero on x86. The faint ripples ahead of a wave get that
  /// small, and such numbers are slow.
  class FlushToZero
  {
  public:
    FlushToZero(const FlushToZero &) = delete;
    FlushToZero &operator=(const FlushToZero &) = delete;

#ifdef __SSE2__
    FlushToZero()
    {
      _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
    }
    ~FlushToZero()
    {
      _MM_SET_FLUSH_ZERO_MODE(old_mode);
    }

  private:
    const unsigned int old_mode = _MM_GET_FLUSH_ZERO_MODE();
#else
    FlushToZero() = default;
#endif
  };
} // namespace fvsdg::internal
