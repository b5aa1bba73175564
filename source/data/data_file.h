#pragma once

#include "base/expression.h"
#include "data/raster.h"
#include "data/table.h"

#include <optional>

namespace fvsdg::internal
{
  /// A table or a raster under the name by which expressions call it.
  class DataFile
  {
  public:
    /// Collective, also in the ExcBadInput that it throws.
    DataFile(std::string name, std::string path, const std::string &column, MPI_Comm communicator);

    /// Throws ExcBadInput, with the remedy, where there is no value. A table ignores `y`.
    double operator()(double x, double y) const;

    /// From now on a raster gives the block_means() of these widths. Collective.
    void average(const std::array<double, 2> &widths, MPI_Comm communicator);

    /// Throws ExcBadInput if the centre of a pixel with no data lies in the triangle.
    void refuse_holes(const std::array<std::array<double, 2>, 3> &corners) const;

    /// The distance between values along an argument.
    double spacing(unsigned int argument) const;

    const std::string name, path;

    /// Empty for a raster.
    std::optional<Table> table;

    /// As the file has it. Once it is averaged, only one with holes keeps its values.
    Raster raster;

    /// Tells the numbers from others, however they are written.
    std::string fingerprint;

  private:
    [[noreturn]] void refuse(double x, double y, const std::string &fault) const;

    Raster means;
    bool has_holes = false;
  };
} // namespace fvsdg::internal
