#pragma once

#include "grid/parent_child_transfer.h"
#include "grid/projection.h"
#include <fvsdg/internal/model.h>

namespace fvsdg::internal
{
  /// What a GridPhysics is built from.
  struct GridPhysicsSetup
  {
    std::shared_ptr<const Grid> grid;
    std::shared_ptr<const EquationModel> equation;

    /// See Projector.
    int finest_level = 0;

    /// If it is set: the row that a cell had in a given block before the mesh changed, or null for a new
    /// cell.
    std::function<const double *(const Block &block, unsigned int cell)> known_row = {};

    /// See Projector.
    double data_spacing = 0;
  };

  /**
   * An equation on a grid: all that the operator, the limiter and the transfer ask of it beyond its model.
   *
   * This class serves u_t + div F(u) = 0. An equation with more terms derives from it, and sets
   * EquationModel::make_physics.
   */
  class GridPhysics
  {
  public:
    /// Collective.
    static std::shared_ptr<const GridPhysics> create(const GridPhysicsSetup &setup);

    explicit GridPhysics(const GridPhysicsSetup &setup);
    GridPhysics(const GridPhysics &) = delete;
    GridPhysics &operator=(const GridPhysics &) = delete;
    virtual ~GridPhysics() = default;

    const std::shared_ptr<const Grid> grid;
    const std::shared_ptr<const EquationModel> equation;
    const int finest_level;
    const double data_spacing;

    /// The blocks that come from the equation's data.
    std::vector<const Block *> given_blocks;

    /// Puts the coefficients at the centres of cells, if the equation has any, behind the conserved
    /// variables of a state.
    void load_coefficients(const Lanes<unsigned int> &cells, Pack *state) const;

    // The limited variables are those that are smooth in a state of rest: the conserved ones, with an offset
    // added to the first.

    /// Null if there is none. A row starts with the modes and their mean.
    const Block *offset = nullptr;

    /// What the offset is the projection of. It guides every Projector, so that all take the same points.
    Field offset_field;
    /// The number of components, and one more for the offset.
    unsigned int n_fields() const { return equation->n_components + (offset != nullptr ? 1 : 0); }

    /// Where it is in an array of fields at points, or null.
    const Pack *offset_in(const Pack *fields, const unsigned int n_points) const
    {
      return offset != nullptr ? fields + equation->n_components * n_points : nullptr;
    }

    double mean_offset(const unsigned int cell) const
    {
      return offset != nullptr ? offset->row(cell)[grid->n_modes()] : 0;
    }

    /// The modes of the offset as it counts in a pack with these modes.
    virtual void load_offset(const Lanes<unsigned int> & /*cells*/, const Pack * /*modes*/,
                             Pack * /*result*/) const
    {
    }

    /// Turns the modes of a cell into those of the limited variables.
    virtual void add_offset(unsigned int /*cell*/, double * /*modes*/) const {}

    /// Whether a cell with this mean holds the edge of a vacuum.
    virtual bool holds_front(unsigned int /*cell*/, const double * /*mean*/) const { return false; }

    /// Turns the value of a cell's polynomials at a point into the state there, where the offset that counts
    /// is not the true one.
    virtual void correct_point(unsigned int /*cell*/, const double * /*modes*/,
                               const double * /*shape_values*/, const Position & /*x*/,
                               double * /*state*/) const
    {
    }

    // The operator's terms. A state at a point is followed by the offset, if there is one.

    /// Whether the two sides of a face get the same flux, and the next two functions do nothing.
    bool is_conservative = true;

    /// The arrays of one pack of cells; see CellTerms. `work` has room for two fields of modes and one of
    /// points.
    struct VolumeTerms
    {
      const Pack *modes, *states;
      Directions metric;
      Pack *fluxes, *sources, *work;
    };

    /// Changes the fluxes and the sources at the quadrature points.
    virtual void add_volume_terms(const VolumeTerms & /*terms*/) const {}

    /// Changes the time derivative of the modes, and keeps its mean.
    virtual void adjust_rates(const Grid::CellPack & /*pack*/, const Pack * /*modes*/, Pack * /*rates*/) const
    {
    }

    /// The arrays of one pack of faces; see FluxModel::face_flux().
    struct FaceStates
    {
      unsigned int n_points;
      Pack *inside, *outside;
      Directions normals;
      double global_speed;
    };

    /// The flux as the inside sees it, and as the outside does if that differs. It may overwrite the states.
    virtual void face_flux(const FluxModel &flux, const FaceStates &face, Pack *inner, Pack * /*outer*/) const
    {
      flux.face_flux(face.n_points, face.inside, face.outside, face.normals, face.global_speed, inner);
    }

    /// Corrects the fields beyond a side that lets everything out. They are the cell's means along the
    /// normal.
    virtual void continue_outwards(unsigned int /*n_points*/, const Pack * /*inside*/,
                                   Pack * /*outside*/) const
    {
    }

    // Projection and transfer.

    /// The L2 projection of a state on all owned cells; see Projector for the level. If it is `balanced`, a
    /// state of rest becomes one of the discrete equations. Does not communicate.
    void project(const Field &state, double time, int sampling_level, bool balanced, double *solution) const;

    /// Correct the result of a ParentChildTransfer, so that a state of rest stays one.
    virtual void balance_children(const ParentChildTransfer & /*transfer*/, const double * /*parent*/,
                                  const std::vector<double> & /*means*/, double * /*children*/) const
    {
    }
    virtual void balance_parent(const ParentChildTransfer & /*transfer*/, const double * /*children*/,
                                unsigned int /*cell*/, double * /*parent*/) const
    {
    }

  protected:
    /// Corrects the projection of a cell, whose state at the projector's points is in `samples`.
    virtual void balance_projection(Projector & /*projector*/, unsigned int /*cell*/,
                                    const std::vector<double> & /*samples*/, double * /*modes*/) const
    {
    }

  private:
    /// By cell, ghosts included.
    std::vector<double> coefficients;
  };

} // namespace fvsdg::internal
