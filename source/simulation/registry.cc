#include <fvsdg/simulation/registry.h>

namespace fvsdg::internal
{
  Registry &registry()
  {
    static Registry all;
    return all;
  }
} // namespace fvsdg::internal
