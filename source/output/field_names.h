#pragma once

#include <array>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace fvsdg::internal
{
  /// The fields that a run writes, and how they follow from the conserved variables.
  struct FieldNames
  {
    std::vector<std::string> conserved;

    /// A name that is also conserved is written once.
    std::vector<std::string> primitive;

    std::function<void(const double *conserved, double *primitive)> to_primitive;

    /// See EquationModel::derived_fields.
    std::map<std::string, std::function<double(const double *conserved, const std::array<double, 3> &x)>>
      extra;

    /// The last ones, which come from Snapshot::more_fields.
    std::vector<std::string> more = {};
  };

  /// The conserved, primitive and extra fields as one row of numbers, each name once.
  class FieldRow
  {
  public:
    explicit FieldRow(FieldNames fields);

    const std::vector<std::string> &names() const { return columns; }

    std::size_t size() const { return columns.size(); }

    std::size_t n_conserved() const { return fields.conserved.size(); }

    std::size_t n_more() const { return fields.more.size(); }

    /// Writes size() numbers to `row`, but for the last n_more().
    void evaluate(const double *conserved, const std::array<double, 3> &x, double *row) const;

  private:
    FieldNames fields;
    std::vector<std::string> columns;
    std::vector<std::size_t> written_primitives;
    mutable std::vector<double> primitive;
  };
} // namespace fvsdg::internal
