#include "output/field_names.h"

#include <algorithm>

namespace fvsdg::internal
{
  FieldRow::FieldRow(FieldNames field_names)
    : fields(std::move(field_names)), columns(fields.conserved), primitive(fields.primitive.size())
  {
    const auto add_if_new = [this](const std::string &name)
    {
      const bool is_new = std::find(columns.begin(), columns.end(), name) == columns.end();
      if (is_new)
        columns.push_back(name);
      return is_new;
    };

    for (std::size_t i = 0; i < fields.primitive.size(); ++i)
      if (add_if_new(fields.primitive[i]))
        written_primitives.push_back(i);
    for (auto field = fields.extra.begin(); field != fields.extra.end();)
      field = add_if_new(field->first) ? std::next(field) : fields.extra.erase(field);
    columns.insert(columns.end(), fields.more.begin(), fields.more.end());
  }

  void FieldRow::evaluate(const double *conserved, const std::array<double, 3> &x, double *row) const
  {
    row = std::copy_n(conserved, n_conserved(), row);
    if (!written_primitives.empty())
      fields.to_primitive(conserved, primitive.data());
    for (const std::size_t i : written_primitives)
      *row++ = primitive[i];
    for (const auto &field : fields.extra)
      *row++ = field.second(conserved, x);
  }
} // namespace fvsdg::internal
