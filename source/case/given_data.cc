#include "case/given_data.h"

#include "case/case.h"

namespace fvsdg::internal
{
  GivenData read_data(ParameterFile &, MPI_Comm)
  {
    return {};
  }

  void fit_data(Case &, const Grid &) {}
} // namespace fvsdg::internal
