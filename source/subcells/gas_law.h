#pragma once

#include "subcells/law.h"
#include "subcells/weno.h"

#include <fvsdg/fluxes/riemann_solvers.h>
#include <fvsdg/internal/make_model.h>

namespace fvsdg::internal
{
  /**
   * What Euler's equations and shallow water share: the HLL flux, which has no carbuncle and lets a standing
   * shock settle, and WENO-Z in the characteristic fields of the primitive variables.
   *
   * Those variables are the density, the velocity along and across the line, and a level that is constant at
   * rest: the pressure of a gas, or the surface of water.
   */
  template <typename E>
  class GasSubcellLaw : public SubcellLaw
  {
  public:
    GasSubcellLaw(const SubcellSpace &space, const E &equation) : SubcellLaw(space), equation(equation)
    {
      safe_flux = flux = make_model(equation, Hll());
      can_sweep = true;
    }

    /// max(|δρ| / ρ, |δm - v δρ| / (ρ c), |δp| / (γ p)).
    FVSDG_FLATTEN Pack size(const Lanes<unsigned int> &, const Pack *mean, const unsigned int n_changes,
                            const Pack *changes) final
    {
      auto gas = equation.gas(read<n>(mean));
      Pack mass = 0., motion = 0., heat = 0.;
      for (unsigned int i = 0; i < n_changes; ++i)
      {
        const auto change = read<n>(changes + i, n_changes);
        Vector slip =
          Vector::generate([&](const int d) { return change[1 + d] - gas.velocity[d] * change[0]; });
        mass = math::max(mass, math::abs(change[0]));
        motion = math::max(motion, math::dot<dim>(slip, slip));
        if constexpr (E::has_energy)
          heat = math::max(
            heat, math::abs(change[dim + 1] - gas.kinetic * change[0] - math::dot<dim>(slip, gas.velocity)));
      }
      const Pack slowness = math::inverse_or_zero(gas.sound_speed);
      return gas.inverse_density *
             math::max(mass,
                       slowness * math::max(math::sqrt(motion), (equation.gamma() - 1) * heat * slowness));
    }

    FVSDG_FLATTEN void reconstruct(const SubcellLines &lines) final
    {
      const unsigned int n_lines = lines.n_lines, length = lines.n_places + 5,
                         n_points = lines.n_places * n_lines;
      Line line;
      for (unsigned int j = 0; j < n_lines; ++j)
      {
        Frame frame = frame_along(read<dim>(lines.normals.at(j)));
        read_line(
          0, length, [&](const unsigned int i) { return lines.means + i * n_lines + j; }, length * n_lines,
          frame, line);
        find_faces(0, length, line, [] {});
        for (unsigned int i = 0; i < lines.n_places; ++i)
        {
          write_conserved(line.faces[i][1], frame, lines.left + i * n_lines + j, n_points);
          write_conserved(line.faces[i + 1][0], frame, lines.right + i * n_lines + j, n_points);
        }
      }
    }

  protected:
    static constexpr int dim = E::dimension, n = E::n_components, level = dim + 1;
    using Vector = Values<Pack, dim>;

    using Primitive = Values<Pack, dim + 2>;
    using Conserved = Values<Pack, n>;

    /// A flux in the frame of a line, and what its two sides add to that of the normal momentum.
    struct LineFlux
    {
      Conserved common;
      Pack on_left = 0., on_right = 0.;
    };

