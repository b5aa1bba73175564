#include "limiters/characteristic_limiting.h"
#include <fvsdg/base/exceptions.h>

#include <numeric>

namespace fvsdg::internal
{
  namespace
  {
    class CustomReconstruction final : public Reconstruction
    {
    public:
      CustomReconstruction(const Basis &basis, CustomLimiter type) : basis(basis), type(std::move(type))
      {
        for (unsigned int m = 0; m < basis.modes.size(); ++m)
          blank.exponents.push_back(basis.modes.exponents(m));
        blank.modes.resize(basis.modes.size());
        blank.faces.resize(basis.shape.n_faces());
      }

      void load_neighbors(const Grid::CellPack &pack, Pack *, unsigned int) override { count = pack.count; }

      void limit(const TroubledField &field) override
      {
        for (unsigned int l = 0; l < n_lanes; ++l)
        {
          if (l < count)
          {
            load(field, l);
            type.limit(polynomial);
            AssertThrow(polynomial.modes.size() == blank.modes.size(),
                        ExcBadInput("A CustomLimiter must not change the number of modes."));
          }
          for (unsigned int m = 1; m < blank.modes.size(); ++m)
            field.modes[m][l] = polynomial.modes[m];
        }
      }

    private:
      void load(const TroubledField &field, const unsigned int l)
      {
        polynomial = blank;
        std::vector<double> &modes = polynomial.modes;
        for (unsigned int m = 0; m < modes.size(); ++m)
          modes[m] = field.modes[m][l];
        for (unsigned int f = 0; f < polynomial.faces.size(); ++f)
          polynomial.faces[f] = {
            std::inner_product(modes.begin() + 1, modes.end(), &basis.traces[f](0, 1), 0.),
            {{field.estimates[2 * f][l], field.estimates[2 * f + 1][l]}},
            field.thresholds[basis.shape.axis_of(f)][l]};
      }

      const Basis &basis;
      const CustomLimiter type;
      TroubledPolynomial blank, polynomial;
      unsigned int count = 0;
    };
  } // namespace

  std::unique_ptr<Reconstruction> make_reconstruction(const Grid &grid, const CustomLimiter &type)
  {
    AssertThrow(type.limit, ExcBadInput("A CustomLimiter needs a function."));
    return std::make_unique<CustomReconstruction>(*grid.basis, type);
  }
} // namespace fvsdg::internal
