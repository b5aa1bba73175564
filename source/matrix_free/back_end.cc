#include "matrix_free/back_end.h"

#include "matrix_free/cell_operation.h"
#include "matrix_free/face_operation.h"

#include <fvsdg/base/exceptions.h>

#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/fe_system.h>

namespace fvsdg::internal
{
  namespace
  {
    template <int dim>
    class LoopOperator final : public GridOperator
    {
    public:
      LoopOperator(const dealii::Mapping<dim> &mapping, const dealii::Triangulation<dim> &triangulation,
                   const dealii::FiniteElement<dim> &element,
                   const std::shared_ptr<const GridPhysics> &on_grid, const Problem &of_problem)
        : GridOperator(on_grid, of_problem), space(mapping, triangulation, element, grid),
          cells(space, *physics, problem), faces(space, *physics, problem), old_modes(*physics),
          pack_integrals(row_length), rates(row_length)
      {
        space.matrix_free.initialize_dof_vector(solution);
        space.matrix_free.initialize_dof_vector(integrals);
      }

    private:
      void run_stage(const StageInput input, const Update &update) override
      {
        for (std::size_t c = 0; c < grid.n_owned; ++c)
          std::copy_n(update.u + c * row_length, row_length,
                      solution.begin() + std::size_t(space.rows[c]) * row_length);
        integrals = 0;
        faces.take(update.given);

        space.loop([&](const BatchRange &range) { cells(range, input, solution, integrals); },
                   [&](const BatchRange &range) { faces(range, input, solution, integrals); }, integrals,
                   solution);
        faces.add_omitted(input, solution, integrals);
        faces.add_given(update.given, space.rows, integrals);

        for (unsigned int p = 0; p < grid.packs.size(); ++p)
        {
          const Grid::CellPack &pack = grid.packs[p];
          load_rows(integrals.begin(), row_length, look_up(space.rows, pack.cells), pack_integrals.data());
          cells.apply_inverse_mass(p, pack_integrals.data(), rates.data());
          const Pack *modes = old_modes.load(pack.cells, input);
          physics->adjust_rates(pack, modes, rates.data());
          update_pack(p, update, modes, rates.data());
        }
      }

      const MatrixFreeSpace<dim> space;
      CellOperation cells;
      FaceOperation faces;
      DistributedVector solution, integrals;
      LoadedCells old_modes;
      std::vector<Pack> pack_integrals, rates;
    };
  } // namespace

  template <int dim>
  OperatorFactory matrix_free_back_end(const dealii::Mapping<dim> &mapping,
                                       const dealii::Triangulation<dim> &triangulation)
  {
    AssertThrow(
      dim > 1 && triangulation.all_reference_cells_are_hyper_cube(),
      ExcBadInput(concat("The matrix free back end takes quadrilaterals and hexahedra, not ",
                         dim == 1 ? "the lines of 1D" : "triangles", ". Use the native back end.")));
    if constexpr (dim == 1)
      return {};
    else
      return [&mapping, &triangulation, element = std::shared_ptr<const dealii::FESystem<dim>>()](
               const std::shared_ptr<const GridPhysics> &physics, const Problem &problem) mutable
      {
        // FE_DGP takes long to build, so it is kept for the next mesh.
        const unsigned int degree = physics->grid->basis->degree, n = problem.equation->n_components;
        if (!element || element->degree != degree || element->n_components() != n)
          element = std::make_shared<dealii::FESystem<dim>>(dealii::FE_DGP<dim>(degree), n);
        return std::make_unique<LoopOperator<dim>>(mapping, triangulation, *element, physics, problem);
      };
  }

  template OperatorFactory matrix_free_back_end(const dealii::Mapping<1> &, const dealii::Triangulation<1> &);
  template OperatorFactory matrix_free_back_end(const dealii::Mapping<2> &, const dealii::Triangulation<2> &);
  template OperatorFactory matrix_free_back_end(const dealii::Mapping<3> &, const dealii::Triangulation<3> &);
} // namespace fvsdg::internal