    /// SubcellLaw::sweep(), a line at a time, so that all stays in the nearest cache. At each subface
    /// `finish(start(left, right, means), left, right, means)` gives a LineFlux, where the two means follow
    /// each other. The roots and divisions of one start overlap with the finish before it.
    template <typename Start, typename Finish>
    FVSDG_INLINE void sweep_lines(const SubcellSweep &sweep, const Start &start, const Finish &finish) const
    {
      const unsigned int length = space.basis.n, n_lines = space.basis.n_subfaces,
                         n_subcells = space.basis.n_subcells;
      Frame frame = frame_along(read<dim>(sweep.normal));
      Frame areas = scaled(frame, sweep.normal[dim]);
      const auto &[below, above] = sweep.sides;
      const unsigned int first = any_positive(1. - below.is_given) ? 0 : 1,
                         last = any_positive(1. - above.is_given) ? length : length - 1;
      Line line;
      std::array<FluxAsSeen, SubcellBasis::max_n + 1> through;
      for (unsigned int j = 0; j < n_lines; ++j)
      {
        const unsigned int *order = sweep.order + j;
        const auto state = [&](const unsigned int i)
        {
          return i < 3            ? sweep.sides[0].ghosts + order[(length - 3 + i) * n_lines]
                 : i < length + 3 ? sweep.values + order[(i - 3) * n_lines]
                                  : sweep.sides[1].ghosts + order[(i - length - 3) * n_lines];
        };
        read_line(first, last + 6, state, n_subcells, frame, line);
        find_faces(first, last + 6, line, [&] { sweep.lookahead.advance(); });

        const auto &faces = line.faces;
        decltype(start(faces[0][1], faces[1][0], line.means.data())) next{};
        for (unsigned int i = first; i <= last + 1; ++i)
        {
          auto started = next;
          if (i <= last)
            next = start(faces[i][1], faces[i + 1][0], &line.means[i + 2]);
          if (i > first)
            in_space(finish(started, faces[i - 1][1], faces[i][0], &line.means[i + 1]), areas,
                     sweep.normal[dim], through[i - 1]);
        }

        const auto take_given =
          [&](const SubcellSweep::Side &side, const double sign, const bool has_own, Conserved &flux)
        {
          Conserved given = sign * read<n>(side.fluxes + j, n_lines);
          flux = has_own ? math::if_less(Pack(0.), side.is_given, given, flux) : given;
        };
        take_given(below, -1, first == 0, through[0].back());
        take_given(above, 1, last == length, through[length][0]);
        for (unsigned int i = 0; i < length; ++i)
        {
          Conserved gain = through[i].back() - through[i + 1][0];
          if (sweep.adds)
            gain = gain + read<n>(sweep.rates + order[i * n_lines], n_subcells);
          write<n>(gain, sweep.rates + order[i * n_lines], n_subcells);
        }
      }
    }

    static FVSDG_INLINE bool all_positive(const Pack &pack)
    {
      return !any_positive(math::if_less(0., pack, 0., 1.));
    }

    /// The slowest and the fastest wave of a Riemann problem, widened to reach both sides.
    struct Waves
    {
      Pack slow, fast;

      static FVSDG_INLINE Waves from(const Pack &slowest, const Pack &fastest)
      {
        return {math::min(slowest, Pack(-math::tiny)), math::max(fastest, Pack(math::tiny))};
      }

      /// Hll's flux is θ (f - slow u) of the left side plus (1 - θ) (f - fast u) of the right.
      FVSDG_INLINE Pack theta() const { return fast / (fast - slow); }
    };

    const E equation;

  private:
    using Frame = std::array<Vector, dim>;

    /// A flux times the area, as the left side sees it, and last as the right does.
    using FluxAsSeen = std::array<Conserved, E::has_energy ? 1 : 2>;

    /// The faces, lower and upper, are those of the subcells from the third on.
    struct Line
    {
      std::array<Primitive, SubcellBasis::max_n + 6> means, steps;
      std::array<Pack, SubcellBasis::max_n + 6> inverse_densities;
      std::array<std::array<Primitive, 2>, SubcellBasis::max_n + 2> faces;
    };

    static Frame frame_along(const Vector &normal)
    {
      Frame frame{{normal}};
      const auto tangents = tangents_of(normal);
      std::copy(tangents.begin(), tangents.end(), frame.begin() + 1);
      return frame;
    }

    static Frame scaled(Frame frame, const Pack &factor)
    {
      for (Vector &direction : frame)
        direction = factor * direction;
      return frame;
    }

