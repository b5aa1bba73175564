#include "operator/schedule.h"

#include <algorithm>
#include <unordered_map>

namespace fvsdg::internal
{
  namespace
  {
    template <typename Visit>
    void for_each_side(const Grid &grid, const Grid::CellPack &pack, const Visit &visit)
    {
      for (unsigned int l = 0; l < pack.count; ++l)
        for (unsigned int f = 0; f < grid.shape().n_faces(); ++f)
          visit(l, f, grid.links(pack.cells[l], f));
    }

    /// Puts the faces into packs, each of which is opened when its first face is needed.
    class FacePacker
    {
    public:
      FacePacker(Schedule &schedule, const Grid &grid, const BoundaryConditions &conditions,
                 const bool is_conservative)
        : positions(schedule.positions), packs(schedule.face_packs), grid(grid),
          condition_of(grid, conditions), is_conservative(is_conservative)
      {
      }

      /// Where it can, one side of a pack of cells becomes a pack of faces, which need not load those cells.
      /// The other faces wait for the next of their kind.
      void add_faces_of(const Grid::CellPack &cells)
      {
        for (unsigned int f = 0; f < grid.shape().n_faces(); ++f)
          if (unsigned int own_pack = none; is_whole_side(cells, f))
          {
            for (const unsigned int cell : cells.cells)
              add_to_pack(grid.links(cell, f).first->face, own_pack);
            packs[own_pack].at_hand = grid.links(cells.cells[0], f).first->is_inside
                                        ? Schedule::FacePack::Side::inside
                                        : Schedule::FacePack::Side::outside;
          }
        for_each_side(grid, cells,
                      [&](unsigned int, unsigned int, const Grid::Links &links)
                      {
                        for (const Grid::Link &link : links)
                          if (positions[link.face].pack == none)
                            add_to_pack(link.face,
                                        open_packs.try_emplace(kind_of(link.face), none).first->second);
                      });
      }

    private:
      bool is_whole_side(const Grid::CellPack &cells, const unsigned int f) const
      {
        const Grid::Link &first = *grid.links(cells.cells[0], f).first;
        const auto fits = [&](const unsigned int cell)
        {
          const Grid::Links links = grid.links(cell, f);
          return links.size() == 1 && positions[links.first->face].pack == none &&
                 links.first->is_inside == first.is_inside &&
                 kind_of(links.first->face) == kind_of(first.face);
        };
        return cells.count == n_lanes && std::all_of(cells.cells.begin(), cells.cells.end(), fits);
      }

      Schedule::FacePack empty_pack_for(const Grid::Face &face) const
      {
        const bool is_interior = face.outside != none;
        Schedule::FacePack pack{};
        pack.condition = is_interior ? none : condition_of(face);
        pack.inside_face = face.inside_face;
        pack.outside_face = face.outside_face;
        pack.match = face.match;
        pack.is_curved = grid.cells[face.inside].curved != none;
        pack.needs_ghosts = is_interior && std::max(face.inside, face.outside) >= grid.n_owned;
        pack.shares_slot = is_interior && is_conservative && face.match == 0 &&
                           grid.shape().sign_of(face.inside_face) != grid.shape().sign_of(face.outside_face);
        return pack;
      }

      /// Equal for the faces that may share a pack.
      std::uint64_t kind_of(const unsigned int face) const
      {
        const Schedule::FacePack pack = empty_pack_for(grid.faces[face]);
        std::uint64_t kind = pack.condition;
        for (const unsigned int trait :
             std::initializer_list<unsigned int>{pack.inside_face, pack.outside_face, pack.match,
                                                 (pack.is_curved ? 1U : 0U) + (pack.needs_ghosts ? 2U : 0U)})
          kind = kind << 8 | trait;
        return kind;
      }

      /// Adds a face to the pack of this number, which becomes that of a new one if there is no room.
      void add_to_pack(const unsigned int index, unsigned int &number)
      {
        Assert(positions[index].pack == none, dealii::ExcMessage("The face is in a pack already."));
        const Grid::Face &face = grid.faces[index];
        if (number == none || packs[number].count == n_lanes)
        {
          number = packs.size();
          packs.push_back(empty_pack_for(face));
        }
        Schedule::FacePack &pack = packs[number];
        std::fill(pack.inside.begin() + pack.count, pack.inside.end(), face.inside);
        std::fill(pack.outside.begin() + pack.count, pack.outside.end(), face.outside);
        positions[index] = {number, pack.count++};
      }

      std::vector<Schedule::FacePosition> &positions;
      std::vector<Schedule::FacePack> &packs;
      const Grid &grid;
      const ConditionFinder condition_of;
      const bool is_conservative;
      std::unordered_map<std::uint64_t, unsigned int> open_packs;
    };

