#pragma once

#include "limiters/bounds.h"
#include "limiters/characteristic_limiting.h"
#include "limiters/density_floor.h"
#include "limiters/first_look.h"
#include "operator/stage_input.h"

namespace fvsdg::internal
{
  /// Calls `visit(lane)` for the cells of a pack whose bits are set.
  template <typename Visit>
  FVSDG_INLINE void for_each_lane(const Grid::CellPack &pack, unsigned int bits, const Visit &visit)
  {
    for (bits &= (1U << pack.count) - 1; bits != 0; bits &= bits - 1)
      visit(__builtin_ctz(bits));
  }

  /// Indicator, limiter and bounds for solutions in the layout of one Grid.
  class GridLimiter
  {
  public:
    /// Throws ExcBadInput if the choices do not fit the grid.
    GridLimiter(std::shared_ptr<const GridPhysics> physics, const LimiterType &type,
                const LimiterSettings &settings);

    /// Keeps every cell's mean. Collective.
    void apply(double *solution, const Stage &stage);

    /// Whether `produce` writes each pack before it shows it, and then leaves it alone. Cells can then be
    /// limited while it runs, and they are in the cache.
    enum class Packs
    {
      are_final,
      are_not_final
    };

    /// The same for the solution that `produce` writes. That shows each of the grid's packs in turn to the
    /// observer, as it is to stay, which saves a pass over all cells. Returns the seconds that `produce`
    /// took, less those spent on suspect cells. `meanwhile` is called while other ranks' means are under way,
    /// and may write the rows of exempt cells.
    double apply_to_result(
      const std::function<void(const StageObserver &)> &produce, double *solution, const Stage &stage,
      Packs packs = Packs::are_final, const std::function<void()> &meanwhile = [] {});

    /// Whether the pack that the observer saw last has to be written to the solution. Others may be left out.
    bool needs_last_pack() const { return has_suspects || (limiting && !limiting->is_local()); }

    /// From now on, the cells that meet this are left as they are.
    void exempt(std::function<bool(unsigned int cell)> test) { view.is_exempt = std::move(test); }

    /// Whether any cell can ever be changed.
    bool is_active() const { return limiting || bounds; }

    /// Whether the last call found an owned cell troubled, and how many.
    bool is_troubled(const unsigned int cell) const { return troubled[cell] != 0; }
    unsigned int n_troubled() const { return troubled_count; }

    /// An owned cell whose mean the last call found inadmissible, or none.
    unsigned int bad_cell() const { return inadmissible_cell; }

  private:
    using Queue = PackFiller<std::function<void(const Grid::CellPack &)>>;

    /// Some lanes of one of the grid's packs, and the next entry of their list.
    struct Suspects
    {
      std::uint16_t may_be_troubled, may_be_scaled;
      unsigned int next;
    };

    /// One call. The few cells that need a closer look are packed anew for each part of the work.
    struct Pass
    {
      Pass(GridLimiter &limiter, double *solution, const Stage &stage, bool publishes_all);

      const InvariantSet set;
      double *const solution;

      /// By pack: whether its neighbours are to see it. If it has been screened, they do.
      std::vector<std::uint8_t> is_wanted;

      /// By batch of packs: the first of the suspects that wait for its end, which shows the last of their
      /// neighbours. The last list waits for other ranks.
      std::vector<unsigned int> waiting;

      Queue to_sift, outlines, uniform, others, to_check, to_limit, to_raise, to_scale;
    };

    void screen(unsigned int pack, const Pack *modes, Pass &pass);
    void publish(unsigned int pack, const Pack *modes, Pass &pass);
    Pack may_violate_bounds(const InvariantSet &set) const;
    double spread_of_means() const;
    void publish_around(unsigned int pack, Pass &pass);
    void note_suspects(unsigned int pack, FirstLook::Findings found, Pass &pass);
    void hand_on(unsigned int first, Pass &pass);
    void add_to_examine(unsigned int cell, Pass &pass) const;

    // What becomes of the packs of each queue.
    void sift(const Grid::CellPack &pack, Pass &pass);
    void examine_outlines(const Grid::CellPack &pack, Pass &pass);
    void examine(const Grid::CellPack &pack, Pass &pass);
    void check_bounds(const Grid::CellPack &pack, Pass &pass);
    void change(const Grid::CellPack &pack, Pass &pass);
    void scale(const Grid::CellPack &pack, Pass &pass);

    void note_trouble(unsigned int cell, double share);
    double share_of(unsigned int cell) const;
    void limit_pack(const Pack &share);

    const std::shared_ptr<const GridPhysics> physics;
    const Grid &grid;
    const EquationModel &equation;
    const LimiterSettings settings;
    PackView view;

    std::unique_ptr<FirstLook> first_look;

    /// Each may be missing.
    std::unique_ptr<Detector> detector;
    std::unique_ptr<FieldLimiting> limiting;
    std::optional<Bounds> bounds;
    std::optional<DensityFloor> density_floor;
    bool watches_inflections = false;

    /// By pack and Neighborhood::Reach.
    std::vector<Suspects> suspects;

    /// The cells that are being handed on.
    std::vector<unsigned int> listed;

    /// Of the pack that was screened last.
    bool has_suspects = false;

    /// By troubled cell: how much of the limiter's change it gets. Empty if that is always all of it.
    std::vector<double> shares;

    /// Of one pack.
    std::vector<Pack> conserved, means, unlimited;

    std::vector<std::uint8_t> troubled;
    unsigned int troubled_count = 0, inadmissible_cell = none;
  };
} // namespace fvsdg::internal