    static FVSDG_INLINE void in_space(const LineFlux &flux, const Frame &areas, const Pack &area,
                                      FluxAsSeen &seen)
    {
      Vector momentum = flux.common[1] * areas[0];
      for (int t = 1; t < dim; ++t)
        momentum = momentum + flux.common[1 + t] * areas[t];
      const auto with = [&](const Pack &force)
      {
        return Conserved::generate(
          [&](const int c)
          {
            return c == 0 || c == level ? area * flux.common[c]
                   : E::has_energy      ? momentum[c - 1]
                                        : momentum[c - 1] + force * areas[0][c - 1];
          });
      };
      write<n>(with(flux.on_left), &seen.front()[0]);
      if constexpr (!E::has_energy)
        write<n>(with(flux.on_right), &seen.back()[0]);
    }

    /// Reads the means from `first` to before `end`, and the step that leads to each.
    template <typename State>
    FVSDG_INLINE void read_line(const unsigned int first, const unsigned int end, const State &state,
                                const unsigned int stride, const Frame &frame, Line &line) const
    {
      Primitive before = Primitive::generate([](int) { return Pack(0.); });
      for (unsigned int i = first; i < end; ++i)
      {
        Primitive w = read_primitive(state(i), stride, frame, line.inverse_densities[i]);
        line.means[i] = w;
        line.steps[i] = w - before;
        before = w;
      }
    }

    /// Finds the faces that those means determine. Each speed of sound is started a subcell ahead.
    template <typename Between>
    FVSDG_INLINE void find_faces(const unsigned int first, const unsigned int end, Line &line,
                                 const Between &between) const
    {
      Sound next = sound_of(line.means[first + 2], line.inverse_densities[first + 2]);
      for (unsigned int i = first + 2; i + 2 < end; ++i)
      {
        Sound sound = next;
        next = sound_of(line.means[i + 1], line.inverse_densities[i + 1]);
        line.faces[i - 2] = face_values(&line.means[i], &line.steps[i - 1], line.inverse_densities[i], sound);
        between();
      }
    }

    Primitive read_primitive(const Pack *state, const unsigned int stride, const Frame &frame,
                             Pack &inverse_density) const
    {
      auto gas = equation.gas(read<n>(state, stride));
      inverse_density = gas.inverse_density;
      const Pack height = E::has_energy        ? gas.pressure
                          : space.n_fields > n ? gas.density + state[n * stride]
                                               : gas.density;
      return Primitive::generate(
        [&](const int c) {
          return c == 0 ? gas.density : c == level ? height : gas.normal_velocity(frame[c - 1]);
        });
    }

    void write_conserved(const Primitive &w, const Frame &frame, Pack *state, const unsigned int stride) const
    {
      Vector velocity = w[1] * frame[0];
      for (int t = 1; t < dim; ++t)
        velocity = velocity + w[1 + t] * frame[t];
      const auto primitive =
        Values<Pack, n>::generate([&](const int c) { return c == 0 || c == level ? w[c] : velocity[c - 1]; });
      write<n>(equation.to_conserved(primitive), state, stride);
      if (space.n_fields > n)
        state[n * stride] = w[level] - w[0];
    }

    struct Sound
    {
      Pack speed, slowness;
    };

    Sound sound_of(const Primitive &w, const Pack &inverse_density) const
    {
      Pack square = w[0];
      if constexpr (E::has_energy)
        square = equation.gamma() * w[level] * inverse_density;
      else
        square *= equation.gravity();
      const Pack speed = math::sqrt(square);
      return {speed, E::has_energy ? 1. / speed : math::inverse_or_zero(speed)};
    }