    /// Hands out slots, and takes each back when its last reader is done.
    class SlotPool
    {
    public:
      unsigned int take(const unsigned int n_readers)
      {
        if (n_readers == 0)
          return 0;
        if (unused.empty())
        {
          unused.push_back(readers.size());
          readers.push_back(0);
        }
        const unsigned int slot = unused.back();
        unused.pop_back();
        readers[slot] = n_readers;
        return slot;
      }

      void read(const unsigned int slot)
      {
        Assert(readers[slot] > 0, dealii::ExcMessage("The slot is not in use."));
        if (--readers[slot] == 0)
          unused.push_back(slot);
      }

      unsigned int size() const { return readers.size(); }
      unsigned int n_in_use() const { return readers.size() - 1 - unused.size(); }

    private:
      std::vector<unsigned int> readers{0}, unused;
    };

    void list_reads(Schedule &schedule, const Grid &grid)
    {
      std::vector<bool> is_read(grid.n_owned);
      const auto read = [&](const Lanes<unsigned int> &cells)
      {
        for (const unsigned int cell : cells)
          if (cell < grid.n_owned && !is_read[cell])
          {
            is_read[cell] = true;
            schedule.reads.push_back(cell);
          }
      };
      for (unsigned int p = 0, face = 0; p < grid.packs.size(); ++p)
      {
        read(grid.packs[p].cells);
        for (; face < schedule.steps[p].end_of_faces; ++face)
        {
          read(schedule.face_packs[face].inside);
          read(schedule.face_packs[face].outside);
        }
        schedule.steps[p].end_of_reads = schedule.reads.size();
      }
    }

    void take_slots(Schedule::FacePack &pack, const unsigned int n_owned, SlotPool &pool)
    {
      const auto n_readers = [&](const Lanes<unsigned int> &cells)
      {
        return std::count_if(cells.begin(), cells.begin() + pack.count,
                             [&](const unsigned int cell) { return cell < n_owned; });
      };
      const unsigned int inside = n_readers(pack.inside), outside = n_readers(pack.outside);
      pack.inside_slot = pool.take(pack.shares_slot ? inside + outside : inside);
      pack.outside_slot = pack.shares_slot ? pack.inside_slot : pool.take(outside);
    }
  } // namespace

  Schedule::Schedule(const Grid &grid, const BoundaryConditions &conditions, const bool is_conservative,
                     const std::size_t row_length)
    : positions(grid.faces.size())
  {
    FacePacker packer(*this, grid, conditions, is_conservative);
    for (const Grid::CellPack &pack : grid.packs)
    {
      packer.add_faces_of(pack);
      steps.push_back({static_cast<unsigned int>(face_packs.size()), 0});
    }

    if (sizeof(double) * row_length * grid.n_owned > cached_bytes)
      list_reads(*this, grid);

    const unsigned int n_faces = grid.shape().n_faces();
    sides.reserve(grid.packs.size() * n_faces);

    SlotPool pool;
    for (unsigned int p = 0, next_face = 0; p < grid.packs.size(); ++p)
    {
      for (; next_face < steps[p].end_of_faces; ++next_face)
        take_slots(face_packs[next_face], grid.n_owned, pool);
      std::array<Lanes<unsigned int>, 6> places;
      for_each_side(grid, grid.packs[p],
                    [&](const unsigned int lane, const unsigned int f, const Grid::Links &links)
                    {
                      unsigned int &first = places[f][lane];
                      for (const Grid::Link &link : links)
                      {
                        const unsigned int place = place_of(link.face, link.is_inside);
                        if (&link == links.begin())
                          first = place;
                        else
                          merges.push_back({{first, place}});
                        pool.read(place / n_lanes);
                      }
                    });
      for (unsigned int f = 0; f < n_faces; ++f)
      {
        std::fill(places[f].begin() + grid.packs[p].count, places[f].end(),
                  places[f][grid.packs[p].count - 1]);
        sides.emplace_back(places[f]);
      }
      steps[p].end_of_merges = merges.size();
    }
    AssertDimension(pool.n_in_use(), 0);
    n_slots = pool.size();
  }

  ConditionFinder::ConditionFinder(const Grid &grid, const BoundaryConditions &conditions)
    : conditions(conditions), face_centres(grid, grid.shape().face_centres())
  {
  }

  unsigned int ConditionFinder::operator()(const Grid::Face &face) const
  {
    const auto n_parts = static_cast<unsigned int>(conditions.parts.size());
    unsigned int whole_side = n_parts;
    for (unsigned int i = n_parts; i-- > 0;)
    {
      const BoundaryCondition &part = conditions.parts[i];
      if (part.id != face.label)
        continue;
      if (part.where && part.where(face_centres.position(face.inside, face.inside_face)))
        return i;
      if (!part.where && whole_side == n_parts)
        whole_side = i;
    }
    return whole_side;
  }
} // namespace fvsdg::internal