    /// The values at the lower and the upper face of the subcell at `w`, from the four steps around it.
    std::array<Primitive, 2> face_values(const Primitive *w, const Primitive *steps,
                                         const Pack &inverse_density, const Sound &sound) const
    {
      const Primitive &own = *w;
      const Pack by_density = sound.speed * inverse_density,
                 by_level = E::has_energy ? sound.slowness * inverse_density : by_density,
                 epsilon = weno_epsilon(sound.speed);

      // The fields are velocities. With π = Δp / (ρ c), or c Δsurface / depth, they are c Δρ / ρ - π, π - Δv,
      // the shear, and π + Δv.
      std::array<Primitive, 4> fields;
      FVSDG_UNROLL
      for (int i = 0; i < 4; ++i)
      {
        const Primitive &step = steps[i];
        const Pack pi = step[level] * by_level;
        fields[i] = Primitive::generate(
          [&](const int c) {
            return c == 0       ? step[0] * by_density - pi
                   : c == 1     ? pi - step[1]
                   : c == level ? pi + step[1]
                                : step[c];
          });
      }

      // Three fields are under way at a time.
      std::array<Primitive, 2> faces;
      std::array<WenoZ, level + 1> weno;
      FVSDG_UNROLL
      for (int c = 0; c <= level + 2; ++c)
      {
        if (c >= 1 && c <= level + 1)
          weno[c - 1].weigh();
        if (c <= level)
          weno[c].start(fields[0][c], fields[1][c], fields[2][c], fields[3][c], epsilon);
        if (c >= 2)
        {
          FaceChanges changes = weno[c - 2].finish();
          faces[0][c - 2] = changes.down;
          faces[1][c - 2] = changes.up;
        }
      }

      const Pack mass = weno_factor / 2 * own[0], to_density = mass * sound.slowness,
                 to_level = E::has_energy ? mass * sound.speed : to_density;
      FVSDG_UNROLL
      for (int side = 0; side < 2; ++side)
      {
        Primitive &face = faces[side];
        const Pack twice_pi = face[level] + face[1];
        Primitive change = Primitive::generate(
          [&](const int c)
          {
            return c == 0       ? to_density * (face[0] + face[0] + twice_pi)
                   : c == level ? to_level * twice_pi
                   : c == 1     ? weno_factor / 2 * (face[level] - face[1])
                                : weno_factor * face[c];
          });
        face = side == 0 ? own - change : own + change;
      }

      // An overflow in any field but the shear shows in the density, and min() keeps a first argument that is
      // NaN.
      const auto room_in = [&](const int c)
      { return math::min(faces[0][c], faces[1][c]) - positivity_floor * own[c]; };
      const Pack room = math::min(room_in(0), E::has_energy ? room_in(level) : cover(w));
      if (all_positive(room))
        return faces;

      // A gas falls back on its mean. Water needs the slope of its surface, which drives it.
      Primitive change = Primitive::generate(
        [&](const int c) { return E::has_energy ? Pack(0.) : half_minmod(steps[1][c], steps[2][c]); });
      return {
        {math::if_less(0., room, faces[0], own - change), math::if_less(0., room, faces[1], own + change)}};
    }

    /// Positive where water covers the highest bottom of five subcells, and none of them is nearly dry.
    static Pack cover(const Primitive *w)
    {
      Pack lowest = w[-2][level], highest_bottom = lowest - w[-2][0], deepest = w[-2][0];
      FVSDG_UNROLL
      for (int i = -1; i <= 2; ++i)
      {
        lowest = math::min(lowest, w[i][level]);
        highest_bottom = math::max(highest_bottom, w[i][level] - w[i][0]);
        deepest = math::max(deepest, w[i][0]);
      }
      return lowest - highest_bottom - positivity_floor * deepest;
    }
  };

  /// A `Law<dim>` if the space's equation is exactly an `E<dim>`, else null.
  template <template <int> class E, template <int> class Law, int dim = 1>
  std::unique_ptr<SubcellLaw> make_law_for(const SubcellSpace &space)
  {
    if (is_model_of<E<dim>>(space.equation))
      return std::make_unique<Law<dim>>(space);
    if constexpr (dim < 3)
      return make_law_for<E, Law, dim + 1>(space);
    return nullptr;
  }
} // namespace fvsdg::internal
